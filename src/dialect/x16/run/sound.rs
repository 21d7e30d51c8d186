//! The `sound` command, whose notes play on VERA's voices in the background.

use std::time::Duration;

use super::Outcome;
use crate::dialect::x16::System;
use crate::dialect::x16::error::{Message, byte, up_to};
use crate::machine::Machine;
use crate::machine::vera::{VOICE_COUNT, Voice};
use crate::vm::Call;

const QUEUE_LENGTH: usize = 16;
const LOUDEST: u8 = 63;
const BOTH_SPEAKERS: u8 = 0xC0;
const SQUARE: u8 = 63;
const TENTH: Duration = Duration::from_millis(100);

/// What a value in a `sound` command sets.
#[derive(Clone, Copy, Debug)]
pub enum Setting {
    Pitch,
    Length,
    Waveform,
    Volume,
    Channel,
}

#[derive(Clone, Copy, Debug)]
struct Note {
    pitch: u16,
    length: Duration,
    waveform: u8,
    volume: u8,
}

/// The notes that are playing, and those that wait.
#[derive(Clone, Debug, Default)]
pub struct Player {
    /// When each busy channel's note ends.
    ends: [Option<Duration>; VOICE_COUNT],
    queue: Vec<(usize, Note)>,
}

impl Player {
    pub fn busy_channels(&self) -> usize {
        self.ends.iter().flatten().count()
    }

    /// Ends the notes that are over, and starts those that waited for them.
    pub fn tick(&mut self, machine: &mut Machine) {
        for channel in 0..VOICE_COUNT {
            while let Some(end) = self.ends[channel].filter(|&end| end <= machine.now()) {
                let waiting = self.queue.iter().position(|&(wanted, _)| wanted == channel);
                let next = waiting.map(|index| self.queue.remove(index).1);
                self.set(machine, channel, next, end);
            }
        }
    }

    /// Silences every voice, and forgets the notes that wait.
    pub fn stop(&mut self, machine: &mut Machine) {
        self.queue.clear();
        for channel in 0..VOICE_COUNT {
            self.set(machine, channel, None, Duration::ZERO);
        }
    }

    fn set(&mut self, machine: &mut Machine, channel: usize, note: Option<Note>, start: Duration) {
        self.ends[channel] = note.map(|note| start + note.length);
        let voice = note.map_or([0; 4], |Note { pitch, waveform, volume, .. }| {
            [pitch as u8, (pitch >> 8) as u8, BOTH_SPEAKERS | volume, waveform << 6 | SQUARE]
        });
        machine.vera.set_voice(channel, Voice(voice));
    }
}

pub fn play(system: &mut System, call: &mut Call<'_>, settings: &[Setting]) -> Outcome {
    let mut note = Note { pitch: 0, length: 5 * TENTH, waveform: 0, volume: LOUDEST };
    let mut channel = None;
    for (index, setting) in settings.iter().enumerate() {
        let value = call.int(index);
        match setting {
            Setting::Pitch => note.pitch = value as u16,
            Setting::Length => note.length = u32::from(byte(value, "`time`")?) * TENTH,
            Setting::Waveform => note.waveform = byte(value, "`type`")?,
            Setting::Volume => note.volume = byte(value, "`step`")?.min(LOUDEST),
            Setting::Channel => {
                channel = Some(byte(value, "a channel")?.into()).filter(|&given| given < VOICE_COUNT)
            }
        }
    }
    let (player, now) = (&mut system.player, call.machine.now());
    let channel = channel.or_else(|| player.ends.iter().rposition(Option::is_none));
    match channel
        .ok_or_else(|| Message::Hardware.hint("all 16 channels are busy: `playing()` counts them"))?
    {
        _ if note.length.is_zero() => {}
        idle if player.ends[idle].is_none() => player.set(&mut call.machine, idle, Some(note), now),
        busy if player.queue.len() < QUEUE_LENGTH => player.queue.push((busy, note)),
        _ => {
            return Err(Message::Hardware
                .hint("16 notes are waiting already: wait until `playing()` falls")
                .into());
        }
    }
    Ok(())
}

pub fn clear(system: &mut System, call: &mut Call<'_>) -> Outcome {
    system.player.stop(&mut call.machine);
    Ok(())
}

pub fn playing(system: &mut System, call: &mut Call<'_>) -> Outcome<i32> {
    // A loop that waits for a note to end is watching the clock.
    call.machine.note_idle_poll();
    if call.argument_count() == 0 {
        return Ok(system.player.busy_channels() as i32);
    }
    let channel = up_to(call.int(0), VOICE_COUNT as i32 - 1, "a channel")?;
    Ok(-i32::from(system.player.ends[channel as usize].is_some()))
}
