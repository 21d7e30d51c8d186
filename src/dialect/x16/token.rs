//! The tokeniser, which serves running, `list`, saving, colouring and renumbering.

use std::fmt;
use std::ops::Range;

use super::keyword::{Keyword, Mnemonic, Role};
use crate::ir::Type;
use crate::num::x16 as float;

/// A variable, an array or a procedure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// In lower case, with its `$` or `#`.
    pub word: String,
    /// An opening bracket is part of the token.
    pub bracketed: bool,
}

impl Name {
    pub fn ty(&self) -> Type {
        match self.word.as_bytes().last() {
            Some(b'$') => Type::Text,
            Some(b'#') => Type::Real,
            _ => Type::Int,
        }
    }

    pub fn is_scalar(&self, word: &str) -> bool {
        !self.bracketed && self.word == word
    }
}

/// Why some characters are no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    UnclosedText,
    HexWithoutDigits,
    UnknownCharacter(u8),
}

impl fmt::Display for Flaw {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UnclosedText => formatter.write_str("this string has no closing quote"),
            Self::HexWithoutDigits => formatter.write_str("`&` needs hexadecimal digits after it, as in &FF"),
            Self::UnknownCharacter(b'[' | b']') => {
                formatter.write_str("arrays take round brackets, and assembler needs none")
            }
            Self::UnknownCharacter(b'$' | b'%') => {
                formatter.write_str("this sign can only end a name; hexadecimal is written as in &FF")
            }
            Self::UnknownCharacter(_) => {
                formatter.write_str("this character can only be in a string or a comment")
            }
        }
    }
}

/// What a token is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Keyword(Keyword),
    Mnemonic(Mnemonic),
    Name(Name),
    Decimal(u32),
    Hex(u32),
    /// As it was written, in lower case.
    Float(String),
    Text(Vec<u8>),
    /// The unquoted text after `rem` or `'`.
    Comment(Vec<u8>),
    Invalid(Flaw),
}

impl Kind {
    pub fn keyword(&self) -> Option<Keyword> {
        match *self {
            Self::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    pub fn is(&self, keyword: Keyword) -> bool {
        self.keyword() == Some(keyword)
    }

    /// Whether it is a colon, or a word that can only start a statement.
    pub fn is_boundary(&self) -> bool {
        match *self {
            Self::Keyword(keyword) => keyword == Keyword::Colon || keyword.role() == Role::Statement,
            Self::Mnemonic(_) => true,
            _ => false,
        }
    }
}

/// A token and its place in the row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub columns: Range<usize>,
    /// It is a `rem`, a `'` that starts a comment, or the text after one.
    pub in_comment: bool,
}

/// The tokens of a row, from the column `start` on.
pub fn tokenise(row: &[u8], start: usize) -> Vec<Token> {
    let mut scanner = Scanner { row, at: start };
    let mut tokens: Vec<Token> = Vec::new();
    let (mut in_print, mut after_remark) = (false, false);
    while scanner.skip_spaces() {
        let first = scanner.at;
        let previous = tokens.last().and_then(|token| token.kind.keyword());
        let kind = if after_remark { scanner.comment() } else { scanner.token(previous) };
        let new_line = in_print && kind.is(Keyword::Apostrophe);
        let remark = !new_line && matches!(kind.keyword(), Some(Keyword::Rem | Keyword::Apostrophe));
        if kind.is_boundary() && !new_line {
            in_print = kind.is(Keyword::Print);
        }
        tokens.push(Token { kind, columns: first..scanner.at, in_comment: remark || after_remark });
        after_remark = remark;
    }
    tokens
}

/// Whether the `if` before these tokens is the short form, going by the words alone.
pub fn is_short_if(after_if: &[Token]) -> bool {
    let ending = after_if.iter().find(|token| token.kind.is_boundary() || token.kind.is(Keyword::Then));
    matches!(ending.and_then(|token| token.kind.keyword()), Some(Keyword::Then | Keyword::Goto))
}

struct Scanner<'a> {
    row: &'a [u8],
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a [u8] {
        self.row.get(self.at..).unwrap_or_default()
    }

