//! The entries that machine code calls, OSBYTE and OSWORD among them.

use std::time::Duration;

use super::{Os, PAGE, keys};
use crate::dialect::point::Point;
use crate::ir::Fault;
use crate::machine::Machine;
use crate::vm::Trap;

/// OSBYTE calls from this number up read and write a variable, which lies this far into memory.
const FIRST_VARIABLE: u8 = 166;
const VARIABLES: usize = 0x0190;
const ESCAPE_DISABLED: usize = VARIABLES + 200;
const SOUND_SUPPRESSED: usize = VARIABLES + 210;
const ESCAPE_IS_A_CHARACTER: usize = VARIABLES + 229;

/// The BBC Micro's display runs at 50 Hz, and games take their speed from it.
const FIELD: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    ReadCharacter,
    WriteAscii,
    NewLine,
    WriteCharacter,
    Word,
    Byte,
    Command,
}

impl Entry {
    pub fn at(address: u16) -> Option<Self> {
        Some(match address {
            0xFFE0 => Self::ReadCharacter,
            0xFFE3 => Self::WriteAscii,
            0xFFE7 => Self::NewLine,
            0xFFEE => Self::WriteCharacter,
            0xFFF1 => Self::Word,
            0xFFF4 => Self::Byte,
            0xFFF7 => Self::Command,
            _ => return None,
        })
    }
}

/// The 6502's registers, as far as the operating system uses them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Registers {
    pub a: u8,
    pub x: u8,
    pub y: u8,
    pub carry: bool,
}

impl Registers {
    fn xy(self) -> u16 {
        u16::from_le_bytes([self.x, self.y])
    }

    fn set_xy(&mut self, value: u16) {
        [self.x, self.y] = value.to_le_bytes();
    }
}

pub(super) fn escape_is_enabled(machine: &Machine) -> bool {
    machine.ram[ESCAPE_DISABLED] & 1 == 0 && machine.ram[ESCAPE_IS_A_CHARACTER] == 0
}

pub(super) fn sound_is_enabled(machine: &Machine) -> bool {
    machine.ram[SOUND_SUPPRESSED] == 0
}

pub(super) fn reset_variables(machine: &mut Machine) {
    machine.ram[VARIABLES + usize::from(FIRST_VARIABLE)..VARIABLES + 256].fill(0);
}

/// The bytes from an address on, wrapping at the top of memory.
pub(super) fn bytes_at(machine: &Machine, address: u16) -> impl Iterator<Item = u8> {
    (0..=u16::MAX).map(move |offset| machine.ram[usize::from(address.wrapping_add(offset))])
}

pub(super) fn store(machine: &mut Machine, address: u16, bytes: &[u8]) {
    for (offset, &byte) in (0..=u16::MAX).zip(bytes) {
        machine.ram[usize::from(address.wrapping_add(offset))] = byte;
    }
}

impl Os {
    pub fn call(
        &mut self,
        machine: &mut Machine,
        entry: Entry,
        registers: &mut Registers,
    ) -> Result<(), Trap> {
        match entry {
            Entry::ReadCharacter => (registers.a, registers.carry) = (self.get(machine)?, false),
            Entry::WriteAscii if registers.a == b'\r' => self.new_line(machine),
            Entry::WriteAscii | Entry::WriteCharacter => self.write(machine, registers.a),
            Entry::NewLine => {
                self.new_line(machine);
                registers.a = b'\r';
            }
            Entry::Word => self.osword(machine, registers)?,
            Entry::Byte => self.osbyte(machine, registers)?,
            Entry::Command => {
                let line = bytes_at(machine, registers.xy()).take(255).take_while(|&byte| byte != b'\r');
                let line: Vec<u8> = line.collect();
                self.command(machine, &line)?;
            }
        }
        Ok(())
    }

