//! Jumps, subroutines, loops and the ways of stopping.

use super::super::crunch::Token;
use super::super::error::Error;
use super::super::keyword::Keyword;
use super::super::run::{Basic, Interrupt};
use super::cursor::after;
use super::pieces::Exit;
use super::{Parser, numeric};
use crate::ir::{BasicError, Conversion, Expr, FrameKind, Label, OutOfRange, Place, Rounding, Stmt, Type};

/// Gives the limit of a loop that counts in integers.
const WHOLE_LIMIT: Conversion =
    Conversion { rounding: Rounding::Down, outside: OutOfRange::Saturate, ..Conversion::TRUNCATE };

impl Parser<'_, '_> {
    /// Parses the statement if it is one that may leave other than at its end.
    pub(super) fn flow(&mut self, word: Keyword) -> Option<Exit> {
        let return_from = |interrupt: Interrupt| {
            vec![interrupt.statement(Interrupt::enable), Stmt::Return(FrameKind::Gosub)]
        };
        let (statements, exit) = match word {
            Keyword::Goto => return Some(self.goto()),
            Keyword::Gosub => return Some(self.gosub()),
            Keyword::On => return Some(self.on()),
            Keyword::Run => return Some(self.run()),
            Keyword::Return => (vec![Stmt::Return(FrameKind::Gosub)], Exit::Never),
            Keyword::RetIrq => (return_from(Interrupt::Irq), Exit::Never),
            Keyword::RetNmi => (return_from(Interrupt::Nmi), Exit::Never),
            Keyword::New => (vec![Stmt::routine(Basic::erase_program, vec![])], Exit::Never),
            Keyword::Cont => (vec![Stmt::routine(Basic::resume, vec![])], Exit::Never),
            Keyword::End => (vec![Stmt::routine(Basic::end, vec![])], Exit::Normal),
            Keyword::Stop => (vec![Stmt::routine(Basic::stop, vec![])], Exit::Normal),
            Keyword::Clear => (vec![Stmt::routine(Basic::clear, vec![])], Exit::Normal),
            _ => return None,
        };
        // None of these runs with anything after it.
        if self.peek().is_some() {
            return Some(Exit::Normal);
        }
        self.parsed.statements.extend(statements);
        Some(exit)
    }

    /// Reads a line number, which is 0 if there are no digits, and finds the line's index.
    pub(super) fn referenced_line(&mut self) -> Result<usize, BasicError> {
        self.peek();
        let start = self.at;
        let (written, highest) = (self.digits(), self.profile.highest_line);
        let error = match (self.scope.program.index_of(written.unwrap_or(0)), written) {
            (Some(index), _) => return Ok(index),
            (_, Some(number)) if number > highest => {
                Error::Syntax.hint(format!("line numbers end at {highest}"))
            }
            (_, Some(number)) => Error::UndefinedStatement.hint(format!("there is no line {number}")),
            (_, None) => Error::UndefinedStatement.hint("a line number must be written here as digits"),
        };
        let end = std::mem::replace(&mut self.at, start);
        let error = self.report(error);
        self.at = end;
        Err(error)
    }

    fn target(&mut self) -> Result<Label, BasicError> {
        self.referenced_line().map(|index| self.scope.entries.lines[index])
    }

    fn emit_with_target(&mut self, statement: impl FnOnce(Label) -> Stmt) {
        let statement = self.target().map_or_else(Stmt::fail, statement);
        self.emit(statement);
    }

    pub(super) fn goto(&mut self) -> Exit {
        self.emit_with_target(|label| Stmt::Jump(label.into()));
        Exit::Never
    }

    fn gosub(&mut self) -> Exit {
        self.emit_with_target(|label| Stmt::Gosub(label.into()));
        Exit::AtColon
    }

    fn run(&mut self) -> Exit {
        self.emit(Stmt::routine(Basic::clear, vec![]));
        if self.peek().is_some() {
            return self.goto();
        }
        let entries = self.scope.entries;
        self.jump(if self.line.row.is_some() { entries.lines[0] } else { entries.start });
        Exit::Never
    }

