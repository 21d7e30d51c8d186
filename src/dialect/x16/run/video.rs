//! Screen modes, and reaching video memory.

use super::{Outcome, drawing};
use crate::dialect::x16::System;
use crate::dialect::x16::error::{Message, byte, up_to};
use crate::machine::{Machine, Rgb};
use crate::vm::{Call, Core};

pub const FONT: u32 = 0x0F800;
const HIGHEST_ADDRESS: i32 = 0x1FFFF;

const ADDRESS: u32 = 0x9F20;
const DATA: u32 = 0x9F23;
const CONTROL: u32 = 0x9F25;
pub const VIDEO: u32 = 0x9F29;
const HORIZONTAL_SCALE: u32 = 0x9F2A;
const VERTICAL_SCALE: u32 = 0x9F2B;
/// In the second page of the composer's registers.
const VERTICAL_STOP: u32 = 0x9F2C;
const LAYERS: [u32; 2] = [0x9F2D, 0x9F34];
const LAST_LAYER_REGISTER: u32 = 0x9F3A;

const STEP_BY_ONE: u8 = 0x10;
const SECOND_PAGE: u8 = 2;
const SCREEN_ROWS: u8 = 240;

/// A mode as its 32-bit word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode(u32);

impl Mode {
    pub const TEXT: Self = Self(0x2000_6000);
    const STANDARD: [Self; 4] = [Self::TEXT, Self(0x2500_6000), Self(0x2A00_6000), Self(0x1500_6007)];
    const ENABLES: u32 = 0x7000_0000;
    const LARGE_TILES: u8 = 0x08;

    /// Whether layer 0 is the bitmap that the drawing commands work on.
    pub fn has_canvas(self) -> bool {
        self.0 & 0x1F00_00F7 == 0x1500_0007
    }
}

pub fn mode(system: &mut System, call: &mut Call<'_>) -> Outcome {
    let word = call.int(0) as u32;
    let mode =
        if word & Mode::ENABLES == 0 { Mode::STANDARD.get(word as usize).copied() } else { Some(Mode(word)) };
    let hint = "the modes are 0 to 3, and whole mode words such as &20006000";
    set_mode(system, call, mode.ok_or_else(|| Message::IllegalValue.hint(hint))?);
    Ok(())
}

pub fn set_mode(system: &mut System, core: &mut Core, mode: Mode) {
    let machine = &mut core.machine;
    let [layer_0, layer_1, _, general] = mode.0.to_le_bytes();
    // Below the canvas the bitmap runs on into the palette and the sprite table.
    if mode.has_canvas() || system.mode.has_canvas() {
        machine.write(CONTROL, SECOND_PAGE);
        machine.write(VERTICAL_STOP, if mode.has_canvas() { drawing::HEIGHT as u8 } else { SCREEN_ROWS });
    }
    machine.write(CONTROL, 0);
    (VIDEO..=LAST_LAYER_REGISTER).for_each(|register| machine.write(register, 0));
    machine.write(VIDEO, (general & 0x70) + 1);
    machine.write(HORIZONTAL_SCALE, 128 >> (general & 3));
    machine.write(VERTICAL_SCALE, 128 >> (general >> 2 & 3));
    for (config, (byte, tiles)) in LAYERS.into_iter().zip([(layer_0, drawing::CANVAS), (layer_1, FONT)]) {
        machine.write(config, byte & !Mode::LARGE_TILES);
        machine.write(config + 2, (tiles / 512) as u8 + if byte & Mode::LARGE_TILES == 0 { 0 } else { 3 });
    }
    system.mode = mode;
    drawing::reset(system, core);
}

/// Aims the selected port at an address, and gives that port's data register.
fn aim(machine: &mut Machine, address: i32) -> Outcome<u32> {
    let [low, middle, high, _] = up_to(address, HIGHEST_ADDRESS, "a video address")?.to_le_bytes();
    (ADDRESS..)
        .zip([low, middle, high | STEP_BY_ONE])
        .for_each(|(register, byte)| machine.write(register, byte));
    Ok(DATA + u32::from(machine.peek(CONTROL) & 1))
}

/// `vpeek` and `vdeek`.
pub fn read<const BYTES: usize>(_: &mut System, call: &mut Call<'_>) -> Outcome<u32> {
    let address = call.int(0);
    let data = aim(&mut call.machine, address)?;
    Ok((0..BYTES).map(|index| u32::from(call.machine.read(data)) << (8 * index)).sum())
}

/// `vpoke` and `vdoke`.
pub fn write<const BYTES: usize>(_: &mut System, call: &mut Call<'_>) -> Outcome {
    let (address, value) = (call.int(0), call.int(1));
    let data = aim(&mut call.machine, address)?;
    value.to_le_bytes()[..BYTES].iter().for_each(|&byte| call.machine.write(data, byte));
    Ok(())
}

pub fn palette(_: &mut System, call: &mut Call<'_>) -> Outcome {
    let (entry, rgb) = (byte(call.int(0), "a palette entry")?, call.int(1));
    call.machine.vera.set_colour(entry, Rgb::new(rgb as u16));
    Ok(())
}

/// `image`.
pub fn define_glyphs(_: &mut System, call: &mut Call<'_>) -> Outcome {
    let start = FONT + u32::from(byte(call.int(0), "a character's code")?) * 8;
    for (address, index) in (start..).zip(1..call.argument_count()) {
        let row = byte(call.int(index), "a glyph's row")?;
        call.machine.vera.write_vram(address, row);
    }
    Ok(())
}
