//! File channels, as Acorn's disc filing system has them.

use super::{Basic, Error};
use crate::dialect::bbc::os::disk_error;
use crate::dialect::listing::row_from_bytes;
use crate::ir::BasicError;
use crate::machine::{Disk, DiskError, FileId, OpenMode};
use crate::num::RealFormat;
use crate::num::bbc::Bbc;
use crate::vm::{Call, Trap, Value};

const FIRST_CHANNEL: u8 = 0x11;
const CHANNEL_COUNT: usize = 5;

/// What the first read past a file's end gives.
pub(super) const END_MARK: u8 = 254;

/// The byte that starts each kind of record.
const TEXT_RECORD: u8 = 0x00;
const INTEGER_RECORD: u8 = 0x40;
const REAL_RECORD: u8 = 0xFF;

#[derive(Clone, Copy, Debug)]
struct Channel {
    file: FileId,
    /// A read has met the end, and another is an error.
    exhausted: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Channels([Option<Channel>; CHANNEL_COUNT]);

fn refused(why: DiskError) -> BasicError {
    disk_error("the open file", &why)
}

/// Does something to the file with this name, and names it in any error.
pub(super) fn with_name<T>(
    name: &[u8],
    act: impl FnOnce(&str) -> Result<T, DiskError>,
) -> Result<T, BasicError> {
    let name = row_from_bytes(name.trim_ascii());
    act(&name).map_err(|why| disk_error(&name, &why))
}

impl Channels {
    fn slot(&mut self, number: u8) -> Option<&mut Option<Channel>> {
        self.0.get_mut(usize::from(number.checked_sub(FIRST_CHANNEL)?))
    }

    fn channel(&mut self, number: u8) -> Result<&mut Channel, Error> {
        self.slot(number).and_then(Option::as_mut).ok_or(Error::Channel)
    }

    /// Gives the channel, or 0 if the file is absent.
    pub fn open(&mut self, disk: &mut Disk, name: &[u8], mode: OpenMode) -> Result<u8, BasicError> {
        let index = self.0.iter().position(Option::is_none).ok_or(Error::TooManyOpen)?;
        let file = with_name(name, |name| match disk.open(name, mode) {
            Err(DiskError::NotFound) if mode != OpenMode::Create => Ok(None),
            opened => opened.map(Some),
        })?;
        self.0[index] = file.map(|file| Channel { file, exhausted: false });
        Ok(file.map_or(0, |_| FIRST_CHANNEL + index as u8))
    }

    /// Channel 0 stands for them all.
    pub fn close(&mut self, disk: &mut Disk, number: u8) -> Result<(), BasicError> {
        if number == 0 {
            *self = Self::default();
            return disk.close_all().map_err(refused);
        }
        disk.close(self.slot(number).and_then(Option::take).ok_or(Error::Channel)?.file).map_err(refused)
    }

    /// `None` the first time that the end is met.
    pub fn get(&mut self, disk: &mut Disk, number: u8) -> Result<Option<u8>, BasicError> {
        let channel = self.channel(number)?;
        let byte = disk.file(channel.file).map_err(refused)?.read_byte();
        if std::mem::replace(&mut channel.exhausted, byte.is_none()) && byte.is_none() {
            return Err(Error::EndOfFile.into());
        }
        Ok(byte)
    }

    pub fn put(&mut self, disk: &mut Disk, number: u8, bytes: &[u8]) -> Result<(), BasicError> {
        disk.file(self.channel(number)?.file).and_then(|file| file.write(bytes)).map_err(refused)
    }

    /// PTR# and EXT#.
    pub fn measure(&mut self, disk: &mut Disk, number: u8) -> Result<(u32, u32), BasicError> {
        let file = disk.file(self.channel(number)?.file).map_err(refused)?;
        Ok((file.position() as u32, file.length() as u32))
    }

