//! The operating system's entries through which machine code uses files.

use super::Basic;
use super::files::{END_MARK, with_name};
use crate::dialect::bbc::os::Registers;
use crate::ir::BasicError;
use crate::machine::{DiskError, Machine, OpenMode};

pub const OSFIND: u16 = 0xFFCE;
pub const OSBPUT: u16 = 0xFFD4;
pub const OSBGET: u16 = 0xFFD7;
pub const OSARGS: u16 = 0xFFDA;
pub const OSFILE: u16 = 0xFFDD;

/// How OSARGS names the filing system.
const DISC_FILING_SYSTEM: u8 = 4;

pub fn bytes_up_to(machine: &Machine, start: u16, terminator: u8) -> Vec<u8> {
    let bytes = (0..255).map(|offset| machine.peek(start.wrapping_add(offset).into()));
    bytes.take_while(|&byte| byte != terminator).collect()
}

fn read_word(machine: &Machine, address: u16) -> u32 {
    u32::from_le_bytes([0, 1, 2, 3].map(|offset| machine.peek(address.wrapping_add(offset).into())))
}

pub fn write_bytes(machine: &mut Machine, start: u16, bytes: &[u8]) {
    (start..=u16::MAX).zip(bytes).for_each(|(address, &byte)| machine.write(address.into(), byte));
}

impl Basic {
    pub(super) fn serve_files(
        &mut self,
        machine: &mut Machine,
        entry: u16,
        registers: &mut Registers,
    ) -> Result<(), BasicError> {
        let Registers { a, x, y, .. } = *registers;
        let block = u16::from_le_bytes([x, y]);
        match (entry, a) {
            (OSFIND, 0) => self.channels.close(&mut machine.disk, y)?,
            (OSFIND, _) => {
                let mode = match a & 0xC0 {
                    0x80 => OpenMode::Create,
                    0xC0 => OpenMode::Update,
                    _ => OpenMode::Read,
                };
                let name = bytes_up_to(machine, block, b'\r');
                registers.a = self.channels.open(&mut machine.disk, &name, mode)?;
            }
            (OSBPUT, _) => self.channels.put(&mut machine.disk, y, &[a])?,
            (OSBGET, _) => {
                let byte = self.channels.get(&mut machine.disk, y)?;
                (registers.a, registers.carry) = (byte.unwrap_or(END_MARK), byte.is_none());
            }
            (OSARGS, 0) if y == 0 => registers.a = DISC_FILING_SYSTEM,
            (OSARGS, 0 | 2) if y != 0 => {
                let (position, length) = self.channels.measure(&mut machine.disk, y)?;
                write_bytes(machine, x.into(), &if a == 0 { position } else { length }.to_le_bytes());
            }
            (OSARGS, 1) if y != 0 => {
                let position = read_word(machine, x.into());
                self.channels.seek(&mut machine.disk, y, position)?;
            }
            (OSARGS, 0xFF) => with_name(b"an open file", |_| machine.disk.flush_all())?,
            (OSFILE, _) => registers.a = whole_file(machine, a, block)?.into(),
            _ => {}
        }
        Ok(())
    }
}

/// OSFILE. Says whether the file exists. The disk keeps no load addresses, so the block's is used.
fn whole_file(machine: &mut Machine, action: u8, block: u16) -> Result<bool, BasicError> {
    const SAVE: u8 = 0;
    const DELETE: u8 = 6;
    const LOAD: u8 = 0xFF;
    let [name, load, start, end] =
        [0, 2, 10, 14].map(|offset| read_word(machine, block.wrapping_add(offset)) as u16);
    let name = bytes_up_to(machine, name, b'\r');
    if action == SAVE {
        let bytes = machine.ram.get(start.into()..end.into()).unwrap_or_default();
        return with_name(&name, |name| machine.disk.write(name, bytes)).map(|()| true);
    }
    let contents = with_name(&name, |name| match machine.disk.read(name) {
        Err(DiskError::NotFound) if action != LOAD => Ok(None),
        read => read.map(Some),
    })?;
    let Some(contents) = contents else { return Ok(false) };
    write_bytes(machine, block.wrapping_add(10), &(contents.len() as u32).to_le_bytes());
    match action {
        LOAD => write_bytes(machine, load, &contents),
        DELETE => with_name(&name, |name| machine.disk.remove(name))?,
        _ => {}
    }
    Ok(true)
}
