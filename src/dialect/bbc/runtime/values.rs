//! Functions of numbers and strings that the VM has no operator for.

use super::{Basic, Error};
use crate::num::bbc::{self, Number, NumberFormat};
use crate::vm::{Call, Trap, Value};

pub(super) fn dynamic(number: Number) -> Value {
    match number {
        Number::Integer(value) => Value::Int(value),
        Number::Real(value) => Value::Real(value),
    }
}

/// VAL.
pub fn value_of(_: &mut Basic, call: &mut Call<'_>) -> Result<Value, Trap> {
    Ok(dynamic(bbc::value_of(call.text(0))?))
}

/// STR$.
pub fn decimal_text(basic: &mut Basic, call: &mut Call<'_>) -> Result<Vec<u8>, Trap> {
    let mut text = Vec::new();
    NumberFormat::for_str(basic.resident(call, b'@')).write(call.real(0), &mut text);
    Ok(text)
}

/// STR$~.
pub fn hex_text(_: &mut Basic, call: &mut Call<'_>) -> Result<Vec<u8>, Trap> {
    Ok(format!("{:X}", call.int(0)).into_bytes())
}

/// STRING$.
pub fn repeated(_: &mut Basic, call: &mut Call<'_>) -> Result<Vec<u8>, Trap> {
    let (count, text) = (usize::from(call.int(0) as u8), call.text(1));
    if count * text.len() > u8::MAX.into() {
        Err(Error::StringTooLong.into())
    } else {
        Ok(text.repeat(count))
    }
}

/// INSTR.
pub fn position_in(_: &mut Basic, call: &mut Call<'_>) -> Result<u32, Trap> {
    let (wanted, skipped) = (call.text(1), (call.int(2) as usize).saturating_sub(1));
    let found = call.text(0).get(skipped..).and_then(|text| match wanted {
        [] => Some(0),
        [first, ..] => text.windows(wanted.len()).position(|part| part[0] == *first && part == wanted),
    });
    Ok(found.map_or(0, |offset| (skipped + offset + 1) as u32))
}

/// RND with no argument.
pub fn random_bits(basic: &mut Basic, _: &mut Call<'_>) -> Result<i32, Trap> {
    Ok(basic.random.integer())
}

pub fn random(basic: &mut Basic, call: &mut Call<'_>) -> Result<Value, Trap> {
    Ok(dynamic(basic.random.with_argument(call.int(0))))
}
