//! The assembler's run: storing each instruction's bytes, and listing them.

use super::Outcome;
use crate::dialect::x16::System;
use crate::dialect::x16::error::{Message, up_to};
use crate::dialect::x16::keyword::Mnemonic;
use crate::ir::BasicError;
use crate::machine::cpu::instructions::{InstructionSet, Operand, Syntax, branch_offset};
use crate::vm::{Call, Core};

/// The bits of `o`.
pub const FINAL_PASS: i32 = 1;
const LISTING: i32 = 2;

/// The bytes of an instruction at `address`. A branch goes nowhere until the final pass.
fn encode(
    mnemonic: Mnemonic,
    syntax: Syntax,
    value: u16,
    address: u16,
    is_final: bool,
) -> Result<Vec<u8>, BasicError> {
    let name = mnemonic.spelling();
    let encoding = InstructionSet::Cmos.encode(name.as_bytes(), syntax, value);
    let encoding =
        encoding.ok_or_else(|| Message::BadOperand.hint(format!("`{name}` has no such addressing mode")))?;
    Ok(encoding.bytes(match encoding.operand {
        Operand::Byte if value > 0xFF => {
            return Err(
                Message::BadOperand.hint(format!("this operand must be below 256, but it is {value}"))
            );
        }
        Operand::Branch if is_final => {
            let hint = || Message::BranchRange.hint("a branch reaches 128 bytes at most: use `jmp`");
            branch_offset(address, value).ok_or_else(hint)?.into()
        }
        Operand::Branch => 0,
        _ => value,
    }))
}

/// Stores an instruction at `p`, and moves `p` on.
pub fn assemble(system: &mut System, call: &mut Call<'_>, mnemonic: Mnemonic, syntax: Syntax) -> Outcome {
    let value = up_to(call.int(0), 0xFFFF, "an operand")? as u16;
    let [o, p] = b"op".map(|letter| system.names.letter(letter));
    let (options, address) = (Core::int(call, o), Core::int(call, p));
    let bytes = encode(mnemonic, syntax, value, address as u16, options & FINAL_PASS != 0)?;
    call.write_bytes(address as u32, &bytes);
    call.set_int(p, address.wrapping_add(bytes.len() as i32));
    call.spend(200);
    if options & LISTING != 0 {
        let shown: String = bytes.iter().map(|byte| format!(" {byte:02X}")).collect();
        system.screen.print_line(call, format!("{:04X}{shown}", address as u16).as_bytes());
    }
    Ok(())
}
