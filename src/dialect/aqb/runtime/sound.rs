//! The Amiga's four channels of queued notes, on VERA's first four voices.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use super::arrays::Described;
use super::errors::Code;
use super::{State, clock};
use crate::machine::Machine;
use crate::machine::vera::{Voice, Waveform};
use crate::vm::{Call, Trap, Wait};

const CHANNELS: usize = 4;
const MAX_QUEUED: usize = 256;
const MAX_SAMPLES_STUDIED: u32 = 256;

/// The handle of a waveform is its place here, from 1.
const WAVEFORMS: [Waveform; 4] = [Waveform::Triangle, Waveform::Pulse, Waveform::Sawtooth, Waveform::Noise];

#[derive(Clone, Debug, Default)]
struct Channel {
    queue: VecDeque<(Voice, Duration)>,
    /// When the note that is playing ends.
    busy_until: Option<Duration>,
    held: bool,
    /// An index of [`WAVEFORMS`].
    waveform: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Sound {
    channels: [Channel; CHANNELS],
}

impl Sound {
    pub fn is_playing(&self) -> bool {
        self.channels.iter().any(|channel| channel.busy_until.is_some())
    }

    /// Starts and ends the notes that are due. Each starts when the last should have ended.
    pub fn advance(&mut self, machine: &mut Machine) {
        let now = machine.now();
        for (index, channel) in self.channels.iter_mut().enumerate() {
            while channel.busy_until.map_or(!channel.held && !channel.queue.is_empty(), |end| end <= now) {
                let (start, held) = (channel.busy_until.unwrap_or(now), channel.held);
                let note = channel.queue.pop_front_if(|_| !held);
                machine.vera.set_voice(index, note.map_or(Voice::SILENT, |(voice, _)| voice));
                channel.busy_until = note.map(|(_, length)| start + length);
            }
        }
    }

    pub fn silence(&mut self, machine: &mut Machine) {
        *self = Self::default();
        (0..CHANNELS).for_each(|index| machine.vera.set_voice(index, Voice::SILENT));
    }
}

fn channel(number: i32) -> Result<usize, Trap> {
    let channel = usize::try_from(number).ok().filter(|&channel| channel < CHANNELS);
    channel.ok_or_else(|| Code::SOUND.because("the channels are 0 to 3").into())
}

/// One channel, or all for a negative number.
fn channels(number: i32) -> Result<Range<usize>, Trap> {
    if number < 0 { Ok(0..CHANNELS) } else { channel(number).map(|index| index..index + 1) }
}

/// The Amiga's volume is an amplitude, and VERA's counts half decibels.
fn loudness(volume: i32) -> u8 {
    (63.0 + 40.0 * (f64::from(volume.clamp(0, 255)) / 255.0).log10()).round() as u8
}

pub fn play(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let channel = &mut state.sound.channels[channel(call.int(3))?];
    if channel.queue.len() >= MAX_QUEUED {
        let stuck = || Code::SOUND.because("too many notes are waiting for SOUND START").into();
        return Err(channel.busy_until.map_or_else(stuck, |end| Trap::Wait(Wait::Until(end))));
    }
    let voice =
        Voice::note(Voice::word_for(call.real(0)), loudness(call.int(2)), WAVEFORMS[channel.waveform]);
    channel.queue.push_back((voice, clock::seconds(call.real(1))));
    state.sound.advance(&mut call.machine);
    Ok(())
}

pub fn wait(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    let ends = state.sound.channels[channels(call.int(0))?].iter().filter_map(|channel| channel.busy_until);
    ends.max().map_or(Ok(()), |end| Err(Trap::Wait(Wait::Until(end))))
}

pub fn hold<const HELD: bool>(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    state.sound.channels[channels(call.int(0))?].iter_mut().for_each(|channel| channel.held = HELD);
    state.sound.advance(&mut call.machine);
    Ok(())
}

/// Tells waveforms apart by how often they jump across half of their range.
fn likeness(samples: &[i8]) -> Waveform {
    let range = samples.iter().max().zip(samples.iter().min()).map_or(0, |(high, low)| high.abs_diff(*low));
    let steps = samples.iter().zip(samples.iter().cycle().skip(1));
    match steps.filter(|(from, to)| from.abs_diff(**to) > range / 2).count() {
        0 => Waveform::Triangle,
        1 => Waveform::Sawtooth,
        2 => Waveform::Pulse,
        _ => Waveform::Noise,
    }
}

pub fn wave(_: &mut State, call: &mut Call<'_>) -> Result<u32, Trap> {
    let array = Described::read(call, call.int(0) as u32);
    let samples: Vec<i8> =
        call.peek_bytes(array.data, array.count().min(MAX_SAMPLES_STUDIED)).map(u8::cast_signed).collect();
    let waveform = likeness(&samples);
    Ok(1 + WAVEFORMS.iter().take_while(|&&other| other != waveform).count() as u32)
}

pub fn choose_wave(state: &mut State, call: &mut Call<'_>) -> Result<(), Trap> {
    state.sound.channels[channel(call.int(0))?].waveform =
        (call.int(1) as usize).saturating_sub(1) % WAVEFORMS.len();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_of_samples_finds_its_waveform() {
        assert_eq!(likeness(&[99, 99, 99, -99, -99, -99]), Waveform::Pulse);
        assert_eq!(likeness(&[-90, -60, -30, 0, 30, 60]), Waveform::Sawtooth);
        assert_eq!(likeness(&[0, 70, 99, 70, 0, -70, -99, -70]), Waveform::Triangle);
    }
}
