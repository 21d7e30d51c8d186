//! OPEN, CLOSE and EOF, and the reading of other programs.

use super::errors::Code;
use super::{State, strings};
use crate::dialect::aqb::syntax::tree::FileMode;
use crate::dialect::listing::row_from_bytes;
use crate::dialect::{Listing, source};
use crate::ir::BasicError;
use crate::machine::{Disk, DiskError, FileId, OpenMode};
use crate::vm::{Call, Trap, Value};

const MAX_NUMBER: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Read,
    Write,
}

/// The open files, from number 1 on.
#[derive(Clone, Debug, Default)]
pub struct Files([Option<(FileId, FileMode)>; MAX_NUMBER]);

impl Files {
    fn slot(&mut self, number: i32) -> Result<&mut Option<(FileId, FileMode)>, BasicError> {
        let slot = self.0.get_mut((number as usize).wrapping_sub(1));
        slot.ok_or_else(|| Code::BAD_FILE_NUMBER.because(format!("file numbers run from 1 to {MAX_NUMBER}")))
    }

    fn opened(&mut self, number: i32) -> Result<(FileId, FileMode), BasicError> {
        self.slot(number)?.ok_or_else(|| Code::BAD_FILE_NUMBER.because(format!("file #{number} is not open")))
    }

    pub fn id(&mut self, number: i32, purpose: Use) -> Result<FileId, BasicError> {
        let only =
            |allowed| Err(Code::BAD_FILE_MODE.because(format!("file #{number} is open only for {allowed}")));
        match (self.opened(number)?, purpose) {
            ((_, FileMode::Input), Use::Write) => only("reading"),
            ((_, FileMode::Output | FileMode::Append), Use::Read) => only("writing"),
            ((id, _), _) => Ok(id),
        }
    }

    pub fn close_all(&mut self, disk: &mut Disk) -> Result<(), DiskError> {
        *self = Self::default();
        disk.close_all()
    }
}

pub fn failure(error: DiskError) -> BasicError {
    Code::INPUT_OUTPUT.because(format!("the file cannot be written: {error}"))
}

/// The program's own folder, which the Amiga calls `PROGDIR:`, is the disk.
fn name_on_disk(name: &[u8]) -> String {
    let is_prefixed = name.get(..8).is_some_and(|prefix| prefix.eq_ignore_ascii_case(b"PROGDIR:"));
    row_from_bytes(&name[if is_prefixed { 8 } else { 0 }..])
}

pub fn open(state: &mut State, call: &mut Call<'_>, mode: FileMode) -> Result<(), Trap> {
    let (name, number) = (name_on_disk(strings::argument(call, 0)), call.int(1));
    let slot = state.files.slot(number)?;
    if slot.is_some() {
        return Err(Code::BAD_FILE_NUMBER.because(format!("file #{number} is open already")).into());
    }
    let on_disk = match mode {
        FileMode::Input => OpenMode::Read,
        FileMode::Output => OpenMode::Create,
        FileMode::Append => OpenMode::Append,
        FileMode::Update => OpenMode::Update,
    };
    let id = call.machine.disk.open(&name, on_disk);
    *slot = Some((
        id.map_err(|error| Code::BAD_FILE_NAME.because(format!("cannot open \"{name}\": {error}")))?,
        mode,
    ));
    Ok(())
}

pub fn close(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let (id, _) = state.files.opened(call.int(0))?;
    *state.files.slot(call.int(0))? = None;
    Ok(call.machine.disk.close(id).map_err(failure)?)
}

pub fn close_all(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    Ok(state.files.close_all(&mut call.machine.disk).map_err(failure)?)
}

pub fn is_at_end(state: &mut State, call: &mut Call<'_>) -> Result<bool, Trap> {
    let (id, _) = state
        .files
        .opened(call.int(0))
        .inspect_err(|_| state.control.failed_result = Some(Value::Int(-1)))?;
    Ok(call.machine.disk.file(id).map_err(failure)?.is_at_end())
}

/// A module, or a program to load. The reason for a failure reads well after the file's name.
pub fn read_listing(disk: &Disk, name: &str) -> Result<Listing, String> {
    let bytes = disk.peek(name).map_err(|error| error.to_string())?;
    source::decode(&bytes).map(|(listing, _)| listing).map_err(|error| error.to_string())
}
