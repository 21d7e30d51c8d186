//! Calls of 68000 code that DECLARE ... LIB has described.

use super::State;
use super::errors::Code;
use crate::dialect::aqb::library::absent_libraries;
use crate::dialect::machine_code::run_68000;
use crate::machine::cpu::Halt68000;
use crate::vm::{Call, Core, Trap};

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub base_name: String,
    pub offset: i32,
    /// For each argument, 0 to 7 for D0 to D7, and from 8 on the address registers.
    pub registers: Vec<usize>,
}

impl Entry {
    /// The last argument is the library's base. Gives D0.
    pub fn call(&self, state: &mut State, call: &mut Call<'_>) -> Result<u32, Trap> {
        if !call.is_resumed() {
            self.enter(state, call)?;
        }
        let trouble = match run_68000(call, |_| false) {
            None => return Err(Trap::Again),
            Some(Halt68000::Returned) => return Ok(call.machine.m68000.d[0]),
            Some(Halt68000::Unhandled(exception, address)) => format!("met {exception} at &H{address:X}"),
            Some(Halt68000::Stopped | Halt68000::Entry(_)) => "stopped the CPU".to_owned(),
        };
        Err(Code::ILLEGAL_CALL.because(format!("the machine code of {} {trouble}", self.name)).into())
    }

    fn enter(&self, state: &State, call: &mut Call<'_>) -> Result<(), Trap> {
        let Self { name, base_name, .. } = self;
        let base = call.int(self.registers.len()) as u32;
        if let Some((_, library)) = absent_libraries().find(|&(absent, _)| absent == base) {
            return Err(Code::ILLEGAL_CALL
                .stating(&format!("{name} is in {library}, and this machine has no AmigaOS"))
                .into());
        } else if base == 0 {
            return Err(Code::ILLEGAL_CALL
                .stating(&format!("{name} is in the library at {base_name}, which is NULL"))
                .into());
        }
        for (index, &register) in self.registers.iter().enumerate() {
            let (value, cpu) = (call.int(index) as u32, &mut call.machine.m68000);
            *if register < 8 { &mut cpu.d[register] } else { &mut cpu.a[register - 8] } = value;
        }
        call.machine.m68000.a[6] = base;
        let stack = state
            .environment
            .as_ref()
            .map_or(0, |environment| Core::int(call, environment.support.frame_pointer));
        call.machine.call_68000(base.wrapping_add_signed(self.offset), stack as u32);
        Ok(())
    }
}
