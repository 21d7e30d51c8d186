//! The floats of Enhanced BASIC for the 68000: 32 bits of mantissa in a result, 24 in a variable.

mod decimal;
mod functions;
mod working;

pub use decimal::{power_of_ten, print, read};
pub use functions::{
    FIRST_RANDOM_STATE, arctangent, cosine, exponential, logarithm, power, random, sine, square_root, tangent,
};

use super::eh::{self, BELOW_WORKING, Parts, aligned_sum, checked, exponent, is_plain};
use super::{MathError, MathResult, RealFormat};

pub const PI: f64 = 0xC90F_DAA2u32 as f64 / (1u32 << 30) as f64;

/// The format.
pub struct Eh68k;

impl RealFormat for Eh68k {
    const SIZE: usize = 4;
    const HOLDS_EVERY_INTEGER: bool = true;

    #[inline(always)]
    fn add(left: f64, right: f64) -> MathResult {
        let plain = left + right;
        if is_plain(left, right, plain) {
            return Ok(plain);
        }
        checked(f64::from_bits(aligned_sum(left, right).to_bits() & !BELOW_WORKING))
    }

    #[inline(always)]
    fn subtract(left: f64, right: f64) -> MathResult {
        Self::add(left, -right)
    }

    #[inline(always)]
    fn multiply(left: f64, right: f64) -> MathResult {
        let plain = left * right;
        if is_plain(left, right, plain) {
            return Ok(plain);
        }
        working::multiply(Parts::of(left), Parts::of(right)).value()
    }

    #[inline(always)]
    fn divide(left: f64, right: f64) -> MathResult {
        if right == 0.0 {
            return Err(MathError::DivideByZero);
        }
        let plain = left / right;
        if is_plain(left, right, plain) {
            return Ok(plain);
        }
        working::divide(Parts::of(left), Parts::of(right)).value()
    }

    #[inline(always)]
    fn quick_multiply(left: f64, right: f64) -> Option<f64> {
        Some(left * right).filter(|&plain| is_plain(left, right, plain))
    }

    #[inline(always)]
    fn quick_divide(left: f64, right: f64) -> Option<f64> {
        Some(left / right).filter(|&plain| is_plain(left, right, plain))
    }

    #[inline(always)]
    fn round(value: f64) -> MathResult {
        eh::round(value)
    }

    #[inline(always)]
    fn pack(value: f64, bytes: &mut [u8]) {
        eh::pack(value, bytes);
    }

    #[inline(always)]
    fn unpack(bytes: &[u8]) -> f64 {
        eh::unpack(bytes)
    }
}

/// INT, which goes toward zero.
pub fn truncate(value: f64) -> f64 {
    if exponent(value) >= 0xA0 { value } else { f64::from(value as i32) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::num::eh::samples::pairs;

    #[test]
    fn the_host_shortcuts_agree_with_integer_arithmetic() {
        let bits = |result: MathResult| result.map(f64::to_bits);
        for (a, b) in pairs() {
            let (x, y) = (Parts::of(a), Parts::of(b));
            assert_eq!(bits(Eh68k::add(a, b)), bits(working::add(x, y).value()), "{a:e} + {b:e}");
            assert_eq!(bits(Eh68k::multiply(a, b)), bits(working::multiply(x, y).value()), "{a:e} * {b:e}");
            if b != 0.0 {
                assert_eq!(bits(Eh68k::divide(a, b)), bits(working::divide(x, y).value()), "{a:e} / {b:e}");
            }
        }
    }

    #[test]
    fn printing_and_reading_back_keeps_six_digits() {
        for (value, _) in pairs().take(3000).filter(|(value, _)| (2..255).contains(&exponent(*value))) {
            let back = read(print(value).as_bytes()).value.unwrap();
            assert!((back / value - 1.0).abs() < 1e-6, "{value:e} came back as {back:e}");
        }
    }

    #[test]
    fn the_original_s_noise_is_kept() {
        assert_eq!(print(power(3.0, 2.0).unwrap()), " 9.000001");
        assert_eq!(print(power(read(b"1.05").value.unwrap(), 100.0).unwrap()), " 131.5012");
        assert_eq!(sine(PI), Ok(0.0));
        let mut state = FIRST_RANDOM_STATE;
        assert_eq!(print(random(&mut state, 0.0).unwrap()), " .5980083");
        assert_eq!(print(random(&mut state, 1.0).unwrap()), " .01064253");
    }

    #[test]
    fn whole_numbers_just_past_32_bits_are_exact() {
        assert_eq!(read(b"4294967296").value, Ok(4_294_967_296.0));
    }
}
