//! Operators, terms and references.
//!
//! Only `val` has a type that is unknown until it runs. Such a `Dynamic` is always a number.

use super::{Parser, cost, hints};
use crate::dialect::MAX_NESTING;
use crate::dialect::x16::System;
use crate::dialect::x16::error::{self, Message};
use crate::dialect::x16::keyword::{Keyword, Role};
use crate::dialect::x16::run::numbers;
use crate::dialect::x16::token::{Kind, Name};
use crate::ir::{BinaryOp, Expr, Fault, Format, Life, Node, Place, Relation, Stmt, Type, UnaryOp, Var};
use crate::num::x16 as float;

/// How tightly a binary operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Logic,
    Comparison,
    Sum,
    Product,
    Power,
    Indirection,
}

fn level_of(keyword: Keyword) -> Option<Level> {
    use Keyword::*;
    Some(match keyword {
        And | Or | Xor => Level::Logic,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => Level::Comparison,
        Plus | Minus => Level::Sum,
        Times | Divide | Mod | ShiftLeft | ShiftRight => Level::Product,
        Power => Level::Power,
        LongAt | ByteAt => Level::Indirection,
        _ => return None,
    })
}

pub(super) fn is_binary_operator(kind: &Kind) -> bool {
    kind.keyword().and_then(level_of).is_some()
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Expr {
        self.binding_above(None)
    }

    pub(super) fn integer(&mut self) -> Expr {
        self.typed(Type::Int)
    }

    pub(super) fn text(&mut self) -> Expr {
        self.typed(Type::Text)
    }

    /// An integer or a float, as it comes.
    pub(super) fn number(&mut self) -> Expr {
        let first = self.at;
        let value = self.expression();
        self.as_number(value, first)
    }

    pub(super) fn typed(&mut self, ty: Type) -> Expr {
        let first = self.at;
        let value = self.expression();
        self.convert(value, ty, first)
    }

    pub(super) fn comma_integer(&mut self) -> Expr {
        self.expect(Keyword::Comma);
        self.integer()
    }

    /// Whether the next token can start an expression.
    pub(super) fn at_value(&self) -> bool {
        use Keyword::{AddressOf, ByteAt, Complement, LongAt, Minus, Open};
        match self.peek() {
            None | Some(Kind::Mnemonic(_)) => false,
            Some(Kind::Keyword(Open | Minus | Complement | LongAt | ByteAt | AddressOf)) => true,
            Some(Kind::Keyword(keyword)) => matches!(keyword.role(), Role::Function | Role::Constant),
            Some(_) => true,
        }
    }

    /// Converts a value that starts at the token `first`, or halts.
    pub(super) fn convert(&mut self, value: Expr, ty: Type, first: usize) -> Expr {
        match error::mismatch(value.ty(), ty) {
            Some(error) => self.halt_after(vec![value], first, error).to(ty),
            None => fit(value, ty),
        }
    }

    fn as_number(&mut self, value: Expr, first: usize) -> Expr {
        if value.ty() == Type::Text { self.convert(value, Type::Int, first) } else { value }
    }

    /// A variable, an element or an indirection. Where there is none, the code that fails is emitted.
    pub(super) fn reference(&mut self) -> Option<Place> {
        let first = self.at;
        let value = self.binding_above(Some(Level::Power));
        place_of(value)
            .map_err(|value| {
                let error = Message::MissingReference.hint("a variable is needed here");
                let fault = self.halt_after(vec![value], first, error);
                self.emit(Stmt::Evaluate(fault));
            })
            .ok()
    }

    /// The address of what `@` is applied to.
    pub(super) fn address(&mut self, wanted: Option<Format>) -> Expr {
        let (first, in_operand) = (self.at, std::mem::take(&mut self.in_operand));
        let value = self.binding_above(Some(Level::Power));
        self.in_operand = in_operand;
        match place_of(value) {
            Ok(place) if wanted.is_none_or(|format| format == place.format()) => Expr::address_of(place),
            Ok(_) => self.halt_at(first, Message::TypeMismatch.hint("an integer variable is needed here")),
            Err(value) => {
                self.halt_after(vec![value], first, Message::TypeMismatch.hint("a variable is needed here"))
            }
        }
    }

    /// An expression of the operators that bind more tightly than `loosest`.
    fn binding_above(&mut self, loosest: Option<Level>) -> Expr {
        let first = self.at;
        let mut left = self.term();
        while let Some(operator) = self.peek_keyword()
            && let Some(level) = level_of(operator).filter(|&level| Some(level) > loosest)
        {
            self.at += 1;
            self.charge(cost::of(operator));
            let second = self.at;
            let right = self.binding_above(Some(level));
            left = self.operate(operator, (left, first), (right, second));
        }
        left
    }

    /// Each operand comes with the index of its first token.
    fn operate(&mut self, operator: Keyword, left: (Expr, usize), right: (Expr, usize)) -> Expr {
        let ((left, first), (right, second)) = (left, right);
        let (left_is_text, right_is_text) = (left.ty() == Type::Text, right.ty() == Type::Text);
        let relation = relation_of(operator);
        if left_is_text != right_is_text || left_is_text && relation.is_none() && operator != Keyword::Plus {
            let error = Message::TypeMismatch.hint(if left_is_text == right_is_text {
                "strings can only be joined with `+` and compared"
            } else {
                "a string and a number do not mix: `str$()` and `val()` convert them"
            });
            return self.halt_after(vec![left, right], second - 1, error);
        } else if let Some(relation) = relation {
            return left.compare(relation, right);
        }
        let op = match operator {
            Keyword::Plus => {
                self.charge(if left_is_text { cost::JOIN } else { 0 });
                return left.binary(BinaryOp::Add, right);
            }
            Keyword::Minus => return left.binary(BinaryOp::Subtract, right),
            Keyword::Times => return arithmetic(numbers::Product::Multiply, left, right),
            Keyword::Divide => return arithmetic(numbers::Product::Divide, left, right),
            Keyword::Mod => return arithmetic(numbers::Product::Remainder, left, right),
            Keyword::Power => return arithmetic(numbers::Product::Power, left, right),
            Keyword::And => BinaryOp::And,
            Keyword::Or => BinaryOp::Or,
            Keyword::Xor => BinaryOp::Xor,
            Keyword::ShiftLeft => BinaryOp::ShiftLeft,
            Keyword::ShiftRight => BinaryOp::ShiftRight,
            _ => BinaryOp::Add,
        };
        let value = self.convert(left, Type::Int, first).binary(op, self.convert(right, Type::Int, second));
        if matches!(op, BinaryOp::Add) { indirection(operator, value) } else { value }
    }

    fn term(&mut self) -> Expr {
        if self.depth >= MAX_NESTING {
            return self.halt(error::explain(Fault::TooComplex));
        } else if !self.at_value() {
            return self.halt(hints::no_value(self.peek()));
        }
        self.charge(cost::TERM);
        self.depth += 1;
        self.at += 1;
        let first = self.at - 1;
        let value = match &self.tokens[first].kind {
            Kind::Decimal(value) | Kind::Hex(value) => Expr::int(*value as i32),
            Kind::Text(text) => Expr::text(&text[..]),
            Kind::Float(text) => match float::read(text.as_bytes()) {
                Some(Ok(value)) => Expr::real(value),
                _ => self.halt_at(first, Message::IllegalValue.hint("this number is too large")),
            },
            Kind::Name(name) if name.bracketed => self.element(name, first),
            Kind::Name(name) => self.variable(name),
            Kind::Keyword(keyword) => self.prefixed(*keyword),
            _ => self.halt_at(first, hints::no_value(None)),
        };
        self.depth -= 1;
        value
    }

    fn prefixed(&mut self, keyword: Keyword) -> Expr {
        let first = self.at;
        match keyword {
            Keyword::Open => {
                let value = self.expression();
                self.closed(value)
            }
            Keyword::AddressOf => self.address(None),
            Keyword::Minus => {
                let value = self.term();
                self.as_number(value, first).unary(UnaryOp::Negate)
            }
            Keyword::Complement | Keyword::LongAt | Keyword::ByteAt => {
                let value = self.term();
                let value = self.convert(value, Type::Int, first);
                if keyword == Keyword::Complement { value.complement() } else { indirection(keyword, value) }
            }
            _ => self.function(keyword),
        }
    }

    pub(super) fn scalar(&mut self, name: &Name) -> Result<Var, Expr> {
        let var = self.names.scalar(name, self.symbols).map_err(|fault| self.halt(error::explain(fault)))?;
        self.charge(if var.life() == Life::Permanent { 0 } else { cost::LOOKUP });
        Ok(var)
    }

    fn variable(&mut self, name: &Name) -> Expr {
        match self.scalar(name) {
            Ok(var) if self.in_operand && self.is_assembler_label(name) => self.label_or_p(var),
            Ok(var) => Expr::get(var),
            Err(fault) => fault,
        }
    }

    fn element(&mut self, name: &'a Name, first: usize) -> Expr {
        self.charge(cost::ELEMENT);
        if let Some(position) = self.position_of(first) {
            self.arrays_used.entry(&name.word).or_insert(position);
        }
        let subscripts = self.list(Self::integer);
        let element = match self.names.array(name, self.symbols) {
            Ok(array) => Expr::get(Place::Element(array, subscripts)),
            Err(fault) => self.halt(error::explain(fault)),
        };
        self.closed(element)
    }
}

