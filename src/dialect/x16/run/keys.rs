//! Typed keys and lines.

use super::{Outcome, numbers};
use crate::dialect::x16::System;
use crate::machine::{Keyboard, LineRules};
use crate::vm::{Call, Trap, Wait};

const INPUT_RULES: LineRules = LineRules { max_length: 32, keeps_leading_spaces: true };
const BACKSPACE: u8 = 8;

pub fn next_code(keyboard: &mut Keyboard) -> Option<u8> {
    std::iter::from_fn(|| keyboard.next_code()).find(|&code| matches!(code, BACKSPACE | b'\r' | b' '..))
}

pub fn get(_: &mut System, call: &mut Call<'_>) -> Outcome<u32> {
    Ok(next_code(&mut call.machine.keyboard).ok_or(Trap::Wait(Wait::Key))?.into())
}

pub fn inkey(_: &mut System, call: &mut Call<'_>) -> Outcome<u32> {
    Ok(next_code(&mut call.machine.keyboard).unwrap_or(0).into())
}

pub fn inkey_text(_: &mut System, call: &mut Call<'_>) -> Outcome<Vec<u8>> {
    Ok(next_code(&mut call.machine.keyboard).into_iter().collect())
}

/// `break`.
pub fn allow_break(system: &mut System, call: &mut Call<'_>) -> Outcome {
    system.break_allowed = call.int(0) != 0;
    Ok(())
}

/// Asks for lines until `accept` makes something of one.
fn input<T>(system: &mut System, call: &mut Call<'_>, accept: impl Fn(Vec<u8>) -> Option<T>) -> Outcome<T> {
    if !call.is_resumed() {
        system.screen.print(call, b"?");
    }
    let line = call.machine.read_line(INPUT_RULES).ok_or(Trap::Wait(Wait::Key))?;
    accept(line).ok_or_else(|| {
        system.screen.print(call, b"?");
        Trap::Again
    })
}

pub fn input_text(system: &mut System, call: &mut Call<'_>) -> Outcome<Vec<u8>> {
    input(system, call, Some)
}

pub fn input_integer(system: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    input(system, call, |line| numbers::read_integer(&line, 10))
}

pub fn input_float(system: &mut System, call: &mut Call<'_>) -> Outcome<f64> {
    input(system, call, |line| Some(numbers::as_float(&numbers::read_number(&line)?.ok()?)))
}
