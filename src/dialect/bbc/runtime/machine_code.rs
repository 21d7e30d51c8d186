//! CALL and USR.

use super::file_entries::{OSARGS, OSBGET, OSBPUT, OSFILE, OSFIND, bytes_up_to, write_bytes};
use super::{Basic, Error};
use crate::dialect::bbc::os::{Entry, Registers};
use crate::dialect::listing::row_from_bytes;
use crate::dialect::machine_code::run_6502;
use crate::ir::BasicError;
use crate::machine::Machine;
use crate::machine::cpu::{Halt6502, Registers6502};
use crate::vm::{Call, Trap};

/// Where CALL lists its parameters.
const PARAMETER_BLOCK: u32 = 0x600;

/// Where the original machines had ROM.
const ROM_START: u16 = 0x8000;

/// Where the vectors are, and the entries that they lead to: OSCLI, OSBYTE, OSWORD, OSWRCH, OSRDCH and those for files.
const VECTORS: u16 = 0x208;
const VECTORED: [u16; 9] = [0xFFF7, 0xFFF4, 0xFFF1, 0xFFEE, 0xFFE0, OSFILE, OSARGS, OSBGET, OSBPUT];

/// The two bits that are set whenever the status is pushed.
const PUSHED_STATUS: u8 = 0x30;

/// What a call of the operating system counts as, both in cycles and in the VM's operations.
const ENTRY_COST: u64 = 200;

/// Lets code call through the vectors. The system itself does not.
pub(super) fn set_vectors(machine: &mut Machine) {
    write_bytes(machine, VECTORS, VECTORED.map(u16::to_le_bytes).as_flattened());
}

fn is_entry(address: u16) -> bool {
    address >= OSFIND
        && (matches!(address, OSFIND | OSBPUT | OSBGET | OSARGS | OSFILE) || Entry::at(address).is_some())
}

/// The arguments are the address, and then each parameter's address and type.
pub fn call(basic: &mut Basic, call: &mut Call<'_>) -> Result<(), Trap> {
    if !call.is_resumed() {
        let count = call.argument_count() / 2;
        let parameters = (0..count).flat_map(|index| {
            let [low, high, ..] = call.int(2 * index + 1).to_le_bytes();
            [low, high, call.int(2 * index + 2) as u8]
        });
        let block: Vec<u8> = [count as u8].into_iter().chain(parameters).collect();
        call.write_bytes(PARAMETER_BLOCK, &block);
    }
    run(basic, call).map(drop)
}

/// USR, a piece at a time.
pub fn run(basic: &mut Basic, call: &mut Call<'_>) -> Result<i32, Trap> {
    if !call.is_resumed() {
        let (address, [a, x, y, carry]) =
            (call.int(0) as u16, b"AXYC".map(|name| basic.resident(call, name) as u8));
        call.machine.call_6502(address);
        let registers = &mut call.machine.mos6502;
        (registers.a, registers.x, registers.y) = (a, x, y);
        registers.set_flag(Registers6502::CARRY, carry & 1 != 0);
    }
    let halt = run_6502(call, is_entry);
    let machine = &mut call.machine;
    match halt {
        None => {}
        Some(Halt6502::Returned) => {
            let Registers6502 { a, x, y, status, .. } = machine.mos6502;
            return Ok(i32::from_le_bytes([a, x, y, status | PUSHED_STATUS]));
        }
        Some(Halt6502::Entry(address)) => {
            basic.serve(machine, address)?;
            call.spend(ENTRY_COST);
            call.charge_cycles(ENTRY_COST);
        }
        Some(Halt6502::Break) => return Err(raised_error(machine).into()),
        // These machines have no handler for VERA's interrupts.
        Some(Halt6502::Interrupt) => machine.mos6502.set_flag(Registers6502::INTERRUPTS_DISABLED, true),
        Some(Halt6502::Waiting | Halt6502::Stopped) => {
            return Err(Error::BadAddress
                .with_hint(format!("the byte at &{:X} is no 6502 instruction", machine.mos6502.pc))
                .into());
        }
    }
    Err(Trap::Again)
}

/// BRK is followed by an error's number and its message.
fn raised_error(machine: &Machine) -> BasicError {
    let address = machine.mos6502.pc;
    let number = machine.peek(address.wrapping_add(1).into());
    let message = bytes_up_to(machine, address.wrapping_add(2), 0);
    if message.is_empty() && address >= ROM_START {
        return Error::BadAddress.with_hint(format!("there is no ROM, and so no routine at &{address:X}"));
    }
    BasicError::new(number.into(), row_from_bytes(&message))
        .with_hint(format!("machine code met BRK at &{address:X}"))
}

impl Basic {
    /// Does the work of an entry, and returns from it.
    fn serve(&mut self, machine: &mut Machine, address: u16) -> Result<(), Trap> {
        let Registers6502 { a, x, y, status, .. } = machine.mos6502;
        let mut registers = Registers { a, x, y, carry: status & Registers6502::CARRY != 0 };
        match Entry::at(address) {
            Some(entry) => self.os.call(machine, entry, &mut registers)?,
            None => self.serve_files(machine, address, &mut registers)?,
        }
        let cpu = &mut machine.mos6502;
        (cpu.a, cpu.x, cpu.y) = (registers.a, registers.x, registers.y);
        cpu.set_flag(Registers6502::CARRY, registers.carry);
        // Code often branches straight after a call on the value that it has been given.
        cpu.set_flag(Registers6502::ZERO, registers.a == 0);
        machine.return_6502();
        Ok(())
    }
}
