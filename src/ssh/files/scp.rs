//! The older protocol of `scp`, on a user's disk.
//!
//! The sender announces a file with `Cmode length name`, enters a folder with `Dmode 0 name` and leaves it
//! with `E`. Each line, and each file's bytes, is answered by a zero byte, or by a 1 and a message.

use std::io::{self, BufRead, BufReader, Read, Write};

use super::upload::Upload;
use super::{Wire, child_of, disk_name, entries, metadata, open_to_read, shown_permissions};
use crate::machine::{Disk, DiskError};
use crate::ssh::command::Transfer;
use crate::workstation::stream::{Status, printable};

const LONGEST_LINE: u64 = 4096;
const DEEPEST_FOLDER: usize = 512;
const CHUNK: usize = 32 << 10;

struct Scp<'a> {
    disk: &'a Disk,
    input: BufReader<Wire<'a>>,
    output: Wire<'a>,
    status: Status,
}

pub fn serve(disk: &Disk, wire: Wire<'_>, transfer: &Transfer) {
    let mut scp = Scp { disk, input: BufReader::new(wire), output: wire, status: Status::Success };
    let outcome = if transfer.to { scp.receive_all(transfer) } else { scp.send_all(transfer) };
    wire.link.exit(outcome.map_or(Status::Fault, |()| scp.status));
}

impl Scp<'_> {
    /// The next line, or nothing at the end.
    fn read_line(&mut self) -> io::Result<Option<String>> {
        let mut line = String::new();
        self.input.by_ref().take(LONGEST_LINE).read_line(&mut line)?;
        match line.pop() {
            None => Ok(None),
            Some('\n') => Ok(Some(line)),
            Some(_) => Err(io::ErrorKind::InvalidData.into()),
        }
    }

    /// Reads the other end's answer, and says whether all is well.
    fn is_accepted(&mut self) -> io::Result<bool> {
        let mut code = [0];
        self.input.read_exact(&mut code)?;
        if code != [0] {
            self.status = Status::Fault;
            self.read_line()?;
        }
        Ok(code == [0])
    }

    fn answer<T>(&mut self, name: &str, outcome: Result<T, DiskError>) -> io::Result<Option<T>> {
        match &outcome {
            Ok(_) => self.output.write_all(&[0])?,
            Err(error) => self.complain(name, error)?,
        }
        Ok(outcome.ok())
    }

    fn complain(&mut self, name: &str, error: &DiskError) -> io::Result<()> {
        self.status = Status::Fault;
        writeln!(self.output, "\x01scp: /{}: {error}", printable(name))
    }

    fn is_folder(&self, name: &str) -> bool {
        metadata(self.disk, name).is_ok_and(|found| found.is_dir())
    }

    fn receive_all(&mut self, transfer: &Transfer) -> io::Result<()> {
        let target = disk_name(&transfer.paths.join(" "));
        let is_into_folder = self.is_folder(&target);
        if transfer.folder && !is_into_folder {
            return self.complain(&target, &DiskError::NotFound);
        }
        self.output.write_all(&[0])?;
        let mut entered: Vec<String> = Vec::new();
        while let Some(line) = self.read_line()? {
            let mut fields = line.splitn(3, ' ').skip(1);
            let length = fields.next().and_then(|length| length.parse::<u64>().ok());
            let name = fields.next().map(|name| match entered.last() {
                Some(folder) => child_of(folder, name),
                None if is_into_folder => child_of(&target, name),
                None => target.clone(),
            });
            match (line.chars().next(), length, name) {
                (Some('C'), Some(length), Some(name)) => self.receive_file(&name, length)?,
                (Some('D'), _, Some(name)) if entered.len() < DEEPEST_FOLDER => {
                    let made = if self.is_folder(&name) { Ok(()) } else { self.disk.make_folder(&name) };
                    entered.extend(self.answer(&name, made)?.map(|()| name));
                }
                (Some('E'), ..) if entered.pop().is_some() => self.output.write_all(&[0])?,
                // The file's times, which a disk does not keep.
                (Some('T'), ..) => self.output.write_all(&[0])?,
                // The client has had trouble with a file of its own, and has told its user.
                (Some('\x01'), ..) => self.status = Status::Fault,
                _ => return Err(io::ErrorKind::InvalidData.into()),
            }
        }
        Ok(())
    }

    fn receive_file(&mut self, name: &str, length: u64) -> io::Result<()> {
        let begun = Upload::begin(self.disk, name, false)
            .and_then(|mut upload| upload.set_length(length).map(|()| upload));
        let Some(mut upload) = self.answer(name, begun)? else { return Ok(()) };
        let mut buffer = vec![0; CHUNK];
        for offset in (0..length).step_by(CHUNK) {
            let chunk = &mut buffer[..CHUNK.min((length - offset) as usize)];
            self.input.read_exact(chunk)?;
            // The rest must be read even so. A failure comes back from `finish`.
            let _ = upload.write_at(offset, chunk);
        }
        let outcome = if self.is_accepted()? { upload.finish() } else { Ok(()) };
        self.answer(name, outcome).map(drop)
    }

    fn send_all(&mut self, transfer: &Transfer) -> io::Result<()> {
        if self.is_accepted()? {
            for path in &transfer.paths {
                self.send(&disk_name(path), transfer.recursive)?;
            }
        }
        Ok(())
    }

    fn send(&mut self, name: &str, is_recursive: bool) -> io::Result<()> {
        let last_part = name.rsplit('/').next().filter(|part| !part.is_empty()).unwrap_or(".");
        if is_recursive && self.is_folder(name) {
            return self.send_folder(name, last_part);
        }
        let file = match open_to_read(self.disk, name) {
            Ok(file) => file,
            Err(error) => return self.complain(name, &error),
        };
        let found = file.metadata()?;
        writeln!(self.output, "C{:04o} {} {last_part}", shown_permissions(&found), found.len())?;
        if self.is_accepted()? {
            // The length has been promised, whatever happens to the file meanwhile.
            io::copy(&mut file.chain(io::repeat(0)).take(found.len()), &mut self.output)?;
            self.output.write_all(&[0])?;
            self.is_accepted()?;
        }
        Ok(())
    }

    fn send_folder(&mut self, name: &str, last_part: &str) -> io::Result<()> {
        let children = match entries(self.disk, name) {
            Ok(children) => children,
            Err(error) => return self.complain(name, &error),
        };
        writeln!(self.output, "D0755 0 {last_part}")?;
        if self.is_accepted()? {
            for (child, _) in children {
                self.send(&child_of(name, &child), true)?;
            }
            writeln!(self.output, "E")?;
            self.is_accepted()?;
        }
        Ok(())
    }
}
