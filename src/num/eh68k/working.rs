//! Arithmetic on split values. The functions use it on mantissas that are not normalised, where
//! the bits that are lost depend on how the value is written and not only on what it is worth.

use crate::num::eh::{Parts, TOP};

/// A shift that gives 0 from 32 places up.
pub fn shifted_right(mantissa: u32, places: i32) -> u32 {
    mantissa.checked_shr(places as u32).unwrap_or(0)
}

pub fn normalised(value: Parts) -> Parts {
    let places = value.mantissa.leading_zeros();
    let exponent = value.exponent - places as i32;
    if value.mantissa == 0 || exponent <= 0 {
        return Parts::ZERO;
    }
    Parts { exponent, mantissa: value.mantissa << places, ..value }
}

/// A value from a mantissa that may have carried into a 33rd bit.
#[inline]
fn carried(negative: bool, exponent: i32, mantissa: u64) -> Parts {
    let carry = (mantissa >> 32) as i32;
    Parts { negative, exponent: exponent + carry, mantissa: (mantissa >> carry) as u32 }
}

pub fn add(left: Parts, right: Parts) -> Parts {
    if right.exponent == 0 {
        return left;
    }
    if left.exponent == 0 {
        return right;
    }
    let exponent = left.exponent.max(right.exponent);
    let [x, y] = [left, right].map(|side| shifted_right(side.mantissa, exponent - side.exponent));
    if left.negative == right.negative {
        return carried(left.negative, exponent, u64::from(x) + u64::from(y));
    }
    normalised(Parts { negative: left.negative == (x > y), exponent, mantissa: x.abs_diff(y) })
}

#[inline]
pub fn multiply(left: Parts, right: Parts) -> Parts {
    if left.exponent <= 0 || right.exponent <= 0 {
        return Parts::ZERO;
    }
    let mantissa = ((u64::from(left.mantissa) * u64::from(right.mantissa) + 0x8000_8000) >> 32) as u32;
    let shift = i32::from(mantissa < TOP);
    Parts {
        negative: left.negative != right.negative,
        exponent: left.exponent + right.exponent - 128 - shift,
        mantissa: mantissa << shift,
    }
}

/// `right` must be normalised and not zero.
#[inline]
pub fn divide(left: Parts, right: Parts) -> Parts {
    if left.exponent == 0 {
        return Parts::ZERO;
    }
    let (negative, exponent) = (left.negative != right.negative, left.exponent - right.exponent + 128);
    let divisor = u64::from(right.mantissa);
    if left.mantissa >= right.mantissa {
        let fraction = (u64::from(left.mantissa - right.mantissa) << 32) / divisor;
        return carried(negative, exponent + 1, (fraction >> 1) + u64::from(TOP) + (fraction & 1));
    }
    let dividend = u64::from(left.mantissa) << 32;
    let remainder = (dividend % divisor) as u32;
    // The rounding bit comes from a 16-bit division, which leaves its operand alone if it overflows.
    let estimate = remainder / (right.mantissa >> 16);
    let rounding = (if estimate > 0xFFFF { remainder } else { estimate }) >> 15 & 1;
    carried(negative, exponent, dividend / divisor + u64::from(rounding))
}
