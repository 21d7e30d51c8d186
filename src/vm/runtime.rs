//! What the VM asks of a dialect while a program runs.

use std::any::Any;
use std::ops::Range;

use super::{Core, Value};
use crate::ir::{Array, BasicError, Fault, Label, Origin, Var};

/// How a variable is about to be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

/// What to do about an error.
#[derive(Clone, Debug, PartialEq)]
pub enum Recovery {
    /// End the run with the error.
    Stop,
    /// End the run with another error.
    StopWith(BasicError),
    /// Go on at a handler. The stacks are as the dialect has left them.
    Jump(Label),
    /// Call a handler as a `Procedure`. When it returns, the failed operation gives `result`, or
    /// zero or the empty string, and its statement carries on.
    Call { handler: Label, result: Option<Value> },
}

/// A dialect's state, which its routines are also given.
pub trait Runtime: Any + Send {
    /// Puts a fault into the dialect's words.
    fn explain(&self, fault: Fault) -> BasicError;

    /// Offers an error to the program's handler. Ctrl-C comes here too, but a second one does not.
    fn recover(&mut self, _core: &mut Core, _error: &BasicError, _origin: Origin) -> Recovery {
        Recovery::Stop
    }

    /// An on-demand variable that does not exist is about to be used. Create it with
    /// [`Core::create_variable`] or refuse. If a read does neither, it gets what the register
    /// holds, at first zero, and the next use asks again.
    fn missing_variable(&mut self, _core: &mut Core, _var: Var, _access: Access) -> Result<(), Fault> {
        Ok(())
    }

    /// An array that has no bounds is used with so many subscripts. Define it with
    /// [`Core::define_array`] or refuse.
    fn missing_array(&mut self, _core: &mut Core, _array: Array, _subscripts: usize) -> Result<(), Fault> {
        Err(Fault::TooManySubscripts)
    }

    /// Where the bytes are of the string whose descriptor is at `address`, in which a program may have
    /// put anything. If they are not all within RAM, [`Runtime::load_text`] is asked.
    fn text_extent(&self, _ram: &[u8], _address: u32) -> Range<usize> {
        0..0
    }

    /// Appends the string whose descriptor is at `address`.
    fn load_text(&self, core: &Core, address: u32, text: &mut Vec<u8>) {
        let ram = &core.machine.ram;
        text.extend_from_slice(ram.get(self.text_extent(ram, address)).unwrap_or_default());
    }

    /// If it is quickly done, gives the string at `address` a new length, with its first `kept` bytes
    /// as they were, and says where it starts. Otherwise [`Runtime::store_text`] is asked.
    fn resize_text(&mut self, _ram: &mut [u8], _address: u32, _kept: usize, _length: usize) -> Option<u32> {
        None
    }

    /// Makes the descriptor at `address` stand for a copy of `text`.
    fn store_text(&mut self, _core: &mut Core, _address: u32, _text: &[u8]) -> Result<(), Fault> {
        Err(Fault::TypeMismatch)
    }

    /// Machine time has advanced or keys have arrived, perhaps in the middle of a statement or at
    /// the prompt. A fault is raised in the program, if one is running.
    fn tick(&mut self, _core: &mut Core) -> Result<(), Fault> {
        Ok(())
    }

    /// Whether `tick` has work to do, such as a note's envelope, even while the program only waits.
    fn needs_ticks(&self, _core: &Core) -> bool {
        false
    }

    /// Whether notes are playing or queued, which will end by themselves.
    fn has_notes(&self, core: &Core) -> bool {
        self.needs_ticks(core) && core.machine.is_sounding()
    }
}
