//! Conversions between types.

use super::{Expr, Fault, Node, Type, UnaryOp};
use crate::num::MathError;

/// Which whole number a real becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    TowardZero,
    Down,
}

/// What becomes of a real outside a conversion's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutOfRange {
    Overflow,
    IllegalValue,
    Saturate,
}

/// One way of turning a real into an integer. The whole number keeps its low 32 bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conversion {
    pub rounding: Rounding,
    /// The range is that of the whole number, so -0.5 passes a minimum of 0 only toward zero.
    pub min: i64,
    pub max: i64,
    pub outside: OutOfRange,
}

impl Conversion {
    /// What [`Expr::to`] uses: toward zero, and an overflow from a magnitude of 2^31.
    pub const TRUNCATE: Self = Self {
        rounding: Rounding::TowardZero,
        min: -(i32::MAX as i64),
        max: i32::MAX as i64,
        outside: OutOfRange::Overflow,
    };

    #[inline(always)]
    fn whole(&self, value: f64) -> i64 {
        let truncated = value as i64;
        truncated.saturating_sub(i64::from(self.rounding == Rounding::Down && truncated as f64 > value))
    }

    #[inline(always)]
    pub fn in_range(&self, value: f64) -> Option<i32> {
        Some(self.whole(value))
            .filter(|whole| (self.min..=self.max).contains(whole))
            .map(|whole| whole as i32)
    }

    pub fn apply(&self, value: f64) -> Result<i32, Fault> {
        if let Some(whole) = self.in_range(value) {
            return Ok(whole);
        }
        match self.outside {
            OutOfRange::Overflow => Err(MathError::Overflow.into()),
            OutOfRange::IllegalValue => Err(Fault::IllegalValue),
            OutOfRange::Saturate => Ok(self.whole(value).clamp(self.min, self.max) as i32),
        }
    }
}

/// Every float format holds the integers of smaller magnitude than this exactly.
const EXACT_IN_EVERY_FORMAT: u32 = 1 << 24;

impl Expr {
    /// Converts to another type. Between a string and a number it is [`Fault::TypeMismatch`], once
    /// the value has been evaluated.
    #[must_use]
    pub fn to(self, ty: Type) -> Self {
        match (self.ty(), ty, self.as_int()) {
            (from, to, _) if from == to => self,
            (_, Type::Int, _) => self.into_int(&Conversion::TRUNCATE),
            (Type::Text, Type::Real, _) | (Type::Int | Type::Real, Type::Text, _) => {
                Self::fail_after(vec![self], ty, Fault::TypeMismatch)
            }
            (_, Type::Real, Some(value)) if value.unsigned_abs() < EXACT_IN_EVERY_FORMAT => {
                Self::real(f64::from(value))
            }
            _ => Self::new(ty, Node::Unary(UnaryOp::To(ty), self)),
        }
    }

    /// Converts a real by the given rule. A value that is an integer already passes unchecked.
    #[must_use]
    pub fn into_int(self, conversion: &'static Conversion) -> Self {
        match (self.ty(), self.as_real().map(|value| conversion.apply(value))) {
            (Type::Int, _) => self,
            (Type::Text, _) => Self::fail_after(vec![self], Type::Int, Fault::TypeMismatch),
            (_, Some(Ok(value))) => Self::int(value),
            _ => Self::new(Type::Int, Node::Unary(UnaryOp::ToInt(conversion), self)),
        }
    }
}
