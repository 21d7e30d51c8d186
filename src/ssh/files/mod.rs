//! A user's disk as file-transfer clients see it: a tree whose root is `/`.

mod scp;
mod sftp;
mod upload;
mod wire;

use std::fs::{File, Metadata};

pub use scp::serve as serve_scp;
pub use sftp::serve as serve_sftp;
pub use wire::Wire;

use crate::machine::{Disk, DiskError};

/// A client's path as a name on the disk. Above the root there is only the root, which is also `~`.
pub fn disk_name(path: &str) -> String {
    let mut parts = Vec::new();
    for (index, part) in path.split('/').enumerate() {
        match part {
            "" | "." => {}
            "~" if index == 0 => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

fn child_of(folder: &str, name: &str) -> String {
    disk_name(&format!("/{folder}/{name}"))
}

fn metadata(disk: &Disk, name: &str) -> Result<Metadata, DiskError> {
    Ok(disk.resolve(name)?.metadata()?)
}

/// The names in a folder that a program could use, in order.
fn entries(disk: &Disk, folder: &str) -> Result<Vec<(String, Metadata)>, DiskError> {
    let names =
        disk.resolve(folder)?.read_dir()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let described =
        names.filter_map(|name| metadata(disk, &child_of(folder, &name)).ok().map(|found| (name, found)));
    let mut entries: Vec<_> = described.collect();
    entries.sort_by(|(one, _), (other, _)| one.cmp(other));
    Ok(entries)
}

fn open_to_read(disk: &Disk, name: &str) -> Result<File, DiskError> {
    let path = disk.resolve(name)?;
    // Opening a pipe would wait for ever.
    if path.metadata()?.is_file() { Ok(File::open(path)?) } else { Err(DiskError::NotAFile) }
}

/// The permissions that clients are shown. The host's own are none of their business.
fn shown_permissions(metadata: &Metadata) -> u32 {
    if metadata.is_dir() { 0o755 } else { 0o644 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_path_is_within_the_root() {
        for path in ["a/b", "/a//b/", "~/a/b", "./a/c/../b", "../../a/b", "/../a/./b"] {
            assert_eq!(disk_name(path), "a/b", "{path}");
        }
        assert_eq!(disk_name("a/../.."), "");
    }
}
