//! Operators, and how they settle the types of their operands.

use std::cmp::Ordering;

use super::{Conversion, Expr, Fault, IntFormat, Node, Type};
use crate::num::MathResult;

/// A function of a float format, such as its sine.
pub type UnaryFunction = fn(f64) -> MathResult;

/// A two-argument function of a float format, such as its power.
pub type BinaryFunction = fn(f64, f64) -> MathResult;

/// An operator with one operand.
#[derive(Clone, Copy, Debug)]
pub enum UnaryOp {
    /// Any number. Integers wrap.
    Negate,
    /// Any number. Integers wrap.
    Absolute,
    /// `Int` to `Int`: keeps the bits that the format holds.
    Narrow(IntFormat),
    /// `Int` to `Int`: [`Fault::IllegalValue`] outside the inclusive range.
    Within(i32, i32),
    /// `Real` to `Real`: drops the guard bits. Assignment does not do so by itself.
    Round,
    /// `Real` to `Real`.
    Function(UnaryFunction),
    /// `Text` to `Int`.
    Length,
    /// `Text` to `Int`: -1 for the empty string.
    FirstByte,
    /// `Int` to `Text`: one character, from the low byte.
    Character,
    /// Made by [`Expr::into_int`].
    ToInt(&'static Conversion),
    /// Made by [`Expr::to`].
    To(Type),
}

impl UnaryOp {
    pub(super) fn can_fail(self, operand: Type) -> bool {
        operand == Type::Dynamic
            || matches!(self, Self::Within(..) | Self::Round | Self::Function(_) | Self::ToInt(_))
    }
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug)]
pub enum BinaryOp {
    /// Two `Int`s wrap, two `Text`s join, and an `Int` beside a `Real` becomes one.
    Add,
    Subtract,
    Multiply,
    /// As `Multiply`, but two `Int`s give a `Dynamic`: an integer only if both fit 16 signed bits.
    MultiplyOrWiden,
    /// Two `Int`s truncate toward zero. Convert them first for a real quotient.
    Divide,
    /// `Int`s, as are all down to the shifts. It has the dividend's sign.
    Remainder,
    DivideUnsigned,
    RemainderUnsigned,
    And,
    Or,
    Xor,
    /// A count outside 0 to 31 shifts every bit out, in all three shifts.
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    /// Two `Real`s.
    Function(BinaryFunction),
    /// A `Text` and an `Int`: its last so many characters.
    Tail,
}

impl BinaryOp {
    pub(super) fn can_fail(self, result: Type) -> bool {
        result != Type::Int
            || matches!(self, Self::Divide | Self::Remainder | Self::DivideUnsigned | Self::RemainderUnsigned)
    }

    fn fold(self, left: i32, right: i32) -> Option<i32> {
        Some(match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::MultiplyOrWiden => {
                i32::from(i16::try_from(left).ok()?) * i32::from(i16::try_from(right).ok()?)
            }
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            _ => return None,
        })
    }
}

/// The outcomes of a comparison that count as true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation(u8);

impl Relation {
    pub const LESS: Self = Self(1);
    pub const EQUAL: Self = Self(2);
    pub const LESS_OR_EQUAL: Self = Self(3);
    pub const GREATER: Self = Self(4);
    pub const NOT_EQUAL: Self = Self(5);
    pub const GREATER_OR_EQUAL: Self = Self(6);

    /// True where either is, as in `<=` or `<=>`.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[must_use]
    pub fn negated(self) -> Self {
        Self(self.0 ^ 7)
    }

    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        self.0 >> (ordering as i8 + 1) & 1 != 0
    }
}

/// The type that both operands take, or `None` for a string beside a number.
fn common_type(left: Type, right: Type) -> Option<Type> {
    match (left, right) {
        (Type::Text, Type::Int | Type::Real) | (Type::Int | Type::Real, Type::Text) => None,
        (Type::Text, _) | (_, Type::Text) => Some(Type::Text),
        (Type::Real, _) | (_, Type::Real) => Some(Type::Real),
        (Type::Dynamic, _) | (_, Type::Dynamic) => Some(Type::Dynamic),
        (Type::Int, Type::Int) => Some(Type::Int),
    }
}

