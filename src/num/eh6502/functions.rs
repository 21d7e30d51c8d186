//! The functions, as polynomials worked in the format's own arithmetic.

use super::{Eh6502 as F, PI, floor};
use crate::num::eh::{Parts, TOP, exponent, from_stored, next_random, shortened, to_stored};
use crate::num::{MathError, MathResult, RealFormat, negated};

const HALF_PI: f64 = PI / 2.0;

/// Horner's rule over stored coefficients, the highest power first.
#[inline]
fn polynomial<const N: usize>(x: f64, coefficients: [u32; N]) -> MathResult {
    let x = F::round(x)?;
    let highest = from_stored(coefficients[0]);
    coefficients[1..].iter().try_fold(highest, |sum, &next| F::add(from_stored(next), F::multiply(x, sum)?))
}

#[inline]
fn odd_polynomial<const N: usize>(x: f64, coefficients: [u32; N]) -> MathResult {
    let x = F::round(x)?;
    F::multiply(x, polynomial(F::multiply(x, x)?, coefficients)?)
}

pub fn square_root(x: f64) -> MathResult {
    if x < 0.0 {
        return Err(MathError::NegativeRoot);
    }
    // The original keeps 24 bits of the root and no guard byte.
    Ok(f64::from_bits(F::round(x)?.sqrt().to_bits() >> 29 << 29))
}

pub fn logarithm(x: f64) -> MathResult {
    const ROOT_TWO: f64 = from_stored(0x8135_04F3);
    const LN_TWO: f64 = from_stored(0x8031_7218);
    if x <= 0.0 {
        return Err(MathError::LogRange);
    }
    if x == 1.0 {
        return Ok(0.0);
    }
    let parts = Parts::of(x);
    let fraction = Parts::new(128, parts.mantissa).value()?;
    let ratio = F::subtract(1.0, F::divide(ROOT_TWO, F::add(ROOT_TWO / 2.0, fraction)?)?)?;
    let binary = F::add(-0.5, odd_polynomial(ratio, [0x8019_5662, 0x8076_22F3, 0x8238_AA40])?)?;
    F::multiply(LN_TWO, F::add(binary, f64::from(parts.exponent - 128))?)
}

pub fn exponential(x: f64) -> MathResult {
    const LOG2_E: f64 = from_stored(0x8138_AA3B);
    const POWER_OF_TWO: [u32; 7] =
        [0x7463_908C, 0x7723_0CAB, 0x7A1E_9400, 0x7C63_4280, 0x7E75_FED0, 0x8031_7215, 0x8100_0000];
    if x <= -128.0 {
        return Ok(0.0);
    }
    let mut y = Parts::of(F::multiply(LOG2_E, x)?);
    if y.exponent == 0 {
        return Ok(1.0);
    }
    let (mantissa, carried) = y.mantissa.overflowing_add(0x50);
    y.mantissa = mantissa | TOP;
    y.exponent += i32::from(carried);
    let whole = Parts { mantissa: y.mantissa & !0xFF, ..y }.value()?.floor();
    if whole >= 127.0 {
        return Err(MathError::Overflow);
    }
    if whole <= -128.0 {
        return Ok(0.0);
    }
    let result = Parts::of(polynomial(negated(F::subtract(whole, y.value()?)?), POWER_OF_TWO)?);
    Parts { exponent: result.exponent + whole as i32, ..result }.value()
}

pub fn power(base: f64, index: f64) -> MathResult {
    let base = F::round(base)?;
    if index == 0.0 {
        return Ok(1.0);
    }
    if base == 0.0 {
        return if index < 0.0 { Err(MathError::DivideByZero) } else { Ok(0.0) };
    }
    let index = F::round(index)?;
    if base < 0.0 && index.fract() != 0.0 {
        return Err(MathError::LogRange);
    }
    let magnitude = exponential(F::multiply(index, logarithm(base.abs())?)?)?;
    Ok(if base < 0.0 && index % 2.0 != 0.0 { negated(magnitude) } else { magnitude })
}

/// An angle in turns, folded to within a quarter turn of zero so that its sine is unchanged.
struct Folded {
    turns: f64,
    cosine_is_negative: bool,
}

fn fold(angle: f64) -> Result<Folded, MathError> {
    let turns = F::round(F::divide(angle, 2.0 * PI)?)?;
    let short_of_quarter = F::subtract(0.25, F::subtract(turns, floor(turns))?)?;
    if short_of_quarter >= 0.0 {
        return Ok(Folded { turns: F::subtract(0.25, short_of_quarter)?, cosine_is_negative: false });
    }
    let short_of_three_quarters = F::add(0.5, short_of_quarter)?;
    Ok(Folded {
        turns: negated(F::subtract(0.25, short_of_three_quarters.abs())?),
        cosine_is_negative: short_of_three_quarters >= 0.0,
    })
}

fn sine_of_turns(turns: f64) -> MathResult {
    odd_polynomial(turns, [0x861E_D7FB, 0x8799_2665, 0x8723_3458, 0x86A5_5DE1, 0x8349_0FDB])
}

/// Outside these exponents folding leaves few right digits, so the true value is given.
const FOLDABLE: std::ops::Range<i32> = 0x6D..0x8E;

pub fn sine(x: f64) -> MathResult {
    if FOLDABLE.contains(&exponent(x)) { sine_of_turns(fold(x)?.turns) } else { shortened(x.sin()) }
}

pub fn cosine(x: f64) -> MathResult {
    if exponent(x) >= FOLDABLE.end {
        return shortened(x.cos());
    }
    sine_of_turns(fold(F::add(HALF_PI, x)?)?.turns)
}

pub fn tangent(x: f64) -> MathResult {
    if !FOLDABLE.contains(&exponent(x)) {
        return shortened(x.tan());
    }
    let folded = fold(x)?;
    let complement = F::subtract(0.25, F::round(folded.turns)?.abs())?;
    let complement = if folded.cosine_is_negative { negated(complement) } else { complement };
    F::divide(sine_of_turns(folded.turns)?, sine_of_turns(complement)?)
}

pub fn arctangent(x: f64) -> MathResult {
    const SERIES: [u32; 9] = [
        0x783A_C537,
        0x7B83_A25C,
        0x7C2E_DD4D,
        0x7D99_B01E,
        0x7D59_ED24,
        0x7E91_7200,
        0x7E4C_B973,
        0x7FAA_AA53,
        0x8100_0000,
    ];
    let angle = if x.abs() >= 1.0 {
        F::subtract(HALF_PI, odd_polynomial(F::divide(1.0, x.abs())?, SERIES)?)?
    } else {
        odd_polynomial(x.abs(), SERIES)?
    };
    Ok(if x < 0.0 { negated(angle) } else { angle })
}

/// RND: the next number, after starting again from `seed` unless that is 0.
pub fn random(state: &mut u32, seed: f64) -> MathResult {
    if seed != 0.0 {
        let [exponent, high, middle, low] = to_stored(F::round(seed)?).to_be_bytes();
        *state = u32::from_be_bytes([exponent, low, middle, high]);
    }
    *state = next_random(*state);
    Parts::new(128, state.swap_bytes() & !0xFF).value()
}
