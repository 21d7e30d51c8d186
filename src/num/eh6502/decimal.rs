//! Reading and printing, by the repeated scaling that gives the original its last digits.

use std::cmp::Ordering;

use super::Eh6502 as F;
use crate::num::eh::{Reading, Scanner, checked, exponent, from_stored, lay_out};
use crate::num::{MathError, MathResult, RealFormat};

const LARGEST: f64 = from_stored(0xFF7F_FFFF);
/// The manual's figure for `LARGEST`, which must read without Overflow.
const LARGEST_WRITTEN: f64 = 1.701_411_73e38;

fn times_ten(value: f64) -> MathResult {
    let value = F::round(value)?;
    checked(F::add(checked(value * 4.0)?, value)? * 2.0)
}

/// Reads the number that `text` starts with, which is 0 if there is none.
pub fn read(text: &[u8]) -> Reading {
    Scanner::read(text, |scanner, radix| {
        if radix != 10 {
            return whole(scanner, radix);
        }
        let value = decimal(scanner);
        let fits = || scanner.passed().parse::<f64>().is_ok_and(|worth| worth.abs() <= LARGEST_WRITTEN);
        if !value.is_ok_and(|value| value <= LARGEST) && fits() { Ok(LARGEST) } else { value }
    })
}

fn whole(scanner: &mut Scanner, radix: u32) -> MathResult {
    let mut value = 0.0;
    while let Some(digit) = scanner.digit(radix) {
        value = F::add(checked(value * f64::from(radix))?, f64::from(digit))?;
    }
    Ok(value)
}

fn decimal(scanner: &mut Scanner) -> MathResult {
    let append = |value: f64, digit: u32| F::add(times_ten(value)?, f64::from(digit));
    let mut value = Ok(0.0);
    while let Some(digit) = scanner.digit(10) {
        value = value.and_then(|value| append(value, digit));
    }
    let mut value = value?;
    let mut scale = 0;
    if scanner.take(b'.') {
        while let Some(digit) = scanner.digit(10) {
            if exponent(value) < 0xFC {
                value = append(value, digit)?;
                scale -= 1;
            }
        }
    }
    if scanner.take(b'E') {
        match scanner.sign().unwrap_or(1) * scanner.exponent_digits() {
            100.. => return Err(MathError::Overflow),
            written => scale += written.max(-100),
        }
    }
    (0..scale.abs())
        .try_fold(value, |value, _| if scale > 0 { times_ten(value) } else { F::divide(value, 10.0) })
}

/// What PRINT and STR$ show: a space or a minus sign, and up to six digits.
pub fn print(value: f64) -> String {
    if value == 0.0 {
        return " 0".into();
    }
    // Only a value within half a last place of 2^127 fails, by rounding up; it prints as the largest.
    let (digits, scale) = six_digits(value.abs()).unwrap_or((170_141, 33));
    lay_out(value < 0.0, digits, 6, scale)
}

fn six_digits(mut value: f64) -> Result<(u32, i32), MathError> {
    const HIGHEST: f64 = from_stored(0x9474_23F7);
    const LOWEST: f64 = from_stored(0x9143_4FF8);
    let mut scale = 0;
    if value < 1.0 {
        value = F::multiply(1e6, value)?;
        scale = -6;
    }
    while F::compare(HIGHEST, value) == Ordering::Less {
        value = F::divide(value, 10.0)?;
        scale += 1;
    }
    if F::compare(HIGHEST, value) != Ordering::Equal {
        while F::compare(LOWEST, value) != Ordering::Less {
            value = times_ten(value)?;
            scale -= 1;
        }
        value = F::add(0.5, value)?;
    }
    Ok((value as u32, scale))
}
