//! The original's functions, step for step: continued fractions in five-byte arithmetic.

use std::sync::LazyLock;

use super::arithmetic::{Bbc, GUARD, HALF, SPARE_BITS, spare_bits_within};
use super::working::{Working, from_bytes, to_bytes};
use crate::num::{MathError, MathResult, RealFormat, negated};

const HALF_PI: f64 = from_bytes(0x81_490F_DAA2);
/// The value of PI.
pub const PI: f64 = 2.0 * HALF_PI;
/// Minus a quarter turn in two parts. The first is short, so that its multiples are exact.
const QUARTER_TURN_BACK: [f64; 2] = table([0x81_C910_0000, 0x6F_1577_7A61]);
const E: f64 = from_bytes(0x82_2DF8_5458);
const LN_2: f64 = from_bytes(0x80_3172_17F8);
const LOG_E: f64 = from_bytes(0x7F_5E5B_D8AA);
const RADIANS_IN_A_DEGREE: f64 = from_bytes(0x7B_0EFA_3512);
const DEGREES_IN_A_RADIAN: f64 = from_bytes(0x86_652E_E0D3);

const LN_TERMS: [f64; 7] =
    table([0x7A1238A50B, 0x88790E9FF3, 0x7C2AAC3FB5, 0x863401A27A, 0x7F638E37EC, 0x823FFFFFC1, 0x7FFFFFFFFF]);
const EXP_TERMS: [f64; 8] = table([
    0x83E020865B,
    0x82805393B8,
    0x83200006A1,
    0x8200002163,
    0x82C0000002,
    0x828000000C,
    0x8100000000,
    0x8100000000,
]);
const SIN_TERMS: [f64; 6] =
    table([0x848AEA0C1B, 0x841ABEBB2B, 0x84374555AB, 0x82D555577C, 0x83C0000005, 0x8100000000]);
const ATN_TERMS: [f64; 10] = table([
    0x85A359E867,
    0x801C9D0736,
    0x8057BB78DF,
    0x80CA9A0E83,
    0x848CBBCA6E,
    0x81959606DE,
    0x810AC76C52,
    0x7F7DAD90A1,
    0x82FB62572F,
    0x806D63382C,
]);

/// EXP's argument rounds to a whole number no larger than this.
const EXP_LIMIT: i32 = 89;

/// Each of these takes up to 89 multiplications, so they are worked out once.
static POWERS_OF_E: LazyLock<Vec<MathResult>> =
    LazyLock::new(|| (-EXP_LIMIT..=EXP_LIMIT).map(|count| whole_power(E, count)).collect());

const fn table<const N: usize>(bytes: [u64; N]) -> [f64; N] {
    let mut values = [0.0; N];
    let mut index = 0;
    while index < N {
        values[index] = from_bytes(bytes[index]);
        index += 1;
    }
    values
}

#[inline(always)]
fn continued_fraction<const N: usize>(x: f64, terms: &[f64; N]) -> MathResult {
    terms[1..].iter().try_fold(terms[0], |tail, &term| Bbc::add(Bbc::divide(x, tail)?, term))
}

fn whole_power(base: f64, count: i32) -> MathResult {
    if count == 0 {
        return Ok(1.0);
    }
    let factor = if count < 0 { Bbc::divide(1.0, base)? } else { base };
    (1..count.abs()).try_fold(factor, |product, _| Bbc::multiply(product, factor))
}

/// The nearest whole number to a small value, with halves away from zero, and what is left.
fn split(x: f64) -> (i32, f64) {
    let whole = (x + 0.5_f64.copysign(x)) as i32;
    (whole, x - f64::from(whole))
}

fn negate_if(condition: bool, x: f64) -> f64 {
    if condition { negated(x) } else { x }
}

