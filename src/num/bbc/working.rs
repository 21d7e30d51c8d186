//! The original's accumulator: a 40-bit mantissa, whose low eight bits are guard bits.

use crate::num::{MathError, MathResult};

const TOP_BIT: u64 = 1 << 39;
/// What turns an exponent byte into an `f64`'s exponent field.
const EXPONENT_BIAS: i32 = 894;
/// The exponent at which the mantissa reads as a whole number.
const INTEGER_EXPONENT: i32 = 128 + 40;

/// The value of five bytes, given as one number with the exponent byte highest.
pub const fn from_bytes(bytes: u64) -> f64 {
    if bytes == 0 {
        return 0.0;
    }
    let exponent = (bytes >> 32) + EXPONENT_BIAS as u64;
    f64::from_bits((bytes >> 31 & 1) << 63 | exponent << 52 | (bytes & 0x7FFF_FFFF) << 21)
}

/// The reverse of [`from_bytes`].
pub fn to_bytes(value: f64) -> u64 {
    let bits = value.to_bits();
    let exponent = (bits >> 52).wrapping_sub(EXPONENT_BIAS as u64) & 0xFF;
    if bits << 1 == 0 { 0 } else { exponent << 32 | (bits >> 63) << 31 | bits >> 21 & 0x7FFF_FFFF }
}

/// The value `mantissa / 2^40 * 2^(exponent - 128)`. The mantissa is zero or has bit 39 set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Working {
    pub negative: bool,
    pub exponent: i32,
    pub mantissa: u64,
}

impl Working {
    const ZERO: Self = Self { negative: false, exponent: 0, mantissa: 0 };

    #[inline]
    pub const fn new(value: f64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        let bits = value.to_bits();
        Self {
            negative: value < 0.0,
            exponent: (bits >> 52 & 0x7FF) as i32 - EXPONENT_BIAS,
            mantissa: TOP_BIT | bits >> 13 & (TOP_BIT - 1),
        }
    }

    /// A whole number of up to 40 bits.
    pub fn from_whole(value: u64) -> Self {
        Self::normalised(false, INTEGER_EXPONENT, value)
    }

    /// The magnitude without its fraction, for values below 2^40.
    pub fn whole_part(self) -> u64 {
        self.mantissa >> (INTEGER_EXPONENT - self.exponent).clamp(0, 63)
    }

    /// A carry out of 40 bits shifts right and drops a bit.
    #[inline]
    const fn normalised(negative: bool, exponent: i32, mantissa: u64) -> Self {
        if mantissa == 0 {
            return Self::ZERO;
        }
        let zeros = mantissa.leading_zeros();
        Self { negative, exponent: exponent + 24 - zeros as i32, mantissa: mantissa << zeros >> 24 }
    }

    /// Drops the guard bits. Exactly half a unit sets the lowest bit, and carries nothing.
    #[inline]
    pub fn round(self) -> MathResult {
        let kept = (self.mantissa + 0x80 - (self.mantissa >> 8 & 1)) >> 8;
        let exponent = self.exponent + (kept >> 32) as i32;
        if kept == 0 || exponent < 0 {
            return Ok(0.0);
        }
        if exponent > 255 {
            return Err(MathError::Overflow);
        }
        Ok(from_bytes((exponent as u64) << 32 | u64::from(self.negative) << 31 | kept & 0x7FFF_FFFF))
    }

    pub fn add(self, other: Self) -> Self {
        if self.mantissa == 0 || other.mantissa == 0 {
            return if self.mantissa == 0 { other } else { self };
        }
        let in_order = (self.exponent, self.mantissa) >= (other.exponent, other.mantissa);
        let (large, small) = if in_order { (self, other) } else { (other, self) };
        let gap = large.exponent - small.exponent;
        if gap > 36 {
            return large;
        }
        let part = small.mantissa >> gap;
        let alike = large.negative == small.negative;
        let sum = if alike { large.mantissa + part } else { large.mantissa - part };
        Self::normalised(large.negative, large.exponent, sum)
    }

    /// The unrounded product of two rounded values.
    #[inline]
    pub fn multiply(self, other: Self) -> Self {
        let product = truncated_product((self.mantissa >> 8) as u32, (other.mantissa >> 8) as u32);
        Self::normalised(self.negative != other.negative, self.exponent + other.exponent - 128, product)
    }