    pub fn seek(&mut self, disk: &mut Disk, number: u8, position: u32) -> Result<(), BasicError> {
        let channel = self.channel(number)?;
        channel.exhausted = false;
        match disk.file(channel.file).and_then(|file| file.seek(position as usize)) {
            Err(DiskError::ReadOnly) => Err(Error::EndOfFile.into()),
            moved => moved.map_err(refused),
        }
    }
}

pub fn open(basic: &mut Basic, call: &mut Call<'_>, mode: OpenMode) -> Result<u32, Trap> {
    let name = call.text(0);
    Ok(basic.channels.open(&mut call.machine.disk, name, mode)?.into())
}

/// The disk, and the channel that is the first argument.
fn channel_of<'a>(call: &'a mut Call<'_>) -> (&'a mut Disk, u8) {
    let number = call.int(0) as u8;
    (&mut call.machine.disk, number)
}

pub fn close(basic: &mut Basic, call: &mut Call<'_>) -> Result<(), Trap> {
    let (disk, channel) = channel_of(call);
    Ok(basic.channels.close(disk, channel)?)
}

pub fn get_byte(basic: &mut Basic, call: &mut Call<'_>) -> Result<u32, Trap> {
    let (disk, channel) = channel_of(call);
    Ok(basic.channels.get(disk, channel)?.unwrap_or(END_MARK).into())
}

pub fn put_byte(basic: &mut Basic, call: &mut Call<'_>) -> Result<(), Trap> {
    let (byte, (disk, channel)) = (call.int(1) as u8, channel_of(call));
    Ok(basic.channels.put(disk, channel, &[byte])?)
}

pub fn pointer(basic: &mut Basic, call: &mut Call<'_>) -> Result<u32, Trap> {
    let (disk, channel) = channel_of(call);
    Ok(basic.channels.measure(disk, channel)?.0)
}

pub fn extent(basic: &mut Basic, call: &mut Call<'_>) -> Result<u32, Trap> {
    let (disk, channel) = channel_of(call);
    Ok(basic.channels.measure(disk, channel)?.1)
}

pub fn at_end(basic: &mut Basic, call: &mut Call<'_>) -> Result<bool, Trap> {
    Ok(pointer(basic, call)? >= extent(basic, call)?)
}

pub fn set_pointer(basic: &mut Basic, call: &mut Call<'_>) -> Result<(), Trap> {
    let (position, (disk, channel)) = (call.int(1) as u32, channel_of(call));
    Ok(basic.channels.seek(disk, channel, position)?)
}

/// PRINT#. Every value is written from its last byte in memory to its first.
pub fn write_record(basic: &mut Basic, call: &mut Call<'_>) -> Result<(), Trap> {
    let mut record = match call.value(1) {
        Value::Int(value) => [&value.to_le_bytes()[..], &[INTEGER_RECORD]].concat(),
        Value::Real(value) => {
            let mut bytes = vec![REAL_RECORD; Bbc::SIZE + 1];
            Bbc::pack(value, &mut bytes[..Bbc::SIZE]);
            bytes
        }
        Value::Text(text) => [&text[..], &[text.len() as u8, TEXT_RECORD]].concat(),
    };
    record.reverse();
    let (disk, channel) = channel_of(call);
    Ok(basic.channels.put(disk, channel, &record)?)
}

/// INPUT#.
pub fn read_record(basic: &mut Basic, call: &mut Call<'_>) -> Result<Value, Trap> {
    let (disk, channel) = channel_of(call);
    let mut take = |count: usize| -> Result<Vec<u8>, BasicError> {
        let next = |_| Ok(basic.channels.get(disk, channel)?.unwrap_or(END_MARK));
        Ok((0..count).map(next).collect::<Result<Vec<u8>, BasicError>>()?.into_iter().rev().collect())
    };
    Ok(match take(1)?[0] {
        TEXT_RECORD => {
            let length = take(1)?[0];
            Value::Text(take(length.into())?)
        }
        0x80.. => Value::Real(Bbc::unpack(&take(Bbc::SIZE)?)),
        _ => Value::Int(take(4)?.into_iter().rev().fold(0, |value, byte| value << 8 | i32::from(byte))),
    })
}
