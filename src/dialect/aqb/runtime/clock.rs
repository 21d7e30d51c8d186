//! The time of day, and waiting.

use std::time::Duration;

use super::State;
use crate::num::ffp;
use crate::vm::{Call, Trap, Wait};

pub fn seconds(value: f64) -> Duration {
    Duration::try_from_secs_f64(value.min(1e9)).unwrap_or_default()
}

pub fn timer(_: &mut State, call: &mut Call<'_>) -> Result<f64, Trap> {
    call.machine.note_idle_poll();
    Ok(ffp::nearest(call.machine.calendar().time().duration_since(jiff::civil::Time::MIN).as_secs_f64()))
}

fn calendar(state: &mut State, call: &mut Call<'_>, format: &str) -> Result<u32, Trap> {
    let text = call.machine.calendar().strftime(format).to_string();
    call.spend(100);
    state.new_string(call, text.as_bytes())
}

pub fn date(state: &mut State, call: &mut Call<'_>) -> Result<u32, Trap> {
    calendar(state, call, "%m-%d-%Y")
}

pub fn time(state: &mut State, call: &mut Call<'_>) -> Result<u32, Trap> {
    calendar(state, call, "%H:%M:%S")
}

fn wait(call: &mut Call<'_>, delay: Duration) -> Result<(), Trap> {
    let deadline = call.deadline(delay);
    if call.machine.now() < deadline { Err(Trap::Wait(Wait::Until(deadline))) } else { Ok(()) }
}

pub fn sleep_for(_: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    wait(call, seconds(call.real(0)))
}

pub fn wait_for_frame(_: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    wait(call, call.machine.next_frame() - call.machine.now())
}
