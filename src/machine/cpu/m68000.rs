//! The 68000, on the `m68k` crate. Code runs in supervisor mode.

use m68k::{AddressBus, CpuCore, CpuType, StepResult};

use super::{PIECE_CYCLES, Piece};
use crate::machine::Machine;

/// A call returns to this address, where there is no memory.
const RETURN_ADDRESS: u32 = 0xFF_FFF0;

/// Supervisor mode, with interrupts masked.
const FIRST_STATUS: u16 = 0x2700;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Registers68000 {
    pub d: [u32; 8],
    pub a: [u32; 8],
    pub pc: u32,
    pub status: u16,
    /// The stack pointer of whichever of the two modes the CPU is not in.
    other_stack: u32,
}

impl Registers68000 {
    pub fn set_carry(&mut self, carry: bool) {
        self.status = self.status & !1 | u16::from(carry);
    }
}

/// An exception, by the number of its vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exception(pub u8);

impl Exception {
    pub const ADDRESS_ERROR: Self = Self(3);
    pub const ILLEGAL_INSTRUCTION: Self = Self(4);
    pub const DIVIDE_BY_ZERO: Self = Self(5);
    const LINE_A: Self = Self(10);
    const LINE_F: Self = Self(11);
    const FIRST_TRAP: u8 = 32;
}

impl std::fmt::Display for Exception {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::ADDRESS_ERROR => formatter.write_str("a word or long access at an odd address"),
            Self::ILLEGAL_INSTRUCTION | Self::LINE_A | Self::LINE_F => {
                formatter.write_str("an illegal instruction")
            }
            Self::DIVIDE_BY_ZERO => formatter.write_str("a division by zero"),
            Self(vector @ Self::FIRST_TRAP..48) => write!(formatter, "TRAP #{}", vector - Self::FIRST_TRAP),
            Self(vector) => write!(formatter, "exception {vector}"),
        }
    }
}

/// Why the 68000 needs the system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt68000 {
    /// The call has returned.
    Returned,
    /// One of the system's routines is due. Do its work, then [`Machine::return_68000`].
    Entry(u32),
    /// The instruction at this address raised an exception whose vector is zero.
    Unhandled(Exception, u32),
    /// STOP, or a fault within a fault.
    Stopped,
}

struct MachineBus<'a>(&'a mut Machine);

impl MachineBus<'_> {
    fn read<const N: usize>(&mut self, address: u32) -> [u8; N] {
        std::array::from_fn(|offset| self.0.read(address.wrapping_add(offset as u32)))
    }

    fn write(&mut self, address: u32, bytes: &[u8]) {
        (0..).zip(bytes).for_each(|(offset, &byte)| self.0.write(address.wrapping_add(offset), byte));
    }
}

impl AddressBus for MachineBus<'_> {
    fn read_byte(&mut self, address: u32) -> u8 {
        self.0.read(address)
    }

    fn read_word(&mut self, address: u32) -> u16 {
        u16::from_be_bytes(self.read(address))
    }

    fn read_long(&mut self, address: u32) -> u32 {
        u32::from_be_bytes(self.read(address))
    }

    fn write_byte(&mut self, address: u32, value: u8) {
        self.0.write(address, value);
    }

    fn write_word(&mut self, address: u32, value: u16) {
        self.write(address, &value.to_be_bytes());
    }

    fn write_long(&mut self, address: u32, value: u32) {
        self.write(address, &value.to_be_bytes());
    }
}

impl Machine {
    /// Prepares a subroutine call, with the stack growing down from `stack`. D0-D7 and A0-A6 are kept.
    pub fn call_68000(&mut self, address: u32, stack: u32) {
        let stack = stack.wrapping_sub(4);
        (self.m68000.pc, self.m68000.a[7], self.m68000.status) = (address, stack, FIRST_STATUS);
        MachineBus(self).write_long(stack, RETURN_ADDRESS);
    }

    /// Does what RTS does.
    pub fn return_68000(&mut self) {
        let stack = self.m68000.a[7];
        self.m68000.pc = MachineBus(self).read_long(stack);
        self.m68000.a[7] = stack.wrapping_add(4);
    }