/// Converts a value whose type [`error::mismatch`] has passed.
pub(super) fn fit(value: Expr, ty: Type) -> Expr {
    match (value.ty(), ty) {
        (Type::Dynamic, Type::Int) => Expr::routine(numbers::require_integer, vec![value]),
        _ => value.to(ty),
    }
}

fn place_of(value: Expr) -> Result<Place, Expr> {
    match value.node() {
        Node::Get(place) => Ok(place.clone()),
        _ => Err(value),
    }
}

fn indirection(operator: Keyword, address: Expr) -> Expr {
    Expr::get(Place::Memory(if operator == Keyword::LongAt { Format::LONG } else { Format::BYTE }, address))
}

fn relation_of(operator: Keyword) -> Option<Relation> {
    Some(match operator {
        Keyword::Equal => Relation::EQUAL,
        Keyword::NotEqual => Relation::NOT_EQUAL,
        Keyword::Less => Relation::LESS,
        Keyword::LessOrEqual => Relation::LESS_OR_EQUAL,
        Keyword::Greater => Relation::GREATER,
        Keyword::GreaterOrEqual => Relation::GREATER_OR_EQUAL,
        _ => return None,
    })
}

fn arithmetic(product: numbers::Product, left: Expr, right: Expr) -> Expr {
    use numbers::Product::{Divide, Multiply, Power, Remainder};
    let types = [left.ty(), right.ty()];
    let in_floats = types.contains(&Type::Real);
    let op = match product {
        _ if types.contains(&Type::Dynamic) && !in_floats => {
            return Expr::routine(move |_: &mut System, call| product.apply(call), vec![left, right]);
        }
        Multiply => BinaryOp::Multiply,
        Divide => BinaryOp::Divide,
        Remainder if in_floats => BinaryOp::Function(float::remainder),
        Remainder => BinaryOp::Remainder,
        Power if in_floats => BinaryOp::Function(float::power),
        Power => return Expr::routine(numbers::integer_power, vec![left, right]),
    };
    left.binary(op, right)
}
