//! The statements between `[` and `]`.

use super::{Error, LINE_END, Parser, token};
use crate::dialect::bbc::runtime::assembly::{self, Item, SourceLine};
use crate::dialect::bbc::text::expand;
use crate::ir::{Expr, Stmt, Type};
use crate::machine::cpu::instructions::{InstructionSet, Operand, Syntax};

/// What assembling a statement cost the original, beyond its operand.
const ASSEMBLY_CYCLES: u32 = 1500;

impl Parser<'_> {
    pub(super) fn start_assembler(&mut self) {
        self.emit(Stmt::routine(assembly::start, Vec::new()));
        self.assembling = true;
    }

    /// Parses one statement, and says whether the line has more.
    pub(super) fn assembler_statement(&mut self) -> bool {
        if self.accept(b']') {
            self.marked(|parser| parser.emit(Stmt::routine(assembly::finish, Vec::new())));
            self.assembling = false;
            return true;
        }
        self.marked(Self::labelled_item);
        self.accept_directly(b':')
    }

    fn labelled_item(&mut self) {
        let start = self.at;
        self.charge(ASSEMBLY_CYCLES);
        if self.accept(b'.') {
            let Some(label) = self.place().filter(|place| place.ty() != Type::Text) else {
                return self.fail(Error::Syntax.with_hint("a label is a numeric variable"));
            };
            self.emit(Stmt::Assign(label, Expr::get(self.names.resident(b'P'))));
        }
        let Some((item, operand)) = self.item() else {
            return self
                .fail(Error::Syntax.with_hint("this is no 6502 instruction: is `]` or `\\` missing?"));
        };
        self.at += self.rest().iter().take_while(|&&byte| byte != b':').count();
        let source = SourceLine { item, text: expand(&self.line.bytes[start..self.at]) };
        // A function in the operand may run the assembler itself, so OPT is read before it.
        let arguments = vec![Expr::routine(assembly::options, Vec::new()), operand];
        self.emit(Stmt::routine(move |basic, call| assembly::assemble(basic, call, &source), arguments));
    }

    fn item(&mut self) -> Option<(Item, Expr)> {
        if matches!(self.peek(), b':' | b'\\' | LINE_END) {
            return Some((Item::Nothing, Expr::int(0)));
        }
        let (mnemonic, length) = match *self.rest() {
            [token::AND, ..] => (*b"AND", 1),
            [token::EOR, ..] => (*b"EOR", 1),
            [token::OR, b'A', ..] => (*b"ORA", 2),
            [first, second, third, ..] => {
                ([first, second, third].map(|letter| letter.to_ascii_uppercase()), 3)
            }
            _ => return None,
        };
        if !matches!(&mnemonic, b"OPT" | b"EQU") && !InstructionSet::Nmos.has(&mnemonic) {
            return None;
        }
        self.at += length;
        Some(match &mnemonic {
            b"OPT" => (Item::Options, self.integer()),
            b"EQU" if self.accept_directly(b'B') => (Item::Number { size: 1 }, self.integer()),
            b"EQU" if self.accept_directly(b'W') => (Item::Number { size: 2 }, self.integer()),
            b"EQU" if self.accept_directly(b'D') => (Item::Number { size: 4 }, self.integer()),
            b"EQU" if self.accept_directly(b'S') => (Item::Text, self.expression_of(Type::Text)),
            b"EQU" => return None,
            _ => {
                let (syntax, operand) = self.operand(mnemonic);
                (Item::Instruction { mnemonic, syntax }, operand)
            }
        })
    }

    fn operand(&mut self, mnemonic: [u8; 3]) -> (Syntax, Expr) {
        let encoding = |syntax| InstructionSet::Nmos.encode(&mnemonic, syntax, 0);
        let allows = |syntax| encoding(syntax).is_some();
        let (syntax, operand) = if !allows(Syntax::Address) {
            (Syntax::Implied, Expr::int(0))
        } else if encoding(Syntax::Address).is_some_and(|encoding| encoding.operand == Operand::Branch) {
            (Syntax::Address, self.integer())
        } else if allows(Syntax::Accumulator) && self.accept(b'A') {
            (Syntax::Accumulator, Expr::int(0))
        } else if self.accept(b'#') {
            (Syntax::Immediate, self.integer())
        } else if allows(Syntax::Indirect) && self.accept(b'(') {
            let address = self.integer();
            (Syntax::Indirect, self.followed_by(address, b')', Error::Index))
        } else if allows(Syntax::IndirectX) && self.accept(b'(') {
            let address = self.integer();
            let (syntax, ending) =
                if self.peek() == b')' { (Syntax::IndirectY, b"),Y") } else { (Syntax::IndirectX, b",X)") };
            (
                syntax,
                ending.iter().fold(address, |address, &byte| self.followed_by(address, byte, Error::Index)),
            )
        } else {
            let address = self.integer();
            if !self.accept(b',') {
                (Syntax::Address, address)
            } else if self.accept(b'X') {
                (Syntax::AddressX, address)
            } else {
                (Syntax::AddressY, self.followed_by(address, b'Y', Error::Index))
            }
        };
        (syntax, if allows(syntax) { operand } else { self.spoil(operand, Error::Index) })
    }
}
