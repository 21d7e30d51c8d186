//! Operators, literals and the types that they have.

use super::{Error, LINE_END, Parser, cycles, token};
use crate::dialect::MAX_NESTING;
use crate::dialect::bbc::error::explain;
use crate::dialect::bbc::runtime::unquote;
use crate::ir::{BinaryOp, Expr, Fault, Relation, Type, UnaryOp};
use crate::num::bbc::{self, Number};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Expr {
        let mut left = self.conjunction();
        loop {
            let op = match self.peek() {
                token::OR => BinaryOp::Or,
                token::EOR => BinaryOp::Xor,
                _ => return left,
            };
            left = self.integer_operation(left, op, Self::conjunction);
        }
    }

    /// An expression, converted to the type.
    pub(super) fn expression_of(&mut self, ty: Type) -> Expr {
        let value = self.expression();
        self.convert(value, ty)
    }

    pub(super) fn integer(&mut self) -> Expr {
        self.expression_of(Type::Int)
    }

    pub(super) fn factor_of(&mut self, ty: Type) -> Expr {
        let value = self.factor();
        self.convert(value, ty)
    }

    pub(super) fn convert(&mut self, value: Expr, ty: Type) -> Expr {
        self.note_mismatch(value.ty(), ty);
        value.to(ty)
    }

    /// A number of any type.
    pub(super) fn numeric(&mut self, value: Expr) -> Expr {
        if value.ty() == Type::Text { self.convert(value, Type::Real) } else { value }
    }

    fn note_mismatch(&mut self, one: Type, other: Type) {
        if mismatch(one, other) {
            self.note(Error::TypeMismatch);
        }
    }

    /// The operator is at the cursor.
    fn integer_operation(&mut self, left: Expr, op: BinaryOp, operand: fn(&mut Self) -> Expr) -> Expr {
        let left = self.convert(left, Type::Int);
        self.at += 1;
        let divides = matches!(op, BinaryOp::Divide | BinaryOp::Remainder);
        self.charge(if divides { cycles::INTEGER_DIVIDE } else { cycles::LOGIC });
        let right = operand(self);
        left.binary(op, self.convert(right, Type::Int))
    }

    fn conjunction(&mut self) -> Expr {
        let mut left = self.comparison();
        while self.peek() == token::AND {
            left = self.integer_operation(left, BinaryOp::And, Self::comparison);
        }
        left
    }

    fn comparison(&mut self) -> Expr {
        let left = self.sum();
        self.peek();
        let (relation, length) = match self.rest() {
            [b'<', b'=', ..] => (Relation::LESS_OR_EQUAL, 2),
            [b'<', b'>', ..] => (Relation::NOT_EQUAL, 2),
            [b'>', b'=', ..] => (Relation::GREATER_OR_EQUAL, 2),
            [b'<', ..] => (Relation::LESS, 1),
            [b'>', ..] => (Relation::GREATER, 1),
            [b'=', ..] => (Relation::EQUAL, 1),
            _ => return left,
        };
        self.at += length;
        let right = self.sum();
        self.note_mismatch(left.ty(), right.ty());
        self.charge(cycles::sum(left.ty(), right.ty()));
        left.compare(relation, right)
    }

    fn sum(&mut self) -> Expr {
        let mut left = self.product();
        loop {
            let op = match self.peek() {
                b'+' => BinaryOp::Add,
                b'-' => {
                    left = self.numeric(left);
                    BinaryOp::Subtract
                }
                _ => return left,
            };
            self.at += 1;
            let right = self.product();
            self.note_mismatch(left.ty(), right.ty());
            self.charge(cycles::sum(left.ty(), right.ty()));
            left = left.binary(op, right);
        }
    }

    fn product(&mut self) -> Expr {
        let mut left = self.power();
        loop {
            left = match self.peek() {
                token::DIV => self.integer_operation(left, BinaryOp::Divide, Self::power),
                token::MOD => self.integer_operation(left, BinaryOp::Remainder, Self::power),
                b'*' => {
                    self.at += 1;
                    let (left, right) = (self.numeric(left), self.power());
                    self.charge(cycles::product(left.ty(), right.ty()));
                    left.binary(BinaryOp::MultiplyOrWiden, self.numeric(right))
                }
                b'/' => {
                    self.at += 1;
                    let (left, right) = (self.convert(left, Type::Real), self.power());
                    self.charge(cycles::DIVIDE);
                    left.binary(BinaryOp::Divide, self.convert(right, Type::Real))
                }
                _ => return left,
            };
        }
    }

    fn power(&mut self) -> Expr {
        let mut left = self.factor();
        while self.accept(b'^') {
            let (base, exponent) = (self.convert(left, Type::Real), self.factor());
            self.charge(if exponent.ty() == Type::Int { cycles::WHOLE_POWER } else { cycles::POWER });
            left = base.binary(BinaryOp::Function(bbc::power), self.convert(exponent, Type::Real));
        }
        left
    }

    /// Every recursion of the expression parser passes through here.
    pub(super) fn factor(&mut self) -> Expr {
        if self.nesting >= MAX_NESTING {
            return Expr::fail(Type::Int, self.stop(Error::TooComplex));
        }
        self.nesting += 1;
        let value = if self.accept(b'-') {
            let operand = self.unsigned_factor();
            self.numeric(operand).unary(UnaryOp::Negate)
        } else if self.accept(b'+') {
            self.unsigned_factor()
        } else if self.peek() == b'"' {
            self.string_literal()
        } else {
            self.unsigned_factor()
        };
        self.nesting -= 1;
        value
    }

    fn unsigned_factor(&mut self) -> Expr {
        match self.peek() {
            b'0'..=b'9' | b'.' => self.decimal_literal(),
            b'&' => self.hex_literal(),
            b'(' => {
                self.at += 1;
                let value = self.expression();
                self.closed(value)
            }
            0x80.. => self.function(),
            _ => self.source().map_or_else(|| self.missing_value(), Expr::get),
        }
    }

    /// The value, which a closing bracket must follow.
    pub(super) fn closed(&mut self, value: Expr) -> Expr {
        self.followed_by(value, b')', Error::MissingBracket)
    }

    pub(super) fn missing_value(&mut self) -> Expr {
        let error = super::hints::missing_value(self.line, self.at);
        Expr::fail(Type::Int, self.stop(error))
    }

    /// The opening quote is at the cursor.
    pub(super) fn string_literal(&mut self) -> Expr {
        let Some((text, length)) = unquote(self.rest()) else {
            return Expr::fail(Type::Text, self.stop(Error::MissingQuote));
        };
        self.at += length;
        self.charge(cycles::LITERAL + 25 * length as u32);
        if text.len() > usize::from(u8::MAX) {
            return Expr::fail(Type::Text, self.note(Error::StringTooLong));
        }
        Expr::text(text)
    }

    fn decimal_literal(&mut self) -> Expr {
        let (number, length) = bbc::read_number(self.rest());
        let places = self.rest()[..length].iter().skip_while(|&&byte| byte != b'.').skip(1).count();
        self.charge(cycles::LITERAL + cycles::DIGIT * length as u32 + cycles::DECIMAL_PLACE * places as u32);
        let value = match number {
            Ok(Number::Integer(value)) => Expr::int(value),
            Ok(Number::Real(value)) => Expr::real(value),
            Err(error) => Expr::fail(Type::Real, self.note(explain(Fault::Math(error)))),
        };
        self.at += length;
        value
    }

    fn hex_literal(&mut self) -> Expr {
        self.at += 1;
        let (mut value, first) = (0_u32, self.at);
        while let digit @ (b'0'..=b'9' | b'A'..=b'F') = self.byte() {
            value = value << 4 | char::from(digit).to_digit(16).unwrap_or(0);
            self.at += 1;
        }
        self.charge(cycles::LITERAL + cycles::HEX_DIGIT * (self.at - first) as u32);
        if self.at == first {
            Expr::fail(Type::Int, self.stop(Error::BadHex))
        } else {
            Expr::int(value as i32)
        }
    }

    /// Integers with commas between them.
    pub(super) fn integers(&mut self, count: usize) -> Vec<Expr> {
        let item = |index| {
            let value = self.integer();
            if index < count { self.followed_by(value, b',', Error::MissingComma) } else { value }
        };
        (1..=count).map(item).collect()
    }

    /// `#` and a factor.
    pub(super) fn channel(&mut self) -> Expr {
        if self.accept(b'#') {
            return self.factor_of(Type::Int);
        }
        Expr::fail(Type::Int, self.stop(Error::MissingHash))
    }

    pub(super) fn at_line_end(&mut self) -> bool {
        self.peek() == LINE_END
    }
}

/// Whether one is sure to be a string and the other a number.
pub(super) fn mismatch(one: Type, other: Type) -> bool {
    matches!((one, other), (Type::Text, Type::Int | Type::Real) | (Type::Int | Type::Real, Type::Text))
}
