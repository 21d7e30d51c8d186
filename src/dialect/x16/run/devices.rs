//! The timer, the calendar and the joysticks.

use super::Outcome;
use crate::dialect::x16::System;
use crate::dialect::x16::error::{Message, up_to};
use crate::ir::IntFormat;
use crate::machine::{Joystick, Key, Keyboard};
use crate::vm::Call;

/// Where Start, Select, B and A are among a [`Joystick`]'s buttons.
const BUTTONS: [usize; 4] = [2, 3, 0, 1];

pub fn timer(_: &mut System, call: &mut Call<'_>) -> Outcome<u32> {
    call.machine.note_idle_poll();
    Ok(call.machine.frames() as u32)
}

pub fn event(system: &mut System, call: &mut Call<'_>) -> Outcome<bool> {
    let (address, rate) = (call.int(0) as u32, up_to(call.int(1), i16::MAX.into(), "a rate")? as u16);
    let (value, now) = (call.peek_int(address, IntFormat::I32), timer(system, call)? as u16);
    let due = value as u16;
    let fires = value >= 0 && due != 0 && (due.wrapping_sub(now) as i16) < 0;
    if fires || value >= 0 && due == 0 {
        call.write_int(address, IntFormat::U16, now.wrapping_add(rate).max(1).into());
    }
    Ok(fires)
}

pub fn clock(_: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    let part = up_to(call.int(0), 5, "a part of the date")? as usize;
    call.machine.note_idle_poll();
    let now = call.machine.calendar();
    let small_parts = [now.month(), now.day(), now.hour(), now.minute(), now.second()];
    Ok(part.checked_sub(1).map_or(i32::from(now.year()) - 1900, |index| small_parts[index].into()))
}

/// Device 0 is the machine's joystick. Device 1, for a second player, is W, A, S and D, with Q and E.
fn joystick(keyboard: &mut Keyboard, device: i32) -> Joystick {
    if device == 0 {
        return keyboard.joystick();
    }
    let [up, left, down, right, b, a] =
        ['w', 'a', 's', 'd', 'q', 'e'].map(|key| keyboard.is_held(Key::Char(key)) && device == 1);
    Joystick {
        x: i8::from(right) - i8::from(left),
        y: i8::from(down) - i8::from(up),
        buttons: [b, a, false, false],
    }
}

pub fn joystick_x(_: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    let device = call.int(0);
    Ok(joystick(&mut call.machine.keyboard, device).x.into())
}

pub fn joystick_y(_: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    let device = call.int(0);
    Ok(joystick(&mut call.machine.keyboard, device).y.into())
}

pub fn joystick_button(_: &mut System, call: &mut Call<'_>) -> Outcome<bool> {
    let (device, button) = (call.int(0), BUTTONS.get(call.int(1) as usize));
    let button = button.ok_or_else(|| Message::Hardware.hint("the buttons are 0 to 3"))?;
    Ok(joystick(&mut call.machine.keyboard, device).buttons[*button])
}
