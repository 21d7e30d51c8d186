//! The 65C02's instructions by name, for the assemblers and the disassembler.

use std::sync::LazyLock;

use mos6502::Variant;
use mos6502::instruction::{AddressingMode as Mode, Instruction, Nmos6502, W65C02S};

/// The instructions that an assembler knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    Nmos,
    /// The 65C02 without the Rockwell bit instructions, WAI and STP.
    Cmos,
}

/// How an operand is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// Nothing, which also stands for `A`.
    Implied,
    Accumulator,
    /// `#n`
    Immediate,
    /// `n`, which may be a branch's target.
    Address,
    /// `n,X`
    AddressX,
    /// `n,Y`
    AddressY,
    /// `(n)`
    Indirect,
    /// `(n,X)`
    IndirectX,
    /// `(n),Y`
    IndirectY,
}

/// What follows an opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    None,
    Byte,
    Word,
    /// A byte that holds the distance from the next instruction.
    Branch,
}

/// One way to assemble an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub opcode: u8,
    pub operand: Operand,
}

impl Encoding {
    /// The instruction's bytes. `value` is cut to the operand's size, and for a branch is the offset.
    pub fn bytes(self, value: u16) -> Vec<u8> {
        let length = match self.operand {
            Operand::None => 0,
            Operand::Byte | Operand::Branch => 1,
            Operand::Word => 2,
        };
        [self.opcode].into_iter().chain(value.to_le_bytes().into_iter().take(length)).collect()
    }
}

/// The offset of a branch at `address` to `target`, if it reaches.
pub fn branch_offset(address: u16, target: u16) -> Option<u8> {
    i8::try_from(target.wrapping_sub(address).wrapping_sub(2) as i16).ok().map(|offset| offset as u8)
}

struct Entry {
    name: String,
    syntax: Syntax,
    encoding: Encoding,
    /// The first set that has it, if any does.
    set: Option<InstructionSet>,
}

/// By opcode. Those that the 65C02 leaves undefined have no entry.
static ENTRIES: LazyLock<Vec<Option<Entry>>> = LazyLock::new(|| (0..=u8::MAX).map(entry).collect());

fn name_of(instruction: Instruction) -> String {
    // Variants such as `BRKcld` and `BBR(3)` add to the mnemonic.
    format!("{instruction:?}")
        .chars()
        .filter(|letter| letter.is_ascii_uppercase() || letter.is_ascii_digit())
        .collect()
}

fn entry(opcode: u8) -> Option<Entry> {
    const NOP: u8 = 0xEA;
    let (instruction, mode) = W65C02S::decode(opcode)?;
    let name = name_of(instruction);
    if name.starts_with("NOP") && opcode != NOP {
        return None;
    }
    let (syntax, operand) = match mode {
        Mode::Implied => (Syntax::Implied, Operand::None),
        Mode::Accumulator => (Syntax::Accumulator, Operand::None),
        Mode::Immediate => (Syntax::Immediate, Operand::Byte),
        Mode::ZeroPage => (Syntax::Address, Operand::Byte),
        Mode::ZeroPageX => (Syntax::AddressX, Operand::Byte),
        Mode::ZeroPageY => (Syntax::AddressY, Operand::Byte),
        Mode::Relative => (Syntax::Address, Operand::Branch),
        Mode::Absolute | Mode::ZeroPageRelative => (Syntax::Address, Operand::Word),
        Mode::AbsoluteX => (Syntax::AddressX, Operand::Word),
        Mode::AbsoluteY => (Syntax::AddressY, Operand::Word),
        Mode::Indirect | Mode::BuggyIndirect => (Syntax::Indirect, Operand::Word),
        Mode::ZeroPageIndirect => (Syntax::Indirect, Operand::Byte),
        Mode::IndexedIndirectX => (Syntax::IndirectX, Operand::Byte),
        Mode::AbsoluteIndexedIndirect => (Syntax::IndirectX, Operand::Word),
        Mode::IndirectIndexedY => (Syntax::IndirectY, Operand::Byte),
        _ => return None,
    };
    let set = if name.len() > 3 || matches!(instruction, Instruction::WAI | Instruction::STP) {
        None
    } else if Nmos6502::decode(opcode).is_some_and(|(older, _)| name_of(older) == name) {
        Some(InstructionSet::Nmos)
    } else {
        Some(InstructionSet::Cmos)
    };
    Some(Entry { name, syntax, encoding: Encoding { opcode, operand }, set })
}

