//! Procedures: their definitions, calls and local variables.

use super::expression::fit;
use super::outline::{Header, Procedure};
use super::{Parser, cost};
use crate::dialect::x16::error::{self, Message};
use crate::dialect::x16::keyword::Keyword;
use crate::dialect::x16::token::{Kind, Name};
use crate::ir::{BasicError, Expr, FrameKind, Invocation, Origin, Stmt};

const BRACKETS_HINT: &str = "a procedure's name is followed by brackets, even if they are empty";

impl Parser<'_> {
    /// Emits the jump that takes a program running into a `defproc` past it, and the body's label.
    pub(super) fn step_over_definition(&mut self) {
        let Some((header, line)) = Header::of(self.tokens).zip(self.line) else { return };
        self.end_definition();
        self.step_over = Some((self.code.len(), false));
        self.emit(Stmt::End);
        let first = self.outline.procedures.get(header.word).filter(|first| first.position.row == line.row);
        self.code.extend(first.map(|first| Stmt::Label(first.body)));
    }

    /// The latest definition ends here, unless an `endproc` has ended it.
    pub(super) fn end_definition(&mut self) {
        if matches!(self.step_over, Some((_, false))) {
            self.step_over_to_here();
        }
        self.step_over = None;
    }

    fn step_over_to_here(&mut self) {
        if let Some((jump, settled)) = &mut self.step_over {
            let here = self.symbols.label();
            (self.code[*jump], *settled) = (Stmt::Jump(here.into()), true);
            self.emit(Stmt::Label(here));
        }
    }

    pub(super) fn definition(&mut self) {
        // The call pays for finding the procedure and passing its parameters.
        self.cycles = 0;
        let error = match Header::of(self.tokens) {
            _ if self.start > 0 || self.line.is_none() => {
                Message::Syntax.hint("`defproc` must be the first word on a line of the program")
            }
            Some(Header { parameters, end, .. }) => {
                self.at = end;
                let Err(error) = parameters else { return };
                error
            }
            None => Message::Syntax.hint(BRACKETS_HINT),
        };
        self.halt(error);
    }

    pub(super) fn end_procedure(&mut self) {
        self.emit(Stmt::Return(FrameKind::Procedure));
        self.step_over_to_here();
    }

    pub(super) fn call(&mut self) {
        let Some(Kind::Name(Name { word, bracketed: true })) = self.peek() else {
            self.halt(Message::Syntax.hint(BRACKETS_HINT));
            return;
        };
        let Some(procedure) = self.outline.procedures.get(word) else {
            self.halt(Message::UnknownProcedure.hint(format!("no line starts with `defproc {word}(`")));
            return;
        };
        self.at += 1;
        let arguments = if self.peek_keyword() == Some(Keyword::Close) {
            Vec::new()
        } else {
            self.list(Self::expression)
        };
        self.expect(Keyword::Close);
        match parameters_for(procedure, word, &arguments) {
            _ if self.halted.is_some() => self.code.extend(arguments.into_iter().map(Stmt::Evaluate)),
            Ok(parameters) => self.invoke(procedure, parameters, arguments),
            Err(error) => {
                if procedure.parameters.is_ok() {
                    self.report(&error, self.position_of(self.start));
                }
                self.code.extend(arguments.into_iter().map(Stmt::Evaluate));
                self.code.extend([Stmt::Blame(Origin::Listing(procedure.position)), Stmt::fail(error)]);
            }
        }
    }

    fn invoke(&mut self, procedure: &Procedure, parameters: &[Name], arguments: Vec<Expr>) {
        let mut bindings = Vec::new();
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let Ok(var) = self.scalar(parameter) else { return };
            self.charge(cost::PARAMETER);
            bindings.push((var.into(), fit(argument, var.ty())));
        }
        self.emit(Stmt::invoke(Invocation {
            kind: FrameKind::Procedure,
            target: procedure.body.into(),
            bindings,
        }));
    }

    pub(super) fn local(&mut self) {
        if let Some(place) = self.reference() {
            let value = self.eat(Keyword::Equal).then(|| self.typed(place.ty()));
            self.emit(Stmt::Local(place, value));
        }
    }
}

/// The parameters, if these arguments suit them.
fn parameters_for<'a>(
    procedure: &'a Procedure,
    word: &str,
    arguments: &[Expr],
) -> Result<&'a [Name], BasicError> {
    let parameters = procedure.parameters.as_ref().map_err(Clone::clone)?;
    if parameters.len() != arguments.len() {
        let hint = format!("`{word}` takes {}, but a call gives it {}", parameters.len(), arguments.len());
        return Err(Message::Parameters.hint(hint));
    }
    let clash = |(parameter, argument): (&Name, &Expr)| {
        let error = error::mismatch(argument.ty(), parameter.ty())?;
        let hint = format!("in a call of `{word}`, for `{}`: {}", parameter.word, error.hint.as_deref()?);
        Some(error.with_hint(hint))
    };
    parameters.iter().zip(arguments).find_map(clash).map_or(Ok(parameters), Err)
}
