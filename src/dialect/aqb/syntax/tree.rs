//! The syntax tree. Statements are flat: a block's opening and closing lines are two statements.

use std::sync::Arc;

use super::Span;
use crate::dialect::aqb::types::{Integer, Type};
use crate::ir::Relation;

/// A name as the program spells it, and in capitals for looking it up.
#[derive(Clone, Debug)]
pub struct Name {
    pub key: Arc<str>,
    pub spelling: String,
    pub span: Span,
}

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.spelling)
    }
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub form: Form,
    pub span: Span,
    /// The levels below this node, which the parser limits so that nothing overflows our stack.
    pub height: usize,
}

/// An argument that is left out is `None`.
pub type Arguments = Vec<Option<Expression>>;

#[derive(Clone, Debug)]
pub enum Form {
    Integer(i32, Integer),
    Single(f64),
    Text(Vec<u8>),
    Name(Name),
    /// A call or a subscript; only the type of what precedes it can tell.
    Apply(Box<Expression>, Arguments),
    /// `.name` or `->name`.
    Member(Box<Expression>, Name),
    Dereference(Box<Expression>),
    AddressOf(Box<Expression>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
    Cast(TypeName, Box<Expression>),
    SizeOf(TypeName),
    New(Name, Arguments),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Power,
    Multiply,
    Divide,
    WholeDivide,
    Modulo,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Compare(Relation),
    And,
    Or,
    Xor,
    Equivalent,
    Implies,
}

#[derive(Clone, Debug)]
pub enum TypeName {
    /// A name, and how many times PTR follows it.
    Named(Name, usize),
    Procedure {
        parameters: Vec<(Passing, TypeName)>,
        result: Option<Box<TypeName>>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    ByValue,
    ByReference,
}

#[derive(Clone, Debug)]
pub struct Dimensions {
    pub is_static: bool,
    pub bounds: Vec<(Option<Expression>, Expression)>,
}

/// A variable, constant, field or parameter as it is declared.
#[derive(Clone, Debug)]
pub struct Declarator {
    pub name: Name,
    pub dimensions: Option<Dimensions>,
    pub type_name: Option<TypeName>,
    pub initial: Option<Expression>,
}

/// How the argument for a parameter is written in a SUB call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Plain,
    /// `[STEP](x,y)`, which fills this parameter and the next two.
    Point,
    /// `[[STEP](x,y)]-[STEP](x,y)`, which fills this parameter and the next five.
    TwoPoints,
    /// `B` or `BF`.
    BoxStyle,
    /// An optional `#` before the value.
    FileNumber,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub passing: Passing,
    pub notation: Notation,
    pub declarator: Declarator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcedureKind {
    Sub,
    Function,
    Constructor,
    Property,
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub kind: ProcedureKind,
    pub class: Option<Name>,
    /// The words of a SUB's name are joined by single spaces.
    pub name: Name,
    pub parameters: Vec<Parameter>,
    /// The list ends with `...`.
    pub variadic: bool,
    pub result: Option<TypeName>,
    pub is_static: bool,
    pub is_virtual: bool,
}

/// `LIB offset base (registers)`.
#[derive(Clone, Debug)]
pub struct LibraryEntry {
    pub offset: Expression,
    pub base: Name,
    pub registers: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Plain,
    Class,
    Interface,
}

#[derive(Clone, Debug)]
pub struct RecordDefinition {
    pub kind: RecordKind,
    pub name: Name,
    pub base: Option<Name>,
    pub interfaces: Vec<Name>,
    pub fields: Vec<Declarator>,
    pub methods: Vec<Heading>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Public,
    Private,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DimKind {
    Dim,
    Redim { preserve: bool },
    Static,
    Extern,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Variables { kind: DimKind, shared: bool, variables: Vec<Declarator> },
    Constants(Vec<Declarator>),
    Alias(Declarator),
    Record(RecordDefinition),
    Forward { heading: Heading, external: bool, library: Option<LibraryEntry> },
    Procedure(Heading),
}

/// What EXIT and CONTINUE can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    For,
    While,
    Do,
    Select,
    Procedure,
}

/// The test of a DO or LOOP: the loop goes on while the condition equals `while_true`.
#[derive(Clone, Debug)]
pub struct LoopTest {
    pub condition: Expression,
    pub while_true: bool,
}

#[derive(Clone, Debug)]
pub enum CaseTest {
    Is(Relation, Expression),
    Range(Expression, Expression),
}

#[derive(Clone, Debug)]
pub struct ForLoop {
    pub counter: Name,
    pub type_name: Option<TypeName>,
    pub start: Expression,
    pub limit: Expression,
    pub step: Option<Expression>,
}

#[derive(Clone, Debug)]
pub enum Control {
    If {
        condition: Expression,
        one_line: bool,
    },
    ElseIf(Expression),
    Else,
    EndIf,
    /// The end of a line that holds a one-line IF.
    EndOfIfLine,
    For(Box<ForLoop>),
    Next(Vec<Name>),
    While(Expression),
    Wend,
    Do(Option<LoopTest>),
    Loop(Option<LoopTest>),
    Select(Expression),
    /// No tests means CASE ELSE.
    Case(Vec<CaseTest>),
    EndSelect,
    Exit(Vec<BlockKind>),
    Continue(Vec<BlockKind>),
    Label(Name),
    Goto(Name),
    Gosub(Name),
    Return(Option<Expression>),
    EndProcedure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrintStyle {
    Print,
    Write,
    Trace,
}

#[derive(Clone, Debug)]
pub enum PrintItem {
    Value(Expression),
    Comma,
    Semicolon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileMode {
    Input,
    Output,
    Append,
    /// RANDOM and BINARY.
    Update,
}

#[derive(Clone, Debug)]
pub enum Transfer {
    Print { style: PrintStyle, file: Option<Expression>, items: Vec<PrintItem> },
    Input { whole_line: bool, file: Option<Expression>, prompt: Vec<u8>, targets: Vec<Expression> },
    Open { name: Expression, mode: FileMode, file: Expression },
    Close(Vec<Expression>),
    Data(Vec<Expression>),
    Read(Vec<Expression>),
    Restore(Option<Name>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Break,
    Debug,
    Explicit,
    Private,
}

#[derive(Clone, Debug)]
pub enum Action {
    Declare(Option<Visibility>, Box<Declaration>),
    Control(Control),
    Transfer(Transfer),
    Assign(Expression, Expression),
    CallSub(Name, Arguments),
    /// A call of a function, a method or a procedure pointer.
    Evaluate(Expression),
    Swap(Expression, Expression),
    Erase(Vec<Expression>),
    /// With the size of the stack, if it is given.
    Clear(Option<Expression>),
    Assert(Expression),
    Break,
    Option(Switch, bool),
    DefaultType(Type, Vec<std::ops::RangeInclusive<u8>>),
    Import(Name),
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub action: Action,
    pub span: Span,
}

impl ProcedureKind {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Sub => "SUB",
            Self::Function => "FUNCTION",
            Self::Constructor => "CONSTRUCTOR",
            Self::Property => "PROPERTY",
        }
    }
}
