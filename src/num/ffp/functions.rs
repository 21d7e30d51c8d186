//! The transcendental functions, by CORDIC on 32-bit fixed point with 29 bits of fraction.

use super::{MAX, add, divide, from_bits, multiply, rounded};
use crate::num::{MathError, MathResult};

/// atan(2^-i) in fixed point, rounded down.
const ARCTANGENTS: [i32; 26] = [
    0x1921FB54, 0xED63382, 0x7D6DD7E, 0x3FAB753, 0x1FF55BB, 0xFFEAAD, 0x7FFD55, 0x3FFFAA, 0x1FFFF5, 0xFFFFE,
    0x7FFFF, 0x3FFFF, 0x1FFFF, 0xFFFF, 0x7FFF, 0x3FFF, 0x1FFF, 0xFFF, 0x7FF, 0x3FF, 0x1FF, 0xFF, 0x7F, 0x3F,
    0x1F, 0xF,
];
/// atanh(2^-i) in fixed point, rounded down. Entry 0 is never used.
const HYPERBOLIC_ARCTANGENTS: [i32; 24] = [
    0x0, 0x1193EA7A, 0x82C577D, 0x4056247, 0x200AB11, 0x1001558, 0x8002AA, 0x400055, 0x20000A, 0x100001,
    0x80000, 0x40000, 0x20000, 0x10000, 0x8000, 0x4000, 0x2000, 0x1000, 0x800, 0x400, 0x200, 0x100, 0x80,
    0x40,
];

const ONE: i32 = 1 << 29;
const LN_2: f64 = from_bits(0xB172_1840);
const LOG2_E: f64 = from_bits(0xB8AA_3B41);
const HALF_PI: f64 = from_bits(0xC90F_DB41);
/// Below this, an angle is its own sine, tangent and arctangent.
const TINY: f64 = 1.0 / 256.0;
/// From here up, the package's range reduction loses digits, so the true value is used.
const LARGE_ANGLE: f64 = 32.0;

fn fixed(value: f64) -> i32 {
    (value * f64::from(ONE)) as i32
}

fn floating(value: i32) -> f64 {
    rounded(f64::from(value) / f64::from(ONE))
}

/// `value` with the sign of the angle that is left to turn.
fn toward(angle: i32, value: i32) -> i32 {
    if angle >= 0 { value } else { -value }
}

pub fn sqr(value: f64) -> MathResult {
    if value < 0.0 { Err(MathError::NegativeRoot) } else { Ok(rounded(value.sqrt())) }
}

pub fn exp(value: f64) -> f64 {
    if value == 0.0 {
        return 1.0;
    }
    let twos = multiply(value.abs(), LOG2_E).trunc();
    if twos >= 128.0 {
        return if value < 0.0 { 0.0 } else { MAX };
    }
    let mut angle = fixed(add(value.abs(), -multiply(twos, LN_2))).max(0);
    let (mut cosh, mut sinh) = (0x26A3_D100, 0);
    for step in (1..=4).chain(4..=13).chain(13..=23) {
        (cosh, sinh) = (cosh + toward(angle, sinh >> step), sinh + toward(angle, cosh >> step));
        angle -= toward(angle, HYPERBOLIC_ARCTANGENTS[step]);
    }
    let scale = 2_f64.powi(twos as i32);
    rounded(if value < 0.0 { floating(cosh - sinh) / scale } else { floating(cosh + sinh) * scale })
}

/// Turns the vector (1, `rise`) onto the axis and gives the angle. `curvature` is 1 for the
/// circle and -1 for the hyperbola.
fn vector_angle(mut rise: i32, curvature: i32, angles: &[i32]) -> f64 {
    let (mut run, mut angle) = (ONE, 0);
    for (step, turn) in angles.iter().enumerate().skip(1) {
        while rise >= run >> step {
            (rise, run) = (rise - (run >> step), run + curvature * (rise >> step));
            angle += turn;
        }
    }
    floating(angle)
}

pub fn log(value: f64) -> MathResult {
    if value <= 0.0 {
        return Err(MathError::LogRange);
    }
    let twos = (value.to_bits() >> 52) as i32 - 1023;
    let mantissa = value / 2_f64.powi(twos);
    let ratio = divide(add(mantissa, -1.0), add(mantissa, 1.0));
    let half_log = vector_angle(fixed(ratio), -1, &HYPERBOLIC_ARCTANGENTS);
    Ok(add(multiply(f64::from(twos), LN_2), 2.0 * half_log))
}