/// SQR.
///
/// The original's last Newton step starts a unit or so from the root and adds a quotient that is
/// as far out the other way, so the sum is twice the root, rounded, wherever it started. Halving
/// that rounds again. This fails only where the units change size or the quotient is near a tie.
#[inline]
pub fn sqr(x: f64) -> MathResult {
    if x <= 0.0 {
        return if x == 0.0 { Ok(0.0) } else { Err(MathError::NegativeRoot) };
    }
    let bits = x.sqrt().to_bits();
    let near_power_of_two = ((bits >> 21) + 8) & 0x7FFF_FFFF < 16;
    if near_power_of_two || spare_bits_within(bits << 1, HALF - GUARD / 8, 4 * GUARD + GUARD / 4) {
        return newton_root(x);
    }
    let halves = (bits + HALF / 2) & !(HALF - 1);
    Ok(f64::from_bits((halves | (halves & HALF) << 1) & !SPARE_BITS))
}

#[cold]
fn newton_root(x: f64) -> MathResult {
    let bytes = to_bytes(x);
    let guess = from_bytes(((bytes >> 32).div_ceil(2) + 64) << 32 | bytes & 0xFFFF_FFFF);
    (0..5).try_fold(guess, |root, _| Ok(Bbc::add(Bbc::divide(x, root)?, root)? / 2.0))
}

/// LN.
pub fn ln(x: f64) -> MathResult {
    if x <= 0.0 {
        return Err(MathError::LogRange);
    }
    let Working { exponent, mantissa, .. } = Working::new(x);
    let halved = u64::from(mantissa >> 32 >= 0xB5);
    let doublings = f64::from(exponent - 129 + halved as i32);
    let excess = from_bytes((0x81 - halved) << 32 | mantissa >> 8 & 0x7FFF_FFFF) - 1.0;
    let curve = Bbc::multiply(Bbc::multiply(continued_fraction(excess, &LN_TERMS)?, excess)?, excess)?;
    Bbc::add(Bbc::multiply(doublings, LN_2)?, Bbc::add(curve, excess)?)
}

/// LOG, to base ten.
pub fn log(x: f64) -> MathResult {
    Bbc::multiply(ln(x)?, LOG_E)
}

/// EXP.
pub fn exp(x: f64) -> MathResult {
    if x.abs() >= f64::from(EXP_LIMIT) + 0.5 {
        return if x < 0.0 { Ok(0.0) } else { Err(MathError::ExpRange) };
    }
    let (whole, fraction) = split(x);
    Bbc::multiply(POWERS_OF_E[(whole + EXP_LIMIT) as usize]?, continued_fraction(fraction, &EXP_TERMS)?)
}

/// The `^` operator.
pub fn power(base: f64, exponent: f64) -> MathResult {
    let by_logarithm = |exponent| exp(Bbc::multiply(ln(base)?, exponent)?);
    if exponent.abs() >= 64.0 {
        return by_logarithm(exponent);
    }
    let (whole, fraction) = split(exponent);
    let product = whole_power(base, whole)?;
    if fraction == 0.0 { Ok(product) } else { Bbc::multiply(by_logarithm(fraction)?, product) }
}

/// The number of quarter turns in an angle, and the sine of what is left.
#[inline]
fn reduce(angle: f64) -> Result<(i32, f64), MathError> {
    if angle.abs() >= 8_388_608.0 {
        return Err(MathError::AccuracyLost);
    }
    let quarters = Bbc::divide(Bbc::add(angle, (HALF_PI / 2.0).copysign(angle))?, HALF_PI)? as i32;
    let [coarse, fine] = QUARTER_TURN_BACK;
    let turns = f64::from(quarters);
    let rest = Bbc::add(Bbc::multiply(turns, fine)?, Bbc::add(Bbc::multiply(turns, coarse)?, angle)?)?;
    Ok((quarters, Bbc::multiply(continued_fraction(Bbc::multiply(rest, rest)?, &SIN_TERMS)?, rest)?))
}

/// The other short side of a right triangle whose long side is 1.
fn other_side(side: f64) -> MathResult {
    sqr(Bbc::subtract(1.0, Bbc::multiply(side, side)?)?)
}

fn turned(quarters: i32, sine: f64) -> MathResult {
    let side = if quarters & 1 == 0 { sine } else { other_side(sine)? };
    Ok(negate_if(quarters & 2 != 0, side))
}

