//! Motorola Fast Floating Point, the SINGLE of AQB.
//!
//! Bits 31-8 are a mantissa M with its top bit set, bit 7 is the sign and bits 6-0 an exponent E;
//! the value is M * 2^(E-88). Overflow saturates and underflow gives zero, both silently.

mod functions;
mod text;

pub use functions::{acos, asin, atn, cos, exp, log, power, sin, sqr, tan};
pub use text::{format, parse};

use super::{MathError, MathResult, RealFormat};

/// The largest magnitude, `FFFFFF7F`.
pub const MAX: f64 = (0xFF_FFFF_u64 << 39) as f64;
/// The smallest magnitude above zero, `80000001`.
const MIN: f64 = 1.0 / (1_u128 << 64) as f64;

const SIGN: u64 = 1 << 63;
/// The bits of an `f64` mantissa that FFP does not have.
const SPARE_BITS: u32 = 29;
/// What turns the exponent field of an `f64` into E.
const EXPONENT_SHIFT: u64 = 1023 - 65;

pub struct Ffp;

impl RealFormat for Ffp {
    const SIZE: usize = 4;

    #[inline(always)]
    fn add(left: f64, right: f64) -> MathResult {
        Ok(add(left, right))
    }

    #[inline(always)]
    fn subtract(left: f64, right: f64) -> MathResult {
        Ok(add(left, -right))
    }

    #[inline(always)]
    fn multiply(left: f64, right: f64) -> MathResult {
        Ok(multiply(left, right))
    }

    #[inline(always)]
    fn divide(left: f64, right: f64) -> MathResult {
        if right == 0.0 { Err(MathError::DivideByZero) } else { Ok(divide(left, right)) }
    }

    #[inline(always)]
    fn from_integer(value: i32) -> f64 {
        rounded(f64::from(value))
    }

    #[inline(always)]
    fn pack(value: f64, bytes: &mut [u8]) {
        bytes[..4].copy_from_slice(&to_bits(value).to_be_bytes());
    }

