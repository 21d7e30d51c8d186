//! The commands on the program itself: running, listing and finding its lines and data.

use super::Outcome;
use crate::dialect::Listing;
use crate::dialect::x16::System;
use crate::dialect::x16::error::{self, Message};
use crate::dialect::x16::list::{Lister, Spacing};
use crate::ir::{Label, Type};
use crate::vm::{Call, Trap};

pub fn clear(system: &mut System, call: &mut Call<'_>) -> Outcome {
    system.clear(call);
    Ok(())
}

pub fn run(system: &mut System, call: &mut Call<'_>) -> Outcome {
    if let Some(refusal) = system.program.refusals.first() {
        return Err(Message::CannotTokenise.hint(refusal.hint.clone().unwrap_or_default()).into());
    }
    system.clear(call);
    system.zero_letters(call);
    Err(Trap::Jump(system.program.outline.entry))
}

pub fn new(system: &mut System, call: &mut Call<'_>) -> Outcome {
    system.replace_program(call, Listing::default());
    system.zero_letters(call);
    Err(Trap::End)
}

/// Where `list` has got to. It shows a line at a time, so that it can be broken into.
#[derive(Clone, Debug)]
pub struct Progress {
    lister: Lister,
    next: usize,
}

pub fn list(system: &mut System, call: &mut Call<'_>) -> Outcome {
    let (first, last) = (i64::from(call.int(0)), i64::from(call.int(call.argument_count() - 1)));
    let lines = &system.program.lines;
    let mut progress =
        system.listing_progress.take().filter(|_| call.is_resumed()).unwrap_or_else(|| Progress {
            lister: Lister::new(Spacing::Listed),
            next: lines.iter().take_while(|line| i64::from(line.number) < first).count(),
        });
    let line = lines.get(progress.next).filter(|line| i64::from(line.number) <= last).ok_or(Trap::End)?;
    system.screen.print_line(call, &progress.lister.line(line.number, &line.tokens));
    progress.next += 1;
    system.listing_progress = Some(progress);
    Err(Trap::Again)
}

pub fn find_line(system: &mut System, call: &mut Call<'_>) -> Outcome<Label> {
    Ok(system.program.outline.line(call.int(0)).ok_or_else(|| error::no_such_line(call.int(0)))?)
}

pub fn restore(system: &mut System, _: &mut Call<'_>) -> Outcome {
    system.next_datum = 0;
    Ok(())
}

/// The code that gives the next item of `data` to a variable of this type.
pub fn next_datum(system: &mut System, wanted: Type) -> Outcome<Label> {
    let datum = system.program.data.get(system.next_datum).ok_or_else(|| {
        Message::OutOfData.hint(format!("all {} items of `data` have been read", system.next_datum))
    })?;
    system.next_datum += 1;
    Ok(if datum.ty.is_some_and(|ty| error::mismatch(ty, wanted).is_some()) {
        datum.mismatch
    } else {
        datum.value
    })
}
