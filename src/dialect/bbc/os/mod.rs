//! The operating system under BBC BASIC: the screen, sound, keys, the clock and star commands.
//!
//! Whatever has to wait returns [`Trap::Wait`], and is then called again with the same arguments.

mod calls;
mod commands;
mod keys;
mod sound;
#[cfg(test)]
mod tests;
mod video;

use std::collections::BTreeMap;
use std::time::Duration;

pub use calls::{Entry, Registers};
pub use commands::disk_error;

use crate::dialect::point::Point;
use crate::ir::Fault;
use crate::machine::vera::Voice;
use crate::machine::{Key, Machine};
use crate::vm::{Trap, Wait};
use sound::{Full, Sound};
use video::{Mode, Vdu};

/// Where a program starts, unless it moves PAGE.
pub const PAGE: u16 = 0x0E00;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Atom,
    Bbc,
}

impl Model {
    /// The 6502's cycles a second.
    pub fn clock_rate(self) -> u32 {
        match self {
            Self::Atom => 1_000_000,
            Self::Bbc => 2_000_000,
        }
    }

    /// Where a mode's screen memory starts.
    pub fn himem(self, mode: u8) -> u16 {
        Mode::new(self, mode).start
    }
}

fn centiseconds(count: u16) -> Duration {
    Duration::from_millis(10 * u64::from(count))
}

/// A count of centiseconds that a program can set.
#[derive(Clone, Copy, Debug, Default)]
struct Clock {
    /// What it read at power-on.
    offset: i64,
}

impl Clock {
    fn read(self, machine: &mut Machine) -> i64 {
        machine.note_idle_poll();
        self.offset + Self::elapsed(machine)
    }

    fn set(&mut self, machine: &Machine, time: i64) {
        self.offset = time - Self::elapsed(machine);
    }

    fn elapsed(machine: &Machine) -> i64 {
        machine.now().as_secs() as i64 * 100 + i64::from(machine.now().subsec_millis() / 10)
    }
}

#[derive(Clone, Debug)]
pub struct Os {
    model: Model,
    vdu: Vdu,
    sound: Sound,
    /// TIME, and the interval timer.
    clocks: [Clock; 2],
    /// When the wait in progress ends.
    deadline: Option<Duration>,
    /// The frame of the last tick. The picture is redrawn once a frame, and whenever a wait begins.
    frame: u64,
    /// A line is being typed.
    typing: bool,
    /// Where the files that `*SAVE` has written belong, by their names in capitals.
    load_addresses: BTreeMap<String, u32>,
}

impl Os {
    /// Starts in MODE 7.
    pub fn new(model: Model, machine: &mut Machine) -> Self {
        Self {
            model,
            vdu: Vdu::new(model, machine),
            sound: Sound::default(),
            clocks: Default::default(),
            deadline: None,
            frame: 0,
            typing: false,
            load_addresses: BTreeMap::new(),
        }
    }

    pub fn model(&self) -> Model {
        self.model
    }

    pub fn write(&mut self, machine: &mut Machine, byte: u8) {
        self.print(machine, &[byte]);
    }

    /// Sends characters and control codes to the VDU driver.
    pub fn print(&mut self, machine: &mut Machine, bytes: &[u8]) {
        if self.vdu.print(machine, bytes).is_some() && calls::sound_is_enabled(machine) {
            // A beep that finds the queue full is not worth waiting for.
            let _ = self.sound.queue(machine, sound::BELL);
        }
    }

    pub fn new_line(&mut self, machine: &mut Machine) {
        self.print(machine, b"\n\r");
    }

    /// Gives about how many cycles the shape takes on the original, beyond those of a point.
    pub fn plot(&mut self, machine: &mut Machine, number: u8, x: i32, y: i32) -> u32 {
        self.vdu.plot(machine, number, Point::new(x, y))
    }

    /// The logical colour at a point, or -1 outside the graphics window.
    pub fn point(&self, machine: &mut Machine, x: i32, y: i32) -> i32 {
        self.vdu.point(machine, Point::new(x, y)).map_or(-1, i32::from)
    }

    /// POS and VPOS.
    pub fn cursor(&self) -> (u8, u8) {
        self.vdu.position()
    }

    pub fn time(&self, machine: &mut Machine) -> i32 {
        self.clocks[0].read(machine) as i32
    }

    pub fn set_time(&mut self, machine: &mut Machine, centiseconds: i32) {
        self.clocks[0].set(machine, centiseconds.cast_unsigned().into());
    }

    /// The BBC Micro waits only while the channel's queue is full, and the Atom until the note ends.
    pub fn sound(&mut self, machine: &mut Machine, arguments: [i32; 4]) -> Result<(), Trap> {
        if self.model == Model::Atom {
            let [_, _, period, duration] = arguments;
            machine.vera.set_voice(0, sound::atom_tone(period));
            self.sleep(machine, centiseconds(duration.clamp(0, u16::MAX.into()) as u16))?;
            machine.vera.set_voice(0, Voice::SILENT);
        } else if calls::sound_is_enabled(machine) {
            let queued = self.sound.queue(machine, arguments);
            queued.map_err(|Full| self.pause(machine, Wait::Until(self.sound.next_step())))?;
        }
        Ok(())
    }

    pub fn envelope(&mut self, arguments: [u8; 14]) {
        self.sound.define_envelope(arguments);
    }

    /// Keeps up sound and the picture, and notices the Escape key.
    pub fn tick(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        self.sound.advance(machine);
        if std::mem::replace(&mut self.frame, machine.frames()) != self.frame {
            self.refresh(machine);
        }
        if machine.keyboard.was_just_pressed(Key::Escape) && calls::escape_is_enabled(machine) {
            machine.keyboard.clear_queue();
            return Err(Fault::Break);
        }
        Ok(())
    }

    /// Whether notes are playing or queued that will end by themselves.
    pub fn has_notes(&self) -> bool {
        self.sound.will_end()
    }

    pub fn needs_ticks(&self, machine: &Machine) -> bool {
        self.sound.is_changing() || self.vdu.needs_refresh(machine, self.typing)
    }

    /// An error has cut short whatever was in progress. Escape also empties the sound queues.
    pub fn abandon(&mut self, machine: &mut Machine, escape: bool) {
        (self.deadline, self.typing) = (None, false);
        machine.cancel_line();
        if escape {
            self.sound.silence(machine);
        }
    }

    /// A run has ended. Its notes play on.
    pub fn finish(&mut self, machine: &mut Machine) {
        self.abandon(machine, self.model == Model::Atom && self.deadline.is_some());
        self.vdu.recover(machine);
        self.refresh(machine);
    }

    /// Undoes what the last program did to the screen, the sound and the keys.
    pub fn restart(&mut self, machine: &mut Machine) {
        self.abandon(machine, true);
        self.sound = Sound::default();
        self.vdu.restart(machine);
        calls::reset_variables(machine);
    }

    /// Brings the picture and the text grid up to date.
    pub fn refresh(&mut self, machine: &mut Machine) {
        self.vdu.refresh(machine, self.typing);
    }

    fn pause(&mut self, machine: &mut Machine, wait: Wait) -> Trap {
        self.refresh(machine);
        Trap::Wait(wait)
    }

    /// Waits until `delay` after it was first called.
    fn sleep(&mut self, machine: &mut Machine, delay: Duration) -> Result<(), Trap> {
        let deadline = self.deadline.take().unwrap_or(machine.now() + delay);
        if machine.now() >= deadline {
            return Ok(());
        }
        self.deadline = Some(deadline);
        Err(self.pause(machine, Wait::Until(deadline)))
    }
}
