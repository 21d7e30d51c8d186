//! X16 BASIC's six-byte floats: a 32-bit mantissa, rounded to nearest with ties to even.
//!
//! In memory the mantissa comes first, low byte first and with its top bit set. Then come the
//! exponent, which is 128 for a value from 1/2 up to 1 and 0 for zero, and a byte whose top bit is
//! the sign.

use super::scan::{digits_end, exponent_end};
use super::{MathError, MathResult, RealFormat};

/// The bits of an `f64`'s mantissa that this format has no room for.
const SPARE_BITS: u32 = 21;
const SPARE_MASK: u64 = (1 << SPARE_BITS) - 1;
const HALF: u64 = 1 << (SPARE_BITS - 1);

const FRACTION_BITS: u32 = 52;
const SIGN: u64 = 1 << 63;

/// An `f64`'s exponent field, less this, is the exponent byte.
const EXPONENT_OFFSET: u64 = 1022 - 128;

const SIGNIFICANT_DIGITS: usize = 9;

/// The format.
#[derive(Clone, Copy, Debug)]
pub struct X16Float;

impl RealFormat for X16Float {
    const SIZE: usize = 6;

    #[inline(always)]
    fn add(left: f64, right: f64) -> MathResult {
        let sum = left + right;
        round_with(sum, || {
            let right_part = sum - left;
            (left - (sum - right_part)) + (right - right_part)
        })
    }

    #[inline(always)]
    fn subtract(left: f64, right: f64) -> MathResult {
        Self::add(left, -right)
    }

    #[inline(always)]
    fn multiply(left: f64, right: f64) -> MathResult {
        let product = left * right;
        round_with(product, || left.mul_add(right, -product))
    }

    #[inline(always)]
    fn divide(left: f64, right: f64) -> MathResult {
        if right == 0.0 {
            return Err(MathError::DivideByZero);
        }
        let quotient = left / right;
        round_with(quotient, || quotient.mul_add(-right, left) * right.signum())
    }

    #[inline(always)]
    fn quick_multiply(left: f64, right: f64) -> Option<f64> {
        round_unless_tied(left * right)
    }

    #[inline(always)]
    fn quick_divide(left: f64, right: f64) -> Option<f64> {
        round_unless_tied(left / right).filter(|_| right != 0.0)
    }

    #[inline(always)]
    fn pack(value: f64, bytes: &mut [u8]) {
        let bits = value.to_bits();
        let mantissa = if value == 0.0 { 0 } else { (bits >> SPARE_BITS) as u32 | 1 << 31 };
        bytes[..4].copy_from_slice(&mantissa.to_le_bytes());
        bytes[4] = exponent_field(bits).saturating_sub(EXPONENT_OFFSET) as u8;
        bytes[5] = (bits >> 56) as u8 & 0x80;
    }

    #[inline(always)]
    fn unpack(bytes: &[u8]) -> f64 {
        if bytes[4] == 0 {
            return 0.0;
        }
        let fraction = u64::from(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3] & 0x7F]));
        let exponent = u64::from(bytes[4]) + EXPONENT_OFFSET;
        f64::from_bits(u64::from(bytes[5] & 0x80) << 56 | exponent << FRACTION_BITS | fraction << SPARE_BITS)
    }
}

/// Settling a tie takes a fused multiplication, which is a library call on the baseline x86-64.
#[inline(always)]
fn round_unless_tied(value: f64) -> Option<f64> {
    if value.is_nan() || value.to_bits() & SPARE_MASK == HALF { None } else { round_with(value, || 0.0).ok() }
}

#[inline(always)]
fn exponent_field(bits: u64) -> u64 {
    (bits & !SIGN) >> FRACTION_BITS
}

/// Rounds an `f64` result. Only when it lies exactly between two values of the format does it
/// matter how it was itself rounded, so only then is `lost`, the true result less `value`, asked for.
#[inline(always)]
fn round_with(value: f64, lost: impl FnOnce() -> f64) -> MathResult {
    let bits = value.to_bits();
    let mut rounded = (bits + HALF) & !SPARE_MASK;
    if bits & SPARE_MASK == HALF {
        let lost = lost();
        let inward = if lost == 0.0 { bits >> SPARE_BITS & 1 == 0 } else { (lost < 0.0) != (value < 0.0) };
        if inward {
            rounded = bits & !SPARE_MASK;
        }
    }
    match exponent_field(rounded).checked_sub(EXPONENT_OFFSET + 1) {
        Some(0..255) => Ok(f64::from_bits(rounded)),
        Some(_) => Err(MathError::Overflow),
        None => Ok(0.0),
    }
}

/// The value of the format that is nearest to any `f64`.
fn nearest(value: f64) -> MathResult {
    if value.is_nan() { Err(MathError::Domain) } else { round_with(value, || 0.0) }
}

/// The remainder, which has the sign of `left`.
pub fn remainder(left: f64, right: f64) -> MathResult {
    if right == 0.0 { Err(MathError::DivideByZero) } else { nearest(left % right) }
}