/// SIN.
pub fn sin(angle: f64) -> MathResult {
    let (quarters, sine) = reduce(angle)?;
    turned(quarters, sine)
}

/// COS.
pub fn cos(angle: f64) -> MathResult {
    let (quarters, sine) = reduce(angle)?;
    turned(quarters + 1, sine)
}

/// TAN.
pub fn tan(angle: f64) -> MathResult {
    let (quarters, sine) = reduce(angle)?;
    Bbc::divide(turned(quarters, sine)?, turned(quarters + 1, sine)?)
}

/// A right angle less the given one.
fn complement(angle: f64) -> MathResult {
    let [coarse, fine] = QUARTER_TURN_BACK;
    Bbc::add(Bbc::add(angle, coarse)?, fine).map(negated)
}

/// The arctangent of 0 to 1.
fn small_atn(x: f64) -> MathResult {
    if x < from_bytes(0x73_0000_0000) {
        return Ok(x);
    }
    Bbc::multiply(x, continued_fraction(Bbc::subtract(x, 0.5)?, &ATN_TERMS)?)
}

/// ATN.
pub fn atn(x: f64) -> MathResult {
    let size = x.abs();
    let angle = if size < 1.0 { small_atn(size) } else { complement(small_atn(Bbc::divide(1.0, size)?)?) };
    Ok(negate_if(x < 0.0, angle?))
}

/// ASN.
pub fn asn(x: f64) -> MathResult {
    let cosine = other_side(x)?;
    let angle = if cosine == 0.0 { HALF_PI } else { atn(Bbc::divide(x.abs(), cosine)?)? };
    Ok(negate_if(x < 0.0, angle))
}

/// ACS.
pub fn acs(x: f64) -> MathResult {
    complement(asn(x)?)
}

/// RAD.
pub fn rad(degrees: f64) -> MathResult {
    Bbc::multiply(degrees, RADIANS_IN_A_DEGREE)
}

/// DEG.
pub fn deg(radians: f64) -> MathResult {
    Bbc::multiply(radians, DEGREES_IN_A_RADIAN)
}

#[cfg(test)]
mod tests {
    use super::super::samples::Samples;
    use super::*;

    #[test]
    fn the_short_square_root_matches_five_newton_steps() {
        let mut samples = Samples::new(3);
        for _ in 0..400_000 {
            let x = samples.real(1..=255).abs();
            assert_eq!(sqr(x), newton_root(x), "{x:e}");
        }
    }

    #[test]
    fn functions_give_the_recorded_bits() {
        let recorded = [
            (sqr(10.0), 0x82_4A62_C1D7),
            (sin(-2.0), 0x80_E8C7_B757),
            (cos(4.75), 0x7C_1A04_B70E),
            (tan(7.0), 0x80_5F17_3709),
            (atn(-40.0), 0x81_C5DC_D31B),
            (asn(0.75), 0x80_591A_98AF),
            (acs(1.0), 0x5F_059F_0000),
            (ln(12345.0), 0x84_16BC_7136),
            (log(10.0), 0x81_0000_0001),
            (exp(-3.5), 0x7B_7760_80CA),
            (power(7.0, -1.75), 0x7C_07F7_F115),
            (power(3.0, -5.0), 0x79_06D9_0546),
        ];
        for (index, (found, bytes)) in recorded.into_iter().enumerate() {
            assert_eq!(found.map(to_bytes), Ok(bytes), "case {index}");
        }
    }

    #[test]
    fn arguments_out_of_range_name_their_fault() {
        assert_eq!(exp(88.5), Err(MathError::Overflow));
        assert_eq!(exp(90.0), Err(MathError::ExpRange));
        assert_eq!(exp(-100.0), Ok(0.0));
        assert_eq!(ln(0.0), Err(MathError::LogRange));
        assert_eq!(acs(-2.0), Err(MathError::NegativeRoot));
        assert_eq!(sin(8_388_608.0), Err(MathError::AccuracyLost));
    }
}
