//! The functions, by shift-and-add (CORDIC) steps on wrapping 32-bit integers.
//!
//! Where those steps leave about three right digits or fewer, the true value is given instead.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::working::{add, divide, multiply, normalised, shifted_right};
use super::{Eh68k as F, PI};
use crate::num::eh::{Parts, TOP, exponent, next_random, shortened, to_stored};
use crate::num::{MathError, MathResult, RealFormat, negated};

const ONE: Parts = Parts::new(0x81, TOP);
const LN_TWO: Parts = Parts::new(0x80, 0xB172_17F8);
/// The exponent and mantissa from which EXP has no result.
const EXP_LIMIT: (i32, u32) = (0x87, 0xB00F_33C7);
/// One, in the fixed-point form of the steps.
const UNIT: i32 = 1 << 30;

/// atanh(2^-step), in fixed point.
fn hyperbolic_angle(step: u32) -> i32 {
    const FIRST: [i32; 9] = [
        0x2327_D4F4,
        0x1058_AEFA,
        0x080A_C48E,
        0x0401_5622,
        0x0200_2AB0,
        0x0100_0554,
        0x0080_00AA,
        0x0040_0014,
        0x0020_0002,
    ];
    FIRST.get(step as usize - 1).copied().unwrap_or(UNIT >> step.min(31))
}

fn circular_angles(scale: fn(f64) -> f64) -> [i32; 31] {
    std::array::from_fn(|step| scale(0.5f64.powi(step as i32).atan()) as i32)
}

static TURN_ANGLES: LazyLock<[i32; 31]> =
    LazyLock::new(|| circular_angles(|angle| (angle / TAU * 2f64.powi(32)).ceil()));
static RADIAN_ANGLES: LazyLock<[i32; 31]> =
    LazyLock::new(|| circular_angles(|angle| (angle * f64::from(UNIT)).round()));

fn fixed_point(value: Parts) -> i32 {
    shifted_right(value.mantissa, 0x82 - value.exponent) as i32
}

/// `value` while the angle left is not negative, else minus `value`. The choice is as good as
/// random, so it is made without a branch.
#[inline]
fn toward(angle: i32, value: i32) -> i32 {
    (value ^ angle >> 31).wrapping_sub(angle >> 31)
}

/// The logarithm of a positive number, not normalised, as `^` uses it.
fn raw_logarithm(argument: f64) -> Result<Parts, MathError> {
    if argument != 1.0 && (argument - 1.0).abs() < 1.0 / 65536.0 {
        return shortened(argument.ln()).map(Parts::of);
    }
    let parts = Parts::of(argument);
    let whole = multiply(Parts::of(f64::from(parts.exponent - 0x81)), LN_TWO);
    if parts.mantissa == TOP {
        return Ok(whole);
    }
    let ratio = divide(Parts::new(0x80, parts.mantissa << 1), add(ONE, Parts::new(0x81, parts.mantissa)));
    let (mut x, mut y, mut z) = (fixed_point(ratio), UNIT, 0);
    let (mut step, mut trial) = (1, UNIT >> 1);
    while trial != 0 {
        if x >= trial {
            (x, y, z) = (x - trial, y - (x >> step), z + hyperbolic_angle(step));
            trial = (y + (1 << (step - 1))) >> step;
        } else {
            (step, trial) = (step + 1, trial >> 1);
        }
    }
    Ok(if z == 0 { whole } else { add(whole, Parts::new(0x82, z as u32 * 2)) })
}

pub fn logarithm(x: f64) -> MathResult {
    if x <= 0.0 { Err(MathError::LogRange) } else { raw_logarithm(x)?.value() }
}

pub fn exponential(x: f64) -> MathResult {
    raw_exponential(Parts::of(x))
}

fn raw_exponential(argument: Parts) -> MathResult {
    if argument.exponent < 0x64 {
        return Ok(1.0);
    }
    if (argument.exponent, argument.mantissa) >= EXP_LIMIT {
        return if argument.negative { Ok(0.0) } else { Err(MathError::Overflow) };
    }
    let sign = if argument.negative { -1 } else { 1 };
    let mut binary = multiply(argument, Parts::new(0x81, 0xB8AA_3B29));
    let mut whole = 0;
    if binary.exponent > 0x80 {
        let split = u64::from(binary.mantissa) << (binary.exponent - 0x80);
        (whole, binary) = (sign * (split >> 32) as i32, Parts::new(0x80, split as u32));
        if binary.mantissa == 0 {
            return Parts::new(0x81 + whole, TOP).value();
        }
    }
    let (mut x, mut y, mut z) = (0x26A3_D110, 0, fixed_point(multiply(binary, LN_TWO)));
    for step in (1..=4).chain(4..=13).chain(13..=31) {
        (x, y, z) =
            (x + toward(z, y >> step), y + toward(z, x >> step), z - toward(z, hyperbolic_angle(step)));
    }
    Parts::new(0x83 + whole, x.wrapping_add(sign * y) as u32).value()
}

pub fn power(base: f64, index: f64) -> MathResult {
    if index == 0.0 {
        return Ok(1.0);
    }
    if base == 0.0 {
        return if index < 0.0 { Err(MathError::DivideByZero) } else { Ok(0.0) };
    }
    if base < 0.0 && index.fract() != 0.0 {
        return Err(MathError::LogRange);
    }
    let mut product = multiply(Parts::of(index), raw_logarithm(base.abs())?);
    if (product.exponent, product.mantissa) >= EXP_LIMIT {
        product = normalised(product);
    }
    let magnitude = raw_exponential(product)?;
    Ok(if base < 0.0 && index % 2.0 != 0.0 { negated(magnitude) } else { magnitude })
}

