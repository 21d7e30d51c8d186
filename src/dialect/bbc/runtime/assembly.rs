//! The assembler's run: storing each statement's bytes, and listing them.

use super::{Basic, Error};
use crate::machine::cpu::instructions::{InstructionSet, Operand, Syntax, branch_offset};
use crate::vm::{Call, Core, Trap};

const BYTES_A_ROW: usize = 3;

/// OPT's value.
#[derive(Clone, Copy, Debug)]
pub struct Options(u8);

impl Options {
    const USUAL: Self = Self(3);

    fn lists(self) -> bool {
        self.0 & 1 != 0
    }

    pub fn reports_errors(self) -> bool {
        self.0 & 2 != 0
    }

    /// The code runs at P%, but is stored at O%.
    fn is_offset(self) -> bool {
        self.0 & 4 != 0
    }
}

/// What a statement does with its operand.
#[derive(Clone, Copy, Debug)]
pub enum Item {
    Nothing,
    Options,
    Number { size: usize },
    Text,
    Instruction { mnemonic: [u8; 3], syntax: Syntax },
}

/// A statement, with its text for the listing.
#[derive(Clone, Debug)]
pub struct SourceLine {
    pub item: Item,
    pub text: Vec<u8>,
}

pub fn start(basic: &mut Basic, _: &mut Call<'_>) -> Result<(), Trap> {
    basic.assembler = Some(Options::USUAL);
    Ok(())
}

pub fn finish(basic: &mut Basic, _: &mut Call<'_>) -> Result<(), Trap> {
    basic.assembler = None;
    Ok(())
}

pub fn options(basic: &mut Basic, _: &mut Call<'_>) -> Result<i32, Trap> {
    Ok(basic.assembler.unwrap_or(Options::USUAL).0.into())
}

/// The arguments are OPT as the statement began, and the operand.
pub fn assemble(basic: &mut Basic, call: &mut Call<'_>, source: &SourceLine) -> Result<(), Trap> {
    let options = Options(call.int(usize::from(matches!(source.item, Item::Options))) as u8 & 7);
    basic.assembler = Some(options);
    let address = basic.resident(call, b'P') as u16;
    let bytes = match source.item {
        Item::Nothing | Item::Options => Vec::new(),
        Item::Number { size } => call.int(1).to_le_bytes()[..size].to_vec(),
        Item::Text => call.text(1).to_vec(),
        Item::Instruction { mnemonic, syntax } => {
            encode(mnemonic, syntax, call.int(1) as u16, address, options)?
        }
    };
    let counters: &[u8] = if options.is_offset() { b"OP" } else { b"P" };
    let destination = basic.resident(call, counters[0]) as u32;
    call.write_bytes(destination, &bytes);
    for &counter in counters {
        let advanced = basic.resident(call, counter).wrapping_add(bytes.len() as i32);
        call.set_int(basic.names.resident(counter), advanced);
    }
    if options.lists() {
        basic.list_statement(call, address, &bytes, &source.text);
    }
    Ok(())
}

fn encode(
    mnemonic: [u8; 3],
    syntax: Syntax,
    value: u16,
    address: u16,
    options: Options,
) -> Result<Vec<u8>, Error> {
    let encoding = InstructionSet::Nmos.encode(&mnemonic, syntax, value).ok_or(Error::Index)?;
    let value = match (encoding.operand, branch_offset(address, value)) {
        (Operand::Branch, Some(offset)) => offset.into(),
        (Operand::Branch, None) if options.reports_errors() || options.is_offset() => {
            return Err(Error::OutOfRange);
        }
        (Operand::Branch, None) => 0,
        (Operand::Byte, _) if value > 0xFF => return Err(Error::Byte),
        _ => value,
    };
    Ok(encoding.bytes(value))
}

impl Basic {
    fn list_statement(&mut self, core: &mut Core, address: u16, bytes: &[u8], text: &[u8]) {
        let hex = |row: &[u8]| row.iter().map(|byte| format!("{byte:02X} ")).collect::<String>();
        let mut rows = bytes.chunks(BYTES_A_ROW).map(hex);
        let mut row = format!("{address:04X} {}", rows.next().unwrap_or_default());
        for further in rows {
            self.print(core, row.as_bytes());
            self.new_line(core);
            row = format!("     {further}");
        }
        self.print(core, format!("{row:14}").as_bytes());
        self.print(core, text);
        self.new_line(core);
    }
}
