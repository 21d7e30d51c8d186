//! Conditions, loops and jumps.
//!
//! Loops are matched at run time. Only the *skips* of a false `if` or `while`, and of an `else`, are
//! settled by the text, each counting its own kind alone.

use super::Parser;
use crate::dialect::x16::error::{self, Message};
use crate::dialect::x16::keyword::Keyword;
use crate::dialect::x16::run::program;
use crate::dialect::x16::token::{Kind, Name, is_short_if};
use crate::ir::{Expr, Format, FrameKind, Label, Origin, Place, Stmt, Target};

/// A jump forward whose end has not been met yet.
#[derive(Clone, Copy)]
struct Skip {
    label: Label,
    origin: Origin,
}

/// The skips of one long `if`.
#[derive(Default)]
struct Branches {
    to_else: Option<Skip>,
    to_endif: Option<Skip>,
}

#[derive(Default)]
pub(super) struct Skips {
    ifs: Vec<Branches>,
    whiles: Vec<Skip>,
    to_line_end: Option<Label>,
}

impl Parser<'_> {
    /// Emits what comes before the place at which a statement is said to begin.
    pub(super) fn lead_in(&mut self) {
        match self.peek_keyword() {
            // `wend` comes back to the test, which a breakpoint must see each time round.
            Some(Keyword::While) => {
                self.emit(Stmt::Blame(self.origin()));
                self.open(FrameKind::While);
            }
            Some(Keyword::Defproc) if self.at == 0 => self.step_over_definition(),
            _ => {}
        }
    }

    pub(super) fn control(&mut self, keyword: Keyword) {
        match keyword {
            Keyword::If => self.condition(),
            Keyword::Else => self.otherwise(),
            Keyword::Endif => {
                let Branches { to_else, to_endif } = self.skips.ifs.pop().unwrap_or_default();
                self.code.extend(to_else.into_iter().chain(to_endif).map(|skip| Stmt::Label(skip.label)));
            }
            Keyword::While => {
                let (condition, skip) = (self.integer(), self.skip());
                self.emit(Stmt::JumpUnless(condition, skip.label));
                self.skips.whiles.push(skip);
            }
            Keyword::Wend => {
                self.emit(Stmt::Again(FrameKind::While));
                if let Some(skip) = self.skips.whiles.pop() {
                    self.code.extend([Stmt::Label(skip.label), Stmt::Close(FrameKind::While)]);
                }
            }
            Keyword::Repeat => self.open(FrameKind::Repeat),
            Keyword::Until => {
                let (condition, done, kind) = (self.integer(), self.symbols.label(), FrameKind::Repeat);
                self.code.extend([Stmt::JumpIf(condition, done), Stmt::Again(kind)]);
                self.code.extend([Stmt::Label(done), Stmt::Close(kind)]);
            }
            Keyword::For => self.open_for(),
            Keyword::Next => self.next(),
            Keyword::Goto => self.jump(Stmt::Jump),
            Keyword::Gosub => self.jump(Stmt::Gosub),
            _ => self.emit(Stmt::Return(FrameKind::Gosub)),
        }
    }

    fn open(&mut self, kind: FrameKind) {
        let top = self.symbols.label();
        self.code.extend([Stmt::Open(kind, top), Stmt::Label(top)]);
    }

    fn skip(&mut self) -> Skip {
        Skip { label: self.symbols.label(), origin: self.origin() }
    }

    fn condition(&mut self) {
        let condition = self.integer();
        let is_short = match self.halted {
            Some(_) => is_short_if(&self.tokens[self.start + 1..]),
            None => matches!(self.peek_keyword(), Some(Keyword::Then | Keyword::Goto)),
        };
        if !is_short {
            let skip = self.skip();
            self.skips.ifs.push(Branches { to_else: Some(skip), to_endif: None });
            return self.emit(Stmt::JumpUnless(condition, skip.label));
        }
        let line_end = *self.skips.to_line_end.get_or_insert_with(|| self.symbols.label());
        self.emit(Stmt::JumpUnless(condition, line_end));
        if self.eat(Keyword::Then) && matches!(self.peek(), Some(Kind::Decimal(_) | Kind::Hex(_))) {
            self.jump(Stmt::Jump);
        }
    }

    fn otherwise(&mut self) {
        let Branches { to_else, to_endif } = self.skips.ifs.pop().unwrap_or_default();
        let skip = to_endif.unwrap_or_else(|| self.skip());
        self.emit(Stmt::Jump(skip.label.into()));
        self.code.extend(to_else.map(|skip| Stmt::Label(skip.label)));
        self.skips.ifs.push(Branches { to_else: None, to_endif: Some(skip) });
    }

    pub(super) fn end_line(&mut self) {
        self.code.extend(self.skips.to_line_end.take().map(Stmt::Label));
    }

    /// Makes each skip that has found no end an error.
    pub(super) fn fail_open_skips(&mut self) {
        let Skips { ifs, whiles, .. } = std::mem::take(&mut self.skips);
        let ifs = ifs.into_iter().flat_map(|Branches { to_else, to_endif }| {
            let of_if = "this `if` has no `then`, so it needs an `endif`";
            let of_else = "this `else` needs an `endif`. It goes with an `if` that has no `then`";
            [to_else.zip(Some(of_if)), to_endif.zip(Some(of_else))].into_iter().flatten()
        });
        for (skip, hint) in ifs.chain(whiles.into_iter().map(|skip| (skip, "this `while` has no `wend`"))) {
            let error = Message::Structures.hint(hint);
            self.report(&error, skip.origin.position());
            self.code.extend([Stmt::Label(skip.label), Stmt::Blame(skip.origin), Stmt::fail(error)]);
        }
    }

    fn jump(&mut self, statement: fn(Target) -> Stmt) {
        let first = self.at;
        let number = self.integer();
        let target = match number.as_int().map(|number| self.outline.line(number).ok_or(number)) {
            Some(Ok(label)) => Target::Label(label),
            Some(Err(number)) => Target::Computed(self.halt_at(first, error::no_such_line(number))),
            None => Target::Computed(Expr::routine(program::find_line, vec![number])),
        };
        self.emit(statement(target));
    }

    fn index(&mut self) -> Option<Place> {
        let first = self.at;
        let place = self.reference()?;
        if place.format() != Format::LONG {
            self.halt_at(
                first,
                Message::TypeMismatch.hint("the index of a `for` loop must be an integer variable"),
            );
            return None;
        }
        Some(place)
    }

    fn open_for(&mut self) {
        let Some(counter) = self.index() else { return };
        self.expect(Keyword::Equal);
        let start = self.integer();
        self.expect(Keyword::To);
        let limit = self.integer();
        let step = if self.eat(Keyword::Step) { self.integer() } else { Expr::int(1) };
        self.emit(Stmt::For { counter, start, limit, step });
    }

    fn next(&mut self) {
        let names_index = match self.peek() {
            // With `=` after it, the name starts another statement.
            Some(Kind::Name(Name { bracketed: false, .. })) => {
                !self.peek_at(1).is_some_and(|next| next.is(Keyword::Equal))
            }
            Some(Kind::Name(_) | Kind::Keyword(Keyword::LongAt)) => true,
            _ => false,
        };
        if !names_index {
            return self.emit(Stmt::Next(None));
        }
        self.list(|parser| {
            if let Some(index) = parser.index() {
                parser.emit(Stmt::Next(Some(index)));
            }
        });
    }
}
