//! Values, and how they lie in registers.
//!
//! A register is 64 bits. An `Int` fills the low half and leaves the high half zero, and a `Real`
//! is the bits of its `f64`. No real but zero has a high half of zero, so a `Dynamic` needs no tag
//! of its own: it holds a real zero as minus zero. A `Text` is [`TEXT`], with its bytes in the
//! buffer of the same number.

use crate::ir::{Fault, Type};

/// What a register holds when its value is a string.
pub(super) const TEXT: u64 = u64::MAX;

const DYNAMIC_REAL_ZERO: u64 = 1 << 63;

/// A value of any type.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Int(i32),
    Real(f64),
    Text(Vec<u8>),
}

/// A `Dynamic` register's number.
#[derive(Clone, Copy)]
pub(super) enum Number {
    Int(i32),
    Real(f64),
}

#[inline(always)]
pub(super) fn int_bits(value: i32) -> u64 {
    u64::from(value as u32)
}

#[inline(always)]
pub(super) fn truth_bits(holds: bool) -> u64 {
    int_bits(-i32::from(holds))
}

#[inline(always)]
pub(super) fn is_int(dynamic: u64) -> bool {
    dynamic >> 32 == 0
}

#[inline(always)]
pub(super) fn dynamic_bits(real: f64) -> u64 {
    if real == 0.0 { DYNAMIC_REAL_ZERO } else { real.to_bits() }
}

#[inline]
pub(super) fn number(dynamic: u64) -> Result<Number, Fault> {
    match dynamic {
        TEXT => Err(Fault::TypeMismatch),
        _ if is_int(dynamic) => Ok(Number::Int(dynamic as i32)),
        _ => Ok(Number::Real(f64::from_bits(dynamic) + 0.0)),
    }
}

impl Value {
    pub(super) fn from_register(ty: Type, bits: u64, text: &[u8]) -> Self {
        match (ty, number(bits)) {
            (Type::Real, _) => Self::Real(f64::from_bits(bits)),
            (_, Ok(Number::Int(value))) => Self::Int(value),
            (_, Ok(Number::Real(value))) => Self::Real(value),
            (_, Err(_)) => Self::Text(text.to_vec()),
        }
    }

    /// The bits for a register whose type is the value's own.
    pub(super) fn into_register(self, text: &mut Vec<u8>) -> u64 {
        match self {
            Self::Int(value) => int_bits(value),
            Self::Real(value) => value.to_bits(),
            Self::Text(bytes) => {
                *text = bytes;
                TEXT
            }
        }
    }
}
