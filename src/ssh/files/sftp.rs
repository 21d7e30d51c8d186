//! SFTP, version 3, on a user's disk. `russh-sftp` supplies the packets.

use std::collections::HashMap;
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::os::unix::fs::{FileExt, MetadataExt};

use bytes::Bytes;
use russh_sftp::protocol::{
    self as packets, Attrs, Data, FileAttributes, Name, OpenFlags, Packet, StatusCode, Version,
};

use super::upload::Upload;
use super::{Wire, disk_name, entries, metadata, open_to_read, shown_permissions};
use crate::machine::{Disk, DiskError};
use crate::workstation::stream::Status;

/// OpenSSH's own limit, and a read that is sure to fit in it.
const LARGEST_PACKET: usize = 256 << 10;
const LARGEST_READ: usize = LARGEST_PACKET - 1024;

const MOST_HANDLES: usize = 16;
const NAMES_A_PACKET: usize = 100;

/// The owner that clients are shown.
const OWNER: &str = "lineten";

enum Opened {
    Reading(File),
    Writing { upload: Upload, appends: bool },
    Listing(std::vec::IntoIter<(String, Metadata)>),
}

struct Sftp<'a> {
    disk: &'a Disk,
    handles: HashMap<String, Opened>,
    handles_given: u64,
}

/// Answers requests until the client ends, or sends something that is not a packet.
pub fn serve(disk: &Disk, wire: Wire<'_>) {
    let mut sftp = Sftp { disk, handles: HashMap::new(), handles_given: 0 };
    let error = loop {
        if let Err(error) = sftp.exchange(wire) {
            break error;
        }
    };
    wire.link.exit(if error.kind() == io::ErrorKind::UnexpectedEof {
        Status::Success
    } else {
        Status::Fault
    });
}

impl Sftp<'_> {
    fn exchange(&mut self, mut wire: Wire<'_>) -> io::Result<()> {
        let mut length = [0; 4];
        wire.read_exact(&mut length)?;
        let length = u32::from_be_bytes(length) as usize;
        if length > LARGEST_PACKET {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut bytes = vec![0; length];
        wire.read_exact(&mut bytes)?;
        let request = Packet::try_from(&mut Bytes::from(bytes)).map_err(io::Error::other)?;
        let id = request.get_request_id();
        let is_once_a_file = matches!(request, Packet::Close(_) | Packet::Open(_) | Packet::MkDir(_));
        let reply = self.answer(id, request).unwrap_or_else(|error| {
            // OpenSSH shows a status only as "Failure", but passes standard error on.
            if is_once_a_file && matches!(error, DiskError::Full | DiskError::TooLarge) {
                wire.link.send_error(format!("lineten: {error}\n").into());
            }
            failure(id, &error)
        });
        wire.write_all(&Bytes::try_from(reply).map_err(io::Error::other)?)
    }

    fn answer(&mut self, id: u32, request: Packet) -> Result<Packet, DiskError> {
        let disk = self.disk;
        let described = |metadata: Metadata| Attrs { id, attrs: attributes(&metadata) }.into();
        match request {
            Packet::Init(_) => return Ok(Version::new().into()),
            Packet::RealPath(asked) => {
                let files = vec![packets::File::dummy(format!("/{}", disk_name(&asked.path)))];
                return Ok(Name { id, files }.into());
            }
            Packet::Stat(packets::Stat { path, .. }) | Packet::Lstat(packets::Lstat { path, .. }) => {
                return metadata(disk, &disk_name(&path)).map(described);
            }
            Packet::Fstat(asked) => return Ok(described(self.file(&asked.handle)?.metadata()?)),
            Packet::Open(asked) => return self.give_handle(id, || open(disk, &asked)),
            Packet::OpenDir(asked) => {
                let list = || Ok(Opened::Listing(entries(disk, &disk_name(&asked.path))?.into_iter()));
                return self.give_handle(id, list);
            }
            Packet::Read(asked) => return self.read(&asked),
            Packet::ReadDir(asked) => return self.list(&asked),
            Packet::Write(asked) => self.write(&asked)?,
            Packet::Close(asked) => match self.handles.remove(&asked.handle).ok_or(DiskError::NotOpen)? {
                Opened::Writing { upload, .. } => upload.finish()?,
                Opened::Reading(_) | Opened::Listing(_) => {}
            },
            // A disk keeps no owners, permissions or chosen times, but to refuse them would fail `scp -p`.
            Packet::FSetStat(asked) => {
                if let Some(length) = asked.attrs.size {
                    self.upload(&asked.handle)?.0.set_length(length)?;
                }
            }
            Packet::SetStat(asked) => truncate(disk, &disk_name(&asked.path), asked.attrs.size)?,
            Packet::Remove(asked) => fs::remove_file(disk.resolve(&disk_name(&asked.filename))?)?,
            Packet::MkDir(asked) => disk.make_folder(&disk_name(&asked.path))?,
            Packet::RmDir(asked) => disk.remove_folder(&disk_name(&asked.path))?,
            Packet::Rename(asked) => disk.rename(&disk_name(&asked.oldpath), &disk_name(&asked.newpath))?,
            _ => return Ok(Packet::error(id, StatusCode::OpUnsupported)),
        }
        Ok(Packet::error(id, StatusCode::Ok))
    }

    fn give_handle(
        &mut self,
        id: u32,
        open: impl FnOnce() -> Result<Opened, DiskError>,
    ) -> Result<Packet, DiskError> {
        if self.handles.len() >= MOST_HANDLES {
            return Err(DiskError::TooManyOpen);
        }
        self.handles_given += 1;
        let handle = self.handles_given.to_string();
        self.handles.insert(handle.clone(), open()?);
        Ok(packets::Handle { id, handle }.into())
    }

    fn file(&self, handle: &str) -> Result<&File, DiskError> {
        match self.handles.get(handle).ok_or(DiskError::NotOpen)? {
            Opened::Reading(file) => Ok(file),
            Opened::Writing { upload, .. } => Ok(upload.file()),
            Opened::Listing(_) => Err(DiskError::NotAFile),
        }
    }

    /// The upload behind a handle, and whether it appends.
    fn upload(&mut self, handle: &str) -> Result<(&mut Upload, bool), DiskError> {
        match self.handles.get_mut(handle).ok_or(DiskError::NotOpen)? {
            Opened::Writing { upload, appends } => Ok((upload, *appends)),
            Opened::Reading(_) | Opened::Listing(_) => Err(DiskError::ReadOnly),
        }
    }

    fn read(&self, asked: &packets::Read) -> Result<Packet, DiskError> {
        let mut data = vec![0; LARGEST_READ.min(asked.len as usize)];
        let count = self.file(&asked.handle)?.read_at(&mut data, asked.offset)?;
        data.truncate(count);
        Ok(if count == 0 {
            Packet::error(asked.id, StatusCode::Eof)
        } else {
            Data { id: asked.id, data }.into()
        })
    }

    fn write(&mut self, asked: &packets::Write) -> Result<(), DiskError> {
        let (upload, appends) = self.upload(&asked.handle)?;
        let offset = if appends { upload.file().metadata()?.len() } else { asked.offset };
        upload.write_at(offset, &asked.data)
    }

    fn list(&mut self, asked: &packets::ReadDir) -> Result<Packet, DiskError> {
        let Some(Opened::Listing(rest)) = self.handles.get_mut(&asked.handle) else {
            return Err(DiskError::NotOpen);
        };
        let describe = |(name, metadata): (String, Metadata)| packets::File::new(name, attributes(&metadata));
        let files: Vec<_> = rest.take(NAMES_A_PACKET).map(describe).collect();
        Ok(if files.is_empty() {
            Packet::error(asked.id, StatusCode::Eof)
        } else {
            Name { id: asked.id, files }.into()
        })
    }
}

