//! `data` and `read`. An item is an expression, so each becomes a small function that `read` calls.

use super::Parser;
use super::expression::fit;
use crate::dialect::x16::System;
use crate::dialect::x16::error::Message;
use crate::dialect::x16::keyword::Keyword;
use crate::dialect::x16::run::program;
use crate::dialect::x16::token::Kind;
use crate::ir::{Expr, FrameKind, Invocation, Label, Origin, Stmt, Target, Type};

/// One item of `data`.
#[derive(Clone, Copy, Debug)]
pub struct Datum {
    /// `None` if it is faulty, and so suits any variable as well as any other.
    pub ty: Option<Type>,
    /// Code that returns its value.
    pub value: Label,
    /// Code that blames it for being of the wrong type.
    pub mismatch: Label,
}

impl Parser<'_> {
    pub(super) fn data_items(&mut self) {
        let cycles = self.cycles;
        let ends = |parser: &Self| parser.at_statement_end() || parser.peek().is_some_and(Kind::is_boundary);
        let mut more = !self.at_statement_end();
        while more {
            let origin = self.position_of(self.at).map_or(Origin::Direct, Origin::Listing);
            let mut value = self.expression();
            more = self.eat(Keyword::Comma);
            if !more && !ends(self) {
                value = self.halt(
                    Message::MissingComma.hint("items need commas between them, and text needs quotes"),
                );
            }
            self.datum(value, origin);
        }
        // Running over faulty data does no harm: only reading it does.
        if self.halted.take().is_some() {
            while !self.at_statement_end() {
                self.at += 1;
            }
        }
        self.cycles = cycles;
    }

    fn datum(&mut self, value: Expr, origin: Origin) {
        let ty = self.halted.is_none().then(|| value.ty());
        let datum = Datum { ty, value: self.symbols.label(), mismatch: self.symbols.label() };
        let mismatch = Message::TypeMismatch
            .hint("this item does not suit the variable that reads it. Text in `data` needs quotes");
        self.data_code.extend([
            Stmt::Blame(origin),
            Stmt::Label(datum.value),
            Stmt::ReturnValue(value.to(Type::Dynamic)),
            Stmt::Label(datum.mismatch),
            Stmt::fail(mismatch),
        ]);
        self.data.push(datum);
    }

    pub(super) fn read(&mut self) {
        let Some(place) = self.reference() else { return };
        let ty = place.ty();
        let next = Expr::routine(move |system: &mut System, _| program::next_datum(system, ty), vec![]);
        let invocation =
            Invocation { kind: FrameKind::Function, target: Target::Computed(next), bindings: vec![] };
        self.emit(Stmt::Assign(place, fit(Expr::invoke(Type::Dynamic, invocation), ty)));
    }
}