impl Expr {
    /// Applies an operator, converting the operand with [`Expr::to`] if it has another type.
    #[must_use]
    pub fn unary(self, op: UnaryOp) -> Self {
        let (operand, result) = match op {
            UnaryOp::ToInt(conversion) => return self.into_int(conversion),
            UnaryOp::To(ty) => return self.to(ty),
            UnaryOp::Negate | UnaryOp::Absolute if self.ty() != Type::Text => (self.ty(), self.ty()),
            UnaryOp::Negate | UnaryOp::Absolute | UnaryOp::Round | UnaryOp::Function(_) => {
                (Type::Real, Type::Real)
            }
            UnaryOp::Narrow(_) | UnaryOp::Within(..) => (Type::Int, Type::Int),
            UnaryOp::Length | UnaryOp::FirstByte => (Type::Text, Type::Int),
            UnaryOp::Character => (Type::Int, Type::Text),
        };
        let operand = self.to(operand);
        match (op, operand.node()) {
            (UnaryOp::Negate, &Node::Int(value)) => Self::int(value.wrapping_neg()),
            (UnaryOp::Negate, &Node::Real(value)) => Self::real(-value),
            (UnaryOp::Narrow(IntFormat::I32), _) => operand,
            (UnaryOp::Narrow(format), &Node::Int(value)) => Self::int(format.narrow(value)),
            (UnaryOp::Within(low, high), Node::Int(value)) if (low..=high).contains(value) => operand,
            _ => Self::new(result, Node::Unary(op, operand)),
        }
    }

    /// Applies an operator. A string beside a number is [`Fault::TypeMismatch`] once both have been
    /// evaluated, and an integer operator converts its operands with [`Expr::to`].
    #[must_use]
    pub fn binary(self, op: BinaryOp, right: Self) -> Self {
        let common = common_type(self.ty(), right.ty());
        let (op, ty) = match (op, common) {
            (BinaryOp::Tail, _) => {
                return Self::new(Type::Text, Node::Binary(op, self.to(Type::Text), right.to(Type::Int)));
            }
            (BinaryOp::Add, Some(ty)) => (op, ty),
            (_, None | Some(Type::Text)) => {
                return Self::fail_after(vec![self, right], Type::Int, Fault::TypeMismatch);
            }
            (BinaryOp::MultiplyOrWiden, Some(Type::Real)) => (BinaryOp::Multiply, Type::Real),
            (BinaryOp::Multiply | BinaryOp::MultiplyOrWiden, Some(Type::Dynamic))
            | (BinaryOp::MultiplyOrWiden, _) => (BinaryOp::MultiplyOrWiden, Type::Dynamic),
            (BinaryOp::Divide, Some(Type::Dynamic)) | (BinaryOp::Function(_), _) => (op, Type::Real),
            (BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide, Some(ty)) => (op, ty),
            _ => (op, Type::Int),
        };
        if let (Some(left), Some(right)) = (self.as_int(), right.as_int())
            && let Some(value) = op.fold(left, right)
        {
            return Self::int(value);
        }
        Self::new(ty, Node::Binary(op, self.to(ty), right.to(ty)))
    }

    /// -1 if the relation holds, else 0. Strings compare by unsigned bytes, a prefix first.
    #[must_use]
    pub fn compare(self, relation: Relation, right: Self) -> Self {
        match common_type(self.ty(), right.ty()) {
            Some(ty) => Self::new(Type::Int, Node::Compare(relation, self.to(ty), right.to(ty))),
            None => Self::fail_after(vec![self, right], Type::Int, Fault::TypeMismatch),
        }
    }

    /// Compares two `Int`s as unsigned.
    #[must_use]
    pub fn compare_unsigned(self, relation: Relation, right: Self) -> Self {
        let biased = |value: Self| value.binary(BinaryOp::Xor, Self::int(i32::MIN));
        biased(self).compare(relation, biased(right))
    }

    /// Flips every bit of an `Int`.
    #[must_use]
    pub fn complement(self) -> Self {
        if !matches!(self.node(), Node::Compare(..)) {
            return self.binary(BinaryOp::Xor, Self::int(-1));
        }
        match self.into_node() {
            Node::Compare(relation, left, right) => left.compare(relation.negated(), right),
            other => Self::new(Type::Int, other),
        }
    }

    /// Up to `count` characters after the first `skip`. A negative number counts as 0.
    #[must_use]
    pub fn slice(self, skip: Self, count: Self) -> Self {
        let node =
            Node::Slice { text: self.to(Type::Text), skip: skip.to(Type::Int), count: count.to(Type::Int) };
        Self::new(Type::Text, node)
    }
}
