//! ON ERROR, ON BREAK and ON EXIT, and how a program ends.
//!
//! Handlers are BASIC code, so they are called by code that the compiler adds to every program. The
//! routines here tell that code what to do next.

use super::errors::Code;
use super::{State, memory};
use crate::dialect::aqb::layout;
use crate::ir::{BasicError, Origin};
use crate::vm::{Call, Core, Recovery, Trap, Value};

const MAX_EXIT_HANDLERS: usize = 16;
/// An error inside this many handlers is not offered to another.
const MAX_OPEN_HANDLERS: usize = 32;

/// An error whose handler is running.
#[derive(Clone, Debug)]
struct Handling {
    error: BasicError,
    handler: i32,
    resumed: bool,
}

/// Handlers are the values of procedure pointers, and zero for none.
#[derive(Clone, Debug, Default)]
pub struct Control {
    on_error: i32,
    on_break: i32,
    on_exit: Vec<i32>,
    handling: Vec<Handling>,
    /// What the program will end with once its exit handlers have run.
    fatal: Option<BasicError>,
    concluded: bool,
    /// A line is being run while the debugger holds the program, whose handlers it must not reach.
    pub is_aside: bool,
    /// What the routine that is failing gives if the program resumes, where that is not zero.
    pub failed_result: Option<Value>,
}

fn set_err(core: &mut Core, number: i32) {
    memory::put(core, layout::ERR, &(number as i16).to_be_bytes());
}

pub fn recover(state: &mut State, core: &mut Core, error: &BasicError, origin: Origin) -> Recovery {
    let (control, code) = (&mut state.control, Code(error.code));
    let result = control.failed_result.take();
    let Some(support) = state.environment.as_ref().map(|environment| environment.support) else {
        return Recovery::Stop;
    };
    let handler = match code {
        Code::BREAK => control.on_break,
        Code::ASSERTION => 0,
        _ if control.handling.len() >= MAX_OPEN_HANDLERS => 0,
        _ => control.on_error,
    };
    if control.concluded
        || control.is_aside && origin == Origin::Direct
        || handler == 0 && control.on_exit.is_empty()
    {
        return Recovery::Stop;
    }
    if code == Code::STACK_FULL {
        core.clear_stacks();
        core.set_int(support.frame_pointer, layout::STACK_TOP as i32);
    }
    if handler == 0 {
        control.fatal.get_or_insert_with(|| error.clone());
        // It is called, though it never returns, so that the error keeps its place in the listing.
        return Recovery::Call { handler: support.finish, result };
    }
    set_err(core, code.number());
    control.handling.push(Handling { error: error.clone(), handler, resumed: false });
    Recovery::Call { handler: support.on_error, result }
}

pub fn current_handler(state: &mut State, _: &mut Call<'_>) -> Result<i32, Trap> {
    Ok(state.control.handling.last().map_or(0, |handling| handling.handler))
}

pub fn resume_next(state: &mut State, _: &mut Call<'_>) -> Result<(), Trap> {
    if let Some(handling) = state.control.handling.last_mut() {
        handling.resumed = true;
    }
    Ok(())
}

/// Ends the handling of an error, and says whether the program goes on.
pub fn was_resumed(state: &mut State, call: &mut Call<'_>) -> Result<bool, Trap> {
    let Some(Handling { error, resumed, .. }) = state.control.handling.pop() else { return Ok(true) };
    let fatal = match (Code(error.code), resumed) {
        (Code::STACK_FULL, _) | (Code::BREAK, false) => error,
        (Code(number), false) => BasicError::new(number, format!("*** error {number} was not resumed"))
            .with_hint("the program ends unless its ON ERROR handler says RESUME NEXT"),
        (code, true) => {
            if code == Code::SUBSCRIPT {
                // The VM finishes the failed access at address zero.
                memory::set_long(call, 0, 0);
            }
            set_err(call, 0);
            return Ok(true);
        }
    };
    state.control.fatal.get_or_insert(fatal);
    Ok(false)
}

pub fn next_exit_handler(state: &mut State, _: &mut Call<'_>) -> Result<i32, Trap> {
    Ok(state.control.on_exit.pop().unwrap_or(0))
}

pub fn conclude(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let flushed = call.machine.disk.flush_all().map_err(super::files::failure);
    let fatal = state.control.fatal.take().or(flushed.err());
    state.control.concluded = fatal.is_some();
    Err(fatal.map_or(Trap::End, Trap::from))
}

pub fn raise(_: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let error = BasicError::from(Code(call.int(0)));
    Err(BasicError { hint: None, ..error }.into())
}

pub fn on_error(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    state.control.on_error = call.int(0);
    Ok(())
}

pub fn on_break(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    state.control.on_break = call.int(0);
    Ok(())
}

pub fn on_exit(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let handlers = &mut state.control.on_exit;
    if handlers.len() < MAX_EXIT_HANDLERS && call.int(0) != 0 {
        handlers.push(call.int(0));
    }
    Ok(())
}

pub fn debugger_break(_: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    if call.is_resumed() { Ok(()) } else { Err(Trap::Wait(crate::vm::Wait::Debugger)) }
}
