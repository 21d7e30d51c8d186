//! The assembler's statements: instructions and labels.

use super::expression::is_binary_operator;
use super::{Parser, cost, hints, outline};
use crate::dialect::x16::System;
use crate::dialect::x16::error::Message;
use crate::dialect::x16::keyword::{Keyword, Mnemonic};
use crate::dialect::x16::run::assembly::{self, FINAL_PASS};
use crate::dialect::x16::token::{Kind, Name};
use crate::ir::{BinaryOp, Expr, Relation, Stmt, Type, Var};
use crate::machine::cpu::instructions::Syntax;

impl Parser<'_> {
    pub(super) fn instruction(&mut self, mnemonic: Mnemonic) {
        self.at += 1;
        self.charge(cost::INSTRUCTION);
        if self.peek_keyword() == Some(Keyword::Equal) {
            self.halt_at(self.start, Message::Syntax.hint(hints::reserved(mnemonic.spelling())));
        }
        self.in_operand = true;
        let (syntax, operand) = self.operand();
        self.in_operand = false;
        if self.halted.is_some() {
            return self.code.extend(operand.map(Stmt::Evaluate));
        }
        let operand = operand.into_iter().collect();
        self.emit(Stmt::routine(
            move |system: &mut System, call| assembly::assemble(system, call, mnemonic, syntax),
            operand,
        ));
    }

    fn operand(&mut self) -> (Syntax, Option<Expr>) {
        if self.at_statement_end() {
            return (Syntax::Implied, None);
        } else if !self.peek_at(1).is_some_and(|next| is_binary_operator(next) || next.is(Keyword::Comma))
            && self.eat_register("a")
        {
            return (Syntax::Accumulator, None);
        } else if self.eat(Keyword::Immediate) {
            return (Syntax::Immediate, Some(self.integer()));
        }
        let is_indirect = self.eat(Keyword::Open);
        let value = self.integer();
        let syntax = if is_indirect {
            let inside = self.indexed(&[("x", Syntax::IndirectX)]);
            self.expect(Keyword::Close);
            inside.or_else(|| self.indexed(&[("y", Syntax::IndirectY)])).unwrap_or(Syntax::Indirect)
        } else {
            self.indexed(&[("x", Syntax::AddressX), ("y", Syntax::AddressY)]).unwrap_or(Syntax::Address)
        };
        (syntax, Some(value))
    }

    /// The mode that a comma and one of these registers stand for, if a comma is next.
    fn indexed(&mut self, choices: &[(&str, Syntax)]) -> Option<Syntax> {
        self.eat(Keyword::Comma).then_some(())?;
        let found = choices.iter().find(|(register, _)| self.eat_register(register));
        if found.is_none() {
            self.halt(Message::Syntax.hint("the indexed modes are `n,x`, `n,y`, `(n,x)` and `(n),y`"));
        }
        found.map(|&(_, syntax)| syntax)
    }

    fn eat_register(&mut self, register: &str) -> bool {
        let found = matches!(self.peek(), Some(Kind::Name(name)) if name.is_scalar(register));
        self.at += usize::from(found);
        found
    }

    fn letter(&self, letter: u8) -> Expr {
        Expr::get(self.names.letter(letter))
    }

    fn final_pass(&self) -> Expr {
        self.letter(b'o').binary(BinaryOp::And, Expr::int(FINAL_PASS))
    }

    /// `.name`.
    pub(super) fn assembler_label(&mut self) {
        let Some(Kind::Name(name @ Name { bracketed: false, .. })) = self.peek() else {
            self.halt(Message::Syntax.hint("a label's name, which is no keyword, must follow the `.`"));
            return;
        };
        if name.ty() != Type::Int {
            self.halt(Message::TypeMismatch.hint("a label is an integer variable"));
            return;
        }
        self.at += 1;
        let Ok(var) = self.scalar(name) else { return };
        let (moved, fine) =
            (Expr::get(var).compare(Relation::NOT_EQUAL, self.letter(b'p')), self.symbols.label());
        let hint = "the code before this label has another length than on the first pass, or there was none";
        self.emit(Stmt::JumpUnless(moved.binary(BinaryOp::And, self.final_pass()), fine));
        self.emit(Stmt::fail(Message::LabelChanged.hint(hint)));
        self.emit(Stmt::Label(fine));
        self.emit(Stmt::Assign(var.into(), self.letter(b'p')));
    }

    pub(super) fn is_assembler_label(&self, name: &Name) -> bool {
        let in_typed_line = || outline::assembler_labels(self.tokens).any(|word| word == name.word);
        name.ty() == Type::Int
            && (self.outline.assembler_labels.contains(&name.word) || self.line.is_none() && in_typed_line())
    }

    /// A label that the first pass has not reached yet reads as `p`, so that it takes two bytes.
    pub(super) fn label_or_p(&self, label: Var) -> Expr {
        Expr::choose(
            Expr::get(label).binary(BinaryOp::Or, self.final_pass()),
            Expr::get(label),
            self.letter(b'p'),
        )
    }
}