    /// Runs a piece of the call. `is_entry` tells the addresses of the system's routines.
    pub fn run_68000(&mut self, is_entry: impl Fn(u32) -> bool) -> Piece<Halt68000> {
        // The crate's CPU cannot be cloned, so the machine keeps only its registers.
        let mut cpu = load(&self.m68000);
        let mut piece = Piece { halt: None, cycles: 0 };
        while piece.halt.is_none() && piece.cycles < PIECE_CYCLES {
            match cpu.pc & self.address_mask() {
                RETURN_ADDRESS => piece.halt = Some(Halt68000::Returned),
                pc if is_entry(pc) => piece.halt = Some(Halt68000::Entry(pc)),
                _ => match step(&mut cpu, &mut MachineBus(self)) {
                    Ok(cycles) => piece.cycles += cycles.max(4) as u64,
                    Err(halt) => piece.halt = Some(halt),
                },
            }
        }
        self.m68000 = store(&mut cpu);
        piece
    }
}

const SUPERVISOR: u16 = 0x2000;

fn load(registers: &Registers68000) -> CpuCore {
    let mut cpu = CpuCore::new();
    cpu.set_cpu_type(CpuType::M68000);
    cpu.set_sr(registers.status ^ SUPERVISOR);
    cpu.set_sp(registers.other_stack);
    cpu.set_sr(registers.status);
    for index in 0..8 {
        cpu.set_d(index, registers.d[index]);
        cpu.set_a(index, registers.a[index]);
    }
    cpu.jump(registers.pc);
    cpu.invalidate_prefetch();
    cpu
}

fn store(cpu: &mut CpuCore) -> Registers68000 {
    let (d, a) = (std::array::from_fn(|index| cpu.d(index)), std::array::from_fn(|index| cpu.a(index)));
    let (pc, status) = (cpu.pc, cpu.get_sr());
    cpu.set_sr(status ^ SUPERVISOR);
    Registers68000 { d, a, pc, status, other_stack: cpu.sp() }
}

/// Runs an instruction, and gives its cycles.
fn step(cpu: &mut CpuCore, bus: &mut MachineBus<'_>) -> Result<i32, Halt68000> {
    let pc = cpu.pc;
    cpu.last_exception_vector = None;
    let cycles = match cpu.step(bus) {
        StepResult::Ok { cycles } => cycles,
        StepResult::AlineTrap { .. } => cpu.take_aline_exception(bus),
        StepResult::FlineTrap { .. } => cpu.take_fline_exception(bus),
        StepResult::TrapInstruction { trap_num } => cpu.take_trap_exception(bus, trap_num),
        StepResult::Breakpoint { .. } | StepResult::IllegalInstruction { .. } => {
            cpu.take_illegal_exception(bus)
        }
        StepResult::Stopped => return Err(Halt68000::Stopped),
    };
    match cpu.last_exception_vector {
        Some(vector) if bus.read_long(vector * 4) == 0 => {
            Err(Halt68000::Unhandled(Exception(vector as u8), pc))
        }
        _ if cpu.is_stopped() || cpu.is_halted() => Err(Halt68000::Stopped),
        _ => Ok(cycles),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::{Model, test_machine};

    fn run(code: &[u16]) -> (Machine, Halt68000) {
        let mut machine = test_machine(Model::M68000 { ram_bytes: 0x4000 });
        let bytes: Vec<_> = code.iter().flat_map(|word| word.to_be_bytes()).collect();
        machine.ram[0x1000..][..bytes.len()].copy_from_slice(&bytes);
        machine.call_68000(0x1000, 0x4000);
        let halt = (0..100).find_map(|_| machine.run_68000(|_| false).halt).unwrap();
        (machine, halt)
    }

    #[test]
    fn a_loop_goes_on_across_pieces() {
        // MOVE.W #999,D1; loop: ADDQ.L #3,D0; DBRA D1,loop; RTS
        let (machine, halt) = run(&[0x323C, 999, 0x5680, 0x51C9, 0xFFFC, 0x4E75]);
        assert_eq!((halt, machine.m68000.d[0], machine.m68000.a[7]), (Halt68000::Returned, 3000, 0x4000));
    }

    #[test]
    fn exceptions_without_a_handler_halt() {
        // MOVE.W $2001,D0
        assert_eq!(run(&[0x3038, 0x2001]).1, Halt68000::Unhandled(Exception::ADDRESS_ERROR, 0x1000));
        // NOP; DIVU D1,D0
        assert_eq!(run(&[0x4E71, 0x80C1]).1, Halt68000::Unhandled(Exception::DIVIDE_BY_ZERO, 0x1002));
        assert_eq!(run(&[0x4AFC]).1, Halt68000::Unhandled(Exception::ILLEGAL_INSTRUCTION, 0x1000));
    }
}
