//! Machine code: running it, and the little of the KERNAL that it can call.

use std::time::Duration;

use super::{Outcome, keys};
use crate::dialect::machine_code::run_6502;
use crate::dialect::x16::System;
use crate::dialect::x16::error::Message;
use crate::machine::Machine;
use crate::machine::cpu::{Halt6502, Registers6502};
use crate::machine::vera::Interrupts;
use crate::vm::{Call, Core, Trap, Wait};

const PRINT_CHARACTER: u16 = 0xFFD2;
const GET_KEY: u16 = 0xFFE4;

const INTERRUPT_ENABLE: u32 = 0x9F26;
const INTERRUPT_STATUS: u32 = 0x9F27;
const INTERRUPT_VECTOR: usize = 0x0314;
const INTERRUPT_ENTRY: u16 = 0xFE00;

/// `pha : phx : phy : jmp (&314)`.
const ENTRY_CODE: [u8; 6] = [0x48, 0xDA, 0x5A, 0x6C, 0x14, 0x03];

/// `lda &9F26 : sta &9F27 : ply : plx : pla : rti`, which acknowledges whatever is enabled.
const HANDLER_CODE: [u8; 10] = [0xAD, 0x26, 0x9F, 0x8D, 0x27, 0x9F, 0x7A, 0xFA, 0x68, 0x40];

/// How long WAI sleeps before it looks for an interrupt again.
const WAI_SLEEP: Duration = Duration::from_millis(1);

/// Sets up the interrupt handler, and turns the vertical sync's interrupt on.
pub fn start_kernal(machine: &mut Machine) {
    let code = [&ENTRY_CODE[..], &HANDLER_CODE].concat();
    machine.ram[usize::from(INTERRUPT_ENTRY)..][..code.len()].copy_from_slice(&code);
    let handler = INTERRUPT_ENTRY + ENTRY_CODE.len() as u16;
    machine.ram[INTERRUPT_VECTOR..][..2].copy_from_slice(&handler.to_le_bytes());
    machine.write(INTERRUPT_ENABLE, Interrupts::VSYNC.0);
}

/// What the handler does while BASIC, and not the CPU, is running.
pub fn acknowledge_vertical_sync(machine: &mut Machine) {
    machine.write(INTERRUPT_STATUS, machine.vera.pending_interrupts().0 & Interrupts::VSYNC.0);
}

pub fn sys(system: &mut System, call: &mut Call<'_>) -> Outcome<u32> {
    if !call.is_resumed() {
        let (address, [a, x, y]) =
            (call.int(0), b"axy".map(|letter| Core::int(call, system.names.letter(letter)) as u8));
        call.machine.mos6502 = Registers6502 { a, x, y, ..call.machine.mos6502 };
        call.machine.call_6502(address as u16);
    }
    let halt = run_6502(call, |address| matches!(address, PRINT_CHARACTER | GET_KEY));
    let Registers6502 { a, pc, .. } = call.machine.mos6502;
    system.in_machine_code = halt != Some(Halt6502::Returned);
    match halt {
        None => {}
        Some(Halt6502::Returned) => return Ok(a.into()),
        Some(Halt6502::Entry(PRINT_CHARACTER)) => {
            system.screen.print(call, &[a]);
            call.machine.return_6502();
        }
        Some(Halt6502::Entry(_)) => {
            let machine = &mut call.machine;
            machine.mos6502.a = keys::next_code(&mut machine.keyboard).unwrap_or(0);
            machine.mos6502.set_flag(Registers6502::ZERO, machine.mos6502.a == 0);
            machine.return_6502();
        }
        Some(Halt6502::Interrupt) => call.machine.interrupt_6502(INTERRUPT_ENTRY),
        Some(Halt6502::Waiting) => return Err(Trap::Wait(Wait::Until(call.machine.now() + WAI_SLEEP))),
        Some(Halt6502::Break | Halt6502::Stopped) => {
            let hint = format!(
                "the machine code met `brk`, `stp` or empty memory at &{pc:04X}. It must end with `rts`, and the \
                 only KERNAL calls are &FFD2 and &FFE4"
            );
            return Err(Message::Break.hint(hint).into());
        }
    }
    Err(Trap::Again)
}
