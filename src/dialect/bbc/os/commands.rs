//! Star commands.

use super::calls::{bytes_at, store};
use super::{Os, Registers, keys};
use crate::dialect::listing::row_to_bytes;
use crate::dialect::source;
use crate::ir::BasicError;
use crate::machine::{DiskError, Machine};
use crate::vm::Trap;

#[derive(Clone, Copy)]
enum Command {
    Catalogue,
    Fx,
    Load,
    Save,
    Delete,
    Exec,
    Type,
    /// It chooses or sets up hardware that is not here.
    Accepted,
}

/// In the order in which abbreviations are tried.
const COMMANDS: [(&str, Command); 22] = [
    ("CAT", Command::Catalogue),
    ("FX", Command::Fx),
    ("BASIC", Command::Accepted),
    ("EXEC", Command::Exec),
    ("HELP", Command::Accepted),
    ("KEY", Command::Accepted),
    ("LOAD", Command::Load),
    ("MOTOR", Command::Accepted),
    ("OPT", Command::Accepted),
    ("ROM", Command::Accepted),
    ("SAVE", Command::Save),
    ("TAPE", Command::Accepted),
    ("TV", Command::Accepted),
    ("ACCESS", Command::Accepted),
    ("DISC", Command::Accepted),
    ("DISK", Command::Accepted),
    ("DELETE", Command::Delete),
    ("DIR", Command::Accepted),
    ("DRIVE", Command::Accepted),
    ("LIB", Command::Accepted),
    ("SHADOW", Command::Accepted),
    ("TYPE", Command::Type),
];

/// A disk's refusal, in the words of Acorn's filing system.
pub fn disk_error(name: &str, error: &DiskError) -> BasicError {
    let (code, message) = match error {
        DiskError::TooManyOpen => (192, "Too many open"),
        DiskError::ReadOnly => (193, "Read only"),
        DiskError::Full | DiskError::TooLarge => (198, "Disk full"),
        DiskError::Host(_) => (199, "Disk fault"),
        DiskError::BadName | DiskError::Outside | DiskError::NotAFile => (204, "Bad name"),
        DiskError::NotFound => (214, "Not found"),
        DiskError::NotOpen => (222, "Channel"),
    };
    BasicError::new(code, message).with_hint(format!("{name}: {error}"))
}

fn bad_command(hint: &str) -> BasicError {
    BasicError::new(254, "Bad command").with_hint(hint)
}

fn bad_address(hint: &str) -> BasicError {
    BasicError::new(252, "Bad address").with_hint(hint)
}

/// The command that a line starts with, and the rest of the line.
fn recognise(line: &str) -> Option<(Command, &str)> {
    let (word, rest) =
        line.split_at(line.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(line.len()));
    let word = word.to_ascii_uppercase();
    COMMANDS.iter().find_map(|&(name, command)| match rest.strip_prefix('.') {
        Some(rest) => name.starts_with(&word).then_some((command, rest)),
        None => (name == word).then_some((command, rest)),
    })
}

/// A file's name, which may be quoted, and the rest of the line.
fn file_name(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let (text, end) = text.strip_prefix('"').map_or((text, ' '), |quoted| (quoted, '"'));
    text.split_once(end).unwrap_or((text, ""))
}

fn hex(word: &str) -> Option<u32> {
    u32::from_str_radix(word.trim_start_matches('&'), 16).ok()
}

fn fx_registers(arguments: &str) -> Option<Registers> {
    let number =
        |word: &str| if word.starts_with('&') { hex(word)?.try_into().ok() } else { word.parse().ok() };
    // Listings often put a remark, or another statement, after a colon. It never ran.
    let words = arguments.split(':').next()?.split([',', ' ']).filter(|word| !word.is_empty());
    let (a, x, y) = match *words.map(number).collect::<Option<Vec<u8>>>()? {
        [a] => (a, 0, 0),
        [a, x] => (a, x, 0),
        [a, x, y] => (a, x, y),
        _ => return None,
    };
    Some(Registers { a, x, y, carry: false })
}