/// The size of an angle, as a fraction of a turn in 32 bits.
#[derive(Clone, Copy)]
struct Phase(u32);

impl Phase {
    const QUARTER: u32 = 1 << 30;

    fn of(angle: f64) -> Self {
        let turns = multiply(Parts::of(angle), Parts::new(0x7F, 0xA2F9_836F));
        Self(match turns.exponent - 0x81 {
            ..=-30 | 32.. => 0,
            places @ ..0 => turns.mantissa >> -places,
            places => turns.mantissa << places,
        })
    }

    /// Whether it is beside a multiple of `period`, but not on it.
    fn just_misses(self, period: u32) -> bool {
        let past = self.0 % period;
        (1..16384).contains(&past.min(period - past))
    }

    fn is_in_odd_quarter(self) -> bool {
        self.0 & Self::QUARTER != 0
    }

    /// The magnitudes of the sine and the cosine.
    fn rotate(self) -> (Parts, Parts) {
        let (mut sine, mut cosine) = (Parts::ZERO, ONE);
        let within_quarter = (self.0 % Self::QUARTER) as i32;
        if within_quarter != 0 {
            let (mut x, mut y, mut z) = (0x4DBA_76D4i32, 0x4DBA_76D4i32, within_quarter - 0x2000_0000);
            for (step, &angle) in TURN_ANGLES[..30].iter().enumerate().skip(1) {
                (x, y) = (x.wrapping_sub(toward(z, y >> step)), y.wrapping_add(toward(z, x >> step)));
                z -= toward(z, angle);
            }
            [sine, cosine] = [y, x].map(|mantissa| normalised(Parts::new(0x81, mantissa as u32)));
        }
        if self.is_in_odd_quarter() { (cosine, sine) } else { (sine, cosine) }
    }
}

fn is_tiny(x: f64) -> bool {
    exponent(x) <= 0x70
}

fn is_many_turns(x: f64) -> bool {
    exponent(x) > 0x90
}

/// None where the steps would cancel to noise.
fn stepped_sine(angle: f64) -> Option<MathResult> {
    let phase = Phase::of(angle);
    (!phase.just_misses(TOP)).then(|| phase.rotate().0.with_sign((angle < 0.0) != (phase.0 >= TOP)).value())
}

pub fn sine(x: f64) -> MathResult {
    let stepped = if is_tiny(x) || is_many_turns(x) { None } else { stepped_sine(x) };
    stepped.unwrap_or_else(|| shortened(x.sin()))
}

pub fn cosine(x: f64) -> MathResult {
    const HALF_PI_ROUNDED_UP: f64 = 0xC90F_DAA3u32 as f64 / TOP as f64;
    let stepped = if is_many_turns(x) { None } else { stepped_sine(F::add(x, HALF_PI_ROUNDED_UP)?) };
    stepped.unwrap_or_else(|| shortened(x.cos()))
}

pub fn tangent(x: f64) -> MathResult {
    let phase = Phase::of(x);
    if is_tiny(x) || is_many_turns(x) || phase.just_misses(Phase::QUARTER) {
        return shortened(x.tan());
    }
    match phase.rotate() {
        (_, Parts::ZERO) => Err(MathError::Overflow),
        (sine, cosine) => divide(sine, cosine).with_sign((x < 0.0) != phase.is_in_odd_quarter()).value(),
    }
}

pub fn arctangent(argument: f64) -> MathResult {
    if is_tiny(argument) || exponent(argument) > 0x9E {
        return shortened(argument.atan());
    }
    let is_inverted = argument.abs() > 1.0;
    let ratio = if is_inverted { divide(ONE, Parts::of(argument)) } else { Parts::of(argument) };
    let (mut x, mut y, mut z) = (fixed_point(ratio), UNIT, 0);
    for (step, &angle) in RADIAN_ANGLES.iter().enumerate().skip(1) {
        while x >= y >> step {
            (x, y, z) = (x - (y >> step), y + (x >> step), z + angle);
        }
    }
    let mut angle = Parts::new(0x82, z as u32).value()?;
    if is_inverted {
        angle = F::subtract(PI / 2.0, angle)?;
    }
    Ok(if argument < 0.0 { negated(angle) } else { angle })
}

pub fn square_root(x: f64) -> MathResult {
    if x <= 0.0 {
        return if x == 0.0 { Ok(0.0) } else { Err(MathError::NegativeRoot) };
    }
    let parts = Parts::of(x);
    // The root is found a bit at a time. Only in the last rounds can the remainder outgrow its 32
    // bits, so the first 28 give a plain integer root.
    let radicand = u64::from(parts.mantissa) << (24 - (parts.exponent & 1));
    let exact = radicand.isqrt();
    let (mut root, mut remainder) = (exact as u32, (radicand - exact * exact) as u32);
    for _ in 0..4 {
        (root, remainder) = (root << 1, remainder << 2);
        if let Some(less) = remainder.checked_sub(root << 1 | 1) {
            (root, remainder) = (root + 1, less);
        }
    }
    Parts::new((parts.exponent + 1) / 2 + 64, root).value()
}

/// RND's state at power-on.
pub const FIRST_RANDOM_STATE: u32 = next_random(0x332E_3232);

/// RND: the next number, after starting again from `seed` unless that is 0.
pub fn random(state: &mut u32, seed: f64) -> MathResult {
    if seed != 0.0 {
        *state = to_stored(F::round(seed)?);
    }
    *state = next_random(*state);
    Parts::new(0x80, *state).value()
}