    /// Calls that are not listed do nothing.
    pub(super) fn osbyte(&mut self, machine: &mut Machine, registers: &mut Registers) -> Result<(), Trap> {
        let Registers { a, x, y, .. } = *registers;
        match a {
            0 => registers.x = 1,
            9 => registers.x = std::mem::replace(&mut self.vdu.flash_periods.first, x),
            10 => registers.x = std::mem::replace(&mut self.vdu.flash_periods.second, x),
            15 | 21 => self.flush(machine, a, x),
            19 => {
                let into_field = Duration::from_nanos((machine.now().as_nanos() % FIELD.as_nanos()) as u64);
                self.sleep(machine, FIELD - into_field)?;
            }
            121 if x >= 128 => registers.x = x & if keys::is_held(machine, x & 127) { 0xFF } else { 0x7F },
            121 | 122 => {
                let first = if a == 121 { x } else { 16 };
                registers.x = (first..128).find(|&number| keys::is_held(machine, number)).unwrap_or(0xFF);
            }
            125 => return Err(Fault::Break.into()),
            126 => registers.x = 0,
            128 => registers.set_xy(self.adval(machine, x.into()) as u16),
            129 => {
                let result = self.inkey(machine, registers.xy().into())?;
                registers.set_xy(result as u16);
                registers.carry = result < 0;
            }
            130 => registers.set_xy(0xFFFF),
            131 => registers.set_xy(PAGE),
            132 => registers.set_xy(self.model.himem(self.vdu.mode().number)),
            133 => registers.set_xy(self.model.himem(x)),
            134 => (registers.x, registers.y) = self.cursor(),
            135 => {
                (registers.x, registers.y) = (self.vdu.character_at_cursor(machine), self.vdu.mode().number)
            }
            138 | 153 if x == 0 => machine.keyboard.type_key(keys::key_for(y)),
            145 if x == 0 => match self.inkey(machine, 0)? {
                -1 => registers.carry = true,
                code => (registers.y, registers.carry) = (code as u8, false),
            },
            FIRST_VARIABLE.. => {
                let address = VARIABLES + usize::from(a);
                (registers.x, registers.y) = (machine.ram[address], machine.ram[address + 1]);
                machine.ram[address] = registers.x & y ^ x;
            }
            _ => {}
        }
        Ok(())
    }

    /// Call 21 empties one buffer, and 15 either the keyboard's or all. Keys that were piped in were
    /// meant to be read, so only those that have steered a game are dropped.
    fn flush(&mut self, machine: &mut Machine, call: u8, buffer: u8) {
        match (call, buffer) {
            (21, 4..=7) => self.sound.flush(machine, buffer.into()),
            (21, 1..) => {}
            _ => machine.keyboard.drop_steering_keys(),
        }
        if (call, buffer) == (15, 0) {
            self.sound.silence(machine);
        }
    }

    fn osword(&mut self, machine: &mut Machine, registers: &mut Registers) -> Result<(), Trap> {
        let address = registers.xy();
        let block: [u8; 14] =
            std::array::from_fn(|index| machine.ram[(usize::from(address) + index) & 0xFFFF]);
        let word = |index: usize| i32::from(i16::from_le_bytes([block[index], block[index + 1]]));
        let reply =
            |machine: &mut Machine, offset, bytes: &[u8]| store(machine, address.wrapping_add(offset), bytes);
        match registers.a {
            0 => {
                let mut line = self.read_line_of(machine, block[2].into())?;
                line.retain(|code| (block[3]..=block[4]).contains(code));
                (registers.y, registers.carry) = (line.len() as u8, false);
                line.push(b'\r');
                store(machine, word(0) as u16, &line);
            }
            call @ (1 | 3) => {
                let time = self.clocks[usize::from(call / 2)].read(machine);
                reply(machine, 0, &time.to_le_bytes()[..5]);
            }
            call @ (2 | 4) => {
                let time = block[..5].iter().rfold(0, |time, &byte| time << 8 | i64::from(byte));
                self.clocks[usize::from(call / 4)].set(machine, time);
            }
            5 => reply(machine, 4, &[machine.ram[usize::from(word(0) as u16)]]),
            6 => store(machine, word(0) as u16, &block[4..5]),
            7 => self.sound(machine, [0, 2, 4, 6].map(word))?,
            8 => self.envelope(block),
            9 => {
                let colour = self.point(machine, word(0), word(2));
                reply(machine, 4, &[colour as u8]);
            }
            10 => reply(machine, 1, &self.vdu.glyph(machine, block[0])),
            11 => reply(machine, 1, &[self.vdu.physical_colour(block[0]), 0, 0, 0]),
            12 => self.print(machine, &[19, block[0], block[1], 0, 0, 0]),
            13 => {
                let words = self
                    .vdu
                    .last_points()
                    .map(|Point { x, y }| [x, y].map(|part| (part as i16).to_le_bytes()));
                reply(machine, 0, words.as_flattened().as_flattened());
            }
            _ => {}
        }
        Ok(())
    }
}