    /// The unrounded quotient of two rounded values.
    pub fn divide(self, other: Self) -> Result<Self, MathError> {
        let quotient = (u128::from(self.mantissa) << 38)
            .checked_div(u128::from(other.mantissa))
            .ok_or(MathError::DivideByZero)?;
        let exponent = self.exponent - other.exponent + 129;
        Ok(Self::normalised(self.negative != other.negative, exponent, 2 * quotient as u64))
    }

    pub const fn times_ten(self) -> Self {
        Self { exponent: self.exponent + 3, ..self }.grow(2)
    }

    pub const fn tenth(self) -> Self {
        Self { exponent: self.exponent - 4, ..self }.grow(1).grow(4).grow(8).grow(16).grow(32)
    }

    /// Multiplies by `1 + 2^-shift`.
    const fn grow(self, shift: u32) -> Self {
        let sum = self.mantissa + (self.mantissa >> shift) + (self.mantissa >> (shift - 1) & 1);
        let carry = sum >> 40;
        Self { negative: self.negative, exponent: self.exponent + carry as i32, mantissa: sum >> carry }
    }
}

/// For each byte, eight lanes: lane `n` is all ones if bit `n` is set, and the byte's top `n` bits.
static LANES: [(u64, u64); 256] = {
    let mut lanes = [(0, 0); 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (byte, lane) = (index / 8, index % 8);
        lanes[byte].0 |= (((byte as u64 >> lane) & 1) * 0xFF) << (8 * lane);
        lanes[byte].1 |= (byte as u64 >> (8 - lane)) << (8 * lane);
        index += 1;
    }
    lanes
};

/// The top 40 bits of a product as the original's shift-and-add gives them: each partial product
/// loses its bits below 2^24 before it is added.
///
/// Taken byte by byte, a pair of bytes lies wholly above that cut, wholly below it, or (three
/// pairs) across it. Only those three need their partial products, which are summed in lanes.
#[inline]
fn truncated_product(left: u32, right: u32) -> u64 {
    let [left_0, left_1, left_2, left_3] = left.to_le_bytes().map(u64::from);
    let [right_0, right_1, right_2, right_3] = right.to_le_bytes().map(u64::from);
    let across = |bits: u64, shifted: u64| {
        (LANES[bits as usize].0 & LANES[shifted as usize].1).wrapping_mul(0x0101_0101_0101_0101) >> 56
    };
    let above = left_3 * u64::from(right)
        + right_3 * u64::from(left & 0xFF_FFFF)
        + left_2 * (right_2 << 8 | right_1)
        + left_1 * right_2;
    above + across(left_0, right_2) + across(left_1, right_1) + across(left_2, right_0)
}

#[cfg(test)]
mod tests {
    use super::super::samples::Samples;
    use super::*;

    #[test]
    fn the_product_by_lanes_is_the_product_by_shifting_and_adding() {
        let mut samples = Samples::new(1);
        for _ in 0..50_000 {
            let (left, right) = (samples.bits(), samples.bits());
            let set_bits = (1..=32).filter(|place| left >> (32 - place) & 1 == 1);
            let expected: u64 = set_bits.map(|place| u64::from(right) << 8 >> place).sum();
            assert_eq!(truncated_product(left, right), expected, "{left:x} {right:x}");
        }
    }

    #[test]
    fn bytes_survive_a_round_trip() {
        assert_eq!(from_bytes(0x81_0000_0000), 1.0);
        assert_eq!(from_bytes(0x82_C000_0000), -3.0);
        for bytes in [0, 1, 0x00_8000_0000, 0x82_490F_DAA2, 0xFF_FFFF_FFFF] {
            assert_eq!(to_bytes(from_bytes(bytes)), bytes);
        }
    }

    #[test]
    fn half_a_unit_sets_the_lowest_bit() {
        let rounded = |mantissa| Working { negative: false, exponent: 160, mantissa }.round();
        assert_eq!(rounded(0x80_0000_0080), Ok(2_147_483_649.0));
        assert_eq!(rounded(0x80_0000_0180), Ok(2_147_483_649.0));
        assert_eq!(rounded(0x80_0000_0181), Ok(2_147_483_650.0));
        assert_eq!(rounded(0xFF_FFFF_FF81), Ok(4_294_967_296.0));
    }
}