impl InstructionSet {
    fn entries(self, mnemonic: &[u8]) -> impl Iterator<Item = &'static Entry> {
        let known = move |entry: &&Entry| entry.set == Some(Self::Nmos) || entry.set == Some(self);
        ENTRIES
            .iter()
            .flatten()
            .filter(known)
            .filter(move |entry| entry.name.as_bytes().eq_ignore_ascii_case(mnemonic))
    }

    /// Whether three letters, in either case, name an instruction.
    pub fn has(self, mnemonic: &[u8]) -> bool {
        self.entries(mnemonic).next().is_some()
    }

    /// Chooses the zero-page form for an operand below 256, and otherwise the absolute one. Where only
    /// one of them exists it is given regardless, for the caller to check the operand's range.
    pub fn encode(self, mnemonic: &[u8], syntax: Syntax, value: u16) -> Option<Encoding> {
        let fits = |entry: &&Entry| {
            entry.syntax == syntax || (entry.syntax, syntax) == (Syntax::Accumulator, Syntax::Implied)
        };
        let preferred = if value < 256 { Operand::Byte } else { Operand::Word };
        let encodings = self.entries(mnemonic).filter(fits).map(|entry| entry.encoding);
        encodings.max_by_key(|encoding| encoding.operand == preferred)
    }
}

/// The instruction that starts with these bytes at `address`, and its length.
pub fn disassemble(address: u16, bytes: [u8; 3]) -> (String, usize) {
    let [opcode, low, high] = bytes;
    let Some(Entry { name, syntax, encoding, .. }) = &ENTRIES[usize::from(opcode)] else {
        return (format!(".byte ${opcode:02X}"), 1);
    };
    let length = encoding.bytes(0).len();
    let target = |offset: u8| address.wrapping_add(length as u16).wrapping_add_signed((offset as i8).into());
    let value = match encoding.operand {
        Operand::Word if name.starts_with("BB") => format!("${low:02X},${:04X}", target(high)),
        Operand::Word => format!("${high:02X}{low:02X}"),
        Operand::Branch => format!("${:04X}", target(low)),
        Operand::Byte | Operand::None => format!("${low:02X}"),
    };
    let text = match syntax {
        Syntax::Implied => name.clone(),
        Syntax::Accumulator => format!("{name} A"),
        Syntax::Immediate => format!("{name} #{value}"),
        Syntax::Address => format!("{name} {value}"),
        Syntax::AddressX => format!("{name} {value},X"),
        Syntax::AddressY => format!("{name} {value},Y"),
        Syntax::Indirect => format!("{name} ({value})"),
        Syntax::IndirectX => format!("{name} ({value},X)"),
        Syntax::IndirectY => format!("{name} ({value}),Y"),
    };
    (text, length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_set_has_its_documented_number_of_opcodes() {
        let count = |set| ENTRIES.iter().flatten().filter(|entry| entry.set == Some(set)).count();
        assert_eq!((count(InstructionSet::Nmos), count(InstructionSet::Cmos)), (151, 27));
    }

    #[test]
    fn the_shortest_form_that_exists_is_chosen() {
        let bytes =
            |name: &[u8], syntax, value| Some(InstructionSet::Nmos.encode(name, syntax, value)?.bytes(value));
        assert_eq!(bytes(b"lda", Syntax::Address, 0x70), Some(vec![0xA5, 0x70]));
        assert_eq!(bytes(b"LDA", Syntax::AddressY, 0x70), Some(vec![0xB9, 0x70, 0]));
        assert_eq!(bytes(b"ASL", Syntax::Implied, 0), Some(vec![0x0A]));
        assert_eq!(bytes(b"LDA", Syntax::Indirect, 0x70), None);
    }

    #[test]
    fn branches_are_shown_with_their_targets() {
        assert_eq!(branch_offset(0x402, 0x400), Some(0xFC));
        assert_eq!(disassemble(0x402, [0xD0, 0xFC, 0]), ("BNE $0400".to_owned(), 2));
        assert_eq!(disassemble(0x400, [0x3F, 0x70, 1]), ("BBR3 $70,$0404".to_owned(), 3));
    }
}
