//! SINGLEs to and from decimal text.

use super::in_range;
use crate::num::scan::decimal_end;

const SIGNIFICANT_DIGITS: u32 = 7;

/// The value to seven digits, with `-` before a negative one and nothing before any other.
pub fn format(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e7 {
        return (value as i32).to_string();
    }
    let (digits, exponent) = significant_digits(value.abs());
    let digits = digits.to_string();
    let digits = digits.trim_end_matches('0');
    let sign = if value < 0.0 { "-" } else { "" };
    let with_point = |whole: usize| match digits.split_at_checked(whole) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{sign}{whole}.{fraction}"),
        _ => format!("{sign}{digits:0<whole$}"),
    };
    match exponent {
        0..=6 => with_point(exponent as usize + 1),
        -5..=-1 if (exponent, digits) != (-5, "1") => {
            format!("{sign}0.{}{digits}", "0".repeat((-exponent - 1) as usize))
        }
        _ => format!("{}e{exponent:+}", with_point(1)),
    }
}

/// Seven digits, halves away from zero, and the power of ten of the first.
fn significant_digits(magnitude: f64) -> (u32, i32) {
    // Twenty places are enough that the formatter's own rounding cannot reach the eighth digit.
    let text = format!("{magnitude:.20e}");
    let exponent = text.split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0);
    let digits = text.chars().filter_map(|digit| digit.to_digit(10)).take(SIGNIFICANT_DIGITS as usize + 1);
    let digits = (digits.fold(0, |number, digit| number * 10 + digit) + 5) / 10;
    if digits == 10_u32.pow(SIGNIFICANT_DIGITS) { (digits / 10, exponent + 1) } else { (digits, exponent) }
}

/// The value nearest to the unsigned decimal number that `text` starts with, or zero if there is none.
pub fn parse(text: &[u8]) -> f64 {
    let end = decimal_end(text, 0);
    // An `f32` has the same 24 bits of mantissa and a wider range, so this rounds only once.
    let number = str::from_utf8(&text[..end]).ok().and_then(|number| number.parse::<f32>().ok());
    in_range(f64::from(number.unwrap_or(0.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seven_digits_survive_reading_and_printing() {
        for text in ["0", "0.5", "9999999", "1e+7", "1.234568e+8", "1e-5", "0.0000101", "1.25e-7", "120.5"] {
            assert_eq!(format(parse(text.as_bytes())), text);
        }
    }

    #[test]
    fn halves_round_away_from_zero() {
        assert_eq!(format(-100.03125), "-100.0313");
        assert_eq!(format(1_999_999.5), "2000000");
    }

    #[test]
    fn reading_stops_at_the_first_stray_character() {
        assert_eq!((parse(b"12e"), parse(b"1.5.2"), parse(b"."), parse(b"2e+1x")), (12.0, 1.5, 0.0, 20.0));
    }
}