impl Os {
    pub fn command(&mut self, machine: &mut Machine, line: &[u8]) -> Result<(), Trap> {
        let line: String = line.iter().copied().map(char::from).collect();
        let line = line.trim_start_matches([' ', '*']);
        if line.is_empty() || line.starts_with('|') {
            return Ok(());
        }
        let (command, arguments) = recognise(line).ok_or_else(|| {
            bad_command("the commands are *CAT, *DELETE, *EXEC, *FX, *LOAD, *SAVE and *TYPE")
        })?;
        let (name, rest) = file_name(arguments);
        let refused = |error| disk_error(name, &error);
        match command {
            Command::Accepted => {}
            Command::Fx => {
                let usage = || bad_command("*FX takes one, two or three numbers from 0 to 255");
                self.osbyte(machine, &mut fx_registers(arguments).ok_or_else(usage)?)?;
            }
            Command::Catalogue => {
                for name in machine.disk.list().map_err(refused)? {
                    self.print_text(machine, format!("  {name}\r").as_bytes());
                }
            }
            Command::Load => self.load(machine, name, rest)?,
            Command::Save => self.save(machine, name, rest)?,
            Command::Delete => machine.disk.remove(name).map_err(refused)?,
            Command::Exec if name.is_empty() => {}
            Command::Exec => {
                read_text(machine, name)?
                    .into_iter()
                    .for_each(|code| machine.keyboard.type_key(keys::key_for(code)));
            }
            Command::Type => {
                let text = read_text(machine, name)?;
                self.print_text(machine, &text);
            }
        }
        Ok(())
    }

    /// Prints as much as a floppy disk could hold, with no control codes but line ends.
    fn print_text(&mut self, machine: &mut Machine, text: &[u8]) {
        for &code in text.iter().take(200 << 10) {
            match code {
                b'\r' => self.new_line(machine),
                _ if code.is_ascii_control() => {}
                _ => self.write(machine, code),
            }
        }
    }

    /// Without an address, a file goes back to where it was saved from, or where `NAME.inf` says.
    fn load(&self, machine: &mut Machine, name: &str, rest: &str) -> Result<(), BasicError> {
        let contents = machine.disk.read(name).map_err(|error| disk_error(name, &error))?;
        let address = match rest.split_whitespace().next() {
            Some(word) => hex(word),
            None => self.load_addresses.get(&name.to_ascii_uppercase()).copied().or_else(|| {
                let details = machine.disk.read(&format!("{name}.inf")).ok()?;
                hex(String::from_utf8_lossy(&details).split_whitespace().nth(1)?)
            }),
        };
        let address =
            address.ok_or_else(|| bad_address("give the address in hex, as in *LOAD PICTURE 3000"))?;
        store(machine, address as u16, &contents);
        Ok(())
    }

    fn save(&mut self, machine: &mut Machine, name: &str, rest: &str) -> Result<(), BasicError> {
        let spaced = rest.replace('+', " ");
        let numbers: Option<Vec<u32>> = spaced.split_whitespace().map(hex).collect();
        let usage =
            || bad_address("give the start and the end or +length in hex, as in *SAVE PICTURE 3000 8000");
        let &[start, end, ref others @ ..] = numbers.as_deref().unwrap_or_default() else {
            return Err(usage());
        };
        let length = if rest.contains('+') { end } else { end.checked_sub(start).ok_or_else(usage)? };
        let bytes: Vec<u8> = bytes_at(machine, start as u16).take(length as usize).collect();
        machine.disk.write(name, &bytes).map_err(|error| disk_error(name, &error))?;
        self.load_addresses.insert(name.to_ascii_uppercase(), others.get(1).copied().unwrap_or(start));
        Ok(())
    }
}

/// The rows of a text file, in whatever encoding, each ending with a carriage return.
fn read_text(machine: &mut Machine, name: &str) -> Result<Vec<u8>, BasicError> {
    let contents = machine.disk.read(name).map_err(|error| disk_error(name, &error))?;
    let (text, _) = source::decode(&contents)
        .map_err(|why| BasicError::new(253, "Bad string").with_hint(format!("{name}: {why}")))?;
    Ok(text.rows().flat_map(|row| row_to_bytes(row).into_iter().chain([b'\r'])).collect())
}
