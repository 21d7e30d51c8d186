//! BBC BASIC's five-byte reals: an exponent byte and a 32-bit mantissa, bit for bit.
//!
//! `working` is the plain model of the original's 40-bit accumulator. `arithmetic` gets the same
//! answers from hardware floats, and asks the model only when the two could differ.

mod arithmetic;
mod decimal;
mod functions;
mod random;
mod working;

pub use arithmetic::Bbc;
pub use decimal::{Number, NumberFormat, read_number, value_of};
pub use functions::{PI, acs, asn, atn, cos, deg, exp, ln, log, power, rad, sin, sqr, tan};
pub use random::Random;

use super::MathError;

/// Truncates towards zero, as every use of a real as an integer does.
#[inline]
pub fn to_integer(value: f64) -> Result<i32, MathError> {
    if value.abs() < 2_147_483_648.0 { Ok(value as i32) } else { Err(MathError::Overflow) }
}

#[cfg(test)]
mod samples {
    //! Seeded operands that favour the patterns on which rounding turns.

    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::working::from_bytes;

    pub struct Samples(StdRng);

    impl Samples {
        pub fn new(seed: u64) -> Self {
            Self(StdRng::seed_from_u64(seed))
        }

        pub fn bits(&mut self) -> u32 {
            self.0.random()
        }

        /// A real whose exponent byte is in the range.
        pub fn real(&mut self, exponents: std::ops::RangeInclusive<u8>) -> f64 {
            let (bits, shift) = (self.bits(), self.bits() % 32);
            let mantissa = match self.bits() % 8 {
                0 => bits << shift,
                1 => bits >> shift,
                2 => !(bits >> shift),
                3 => !(bits << shift),
                4 => (1_u32 << shift).wrapping_sub(bits & 3),
                _ => bits,
            };
            let signed = mantissa ^ (self.bits() << 31);
            from_bytes(u64::from(self.0.random_range(exponents)) << 32 | u64::from(signed))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_truncate() {
        assert_eq!(to_integer(-2.9), Ok(-2));
        assert_eq!(to_integer(-2_147_483_648.0), Err(MathError::Overflow));
    }
}
