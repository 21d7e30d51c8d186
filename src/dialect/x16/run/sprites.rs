//! The `sprite` command and the functions on sprites.

use super::{Outcome, video};
use crate::dialect::x16::System;
use crate::dialect::x16::error::{byte, up_to};
use crate::dialect::x16::vram::{IMAGE_ALIGNMENT, IMAGE_COUNT, ImageFormat};
use crate::ir::BasicError;
use crate::machine::Machine;
use crate::machine::vera::{SPRITE_COUNT, SPRITES};
use crate::vm::Call;

const SPRITES_ON: u8 = 0x40;

/// In a sprite's seventh byte.
const FLIP_BITS: u8 = 0x03;
const IN_FRONT: u8 = 0x0C;

/// An entry of the table that `vload` fills.
#[derive(Clone, Copy, Debug, Default)]
pub struct Image {
    pub address: u32,
    pub format: ImageFormat,
}

/// The index of an image in that table.
pub fn image_index(number: i32) -> Result<usize, BasicError> {
    Ok(up_to(number, IMAGE_COUNT as i32 - 1, "an image's number")? as usize)
}

/// A sprite, known by where its attributes are.
#[derive(Clone, Copy, Debug)]
pub struct Sprite(u32);

#[derive(Clone, Copy)]
enum Axis {
    Across,
    Down,
}

const AXES: [Axis; 2] = [Axis::Across, Axis::Down];

impl Sprite {
    pub const FIRST: Self = Self(SPRITES);

    fn numbered(number: i32) -> Result<Self, BasicError> {
        Ok(Self(SPRITES + 8 * up_to(number, SPRITE_COUNT as i32 - 1, "a sprite's number")?))
    }

    fn attribute(self, machine: &Machine, offset: u32) -> u8 {
        machine.vera.read_vram(self.0 + offset)
    }

    fn half_size(self, machine: &Machine, axis: Axis) -> i32 {
        4 << (self.attribute(machine, 7) >> (4 + 2 * axis as u8) & 3)
    }

    fn centre(self, machine: &Machine, axis: Axis) -> i32 {
        let corner =
            i16::from_le_bytes([2, 3].map(|offset| self.attribute(machine, offset + 2 * axis as u32)));
        i32::from(corner) + self.half_size(machine, axis)
    }

    /// The centre as programs read it, which is a signed number of 12 bits.
    fn position(self, machine: &Machine, axis: Axis) -> i32 {
        self.centre(machine, axis) << 20 >> 20
    }

    fn set_centre(self, machine: &mut Machine, centre: [i32; 2]) {
        for (axis, centre) in AXES.into_iter().zip(centre) {
            let corner = centre.wrapping_sub(self.half_size(machine, axis)) as u16;
            machine.vera.write_vram_bytes(self.0 + 2 + 2 * axis as u32, &corner.to_le_bytes());
        }
    }

    fn set_flags(self, machine: &mut Machine, mask: u8, flags: u8) {
        let changed = self.attribute(machine, 6) & !mask | flags & mask;
        machine.vera.write_vram_bytes(self.0 + 6, &[changed]);
    }
}

pub fn clear(_: &mut System, call: &mut Call<'_>) -> Outcome {
    call.machine.vera.write_vram_bytes(SPRITES, &[0; SPRITE_COUNT * 8]);
    call.spend(SPRITE_COUNT as u64 * 8);
    Ok(())
}

pub fn enable(_: &mut System, call: &mut Call<'_>) -> Outcome {
    let others = call.machine.peek(video::VIDEO) & !SPRITES_ON;
    let enabled = if call.int(0) == 0 { 0 } else { SPRITES_ON };
    call.machine.write(video::VIDEO, others | enabled);
    Ok(())
}

pub fn select(system: &mut System, call: &mut Call<'_>) -> Outcome {
    system.sprite = Sprite::numbered(call.int(0))?;
    Ok(())
}

pub fn set_image(system: &mut System, call: &mut Call<'_>) -> Outcome {
    let Image { address, format } = system.images[image_index(call.int(0))?];
    let (sprite, machine) = (system.sprite, &mut call.machine);
    let centre = AXES.map(|axis| sprite.centre(machine, axis));
    let (depth, palette_offset) = if format.is_eight_bit() { (0x8000, 0) } else { (0, 15) };
    machine.vera.write_vram_bytes(sprite.0, &((address / IMAGE_ALIGNMENT) as u16 | depth).to_le_bytes());
    machine.vera.write_vram_bytes(sprite.0 + 7, &[format.size_bits() | palette_offset]);
    sprite.set_flags(machine, IN_FRONT, IN_FRONT);
    sprite.set_centre(machine, centre);
    Ok(())
}

pub fn flip(system: &mut System, call: &mut Call<'_>) -> Outcome {
    let flags = byte(call.int(0), "a flip")?;
    system.sprite.set_flags(&mut call.machine, FLIP_BITS, flags);
    Ok(())
}

pub fn show(system: &mut System, call: &mut Call<'_>) -> Outcome {
    let depth = if call.int(0) == 0 { 0 } else { IN_FRONT };
    system.sprite.set_flags(&mut call.machine, IN_FRONT, depth);
    Ok(())
}

pub fn move_to(system: &mut System, call: &mut Call<'_>) -> Outcome {
    let centre = [call.int(0), call.int(1)];
    system.sprite.set_centre(&mut call.machine, centre);
    Ok(())
}

pub fn x(_: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    Ok(Sprite::numbered(call.int(0))?.position(&call.machine, Axis::Across))
}

pub fn y(_: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    Ok(Sprite::numbered(call.int(0))?.position(&call.machine, Axis::Down))
}

pub fn hit(_: &mut System, call: &mut Call<'_>) -> Outcome<bool> {
    let (first, second) = (Sprite::numbered(call.int(0))?, Sprite::numbered(call.int(1))?);
    let machine = &call.machine;
    Ok(AXES.into_iter().all(|axis| {
        let range = match call.int(2) {
            0 => first.half_size(machine, axis) + second.half_size(machine, axis),
            given => given,
        };
        (first.position(machine, axis) - second.position(machine, axis)).abs() < range
    }))
}
