//! SLEEP, and the timers, mouse and window events whose handlers it calls.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use super::errors::Code;
use super::{State, clock};
use crate::dialect::point::Point;
use crate::machine::{Key, Machine};
use crate::vm::{Call, Trap, Wait};

/// The most that any handler takes.
pub const ARGUMENTS: usize = 5;

const MAX_TIMERS: i32 = 16;
const SHORTEST_PERIOD: Duration = Duration::from_millis(1);
const MAX_UNREAD_KEYS: usize = 4096;

/// A procedure pointer, which is zero for none, and the program's own argument for it.
#[derive(Clone, Copy, Debug, Default)]
struct Handler {
    procedure: i32,
    extra: i32,
}

impl Handler {
    fn read(call: &Call<'_>, first: usize) -> Self {
        Self { procedure: call.int(first), extra: call.int(first + 1) }
    }
}

#[derive(Clone, Copy, Debug)]
struct Timer {
    procedure: i32,
    period: Duration,
    /// `None` while it is off.
    due: Option<Duration>,
}

/// The mouse as the program has been told of it, in the output window's pixels.
#[derive(Clone, Debug, Default)]
struct Mouse {
    on_button: Handler,
    on_motion: Handler,
    reports_buttons: bool,
    reports_motion: bool,
    position: Point,
    is_down: bool,
    pressed_at: Point,
    released_at: Point,
    presses: i32,
}

#[derive(Clone, Debug, Default)]
pub struct Events {
    timers: BTreeMap<i32, Timer>,
    mouse: Mouse,
    /// By window.
    on_close: BTreeMap<i32, Handler>,
    arguments: [i32; ARGUMENTS],
    /// SLEEP has returned for the first key in the keyboard's queue, and the program has not read it.
    key_announced: bool,
    /// Keys that SLEEP has set aside for INKEY$, so as not to wake for them again.
    pub unread_keys: VecDeque<Key>,
}

impl Events {
    /// What the collector must keep for the handlers.
    pub fn user_data(&self) -> impl Iterator<Item = u32> {
        let handlers =
            [&self.mouse.on_button, &self.mouse.on_motion].into_iter().chain(self.on_close.values());
        handlers.map(|handler| handler.extra as u32)
    }

    pub fn note_key_read(&mut self) {
        self.key_announced = false;
    }

    fn due_timer(&mut self, now: Duration) -> Option<i32> {
        let running = self.timers.values_mut().filter(|timer| timer.due.is_some_and(|due| due <= now));
        let timer = running.min_by_key(|timer| timer.due)?;
        // Ticks that were missed are not made up.
        timer.due =
            timer.due.map(|due| due + timer.period).filter(|&due| due > now).or(Some(now + timer.period));
        Some(timer.procedure)
    }

    fn key_event(&mut self, machine: &mut Machine, window: i32) -> Option<i32> {
        if machine.keyboard.has_key() && std::mem::take(&mut self.key_announced) {
            self.unread_keys.extend(machine.keyboard.next_key());
            self.unread_keys.truncate(MAX_UNREAD_KEYS);
        }
        match (machine.keyboard.peek_key()?, self.on_close.get(&window)) {
            (Key::Escape, Some(handler)) => {
                machine.keyboard.next_key();
                self.arguments = [window, handler.extra, 0, 0, 0];
                Some(handler.procedure)
            }
            _ => {
                self.key_announced = true;
                Some(0)
            }
        }
    }
}

impl State {
    /// Follows the mouse as far as the next change that the program wants to hear of.
    fn mouse_event(&mut self, machine: &mut Machine) -> Option<i32> {
        loop {
            let report = machine.mouse.next_report()?;
            let (mouse, position) = (&mut self.events.mouse, self.graphics.point_under(report));
            mouse.position = position;
            let (handler, wanted) =
                match (std::mem::replace(&mut mouse.is_down, report.is_down), report.is_down) {
                    (false, true) => {
                        (mouse.pressed_at, mouse.presses) = (position, (mouse.presses + 1).min(2));
                        (mouse.on_button, mouse.reports_buttons)
                    }
                    (true, false) => {
                        mouse.released_at = position;
                        (mouse.on_button, mouse.reports_buttons)
                    }
                    _ => (mouse.on_motion, mouse.reports_motion),
                };
            if wanted {
                let window = self.graphics.active_window();
                self.events.arguments =
                    [window, -i32::from(report.is_down), position.x, position.y, handler.extra];
                return Some(handler.procedure);
            }
        }
    }
}

