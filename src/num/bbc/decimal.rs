//! Reading numbers, and printing them under `@%`.

use super::working::Working;
use crate::num::{MathError, negated};

const MOST_DIGITS: usize = 10;
/// The exponent at which a mantissa's top nibble is its whole part.
const DIGIT_EXPONENT: i32 = 0x84;
const ONE: Working = Working::new(1.0);

/// What is added to round to each number of digits: 5, 0.5, 0.05 and so on.
const ROUNDING: [Working; MOST_DIGITS + 1] = {
    let mut fives = [Working::new(5.0); MOST_DIGITS + 1];
    let mut count = 1;
    while count <= MOST_DIGITS {
        fives[count] = fives[count - 1].tenth();
        count += 1;
    }
    fives
};

/// A number whose type is known only once it has been worked out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i32),
    Real(f64),
}

/// Reads an unsigned decimal number from the start of the text, and says how many bytes it took.
/// Text that starts with neither a digit nor a point gives 0 and takes none.
pub fn read_number(text: &[u8]) -> (Result<Number, MathError>, usize) {
    let (mut digits, mut power, mut point, mut length) = (0_u64, 0_i32, false, 0);
    for &byte in text {
        match byte {
            b'.' if !point => point = true,
            b'0'..=b'9' if digits >> 32 < 0x18 => {
                digits = digits * 10 + u64::from(byte - b'0');
                power -= i32::from(point);
            }
            b'0'..=b'9' => power += i32::from(!point),
            _ => break,
        }
        length += 1;
    }
    if length > 0 && text.get(length) == Some(&b'E') {
        let (exponent, taken) = read_exponent(&text[length + 1..]);
        power += exponent;
        length += 1 + taken;
    }
    if let (false, 0, Ok(integer)) = (point, power, i32::try_from(digits)) {
        return (Ok(Number::Integer(integer)), length);
    }
    let scale = if power < 0 { Working::tenth } else { Working::times_ten };
    let scaled = (0..power.abs()).fold(Working::from_whole(digits), |value, _| scale(value));
    (scaled.round().map(Number::Real), length)
}

/// An optional sign and up to two digits.
fn read_exponent(text: &[u8]) -> (i32, usize) {
    let sign = usize::from(matches!(text.first(), Some(b'+' | b'-')));
    let digits = text[sign..].iter().take(2).take_while(|byte| byte.is_ascii_digit());
    let (size, length) =
        digits.fold((0, sign), |(size, length), digit| (size * 10 + i32::from(digit - b'0'), length + 1));
    (if text.first() == Some(&b'-') { -size } else { size }, length)
}

