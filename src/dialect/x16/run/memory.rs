//! Making variables, arrays and blocks.

use super::Outcome;
use crate::dialect::x16::System;
use crate::dialect::x16::error::{Message, up_to};
use crate::dialect::x16::heap::HIGHEST_INDEX;
use crate::ir::{Array, BasicError, Format, Var};
use crate::vm::{Call, Core, Shape};

pub fn free(system: &mut System, _: &mut Call<'_>) -> Outcome<u32> {
    Ok(system.heap.free() as u32)
}

pub fn alloc(system: &mut System, call: &mut Call<'_>) -> Outcome<u32> {
    let size =
        usize::try_from(call.int(0)).map_err(|_| Message::IllegalValue.hint("a size cannot be negative"))?;
    Ok(system.heap.take(size, &mut call.machine.ram)?.start as u32)
}

pub fn dim(system: &mut System, call: &mut Call<'_>, array: Array) -> Outcome {
    if call.shape(array).is_some() {
        let hint =
            format!("`{}` has had a `dim` since the last `run` or `clear`", system.names.word_of(array));
        return Err(Message::ArrayExists.hint(hint).into());
    }
    let length = |index| Ok(up_to(call.int(index), HIGHEST_INDEX, "a bound")? + 1);
    let lengths: Vec<u32> = (0..call.argument_count()).map(length).collect::<Result<_, BasicError>>()?;
    let count = lengths.iter().fold(1_usize, |count, &length| count.saturating_mul(length as usize));
    let base = take_cleared(system, call, array.format(), count)?;
    call.define_array(array, Shape { base, lengths });
    Ok(())
}

pub fn create_variable(system: &mut System, core: &mut Core, var: Var) -> Result<(), BasicError> {
    let home = take_cleared(system, core, Format::of(var.ty()), 1)?;
    core.create_variable(var, home);
    Ok(())
}

/// The address of so many zeros or empty strings.
fn take_cleared(
    system: &mut System,
    core: &mut Core,
    format: Format,
    count: usize,
) -> Result<u32, BasicError> {
    let size = count.saturating_mul(core.size_of(format) as usize);
    let ram = &mut core.machine.ram[..];
    let block = if format == Format::Text {
        system.heap.take_strings(count, ram)?
    } else {
        system.heap.take(size, ram).inspect(|block| ram[block.clone()].fill(0))?
    };
    core.spend(block.len() as u64 / 16);
    Ok(block.start as u32)
}
