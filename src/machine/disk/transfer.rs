//! What file transfers do to a disk. Unlike a program's, their names are exact and nothing is replayed.

use std::path::Path;
use std::{fs, io};

use super::folder::{BLOCK_BYTES, MAX_NAME_BYTES};
use super::{Disk, DiskError};

impl Disk {
    /// The length that the quota allows a file to have, in place of any that it has now.
    pub fn room_for(&self, name: &str) -> u64 {
        let old = self.resolve(name).ok().and_then(|path| path.metadata().ok());
        self.free_space().saturating_add(old.map_or(0, |old| old.len().max(BLOCK_BYTES)))
    }

    /// Creates or replaces a file. If that fails, the old file is as it was.
    pub fn store(&self, name: &str, bytes: &[u8]) -> Result<(), DiskError> {
        self.folder.write(&self.resolve(name)?, bytes)
    }

    pub fn make_folder(&self, name: &str) -> Result<(), DiskError> {
        let _growing = self.folder.hold_quota();
        if self.free_space() < BLOCK_BYTES {
            return Err(DiskError::Full);
        }
        Ok(fs::create_dir(self.resolve(name)?)?)
    }

    /// Removes an empty folder, but never the disk itself.
    pub fn remove_folder(&self, name: &str) -> Result<(), DiskError> {
        let path = self.resolve(name)?;
        if path == self.resolve("")? { Err(DiskError::BadName) } else { Ok(fs::remove_dir(path)?) }
    }

    /// Moves a file or a folder to a name that is free.
    pub fn rename(&self, old: &str, new: &str) -> Result<(), DiskError> {
        let _moving = self.folder.hold_quota();
        let (from, to) = (self.resolve(old)?, self.resolve(new)?);
        if to.exists() {
            return Err(DiskError::Host(io::ErrorKind::AlreadyExists));
        } else if new.len() + longest_name_within(&from) > MAX_NAME_BYTES {
            // What lay deeper could be neither reached nor counted.
            return Err(DiskError::BadName);
        }
        Ok(fs::rename(from, to)?)
    }
}

fn longest_name_within(folder: &Path) -> usize {
    let lengths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| {
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
        1 + entry.file_name().len() + if is_folder { longest_name_within(&entry.path()) } else { 0 }
    });
    lengths.max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_count_towards_the_quota_and_stay_within_reach() {
        let root = tempfile::tempdir().unwrap();
        let disk = Disk::with_quota(root.path().into(), 6 * BLOCK_BYTES);
        assert_eq!(disk.remove_folder(""), Err(DiskError::BadName));
        let long = "n".repeat(250);
        let deep = [1, 2, 3, 4].map(|depth| vec![long.as_str(); depth].join("/"));
        deep.iter().try_for_each(|name| disk.make_folder(name)).unwrap();
        disk.make_folder("top").unwrap();
        disk.store(&format!("top/{long}"), b"").unwrap();
        assert_eq!(disk.afresh().make_folder("more"), Err(DiskError::Full));
        assert_eq!(disk.rename("top", &format!("{}/top", deep[3])), Err(DiskError::BadName));
        assert_eq!(disk.rename("top", &format!("{}/top", deep[0])), Ok(()));
    }
}