pub fn atn(value: f64) -> f64 {
    let magnitude = value.abs();
    if magnitude < TINY {
        return value;
    }
    let angle = if magnitude > 1.0 {
        add(HALF_PI, -vector_angle(fixed(divide(1.0, magnitude)), 1, &ARCTANGENTS))
    } else {
        vector_angle(fixed(magnitude), 1, &ARCTANGENTS)
    };
    angle.copysign(value)
}

/// The sine and cosine of an angle below `LARGE_ANGLE`.
fn rotate(radians: f64) -> (f64, f64) {
    const PI: i32 = 0xC90_FDAA;
    let mut angle = (radians * f64::from(1 << 26)) as i32;
    while angle.abs() > PI {
        angle -= toward(angle, 2 * PI);
    }
    angle *= 8;
    let (mut x, mut y) = (0, toward(angle, 0x136E_9DC0));
    angle -= toward(angle, 0x3243_F6A8);
    for (step, &turn) in ARCTANGENTS[..24].iter().enumerate() {
        (x, y) = (x - toward(angle, y >> step), y + toward(angle, x >> step));
        angle -= toward(angle, turn);
    }
    let without_noise = |value| if (-256..256).contains(&value) { 0.0 } else { floating(value) };
    (without_noise(y), without_noise(x))
}

pub fn sin(radians: f64) -> f64 {
    match radians.abs() {
        ..TINY => radians,
        LARGE_ANGLE.. => rounded(radians.sin()),
        _ => rotate(radians).0,
    }
}

pub fn cos(radians: f64) -> f64 {
    if radians.abs() >= LARGE_ANGLE { rounded(radians.cos()) } else { rotate(radians).1 }
}

pub fn tan(radians: f64) -> f64 {
    if radians.abs() < TINY {
        return radians;
    }
    match (radians.abs() < LARGE_ANGLE).then(|| rotate(radians)) {
        Some((sine, cosine)) if cosine != 0.0 => divide(sine, cosine),
        _ => rounded(radians.tan()),
    }
}

pub fn asin(value: f64) -> MathResult {
    if value.abs() > 1.0 { Err(MathError::Domain) } else { Ok(rounded(value.asin())) }
}

pub fn acos(value: f64) -> MathResult {
    if value.abs() > 1.0 { Err(MathError::Domain) } else { Ok(rounded(value.acos())) }
}

/// A whole power multiplies, so that 10^2 is exactly 100. Any other goes through the logarithm.
pub fn power(base: f64, exponent: f64) -> MathResult {
    if base == 0.0 && exponent != 0.0 {
        return if exponent < 0.0 { Err(MathError::DivideByZero) } else { Ok(0.0) };
    }
    if exponent.fract() != 0.0 {
        return Ok(exp(multiply(log(base)?, exponent)));
    }
    let (mut result, mut square, mut rest) = (1.0, base, exponent.abs() as u64);
    while rest != 0 {
        if rest % 2 == 1 {
            result = multiply(result, square);
        }
        square = multiply(square, square);
        rest /= 2;
    }
    Ok(if exponent >= 0.0 {
        result
    } else if result.abs() == MAX {
        0.0
    } else if result == 0.0 {
        if base < 0.0 && exponent % 2.0 != 0.0 { -MAX } else { MAX }
    } else {
        divide(1.0, result)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_stay_near_the_true_values() {
        for step in -2000..2000 {
            let x = rounded(f64::from(step) / 51.0);
            assert!((sin(x) - x.sin()).abs() < 2e-6, "SIN({x})");
            assert!((cos(x) - x.cos()).abs() < 2e-6, "COS({x})");
            assert!((exp(x) / x.exp() - 1.0).abs() < 1e-5, "EXP({x})");
            // These two divide, and the package now and then drops the low half of a quotient.
            assert!((atn(x) - x.atan()).abs() < 3e-5, "ATN({x})");
            assert!(x <= 0.0 || (log(x).unwrap() - x.ln()).abs() < 3e-5, "LOG({x})");
        }
    }

    #[test]
    fn extremes_saturate() {
        assert_eq!((exp(100.0), exp(-100.0), exp(MAX)), (MAX, 0.0, MAX));
        assert_eq!((power(10.0, 30.0), power(0.125, -30.0)), (Ok(MAX), Ok(MAX)));
        assert_eq!(power(-1.0, MAX), Ok(1.0));
    }
}