/// VAL: spaces and one sign may come first, and text with no number in it is 0.
pub fn value_of(text: &[u8]) -> Result<Number, MathError> {
    fn skip_spaces(text: &[u8]) -> &[u8] {
        &text[text.iter().take_while(|&&byte| byte == b' ').count()..]
    }
    match skip_spaces(text) {
        [b'-', rest @ ..] => Ok(match read_number(skip_spaces(rest)).0? {
            Number::Integer(integer) => Number::Integer(-integer),
            Number::Real(real) => Number::Real(negated(real)),
        }),
        [b'+', rest @ ..] | rest => read_number(skip_spaces(rest)).0,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Style {
    General,
    Exponent,
    Fixed,
}

/// The style and digit count in bytes 1 and 2 of `@%`. The field width is the caller's to apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberFormat {
    style: Style,
    digits: usize,
}

/// A rounded value, ready to be laid out.
struct Digits {
    style: Style,
    /// The first digit is the top nibble of 40 bits.
    mantissa: u64,
    count: usize,
    power: i32,
}

impl NumberFormat {
    /// The format that PRINT uses under this value of `@%`.
    pub fn for_print(at_percent: i32) -> Self {
        let [_, digits, style, _] = at_percent.to_le_bytes();
        let style = match style {
            1 => Style::Exponent,
            2 => Style::Fixed,
            _ => Style::General,
        };
        let out_of_range = usize::from(digits) > MOST_DIGITS || (digits == 0 && style != Style::Fixed);
        Self { style, digits: if out_of_range { MOST_DIGITS } else { digits.into() } }
    }

    /// The format that STR$ uses: it heeds `@%` only if the top byte is set.
    pub fn for_str(at_percent: i32) -> Self {
        Self::for_print(if at_percent >> 24 == 0 { 0 } else { at_percent })
    }

    /// Appends the number. Integers print as the reals that they equal.
    pub fn write(self, value: f64, text: &mut Vec<u8>) {
        if value < 0.0 {
            text.push(b'-');
        }
        let size = value.abs();
        let whole = size as i32;
        let fits = i64::from(whole) < 10_i64.pow(self.digits as u32);
        if self.style == Style::General && f64::from(whole) == size && fits {
            write_whole(whole.unsigned_abs(), text);
        } else {
            self.round(size).write(text);
        }
    }

    fn zeros(self) -> Digits {
        let count = self.digits + usize::from(self.style == Style::Fixed);
        Digits { style: self.style, mantissa: 0, count, power: 0 }
    }

    fn round(mut self, size: f64) -> Digits {
        if size == 0.0 {
            return self.zeros();
        }
        let (mut value, mut power) = (Working::new(size), 0);
        loop {
            if value.exponent < ONE.exponent {
                (value, power) = (value.times_ten(), power - 1);
            } else if (value.exponent, value.mantissa >> 36) >= (DIGIT_EXPONENT, 10) {
                (value, power) = (value.tenth(), power + 1);
            } else {
                break;
            }
        }
        loop {
            let wanted = self.digits as i32 + if self.style == Style::Fixed { power + 1 } else { 0 };
            let Ok(count) = usize::try_from(wanted) else { return self.zeros() };
            if count > MOST_DIGITS {
                self = Self { style: Style::General, digits: MOST_DIGITS };
                continue;
            }
            let sum = value.add(ROUNDING[count]);
            let mantissa = sum.mantissa >> (DIGIT_EXPONENT - sum.exponent);
            if mantissa >> 36 < 10 {
                return if count == 0 {
                    self.zeros()
                } else {
                    Digits { style: self.style, mantissa, count, power }
                };
            }
            (value, power) = (ONE, power + 1);
        }
    }
}

impl Digits {
    fn write(mut self, text: &mut Vec<u8>) {
        let plain = match self.style {
            Style::General => (-1..self.count as i32).contains(&self.power),
            Style::Exponent => false,
            Style::Fixed => true,
        };
        let before_point = if plain { self.power + 1 } else { 1 };
        if before_point <= 0 {
            text.extend(b"0.");
            text.extend((before_point..0).map(|_| b'0'));
        }
        for place in 1..=self.count as i32 {
            text.push(b'0' + (self.mantissa >> 36) as u8);
            self.mantissa = (self.mantissa & 0xF_FFFF_FFFF) * 10;
            if place == before_point {
                text.push(b'.');
            }
        }
        if self.style == Style::General {
            while text.pop_if(|last| *last == b'0').is_some() {}
            text.pop_if(|last| *last == b'.');
        }
        if !plain {
            text.push(b'E');
            let padded_length = text.len() + 3;
            text.extend((self.power < 0).then_some(b'-'));
            write_whole(self.power.unsigned_abs(), text);
            if self.style == Style::Exponent {
                text.resize(padded_length, b' ');
            }
        }
    }
}

fn write_whole(mut whole: u32, text: &mut Vec<u8>) {
    let start = text.len();
    loop {
        text.push(b'0' + (whole % 10) as u8);
        whole /= 10;
        if whole == 0 {
            return text[start..].reverse();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::Samples;
    use super::super::working::to_bytes;
    use super::*;

    fn real(text: &str) -> f64 {
        match value_of(text.as_bytes()).unwrap() {
            Number::Integer(integer) => integer.into(),
            Number::Real(real) => real,
        }
    }

    #[test]
    fn reading_gives_the_recorded_bits() {
        assert_eq!(to_bytes(real("3.14159265")), 0x82_490F_DA9E);
        assert_eq!(to_bytes(real("6.02E23")), 0xCF_7EF4_F885);
        assert_eq!(to_bytes(real("0.333333333333333")), 0x7F_2AAA_AAAB);
        assert_eq!(read_number(b"25E;"), (Ok(Number::Integer(25)), 3));
        assert_eq!(read_number(b"1E012"), (Ok(Number::Real(10.0)), 4));
        assert_eq!(value_of(b" - 5"), Ok(Number::Integer(-5)));
        assert_eq!(value_of(b"1E39"), Err(MathError::Overflow));
    }

    #[test]
    fn printing_follows_at_percent() {
        let cases = [
            (0x90A, "0.09999", "9.999E-2"),
            (0x90A, "999999999.6", "999999999"),
            (0x90A, "-2147483647", "-2.14748365E9"),
            (0, "7.7", "7.699999999"),
            (0x2020A, "0.005", "0.00"),
            (0x2020A, "0.007", "0.01"),
            (0x2020A, "-0.0001", "-0.00"),
            (0x2020A, "1E9", "1000000000"),
            (0x2000A, "9.6", "10."),
            (0x1010A, "1000", "1.E3  "),
            (0x1030A, "0", "0.00E0  "),
        ];
        for (at_percent, number, expected) in cases {
            let mut text = Vec::new();
            NumberFormat::for_print(at_percent).write(real(number), &mut text);
            assert_eq!(String::from_utf8_lossy(&text), expected);
        }
    }

    #[test]
    fn whole_numbers_print_the_same_by_the_short_way() {
        let mut samples = Samples::new(4);
        for _ in 0..50_000 {
            let value = f64::from(samples.bits() >> (1 + samples.bits() % 31));
            let format = NumberFormat::for_print((samples.bits() % 11) as i32 * 256);
            let (mut short, mut long) = (Vec::new(), Vec::new());
            format.write(value, &mut short);
            format.round(value).write(&mut long);
            assert_eq!(short, long, "{value} {format:?}");
        }
    }
}
