//! The four operations on hardware floats.
//!
//! An `f64` result has 21 bits more than a five-byte real. The original's unrounded result differs
//! from it by a few guard units at most, so both round alike unless those 21 bits are close to
//! half a unit. Only then, and at the ends of the range, is the slow model asked.

use super::working::{Working, from_bytes, to_bytes};
use crate::num::{MathResult, RealFormat};

/// The bits of an `f64` below the 32-bit mantissa.
pub const SPARE_BITS: u64 = (1 << 21) - 1;
/// Half a unit in the mantissa's last place.
pub const HALF: u64 = 1 << 20;
/// The lowest of the original's eight guard bits.
pub const GUARD: u64 = 1 << 13;

const SMALLEST: u64 = from_bytes(0x01_0000_0000).to_bits();
const LARGEST: u64 = from_bytes(0xFF_7FFF_FFFF).to_bits();

/// BBC BASIC's five-byte format.
#[derive(Clone, Copy, Debug)]
pub struct Bbc;

/// Whether the spare bits lie in the `width` values from `start` on.
#[inline(always)]
pub fn spare_bits_within(bits: u64, start: u64, width: u64) -> bool {
    bits.wrapping_sub(start) & SPARE_BITS < width
}

/// False for zero, infinity and NaN too.
#[inline(always)]
fn in_range(bits: u64) -> bool {
    (bits << 1).wrapping_sub(SMALLEST << 1) <= (LARGEST - SMALLEST) << 1
}

/// Rounds a value that is known to be no tie.
#[inline(always)]
fn nearest(bits: u64) -> f64 {
    f64::from_bits((bits + HALF) & !SPARE_BITS)
}

impl RealFormat for Bbc {
    const SIZE: usize = 5;

    #[inline(always)]
    fn add(left: f64, right: f64) -> MathResult {
        Self::quick_add(left, right).map_or_else(|| add_exactly(left, right), Ok)
    }

    #[inline(always)]
    fn quick_add(left: f64, right: f64) -> Option<f64> {
        let bits = (left + right).to_bits();
        // With exponents at most 7 apart no bit is lost, here or in the original. Ties are then
        // frequent, so they are rounded (to odd) without a branch.
        let distance = left.to_bits().wrapping_sub(right.to_bits()).wrapping_add(7 << 52) << 1;
        let doubt = if distance <= 14 << 53 { 0 } else { 3 * GUARD + 1 };
        if in_range(bits) && !spare_bits_within(bits, HALF - 2 * GUARD, doubt) {
            return Some(nearest(bits - (bits >> 21 & 1)));
        }
        (bits == 0).then_some(0.0)
    }

    #[inline(always)]
    fn subtract(left: f64, right: f64) -> MathResult {
        Self::add(left, -right)
    }

    #[inline(always)]
    fn multiply(left: f64, right: f64) -> MathResult {
        Self::quick_multiply(left, right).map_or_else(|| multiply_exactly(left, right), Ok)
    }

    #[inline(always)]
    fn quick_multiply(left: f64, right: f64) -> Option<f64> {
        let bits = (left * right).to_bits();
        // The original's partial products lose up to 23 guard units between them, and normalising
        // doubles that unless the mantissas' product reached 2, which the exponents' parity shows.
        let stayed_below_two = (left.to_bits() ^ right.to_bits() ^ bits) >> 52 & 1;
        let doubt = 25 * GUARD + stayed_below_two * 24 * GUARD;
        if in_range(bits) && !spare_bits_within(bits, HALF, doubt) {
            return Some(nearest(bits));
        }
        (bits << 1 == 0).then_some(0.0)
    }

    #[inline(always)]
    fn divide(left: f64, right: f64) -> MathResult {
        Self::quick_divide(left, right).map_or_else(|| divide_exactly(left, right), Ok)
    }

    #[inline(always)]
    fn quick_divide(left: f64, right: f64) -> Option<f64> {
        let bits = (left / right).to_bits();
        // The original's quotient stops two bits short of the last guard bit.
        if in_range(bits) && !spare_bits_within(bits, HALF, 4 * GUARD + 1) {
            return Some(nearest(bits));
        }
        None
    }

    #[inline(always)]
    fn pack(value: f64, bytes: &mut [u8]) {
        for (byte, packed) in bytes.iter_mut().zip(&to_bytes(value).to_be_bytes()[3..]) {
            *byte = *packed;
        }
    }

    #[inline(always)]
    fn unpack(bytes: &[u8]) -> f64 {
        from_bytes(bytes.iter().take(Self::SIZE).fold(0, |all, &byte| all << 8 | u64::from(byte)))
    }
}

#[cold]
#[inline(never)]
fn add_exactly(left: f64, right: f64) -> MathResult {
    Working::new(left).add(Working::new(right)).round()
}

#[cold]
#[inline(never)]
fn multiply_exactly(left: f64, right: f64) -> MathResult {
    Working::new(left).multiply(Working::new(right)).round()
}

#[cold]
#[inline(never)]
fn divide_exactly(left: f64, right: f64) -> MathResult {
    Working::new(left).divide(Working::new(right))?.round()
}

#[cfg(test)]
mod tests {
    use super::super::samples::Samples;
    use super::*;
    use crate::num::MathError;

    fn agree(fast: fn(f64, f64) -> MathResult, model: fn(f64, f64) -> MathResult) {
        let mut samples = Samples::new(2);
        for exponents in [126..=130, 118..=138, 100..=150, 0..=255, 0..=3, 252..=255, 62..=66, 190..=194] {
            for _ in 0..100_000 {
                let (left, right) = (samples.real(exponents.clone()), samples.real(exponents.clone()));
                let (found, expected) = (fast(left, right), model(left, right));
                assert_eq!(found.map(f64::to_bits), expected.map(f64::to_bits), "{left:e}, {right:e}");
            }
        }
    }

    #[test]
    fn fast_sums_match_the_model() {
        agree(Bbc::add, add_exactly);
        agree(Bbc::subtract, |left, right| add_exactly(left, crate::num::negated(right)));
    }

    #[test]
    fn fast_products_match_the_model() {
        agree(Bbc::multiply, multiply_exactly);
    }

    #[test]
    fn fast_quotients_match_the_model() {
        agree(Bbc::divide, divide_exactly);
    }

    #[test]
    fn the_range_ends_in_zero_and_overflow() {
        let (tiny, huge) = (from_bytes(0x10_0000_0000), from_bytes(0xFF_0000_0000));
        assert_eq!(Bbc::multiply(-tiny, tiny).map(f64::to_bits), Ok(0));
        assert_eq!(Bbc::multiply(-1.0, 0.0).map(f64::to_bits), Ok(0));
        assert_eq!(Bbc::divide(0.0, -1.0).map(f64::to_bits), Ok(0));
        assert_eq!(Bbc::add(huge, huge), Err(MathError::Overflow));
        assert_eq!(Bbc::divide(0.0, 0.0), Err(MathError::DivideByZero));
    }
}