    fn on(&mut self) -> Exit {
        for (word, interrupt) in [(Keyword::Irq, Interrupt::Irq), (Keyword::Nmi, Interrupt::Nmi)] {
            if self.take(word) {
                self.emit_with_target(|handler| {
                    Stmt::routine(
                        move |basic: &mut Basic, call| basic.set_handler(call, interrupt, handler),
                        vec![],
                    )
                });
                return Exit::Normal;
            }
        }
        let choice = self.byte();
        let calls = self.take(Keyword::Gosub);
        if !calls && !self.take(Keyword::Goto) {
            let fault = self.expected(Type::Int, "GOTO or GOSUB");
            self.emit(Stmt::Evaluate(after(choice, fault)));
            return Exit::Normal;
        }
        let (passed, done) = (self.new_label(), self.new_label());
        let (mut labels, mut stubs) = (vec![passed], Vec::new());
        self.each(|parser| match parser.target() {
            Ok(label) if !calls => labels.push(label),
            target => {
                let stub = parser.new_label();
                labels.push(stub);
                let call = target.map_or_else(Stmt::fail, |label| Stmt::Gosub(label.into()));
                stubs.extend([Stmt::Label(stub), call, Stmt::Jump(done.into())]);
            }
        });
        self.parsed.statements.extend([Stmt::Switch(choice, labels), Stmt::Label(passed)]);
        // Text after the list is met only when no line is chosen.
        if self.peek().is_some() {
            self.reject("a comma and a line number");
            self.fault = None;
            self.skip_rest();
        }
        if !stubs.is_empty() {
            self.jump(done);
            self.parsed.statements.extend(stubs.into_iter().chain([Stmt::Label(done)]));
        }
        if calls { Exit::AtColon } else { Exit::Normal }
    }

    pub(super) fn open_for(&mut self) {
        let counter = self.place();
        if matches!(counter, Place::Element(..)) {
            let error = self.profile.pick(Error::Syntax, Error::TypeMismatch);
            return self.refuse(error.hint("FOR cannot count in an array element"));
        } else if !self.require(Keyword::Equal, "=") {
            return;
        }
        let ty = counter.ty();
        let start = numeric::stored(ty, self.expression_for(ty));
        if ty == Type::Text {
            self.emit(Stmt::Assign(counter, start));
            return self.refuse(Error::TypeMismatch.hint("FOR cannot count in a string"));
        }
        let limit = if self.take(Keyword::To) { self.number() } else { self.expected(Type::Real, "TO") };
        let step = if self.take(Keyword::Step) { self.number() } else { Expr::int(1) };
        let (limit, step) = match (ty, step.as_int()) {
            (Type::Int, _) if step.ty() == Type::Int && limit.ty() == Type::Int => (limit, step),
            (Type::Int, Some(1..)) => (limit.into_int(&WHOLE_LIMIT), step),
            _ if self.profile.is_6502() => (numeric::rounded(limit), numeric::rounded(step)),
            _ => (limit.to(Type::Real), step.to(Type::Real)),
        };
        self.emit(Stmt::For { counter, start, limit, step });
    }

    pub(super) fn next(&mut self) {
        if self.peek().is_none() {
            return self.emit(Stmt::Next(None));
        }
        self.each(|parser| {
            let counter = parser.place();
            parser.emit(Stmt::Next(Some(counter)));
        });
    }

    pub(super) fn open_do(&mut self) {
        let body = self.new_label();
        self.parsed.statements.extend([Stmt::Open(FrameKind::Repeat, body), Stmt::Label(body)]);
    }

    pub(super) fn close_do(&mut self) {
        let leave_when = match self.peek() {
            None => return self.emit(Stmt::Again(FrameKind::Repeat)),
            Some(Token::Word(Keyword::Until)) => Stmt::JumpIf,
            Some(Token::Word(Keyword::While)) => Stmt::JumpUnless,
            Some(_) => {
                self.emit(Stmt::Close(FrameKind::Repeat));
                return self.reject("UNTIL or WHILE");
            }
        };
        self.at += 1;
        let (condition, out) = (self.number(), self.new_label());
        self.parsed.statements.extend([
            leave_when(condition, out),
            Stmt::Again(FrameKind::Repeat),
            Stmt::Label(out),
            Stmt::Close(FrameKind::Repeat),
        ]);
    }
}
