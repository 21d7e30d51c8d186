//! Telling statements apart, and those on variables, the console and files.

use super::{Parser, cost, hints};
use crate::dialect::x16::System;
use crate::dialect::x16::error::{self, Message};
use crate::dialect::x16::keyword::{Keyword, Mnemonic, Role};
use crate::dialect::x16::run::{files, keys, memory, output, program};
use crate::dialect::x16::token::Kind;
use crate::ir::{BinaryOp, Expr, Format, Place, Stmt, Type};

impl Parser<'_> {
    pub(super) fn statement(&mut self) {
        let kind = &self.tokens[self.at].kind;
        match *kind {
            Kind::Name(_) | Kind::Keyword(Keyword::LongAt | Keyword::ByteAt) => self.assignment(),
            Kind::Keyword(keyword)
                if keyword.is_word() && self.peek_at(1).is_some_and(|next| next.is(Keyword::Equal)) =>
            {
                let message =
                    if keyword.role() == Role::Constant { Message::NotPresent } else { Message::Syntax };
                self.halt(message.hint(hints::reserved(keyword.spelling())));
            }
            Kind::Mnemonic(mnemonic) => self.instruction(mnemonic),
            Kind::Keyword(Keyword::And) => self.instruction(Mnemonic::AND),
            Kind::Keyword(keyword) if keyword.role() == Role::Statement => {
                self.at += 1;
                self.charge(cost::of(keyword));
                self.command(keyword);
            }
            _ => drop(self.halt(hints::no_statement(kind))),
        }
    }

    fn command(&mut self, keyword: Keyword) {
        use Keyword::*;
        match keyword {
            If | Else | Endif | While | Wend | Repeat | Until | For | Next | Goto | Gosub | Return => {
                self.control(keyword);
            }
            Defproc => self.definition(),
            Proc => self.call(),
            Endproc => self.end_procedure(),
            Local => drop(self.list(Self::local)),
            Let => self.assignment(),
            Dim => drop(self.list(Self::dimension)),
            Data => self.data_items(),
            Read => drop(self.list(Self::read)),
            Print => self.print(),
            Input => self.input(),
            Vdu => self.vdu(),
            Dot => self.assembler_label(),
            Assert => self.assert(),
            Poke => self.poke(Format::BYTE),
            Doke => self.poke(Format::WORD),
            Loke => self.poke(Format::LONG),
            End | Xemu => self.emit(Stmt::End),
            Stop => self.emit(Stmt::fail(Message::Stop.plain())),
            Restore | Clear | Run | New | Break | List | Load | Save => {
                let statement = self.program_command(keyword);
                self.emit(statement);
            }
            _ => self.hardware_command(keyword),
        }
    }

    fn program_command(&mut self, keyword: Keyword) -> Stmt {
        match keyword {
            Keyword::Restore => Stmt::routine(program::restore, vec![]),
            Keyword::Clear => Stmt::routine(program::clear, vec![]),
            Keyword::Run => Stmt::routine(program::run, vec![]),
            Keyword::New => Stmt::routine(program::new, vec![]),
            Keyword::Break => Stmt::routine(keys::allow_break, vec![self.integer()]),
            Keyword::List => Stmt::routine(program::list, self.line_range()),
            Keyword::Load => match (self.text(), self.optional_integer()) {
                (name, Some(address)) => Stmt::routine(files::load_memory, vec![name, address]),
                (name, None) => Stmt::routine(files::load_program, vec![name]),
            },
            _ => match (self.text(), self.optional_integer()) {
                (name, Some(start)) => {
                    Stmt::routine(files::save_memory, vec![name, start, self.comma_integer()])
                }
                (name, None) => Stmt::routine(files::save_program, vec![name]),
            },
        }
    }

    /// The first and the last line to list. One alone is both.
    fn line_range(&mut self) -> Vec<Expr> {
        let first = self.at_value().then(|| self.integer());
        let comma = self.eat(Keyword::Comma);
        let last = (comma && self.at_value()).then(|| self.integer());
        match first {
            Some(only) if !comma => vec![only],
            _ => vec![first.unwrap_or(Expr::int(0)), last.unwrap_or(Expr::int(i32::MAX))],
        }
    }

    fn assignment(&mut self) {
        let first = self.at;
        let name = if let Some(Kind::Name(name)) = self.peek() { Some(name) } else { None };
        let procedure = name.filter(|name| self.outline.procedures.contains_key(&name.word));
        if let Some(name) = procedure.filter(|_| self.peek_at(1).is_some_and(|next| next.is(Keyword::Close)))
        {
            self.halt(hints::call_without_proc(&name.word));
        }
        let Some(place) = self.reference() else { return };
        self.charge(cost::ASSIGNMENT);
        if !self.eat(Keyword::Equal) {
            match (procedure, name) {
                (Some(name), _) => self.halt_at(first, hints::call_without_proc(&name.word)),
                (_, Some(name)) if !name.bracketed => self.halt_at(first, hints::no_assignment(&name.word)),
                _ => self.halt(hints::missing(Keyword::Equal)),
            };
        }
        let value = self.typed(place.ty());
        self.emit(Stmt::Assign(place, value));
    }

    fn dimension(&mut self) {
        let Some(Kind::Name(name)) =
            self.peek().filter(|kind| matches!(kind, Kind::Name(name) if name.bracketed))
        else {
            self.halt(
                Message::DimNeedsArray.hint("write the bounds straight after the name, as in `dim a(10)`"),
            );
            return;
        };
        self.at += 1;
        self.arrays_made.insert(&name.word);
        let bounds = self.list(Self::integer);
        let made = match self.names.array(name, self.symbols) {
            Ok(array) => {
                Expr::routine(move |system: &mut System, call| memory::dim(system, call, array), bounds)
            }
            Err(fault) => self.halt(error::explain(fault)),
        };
        let made = self.closed(made);
        self.emit(Stmt::Evaluate(made));
    }

    fn poke(&mut self, format: Format) {
        let statement = Stmt::Assign(Place::Memory(format, self.integer()), self.comma_integer());
        self.emit(statement);
    }

    fn assert(&mut self) {
        let (condition, holds) = (self.integer(), self.symbols.label());
        self.emit(Stmt::JumpIf(condition, holds));
        self.emit(Stmt::fail(Message::Assertion.hint("the condition after `assert` is false")));
        self.emit(Stmt::Label(holds));
    }

    fn print(&mut self) {
        let mut ends_line = true;
        while !self.at_statement_end() {
            ends_line = !matches!(self.peek_keyword(), Some(Keyword::Semicolon | Keyword::Comma));
            if self.eat(Keyword::Comma) {
                self.emit(Stmt::routine(output::tab, vec![]));
            } else if self.eat(Keyword::Apostrophe) {
                self.emit(Stmt::routine(output::new_line, vec![]));
            } else if self.peek().is_some_and(Kind::is_boundary) {
                let last = self.tokens[self.at - 1].kind.keyword();
                ends_line = !matches!(last, Some(Keyword::Semicolon | Keyword::Comma));
                break;
            } else if !self.eat(Keyword::Semicolon) {
                let value = self.expression();
                self.print_value(value);
            }
        }
        if ends_line {
            self.emit(Stmt::routine(output::new_line, vec![]));
        }
    }

    fn print_value(&mut self, value: Expr) {
        self.emit(match value.ty() {
            Type::Text => Stmt::routine(output::text, vec![value]),
            _ => Stmt::routine(output::number, vec![value]),
        });
    }

    fn input(&mut self) {
        while !self.at_statement_end() {
            if let Some(Kind::Text(prompt)) = self.peek() {
                self.at += 1;
                self.print_value(Expr::text(&prompt[..]));
            } else if !(self.eat(Keyword::Comma) || self.eat(Keyword::Semicolon))
                && let Some(place) = self.reference()
            {
                let answer = match place.ty() {
                    Type::Text => Expr::routine(keys::input_text, vec![]),
                    Type::Int => Expr::routine(keys::input_integer, vec![]),
                    _ => Expr::routine(keys::input_float, vec![]),
                };
                self.emit(Stmt::Assign(place, answer));
            }
        }
    }

    fn vdu(&mut self) {
        loop {
            let value = self.integer();
            let is_word = self.eat(Keyword::Semicolon);
            let send = |byte: Expr| Stmt::routine(output::byte, vec![byte]);
            self.emit(if is_word {
                Stmt::hold(value, |word| {
                    vec![send(word.clone()), send(word.binary(BinaryOp::ShiftRight, Expr::int(8)))]
                })
            } else {
                send(value)
            });
            if !(self.eat(Keyword::Comma) || is_word && self.at_value()) {
                return;
            }
        }
    }
}
