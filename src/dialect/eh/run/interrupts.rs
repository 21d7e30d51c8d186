//! ON IRQ and ON NMI, which only the 6502's version has.
//!
//! All their state but the handlers' lines is in two bytes of page zero, where programs may poke it.

use super::Basic;
use crate::ir::{Label, Stmt};
use crate::machine::Machine;
use crate::vm::{Call, Trap};

const ENABLED: u8 = 0x80;
const SET_UP: u8 = 0x40;
const HAPPENED: u8 = 0x20;

/// The CPU's two interrupts, the more urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interrupt {
    Nmi,
    Irq,
}

impl Interrupt {
    const BOTH: [Self; 2] = [Self::Nmi, Self::Irq];

    fn address(self) -> usize {
        match self {
            Self::Nmi => 0xDC,
            Self::Irq => 0xDF,
        }
    }

    fn has(self, machine: &Machine, flags: u8) -> bool {
        machine.ram[self.address()] & flags == flags
    }

    fn flags(self, machine: &mut Machine) -> &mut u8 {
        &mut machine.ram[self.address()]
    }

    pub fn is_set_up(self, machine: &Machine) -> bool {
        self.has(machine, SET_UP)
    }

    /// What the CPU's handler does.
    pub fn raise(self, machine: &mut Machine) {
        *self.flags(machine) |= *self.flags(machine) >> 1;
    }

    pub fn enable(self, machine: &mut Machine) {
        *self.flags(machine) |= *self.flags(machine) << 1;
    }

    pub fn disable(self, machine: &mut Machine) {
        *self.flags(machine) &= !ENABLED;
    }

    pub fn clear(self, machine: &mut Machine) {
        *self.flags(machine) = 0;
    }

    pub fn statement(self, act: fn(Self, &mut Machine)) -> Stmt {
        let routine = move |_: &mut Basic, call: &mut Call<'_>| {
            act(self, &mut call.machine);
            Ok(())
        };
        Stmt::routine(routine, vec![])
    }
}

/// Turns VERA's pending interrupts into one IRQ. BASIC's handler comes too late to acknowledge them.
pub fn acknowledge_vera(machine: &mut Machine) {
    let pending = machine.vera.pending_interrupts();
    if !pending.is_empty() {
        machine.vera.acknowledge(pending);
        Interrupt::Irq.raise(machine);
    }
}

impl Basic {
    pub fn set_handler(
        &mut self,
        call: &mut Call<'_>,
        interrupt: Interrupt,
        line: Label,
    ) -> Result<(), Trap> {
        self.interrupt_handlers[interrupt as usize] = Some(line);
        *interrupt.flags(&mut call.machine) = ENABLED | SET_UP;
        Ok(())
    }

    pub(super) fn clear_interrupts(&self, machine: &mut Machine) {
        if self.profile.is_6502() {
            Interrupt::BOTH.into_iter().for_each(|interrupt| interrupt.clear(machine));
        }
    }

    fn due_interrupt(&self, machine: &Machine) -> Option<(Interrupt, Label)> {
        let mut due =
            Interrupt::BOTH.into_iter().filter(|interrupt| interrupt.has(machine, ENABLED | HAPPENED));
        due.find_map(|interrupt| Some((interrupt, self.interrupt_handlers[interrupt as usize]?)))
    }

    pub fn interrupt_is_due(&mut self, call: &mut Call<'_>) -> Result<bool, Trap> {
        // A loop that changes nothing while a handler is armed is waiting for it.
        if Interrupt::BOTH.into_iter().any(|interrupt| interrupt.has(&call.machine, ENABLED)) {
            call.machine.note_idle_poll();
        }
        Ok(self.due_interrupt(&call.machine).is_some())
    }

    /// The handler of the interrupt that is due, which is turned off until the handler says so.
    pub fn take_interrupt(&mut self, call: &mut Call<'_>) -> Result<Label, Trap> {
        let (interrupt, handler) =
            self.due_interrupt(&call.machine).ok_or(Trap::Resume(call.statement_address()))?;
        *interrupt.flags(&mut call.machine) = SET_UP;
        Ok(handler)
    }
}