fn open(disk: &Disk, asked: &packets::Open) -> Result<Opened, DiskError> {
    let (name, has) = (disk_name(&asked.filename), |flag| asked.pflags.contains(flag));
    if !has(OpenFlags::WRITE) {
        return open_to_read(disk, &name).map(Opened::Reading);
    }
    match metadata(disk, &name) {
        Ok(_) if has(OpenFlags::EXCLUDE) => Err(DiskError::Host(io::ErrorKind::AlreadyExists)),
        Err(error) if !has(OpenFlags::CREATE) => Err(error),
        _ => {
            let upload = Upload::begin(disk, &name, !has(OpenFlags::TRUNCATE))?;
            Ok(Opened::Writing { upload, appends: has(OpenFlags::APPEND) })
        }
    }
}

fn truncate(disk: &Disk, name: &str, length: Option<u64>) -> Result<(), DiskError> {
    metadata(disk, name)?;
    let Some(length) = length else { return Ok(()) };
    let mut upload = Upload::begin(disk, name, true)?;
    upload.set_length(length)?;
    upload.finish()
}

fn attributes(metadata: &Metadata) -> FileAttributes {
    let time = u32::try_from(metadata.mtime()).ok();
    let mut attributes = FileAttributes {
        size: Some(metadata.len()),
        user: Some(OWNER.into()),
        group: Some(OWNER.into()),
        permissions: Some(shown_permissions(metadata)),
        atime: time,
        mtime: time,
        ..FileAttributes::empty()
    };
    attributes.set_type(if metadata.is_dir() { packets::FileMode::DIR } else { packets::FileMode::REG });
    attributes
}

fn failure(id: u32, error: &DiskError) -> Packet {
    let code = match error {
        DiskError::NotFound => StatusCode::NoSuchFile,
        DiskError::Outside | DiskError::ReadOnly => StatusCode::PermissionDenied,
        _ => StatusCode::Failure,
    };
    Packet::status(id, code, &error.to_string(), "en")
}
