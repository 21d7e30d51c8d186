//! A file on its way to the disk. One that is cut short or does not fit leaves the old file as it was.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

use super::{metadata, open_to_read};
use crate::machine::{Disk, DiskError, MAX_FILE_BYTES};

pub struct Upload {
    disk: Disk,
    name: String,
    /// It has no name on the host, so nothing is left of it however the server ends.
    spool: File,
    /// The length that the quota allowed at the start. It is asked again at the end.
    room: u64,
    failure: Option<DiskError>,
    /// An empty file stands in for it, since clients expect to find a file that they have just created.
    has_stand_in: bool,
}

impl Upload {
    pub fn begin(disk: &Disk, name: &str, keeps_contents: bool) -> Result<Self, DiskError> {
        let mut spool = tempfile::tempfile_in(disk.root())?;
        let (old_length, has_stand_in) = match metadata(disk, name) {
            Ok(old) if old.is_file() => (old.len(), false),
            Ok(_) => return Err(DiskError::NotAFile),
            Err(DiskError::NotFound) => disk.store(name, &[]).map(|()| (0, true))?,
            Err(error) => return Err(error),
        };
        if keeps_contents {
            io::copy(&mut open_to_read(disk, name)?, &mut spool)?;
        }
        let room = disk.room_for(name).max(old_length);
        Ok(Self { disk: disk.clone(), name: name.to_owned(), spool, room, failure: None, has_stand_in })
    }

    pub fn file(&self) -> &File {
        &self.spool
    }

    pub fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<(), DiskError> {
        self.change(offset.saturating_add(bytes.len() as u64), |spool| spool.write_all_at(bytes, offset))
    }

    pub fn set_length(&mut self, length: u64) -> Result<(), DiskError> {
        self.change(length, |spool| spool.set_len(length))
    }

    fn change(&mut self, end: u64, act: impl FnOnce(&File) -> io::Result<()>) -> Result<(), DiskError> {
        let outcome = if end > self.room {
            Err(DiskError::Full)
        } else if end > MAX_FILE_BYTES as u64 {
            Err(DiskError::TooLarge)
        } else {
            act(&self.spool).map_err(DiskError::from)
        };
        outcome.inspect_err(|error| self.failure = Some(error.clone()))
    }

    pub fn finish(mut self) -> Result<(), DiskError> {
        self.failure.take().map_or(Ok(()), Err)?;
        let length = self.spool.metadata()?.len();
        let mut bytes = vec![0; length.min(MAX_FILE_BYTES as u64 + 1) as usize];
        self.spool.read_exact_at(&mut bytes, 0)?;
        self.disk.store(&self.name, &bytes)?;
        self.has_stand_in = false;
        Ok(())
    }
}

impl Drop for Upload {
    fn drop(&mut self) {
        if self.has_stand_in && metadata(&self.disk, &self.name).is_ok_and(|found| found.len() == 0) {
            // At worst an empty file stays.
            let _ = self.disk.resolve(&self.name).map(std::fs::remove_file);
        }
    }
}