pub fn power(base: f64, exponent: f64) -> MathResult {
    if base == 0.0 && exponent < 0.0 { Err(MathError::DivideByZero) } else { nearest(base.powf(exponent)) }
}

/// The length of the unsigned float constant that `text` starts with. Digits alone are no float.
pub fn constant_length(text: &[u8]) -> Option<usize> {
    let whole = digits_end(text, 0);
    let has_fraction = matches!(text[whole..], [b'.', b'0'..=b'9', ..]);
    let mantissa = if has_fraction { digits_end(text, whole + 1) } else { whole };
    let end = if mantissa > 0 { exponent_end(text, mantissa) } else { 0 };
    (end > whole).then_some(end)
}

/// The value of a text that is one unsigned float constant and nothing else.
pub fn read(text: &[u8]) -> Option<MathResult> {
    let text = (constant_length(text) == Some(text.len())).then_some(text)?;
    Some(nearest(str::from_utf8(text).ok()?.parse().ok()?))
}

/// A value as `str$` gives it.
pub fn format(value: f64) -> String {
    let scientific = format!("{value:.*e}", SIGNIFICANT_DIGITS - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse::<i32>().unwrap_or(0) {
        exponent @ -4..9 => {
            let decimals = (SIGNIFICANT_DIGITS as i32 - 1 - exponent) as usize;
            without_trailing_zeros(&format!("{value:.decimals$}")).to_owned()
        }
        exponent => format!("{}e{exponent:+03}", without_trailing_zeros(mantissa)),
    }
}

fn without_trailing_zeros(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Rounds a whole number to 32 significant bits, ties to even.
    fn round_exactly(exact: u128) -> f64 {
        let spare = (128 - exact.leading_zeros()).saturating_sub(32);
        let (kept, rest, unit) = (exact >> spare, exact & ((1 << spare) - 1), 1_u128 << spare);
        let up = 2 * rest > unit || 2 * rest == unit && kept & 1 == 1;
        ((kept + u128::from(up)) << spare) as f64
    }

    fn mantissas() -> impl Iterator<Item = u64> {
        StdRng::seed_from_u64(1).random_iter().map(|bits: u32| u64::from(bits) | 1 << 31).take(20_000)
    }

    #[test]
    fn arithmetic_agrees_with_exact_integers() {
        for (index, (left, right)) in mantissas().zip(mantissas().skip(7)).enumerate() {
            let (small, large) = (u128::from(right), u128::from(left) << (index % 40));
            assert_eq!(X16Float::add(large as f64, small as f64), Ok(round_exactly(large + small)));
            assert_eq!(X16Float::multiply(large as f64, small as f64), Ok(round_exactly(large * small)));
            let scaled = u128::from(left) << 80;
            let sticky = (scaled / small) << 1 | u128::from(scaled % small != 0);
            assert_eq!(X16Float::divide(scaled as f64, small as f64), Ok(round_exactly(sticky) / 2.0));
        }
    }

    #[test]
    fn a_result_just_beside_a_tie_is_not_rounded_twice() {
        let (even, nearly_half) = (2_f64.powi(31), 0.5 + 2_f64.powi(-32));
        assert_eq!(X16Float::add(even, 0.5), Ok(even));
        assert_eq!(X16Float::add(even, nearly_half), Ok(even + 1.0));
        assert_eq!(X16Float::subtract(-even, nearly_half), Ok(-even - 1.0));
    }

    #[test]
    fn the_range_ends_in_overflow_and_in_zero() {
        let (huge, tiny) = (2_f64.powi(126), 2_f64.powi(-128));
        assert_eq!(X16Float::multiply(huge, 2.0), Err(MathError::Overflow));
        assert_eq!(X16Float::divide(-tiny, 2.0).map(f64::to_bits), Ok(0));
        for value in [huge, -tiny, 0.0, -1.5, 4_294_967_295.0] {
            let mut bytes = [0; 6];
            X16Float::pack(value, &mut bytes);
            assert_eq!(X16Float::unpack(&bytes), value);
        }
    }

    #[test]
    fn values_print_with_nine_digits() {
        let printed = |text: &str| format(read(text.as_bytes()).unwrap().unwrap());
        assert_eq!(printed("3.0"), "3");
        assert_eq!(printed("0.0"), "0");
        assert_eq!(printed("0.1"), "0.1");
        assert_eq!(printed("1e8"), "100000000");
        assert_eq!(printed("999999999.9"), "1e+09");
        assert_eq!(printed("3.14159265358"), "3.14159265");
        assert_eq!(printed(".0001"), "0.0001");
        assert_eq!(printed("2.5E-12"), "2.5e-12");
    }

    #[test]
    fn only_whole_constants_are_read() {
        for text in ["", "12", "1.", ".", "1e", "e5", "1.5x", "-1.5"] {
            assert_eq!(read(text.as_bytes()), None, "{text}");
        }
        assert_eq!(read(b"1e999"), Some(Err(MathError::Overflow)));
    }
}