    #[inline(always)]
    fn unpack(bytes: &[u8]) -> f64 {
        from_bits(u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
    }
}

/// The four bytes of an FFP value.
#[inline]
pub fn to_bits(value: f64) -> u32 {
    if value == 0.0 {
        return 0;
    }
    let bits = value.to_bits();
    let exponent = (bits >> 52).wrapping_sub(EXPONENT_SHIFT) as u32 & 0x7F;
    mantissa(bits) as u32 & !0xFF | ((bits >> 63) as u32) << 7 | exponent
}

/// The value of four bytes, normalised or not.
#[inline]
pub const fn from_bits(bits: u32) -> f64 {
    let sign = (bits as u64 & 0x80) << 56;
    let scale = f64::from_bits(sign | (bits as u64 % 0x80 + 1023 - 88) << 52);
    in_range((bits >> 8) as f64 * scale)
}

/// Rounds as the package does: to 24 bits, halves away from zero.
#[inline]
pub fn rounded(exact: f64) -> f64 {
    let bits = exact.to_bits() + (1 << (SPARE_BITS - 1));
    in_range(f64::from_bits(bits >> SPARE_BITS << SPARE_BITS))
}

/// Rounds as constants and decimal text do: ties go to even.
pub fn nearest(exact: f64) -> f64 {
    in_range(f64::from(exact as f32))
}

/// The conversion of CLNG: adds a half with the value's sign, and truncates.
pub fn round_to_long(value: f64) -> i32 {
    add(value, 0.5_f64.copysign(value)) as i32
}

#[inline]
const fn in_range(value: f64) -> f64 {
    let magnitude = value.abs();
    if magnitude > MAX {
        MAX.copysign(value)
    } else if magnitude >= MIN {
        value
    } else {
        0.0
    }
}

/// 256 * M, from the bits of an `f64` that is not zero.
#[inline]
fn mantissa(bits: u64) -> u64 {
    (bits << 11 | SIGN) >> 32
}

/// The package rounds a sum before it normalises it, so this is not the exact sum rounded.
#[inline]
fn add(left: f64, right: f64) -> f64 {
    let (left, right) = (left.to_bits(), right.to_bits());
    let (large, small) = if left << 1 >= right << 1 { (left, right) } else { (right, left) };
    let distance = (large << 1 >> 53) - (small << 1 >> 53);
    if distance >= 24 || small << 1 == 0 {
        // Adding zero turns a negative zero into a plain one.
        return f64::from_bits(large) + 0.0;
    }
    let (base, shifted) = (mantissa(large) + 128, mantissa(small) >> distance);
    let sum = if (large ^ small) & SIGN == 0 { base + shifted } else { base - shifted };
    let kept = sum & !(0xFF | sum >> 32 << 8);
    let scale = f64::from_bits((large >> 52).wrapping_sub(31) << 52);
    in_range(kept as i64 as f64 * scale)
}

#[inline]
fn multiply(left: f64, right: f64) -> f64 {
    rounded(left * right)
}

/// Long division in two 16-bit steps, as the 68000's DIVU allows. The divisor is not zero.
#[inline]
fn divide(left: f64, right: f64) -> f64 {
    if left == 0.0 {
        return 0.0;
    }
    let (left, right) = (left.to_bits(), right.to_bits());
    let (mut dividend, divisor) = (mantissa(left) as u32, mantissa(right) as u32);
    let divisor_high = divisor >> 16;
    let mut exponent = ((left << 1 >> 53) + 1023 - 24).saturating_sub(right << 1 >> 53).max(1);
    if dividend >> 16 >= divisor_high {
        dividend >>= 1;
        exponent += 1;
    }
    let mut high = dividend / divisor_high;
    let (mut rest, borrowed) = ((dividend % divisor_high) << 16).overflowing_sub(high * (divisor & 0xFFFF));
    if borrowed {
        rest = rest.wrapping_add(divisor);
        high -= 1;
    }
    let low = (rest & !0xFFFF) / divisor_high;
    let mut quotient = i64::from(high << 16 | if low > 0xFFFF { 0 } else { low });
    if high < 0x8000 {
        quotient *= 2;
        exponent -= 1;
    }
    in_range(((quotient + 128) >> 8) as f64 * f64::from_bits((left ^ right) & SIGN | exponent << 52))
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn values_have_their_documented_bits() {
        for (value, bits) in [(1.0, 0x8000_0041), (10.0, 0xA000_0044), (-1.0, 0x8000_00C1), (0.0, 0)] {
            assert_eq!((to_bits(value), from_bits(bits)), (bits, value));
        }
        assert_eq!((to_bits(MAX), to_bits(MIN)), (0xFFFF_FF7F, 0x8000_0001));
    }

    #[test]
    fn arithmetic_matches_the_package() {
        let (tenth, fifth, large) = (nearest(0.1), nearest(0.2), nearest(1234.567));
        assert_eq!(to_bits(add(tenth, fifth)), 0x9999_9A3F);
        assert_eq!(to_bits(add(tenth, -fifth)), 0xCCCC_CEBD);
        assert_eq!(to_bits(multiply(large, large)), 0xBA0D_DE55);
        assert_eq!(to_bits(divide(1.0, 3.0)), 0xAAAA_AB3F);
        assert_eq!(to_bits(divide(-7.0, large)), 0xB9CB_71B9);
    }

    #[test]
    fn every_result_is_a_value_of_the_format() {
        let mut random = StdRng::seed_from_u64(1);
        let mut next = || from_bits(random.random());
        for _ in 0..20_000 {
            let (left, right) = (next(), next());
            let quotient = Ffp::divide(left, right).unwrap_or(0.0);
            for result in [add(left, right), add(left, -left), multiply(left, right), quotient] {
                assert_eq!(from_bits(to_bits(result)).to_bits(), result.to_bits(), "{left} {right}");
            }
        }
    }
}
