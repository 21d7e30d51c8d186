//! Numbers to and from text, random numbers, and the arithmetic that the VM has no instruction for.

use std::cmp::Ordering;

use super::Outcome;
use crate::dialect::x16::error::{Message, float_for_integer};
use crate::dialect::x16::token::value_of;
use crate::dialect::x16::{System, cost};
use crate::ir::BasicError;
use crate::num::x16::{self as float, X16Float};
use crate::num::{MathError, RealFormat};
use crate::vm::{Call, Value};

/// An operator that works differently on two integers than on floats.
#[derive(Clone, Copy, Debug)]
pub enum Product {
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl Product {
    /// Applies it to two numbers whose types were not known until now.
    pub fn apply(self, call: &Call<'_>) -> Outcome<Value> {
        let (left, right) = (call.value(0), call.value(1));
        if let (&Value::Int(left), &Value::Int(right)) = (&left, &right) {
            return Ok(Value::Int(self.of_integers(left, right)?));
        }
        let operate = match self {
            Self::Multiply => X16Float::multiply,
            Self::Divide => X16Float::divide,
            Self::Remainder => float::remainder,
            Self::Power => float::power,
        };
        Ok(Value::Real(operate(as_float(&left), as_float(&right))?))
    }

    fn of_integers(self, left: i32, right: i32) -> Result<i32, MathError> {
        Ok(match (self, left, right) {
            (Self::Multiply, ..) => left.wrapping_mul(right),
            (Self::Divide | Self::Remainder, _, 0) | (Self::Power, 0, ..0) => {
                return Err(MathError::DivideByZero);
            }
            (Self::Divide, ..) => left.wrapping_div(right),
            (Self::Remainder, ..) => left.wrapping_rem(right),
            (Self::Power, _, 0..) | (Self::Power, -1 | 1, _) => left.wrapping_pow(right.unsigned_abs()),
            (Self::Power, ..) => 0,
        })
    }
}

pub fn as_float(number: &Value) -> f64 {
    match *number {
        Value::Int(value) => value.into(),
        Value::Real(value) => value,
        Value::Text(_) => 0.0,
    }
}

pub fn integer_power(_: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    Ok(Product::Power.of_integers(call.int(0), call.int(1))?)
}

pub fn require_integer(_: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    match call.value(0) {
        Value::Int(value) => Ok(value),
        _ => Err(float_for_integer().into()),
    }
}

/// The least or the greatest number, which is a float if any is.
pub fn extreme(call: &Call<'_>, wanted: Ordering) -> Value {
    let values = || (0..call.argument_count()).map(|index| call.value(index));
    let better = |best: f64, other: f64| if other.total_cmp(&best) == wanted { other } else { best };
    let best = values().map(|value| as_float(&value)).reduce(better).unwrap_or(0.0);
    if values().all(|value| matches!(value, Value::Int(_))) {
        Value::Int(best as i32)
    } else {
        Value::Real(best)
    }
}

pub fn extreme_text(call: &Call<'_>, wanted: Ordering) -> Vec<u8> {
    let texts = (0..call.argument_count()).map(|index| call.text(index));
    texts
        .reduce(|best, other| if other.cmp(best) == wanted { other } else { best })
        .unwrap_or_default()
        .to_vec()
}

/// Steps the original's shift register.
pub fn random(system: &mut System, _: &mut Call<'_>) -> Outcome<u32> {
    let state = system.random;
    let (state, shifts) = if state & 0xFF == 0 { (state | 0xAA, 256) } else { (state, 7) };
    system.random = (0..shifts).fold(state, |state, _| (state << 1) ^ ((state >> 31) * 0xC5));
    Ok(system.random)
}

/// The first argument in decimal.
pub fn decimal(call: &mut Call<'_>) -> String {
    let digits = match call.value(0) {
        Value::Int(value) => value.to_string(),
        number => float::format(as_float(&number)),
    };
    call.charge_cycles(cost::DIGIT * digits.len() as u64);
    digits
}

pub fn str(_: &mut System, call: &mut Call<'_>) -> Outcome<Vec<u8>> {
    Ok(decimal(call).into_bytes())
}

pub fn str_in_base(system: &mut System, call: &mut Call<'_>) -> Outcome<Vec<u8>> {
    let base = base(call.int(1))?;
    if base == 10 {
        return str(system, call);
    }
    let quotients =
        std::iter::successors(Some(call.int(0) as u32), |&rest| (rest >= base).then(|| rest / base));
    let mut digits: Vec<u8> = quotients.map(|rest| b"0123456789ABCDEF"[(rest % base) as usize]).collect();
    digits.reverse();
    call.charge_cycles(cost::DIGIT * digits.len() as u64);
    Ok(digits)
}

fn base(base: i32) -> Result<u32, BasicError> {
    match base {
        2..=16 => Ok(base as u32),
        _ => Err(Message::IllegalValue.hint(format!("a base must be from 2 to 16, but it is {base}"))),
    }
}

fn split_sign(text: &[u8]) -> (i32, &[u8]) {
    text.strip_prefix(b"-").map_or((1, text), |rest| (-1, rest))
}

pub fn read_integer(text: &[u8], base: u32) -> Option<i32> {
    let (sign, digits) = split_sign(text);
    let valid = !digits.is_empty() && digits.iter().all(|&digit| char::from(digit).is_digit(base));
    valid.then(|| (value_of(digits, base) as i32).wrapping_mul(sign))
}

/// An integer or a float constant, with an optional minus sign.
pub fn read_number(text: &[u8]) -> Option<Result<Value, MathError>> {
    let (sign, digits) = split_sign(text);
    let integer = read_integer(text, 10).map(|value| Ok(Value::Int(value)));
    integer.or_else(|| Some(float::read(digits)?.map(|value| Value::Real(value * f64::from(sign) + 0.0))))
}

pub fn val(_: &mut System, call: &mut Call<'_>) -> Outcome<Value> {
    Ok(read_number(call.text(0)).transpose()?.unwrap_or(Value::Int(0)))
}

pub fn val_in_base(_: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    Ok(read_integer(call.text(0), base(call.int(1))?).unwrap_or(0))
}

pub fn isval(_: &mut System, call: &mut Call<'_>) -> Outcome<bool> {
    Ok(match call.argument_count() {
        1 => matches!(read_number(call.text(0)), Some(Ok(_))),
        _ => read_integer(call.text(0), base(call.int(1))?).is_some(),
    })
}
