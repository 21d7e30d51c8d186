//! Variables, array elements and indirection.

use super::{Error, Parser, cycles};
use crate::dialect::bbc::error::explain;
use crate::dialect::bbc::text::is_name_character;
use crate::ir::{BinaryOp, Expr, Fault, Format, Life, Place, Type};

/// A string in memory ends with a carriage return.
const STRING_IN_MEMORY: Format = Format::TextUpTo(0x0D);

impl Parser<'_> {
    /// A place that is to be assigned, if the cursor is at one.
    pub(super) fn place(&mut self) -> Option<Place> {
        self.any_place(true)
    }

    /// A place that is to be read.
    pub(super) fn source(&mut self) -> Option<Place> {
        self.any_place(false)
    }

    fn any_place(&mut self, is_assigned: bool) -> Option<Place> {
        let format = match self.peek() {
            b'?' => Format::BYTE,
            b'!' => Format::LONG,
            b'$' => STRING_IN_MEMORY,
            _ => return self.named_place(is_assigned),
        };
        let address = self.indirection_operand();
        Some(Place::Memory(
            format,
            if format == STRING_IN_MEMORY { above_zero_page(address) } else { address },
        ))
    }

    /// The operator is at the cursor.
    fn indirection_operand(&mut self) -> Expr {
        self.at += 1;
        self.charge(cycles::INDIRECTION);
        self.factor_of(Type::Int)
    }

    pub(super) fn word(&mut self) -> String {
        let word = leading_word(self.rest());
        self.at += word.len();
        word
    }

    /// A variable's name with its `%` or `$`.
    pub(super) fn name(&mut self) -> Option<String> {
        if self.peek().is_ascii_digit() {
            return None;
        }
        let mut name = Some(self.word()).filter(|word| !word.is_empty())?;
        name.extend([b'%', b'$'].into_iter().find(|&suffix| self.accept_directly(suffix)).map(char::from));
        Some(name)
    }

    fn named_place(&mut self, is_assigned: bool) -> Option<Place> {
        let (start, name) = (self.at, self.name()?);
        let named = if self.accept_directly(b'(') { self.element(&name) } else { self.variable(&name) };
        let place = named.unwrap_or_else(|fault| {
            Place::Memory(Format::LONG, Expr::fail(Type::Int, self.stop(explain(fault))))
        });
        self.note_use(&place, start, is_assigned && !matches!(self.byte(), b'?' | b'!'));
        let format = match self.byte() {
            b'?' if place.ty() != Type::Text => Format::BYTE,
            b'!' if place.ty() != Type::Text => Format::LONG,
            _ => return Some(place),
        };
        let base = Expr::get(place).to(Type::Int);
        Some(Place::Memory(format, base.binary(BinaryOp::Add, self.indirection_operand())))
    }

    fn variable(&mut self, name: &str) -> Result<Place, Fault> {
        let var = self.names.variable(name, self.symbols)?;
        self.charge(if var.life() == Life::Permanent { cycles::RESIDENT } else { cycles::VARIABLE });
        Ok(var.into())
    }

    fn element(&mut self, name: &str) -> Result<Place, Fault> {
        let array = self.names.array(name, self.symbols)?;
        self.charge(cycles::ELEMENT);
        Ok(Place::Element(array, self.subscripts(Error::MissingBracket)))
    }

    /// Integers up to a closing bracket.
    pub(super) fn subscripts(&mut self, unclosed: Error) -> Vec<Expr> {
        let mut subscripts = Vec::new();
        loop {
            let subscript = self.integer();
            if !self.accept(b',') {
                subscripts.push(self.followed_by(subscript, b')', unclosed));
                return subscripts;
            }
            subscripts.push(subscript);
        }
    }
}

/// The name that the text starts with. Unlike the tokeniser, the interpreter lets it hold `@`.
pub(super) fn leading_word(text: &[u8]) -> String {
    text.iter().copied().take_while(|&byte| is_name_character(byte) || byte == b'@').map(char::from).collect()
}

fn above_zero_page(address: Expr) -> Expr {
    Expr::hold(address, |address| {
        let page = address.clone().binary(BinaryOp::And, Expr::int(0xFF00));
        Expr::choose(page, address, Expr::fail(Type::Int, Error::StringAddress))
    })
}
