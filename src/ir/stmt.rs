//! Statements, and the units that they are linked in.

use super::{Expr, Fault, Invocation, Label, Origin, Place, Type, Var};
use crate::vm::{Call, Returned, Runtime, Trap};

/// What a frame on the control stack was pushed by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    For,
    /// REPEAT or DO.
    Repeat,
    While,
    Gosub,
    /// A call with no result. Like `Function`, it restores what was saved for it on return.
    Procedure,
    Function,
}

impl FrameKind {
    pub fn is_loop(self) -> bool {
        matches!(self, Self::For | Self::Repeat | Self::While)
    }
}

/// Where a jump or call goes.
#[derive(Clone, Debug)]
pub enum Target {
    Label(Label),
    /// An `Int` from [`Expr::label`], or from a routine that returns a [`Label`].
    Computed(Expr),
}

impl Target {
    pub(super) fn operand(&self) -> Option<&Expr> {
        match self {
            Self::Label(_) => None,
            Self::Computed(label) => Some(label),
        }
    }
}

impl From<Label> for Target {
    fn from(label: Label) -> Self {
        Self::Label(label)
    }
}

/// One step of a program. Values are converted with [`Expr::to`] where their type is not the one
/// needed.
#[derive(Clone, Debug)]
pub enum Stmt {
    /// A BASIC statement starts here: the debugger may stop, and period speed charges the
    /// original's cycles. It makes no code. Put it after the statement's labels.
    Begin {
        origin: Origin,
        cycles: u32,
    },
    /// Errors from here to the next `Begin` or `Blame` belong to this origin.
    Blame(Origin),
    Label(Label),
    /// Finds the place, creating an on-demand variable, before it evaluates the value.
    Assign(Place, Expr),
    /// Creates an on-demand variable if it does not exist.
    Create(Var),
    Evaluate(Expr),
    Jump(Target),
    /// A condition is a number, and is true unless it is zero.
    JumpIf(Expr, Label),
    JumpUnless(Expr, Label),
    /// Jumps to the label at this index, from 0, and falls through if there is none.
    Switch(Expr, Vec<Label>),
    /// Assigns the start, evaluates limit and step, and pushes a frame that resumes at the next
    /// statement. They have the counter's type, except that an `Int` counter with a `Real` step
    /// counts in reals: it stores each sum truncated, and compares it untruncated.
    For {
        counter: Place,
        start: Expr,
        limit: Expr,
        step: Expr,
    },
    /// Steps the nearest FOR frame, or the nearest with this counter, and goes round or pops it.
    Next(Option<Place>),
    /// Pushes a loop frame that resumes at the label.
    Open(FrameKind, Label),
    /// Jumps to where the nearest frame of this kind resumes, and keeps the frame.
    Again(FrameKind),
    /// Pops the nearest frame of this kind, and carries on here.
    Close(FrameKind),
    Gosub(Target),
    /// Pops the nearest frame of this kind, and jumps to where it resumes.
    Return(FrameKind),
    /// Returns from the nearest `Function` frame with a value.
    ReturnValue(Expr),
    /// Evaluates the new value if there is one, saves the place until the innermost call returns,
    /// and assigns it.
    Local(Place, Option<Expr>),
    End,
    /// Ends the run with a `Dynamic` value for the debugger.
    Report(Expr),
}

impl Stmt {
    /// Calls a built-in routine for its effect.
    pub fn routine<S: Runtime, R: Returned>(
        routine: impl Fn(&mut S, &mut Call<'_>) -> Result<R, Trap> + Send + Sync + 'static,
        arguments: Vec<Expr>,
    ) -> Self {
        Self::Evaluate(Expr::routine(routine, arguments))
    }

    /// Calls BASIC code for its effect.
    pub fn invoke(invocation: Invocation) -> Self {
        Self::Evaluate(Expr::invoke(Type::Int, invocation))
    }

    pub fn fail(fault: impl Into<Fault>) -> Self {
        Self::Evaluate(Expr::fail(Type::Int, fault))
    }

    /// Evaluates `value` once, and lets the statements use it any number of times.
    pub fn hold(value: Expr, body: impl FnOnce(Expr) -> Vec<Self>) -> Self {
        Self::Evaluate(Expr::hold(value, |held| Expr::block(body(held), Expr::int(0))))
    }

    /// Visits its expressions, but not theirs.
    pub fn for_each_operand(&self, visit: &mut dyn FnMut(&Expr)) {
        match self {
            Self::Assign(place, value) => place.operands().iter().chain([value]).for_each(visit),
            Self::Local(place, value) => place.operands().iter().chain(value).for_each(visit),
            Self::Evaluate(value)
            | Self::JumpIf(value, _)
            | Self::JumpUnless(value, _)
            | Self::Switch(value, _)
            | Self::Report(value)
            | Self::ReturnValue(value) => visit(value),
            Self::Jump(target) | Self::Gosub(target) => target.operand().into_iter().for_each(visit),
            Self::For { counter, start, limit, step } => {
                counter.operands().iter().chain([start, limit, step]).for_each(visit);
            }
            Self::Next(counter) => counter.iter().flat_map(Place::operands).for_each(visit),
            Self::Begin { .. }
            | Self::Blame(_)
            | Self::Label(_)
            | Self::Create(_)
            | Self::Open(..)
            | Self::Again(_)
            | Self::Close(_)
            | Self::Return(_)
            | Self::End => {}
        }
    }
}

/// How long a unit's code is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    /// Until the program is discarded.
    Program,
    /// Until another unit is linked while nothing is running in this one: a typed line, or EVAL
    /// text. Its labels are then used again, so do not keep them.
    Transient,
}

/// Statements that are compiled together. Running off their end is [`Stmt::End`].
#[derive(Clone, Debug)]
pub struct Unit {
    pub statements: Vec<Stmt>,
    pub lifetime: Lifetime,
}