    fn take(&mut self, length: usize) -> &'a [u8] {
        let taken = &self.rest()[..length];
        self.at += length;
        taken
    }

    fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        self.take(self.rest().iter().take_while(|byte| wanted(byte)).count())
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.rest().first() == Some(&byte);
        self.at += usize::from(found);
        found
    }

    /// Says whether anything is left.
    fn skip_spaces(&mut self) -> bool {
        self.take_while(u8::is_ascii_whitespace);
        !self.rest().is_empty()
    }

    fn eat_bracket_after_spaces(&mut self) -> bool {
        let found = self.rest().trim_ascii_start().first() == Some(&b'(');
        found && self.skip_spaces() && self.eat(b'(')
    }

    fn comment(&mut self) -> Kind {
        self.text().unwrap_or_else(|| Kind::Comment(self.take(self.rest().trim_ascii_end().len()).to_vec()))
    }

    fn text(&mut self) -> Option<Kind> {
        let inside = self.rest().strip_prefix(b"\"")?;
        let length = inside.iter().position(|&byte| byte == b'"')?;
        self.at += length + 2;
        Some(Kind::Text(inside[..length].to_vec()))
    }

    fn token(&mut self, previous: Option<Keyword>) -> Kind {
        if let Some(length) = float::constant_length(self.rest()) {
            return Kind::Float(String::from_utf8_lossy(self.take(length)).to_ascii_lowercase());
        }
        match self.rest()[0] {
            b'"' => self.text().unwrap_or_else(|| {
                self.at = self.row.len();
                Kind::Invalid(Flaw::UnclosedText)
            }),
            b'0'..=b'9' => Kind::Decimal(value_of(self.take_while(u8::is_ascii_digit), 10)),
            b'&' => {
                self.at += 1;
                match self.take_while(u8::is_ascii_hexdigit) {
                    [] => Kind::Invalid(Flaw::HexWithoutDigits),
                    digits => Kind::Hex(value_of(digits, 16)),
                }
            }
            b'a'..=b'z' | b'A'..=b'Z' => self.word(previous),
            _ => self.sign(),
        }
    }

    fn sign(&mut self) -> Kind {
        if let Some(keyword) = self.rest().get(..2).and_then(Keyword::find) {
            self.at += 2;
            return Kind::Keyword(keyword);
        }
        let sign = self.take(1);
        Keyword::find(sign).map_or(Kind::Invalid(Flaw::UnknownCharacter(sign[0])), Kind::Keyword)
    }

    fn word(&mut self, previous: Option<Keyword>) -> Kind {
        let letters = self.take_while(|&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_'));
        let mut word = String::from_utf8_lossy(letters).to_ascii_lowercase();
        // `list` shows `lda#1`, which must read back as it was typed.
        let may_be_float = !Mnemonic::find(word.as_bytes()).is_some_and(Mnemonic::takes_immediate);
        let mut marked_as_integer = false;
        if self.eat(b'$') {
            word.push('$');
        } else if may_be_float && self.eat(b'#') {
            word.push('#');
        } else {
            marked_as_integer = self.eat(b'%');
        }
        if matches!(previous, Some(Keyword::Proc | Keyword::Defproc)) {
            return Kind::Name(Name { word, bracketed: self.eat_bracket_after_spaces() });
        }
        let reserved = if marked_as_integer { None } else { self.reserved(&word) };
        reserved.unwrap_or_else(|| Kind::Name(Name { word, bracketed: self.eat(b'(') }))
    }

    fn reserved(&mut self, word: &str) -> Option<Kind> {
        if let Some(keyword) = Keyword::find(word.as_bytes()) {
            return Some(Kind::Keyword(keyword));
        } else if let Some(mnemonic) = Mnemonic::find(word.as_bytes()) {
            return Some(Kind::Mnemonic(mnemonic));
        }
        let function = Keyword::find(&[word.as_bytes(), b"("].concat())?;
        self.eat_bracket_after_spaces().then_some(Kind::Keyword(function))
    }
}

/// The value, modulo 2^32, of digits that are all valid in the base.
pub fn value_of(digits: &[u8], base: u32) -> u32 {
    let append = |value: u32, digit: u32| value.wrapping_mul(base).wrapping_add(digit);
    digits.iter().filter_map(|&digit| char::from(digit).to_digit(base)).fold(0, append)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(row: &str) -> Vec<&str> {
        tokenise(row.as_bytes(), 0).into_iter().map(|token| &row[token.columns]).collect()
    }

    #[test]
    fn words_are_looked_up_whole() {
        assert_eq!(pieces("printa=1to 2e3else"), ["printa", "=", "1", "to", "2e3", "else"]);
        assert_eq!(
            pieces("len (a$) len a (1) b%(2"),
            ["len (", "a$", ")", "len", "a", "(", "1", ")", "b%(", "2"]
        );
        assert_eq!(pieces("lda#1:sec#=.5"), ["lda", "#", "1", ":", "sec#", "=", ".5"]);
    }

    #[test]
    fn an_apostrophe_starts_a_comment_except_among_the_items_of_print() {
        assert_eq!(pieces("print 1'2:a=3'4:b"), ["print", "1", "'", "2", ":", "a", "=", "3", "'", "4:b"]);
        assert_eq!(pieces("rem \"a\" b rem \"c  "), ["rem", "\"a\"", "b", "rem", "\"c"]);
    }
}
