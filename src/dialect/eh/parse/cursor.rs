//! Moving over a statement's tokens, and what happens at a fault.

use super::super::crunch::{Token, line_number};
use super::super::error::Error;
use super::super::hints;
use super::super::keyword::Keyword;
use super::super::names::Name;
use super::Parser;
use crate::dialect::Diagnostic;
use crate::ir::{BasicError, Expr, Stmt, Type};

pub(super) const COMMA: Token = Token::Plain(b',');
pub(super) const SEMICOLON: Token = Token::Plain(b';');
pub(super) const QUOTE: Token = Token::Plain(b'"');
pub(super) const OPEN: Token = Token::Plain(b'(');
pub(super) const CLOSE: Token = Token::Plain(b')');

impl From<Keyword> for Token {
    fn from(word: Keyword) -> Self {
        Self::Word(word)
    }
}

impl Parser<'_, '_> {
    /// The next token but for spaces. There is none at the statement's end or after a fault.
    pub(super) fn peek(&mut self) -> Option<Token> {
        let tokens = &self.line.crunched.tokens[..self.statement.end];
        while tokens.get(self.at) == Some(&Token::Plain(b' ')) {
            self.at += 1;
        }
        tokens.get(self.at).copied().filter(|_| self.fault.is_none())
    }

    pub(super) fn take(&mut self, token: impl Into<Token>) -> bool {
        let found = self.peek() == Some(token.into());
        self.at += usize::from(found);
        found
    }

    pub(super) fn skip_rest(&mut self) {
        self.at = self.statement.end;
    }

    /// The untokenised text that starts here.
    pub(super) fn verbatim(&mut self) -> Vec<u8> {
        let bytes = self.line.crunched.tokens[self.at..].iter().map_while(|&token| match token {
            Token::Verbatim(byte) => Some(byte),
            _ => None,
        });
        let text: Vec<u8> = bytes.collect();
        self.at += text.len();
        text
    }

    /// A string in quotes, if one starts here.
    pub(super) fn quoted(&mut self) -> Option<Vec<u8>> {
        let mut text = self.take(QUOTE).then(|| self.verbatim())?;
        text.pop_if(|last| *last == b'"');
        Some(text)
    }

    pub(super) fn name(&mut self) -> Option<Name> {
        let mut letters = String::new();
        while let Some(Token::Plain(byte)) = self.peek()
            && (byte.is_ascii_alphabetic() || byte.is_ascii_digit() && !letters.is_empty())
        {
            letters.push(byte.into());
            self.at += 1;
        }
        let ty = if letters.is_empty() {
            return None;
        } else if self.take(Token::Plain(b'$')) {
            Type::Text
        } else if !self.profile.is_6502() && self.take(Token::Plain(b'&')) {
            Type::Int
        } else {
            Type::Real
        };
        Some(Name { letters, ty })
    }

    /// The digits of a line number, if there are any.
    pub(super) fn digits(&mut self) -> Option<u32> {
        self.peek()?;
        let (number, length) = line_number(self.number_text[self.at..].iter().copied())?;
        self.at += length;
        Some(number)
    }

    /// Notes an error that a run may meet here, and gives it with its column.
    pub(super) fn report(&mut self, error: BasicError) -> BasicError {
        if self.is_reachable && self.fault.is_none() {
            self.parsed.faults.push(Diagnostic::of(&error, self.line.position(self.at)));
        }
        if self.is_in_function { error } else { error.at_column(self.line.crunched.columns[self.at]) }
    }

    /// Ends the statement with an error, unless it has one already.
    pub(super) fn fail(&mut self, ty: Type, error: BasicError) -> Expr {
        let error = self.fault.clone().unwrap_or_else(|| self.report(error));
        self.fault = Some(error.clone());
        Expr::fail(ty, error)
    }

    /// A syntax error here. `expected` completes "expected ...".
    pub(super) fn expected(&mut self, ty: Type, expected: &str) -> Expr {
        let hint = match self.peek() {
            None if self.fault.is_some() => None,
            _ => hints::for_syntax_error(self.profile, self.line, self.statement.clone(), self.at),
        };
        self.fail(ty, Error::Syntax.hint(hint.unwrap_or_else(|| format!("expected {expected}"))))
    }

    /// Emits a syntax error here.
    pub(super) fn reject(&mut self, expected: &str) {
        let fault = self.expected(Type::Int, expected);
        self.emit(Stmt::Evaluate(fault));
    }

    /// Emits another error here.
    pub(super) fn refuse(&mut self, error: BasicError) {
        let fault = self.fail(Type::Int, error);
        self.emit(Stmt::Evaluate(fault));
    }

    /// Takes a token that must come next, or emits a syntax error.
    pub(super) fn require(&mut self, token: impl Into<Token>, expected: &str) -> bool {
        self.take(token) || {
            self.reject(expected);
            false
        }
    }

    /// `value`, which the closing bracket must follow.
    pub(super) fn then_close(&mut self, value: Expr) -> Expr {
        if self.take(CLOSE) {
            return value;
        }
        let fault = self.expected(value.ty(), "a closing bracket");
        after(value, fault)
    }

    /// `value`, with which the statement must end.
    pub(super) fn then_end(&mut self, value: Expr) -> Expr {
        if self.peek().is_none() {
            return value;
        }
        let fault = self.expected(value.ty(), "the end of the expression");
        after(value, fault)
    }

    /// What `parse` gives after a comma that must come next.
    pub(super) fn after_comma(&mut self, ty: Type, parse: impl FnOnce(&mut Self) -> Expr) -> Expr {
        if self.take(COMMA) { parse(self) } else { self.expected(ty, "a comma") }
    }
}

/// Evaluates `first` only for its faults and effects.
pub(super) fn after(first: Expr, then: Expr) -> Expr {
    Expr::block(vec![Stmt::Evaluate(first)], then)
}
