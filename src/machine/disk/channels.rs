//! Open files. Each is held in memory, so that it is part of a snapshot, and goes to the host when it
//! is closed or flushed.

use std::sync::Arc;

use super::{Contents, Disk, DiskError, MAX_FILE_BYTES};

const MAX_OPEN_FILES: usize = 16;

/// An open file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpenMode {
    Read,
    /// Reads and writes a file that exists.
    Update,
    /// Creates or empties it.
    Create,
    /// Creates it if need be, and starts at its end.
    Append,
}

#[derive(Clone)]
pub struct OpenFile {
    name: String,
    contents: Contents,
    position: usize,
    writable: bool,
    /// The length that the quota allowed when it was opened.
    room: usize,
    changed: bool,
}

impl OpenFile {
    pub fn length(&self) -> usize {
        self.contents.len()
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn is_at_end(&self) -> bool {
        self.position >= self.contents.len()
    }

    /// The bytes from the position on.
    pub fn rest(&self) -> &[u8] {
        &self.contents[self.position..]
    }

    pub fn read_byte(&mut self) -> Option<u8> {
        let byte = *self.contents.get(self.position)?;
        self.position += 1;
        Some(byte)
    }

    /// Moves to a position. Past the end, the file is padded with zeros.
    pub fn seek(&mut self, position: usize) -> Result<(), DiskError> {
        if position > self.contents.len() {
            self.grow_to(position)?;
        }
        self.position = position;
        Ok(())
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), DiskError> {
        let (start, end) = (self.position, self.position + bytes.len());
        self.grow_to(end)?[start..end].copy_from_slice(bytes);
        self.position = end;
        Ok(())
    }

    fn grow_to(&mut self, length: usize) -> Result<&mut [u8], DiskError> {
        if !self.writable {
            return Err(DiskError::ReadOnly);
        } else if length > MAX_FILE_BYTES {
            return Err(DiskError::TooLarge);
        } else if length > self.room {
            return Err(DiskError::Full);
        }
        self.changed = true;
        let contents = Arc::make_mut(&mut self.contents);
        contents.resize(length.max(contents.len()), 0);
        Ok(contents)
    }
}

impl Disk {
    pub fn open(&mut self, name: &str, mode: OpenMode) -> Result<FileId, DiskError> {
        self.open_files.resize(MAX_OPEN_FILES, None);
        let index = self.open_files.iter().position(Option::is_none).ok_or(DiskError::TooManyOpen)?;
        self.flush_all()?;
        let existing = if mode == OpenMode::Create { Err(DiskError::NotFound) } else { self.read(name) };
        let contents = match existing {
            Err(DiskError::NotFound) if matches!(mode, OpenMode::Create | OpenMode::Append) => {
                self.write(name, &[]).map(|()| Contents::default())?
            }
            other => other?,
        };
        let writable = mode != OpenMode::Read;
        let free = if writable { usize::try_from(self.free_space()).unwrap_or(usize::MAX) } else { 0 };
        self.open_files[index] = Some(OpenFile {
            name: name.to_owned(),
            position: if mode == OpenMode::Append { contents.len() } else { 0 },
            room: free.saturating_add(contents.len()),
            contents,
            writable,
            changed: false,
        });
        Ok(FileId(index))
    }

    pub fn file(&mut self, id: FileId) -> Result<&mut OpenFile, DiskError> {
        self.open_files.get_mut(id.0).and_then(Option::as_mut).ok_or(DiskError::NotOpen)
    }

    /// Closes a file, even if it then cannot be written.
    pub fn close(&mut self, id: FileId) -> Result<(), DiskError> {
        let flushed = self.flush(id);
        self.open_files.get_mut(id.0).and_then(Option::take);
        flushed
    }

    pub fn close_all(&mut self) -> Result<(), DiskError> {
        let flushed = self.flush_all();
        self.open_files.clear();
        flushed
    }

    /// Writes every file that has changed, and gives the first failure.
    pub fn flush_all(&mut self) -> Result<(), DiskError> {
        let open: Vec<_> =
            (0..self.open_files.len()).filter(|&index| self.open_files[index].is_some()).collect();
        let results: Vec<_> = open.into_iter().map(|index| self.flush(FileId(index))).collect();
        results.into_iter().collect()
    }

    fn flush(&mut self, id: FileId) -> Result<(), DiskError> {
        let file = self.file(id)?;
        if !std::mem::take(&mut file.changed) {
            return Ok(());
        }
        let (name, contents) = (file.name.clone(), file.contents.clone());
        self.write(&name, &contents)
    }
}