/// Waits for an event, and gives its handler, or zero if it has none.
pub fn wait(state: &mut State, call: &mut Call<'_>) -> Result<i32, Trap> {
    let machine = &mut call.machine;
    let event = state.events.due_timer(machine.now()).or_else(|| state.mouse_event(machine));
    if let Some(handler) = event.or_else(|| state.events.key_event(machine, state.graphics.active_window())) {
        return Ok(handler);
    }
    let Events { timers, mouse, .. } = &state.events;
    let watches_mouse = (mouse.reports_buttons || mouse.reports_motion) && !machine.keyboard.input_ended();
    let moments =
        timers.values().filter_map(|timer| timer.due).chain(watches_mouse.then(|| machine.next_frame()));
    Err(Trap::Wait(moments.min().map_or(Wait::Key, Wait::KeyOrUntil)))
}

/// An argument for the handler that [`wait`] has given.
pub fn argument(state: &mut State, call: &mut Call<'_>) -> Result<i32, Trap> {
    Ok(state.events.arguments[call.int(0) as usize])
}

pub fn on_timer(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let id @ 0..=MAX_TIMERS = call.int(0) else {
        return Err(Code::TIMER.because(format!("a timer's number is at most {MAX_TIMERS}")).into());
    };
    let period = clock::seconds(call.real(1)).max(SHORTEST_PERIOD);
    let due = state.events.timers.get(&id).and_then(|timer| timer.due);
    state.events.timers.insert(id, Timer { procedure: call.int(2), period, due });
    Ok(())
}

pub fn start_timer(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let timer = state.events.timers.get_mut(&call.int(0));
    let timer = timer.ok_or_else(|| Code::TIMER.because("set this timer up with ON TIMER CALL first"))?;
    timer.due = Some(call.machine.now() + timer.period);
    Ok(())
}

pub fn stop_timer(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    state.events.timers.entry(call.int(0)).and_modify(|timer| timer.due = None);
    Ok(())
}

pub fn on_close(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    crate::dialect::aqb::graphics::windows::check_id(state, call)?;
    state.events.on_close.insert(call.int(0), Handler::read(call, 1));
    Ok(())
}

pub fn on_button(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    state.events.mouse.on_button = Handler::read(call, 0);
    Ok(())
}

pub fn on_motion(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    state.events.mouse.on_motion = Handler::read(call, 0);
    Ok(())
}

pub fn report_buttons<const ON: bool>(state: &mut State, _: &mut Call<'_>) -> Result<(), Trap> {
    state.events.mouse.reports_buttons = ON;
    Ok(())
}

pub fn report_motion<const ON: bool>(state: &mut State, _: &mut Call<'_>) -> Result<(), Trap> {
    state.events.mouse.reports_motion = ON;
    Ok(())
}

pub fn mouse(state: &mut State, call: &mut Call<'_>) -> Result<i32, Trap> {
    call.machine.note_idle_poll();
    // A program that has handlers hears of each change through SLEEP.
    let Mouse { on_button, on_motion, .. } = state.events.mouse;
    while on_button.procedure | on_motion.procedure == 0 && state.mouse_event(&mut call.machine).is_some() {}
    let mouse = &mut state.events.mouse;
    let places = [mouse.position, mouse.pressed_at, mouse.released_at].map(|Point { x, y }| [x, y]);
    match call.int(0) {
        0 if mouse.is_down => Ok(-std::mem::take(&mut mouse.presses).max(1)),
        0 => Ok(std::mem::take(&mut mouse.presses)),
        what @ 1..=6 => Ok(places.as_flattened()[what as usize - 1]),
        _ => Err(Code::ILLEGAL_CALL.because("MOUSE takes a number from 0 to 6").into()),
    }
}
