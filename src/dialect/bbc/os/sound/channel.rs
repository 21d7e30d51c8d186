//! One of the BBC Micro's four sound channels: a queue of notes, and the one that is playing.

use std::collections::VecDeque;

use super::envelope::{Envelope, Progress};

/// The notes that may wait behind the one that is playing.
pub const QUEUE_LENGTH: usize = 5;
/// A duration that never runs out.
const ENDLESS: u8 = 255;

#[derive(Clone, Copy, Debug)]
pub enum Loudness {
    /// From 0 to 15.
    Steady(u8),
    /// The envelope's index, from 0 to 15.
    Envelope(u8),
    /// The note before this one goes on dying away.
    Hold,
}

#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub loudness: Loudness,
    pub pitch: u8,
    /// In twentieths of a second.
    pub duration: u8,
    /// How many other channels must have a note ready to start with this one.
    pub partners: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Channel {
    pub queue: VecDeque<Note>,
    remaining: Remaining,
    envelope: Option<(u8, Progress)>,
    pitch: u8,
    /// From 0 to 126.
    amplitude: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Remaining {
    #[default]
    Nothing,
    Centiseconds(u16),
    Endless,
}

impl Channel {
    /// The note that is due to start, if its partners are.
    pub fn next_note(&self) -> Option<Note> {
        self.queue.front().copied().filter(|_| self.remaining == Remaining::Nothing)
    }

    pub fn start_next_note(&mut self) {
        let Some(note) = self.queue.pop_front() else { return };
        self.remaining = match note.duration {
            ENDLESS => Remaining::Endless,
            twentieths => Remaining::Centiseconds(5 * u16::from(twentieths)),
        };
        match note.loudness {
            Loudness::Steady(level) => (self.envelope, self.amplitude) = (None, 8 * level),
            Loudness::Envelope(index) => self.envelope = Some((index, Progress::default())),
            Loudness::Hold => return self.release(),
        }
        self.pitch = note.pitch;
    }

    fn release(&mut self) {
        match &mut self.envelope {
            Some((_, progress)) => progress.release(),
            None => self.amplitude = 0,
        }
    }

    /// Lets a centisecond pass.
    pub fn advance(&mut self, envelopes: &[Envelope; 16]) {
        if let Some((index, progress)) = &mut self.envelope {
            progress.advance(&envelopes[usize::from(*index)], &mut self.amplitude);
            if progress.is_over(self.amplitude) {
                self.envelope = None;
            }
        }
        match &mut self.remaining {
            Remaining::Centiseconds(left @ 2..) => *left -= 1,
            Remaining::Centiseconds(_) => {
                self.remaining = Remaining::Nothing;
                self.release();
            }
            Remaining::Nothing | Remaining::Endless => {}
        }
    }

    /// Whether time will change what is heard, without another channel's help.
    pub fn is_changing(&self) -> bool {
        self.envelope.is_some() || matches!(self.remaining, Remaining::Centiseconds(_))
    }

    /// Whether a note is playing or dying away, which is not an endless one.
    pub fn will_end(&self) -> bool {
        match (self.remaining, self.envelope) {
            (Remaining::Centiseconds(_), _) => true,
            (Remaining::Nothing, Some(_)) => self.level() > 0,
            _ => false,
        }
    }

    /// In quarters of a semitone.
    pub fn pitch(&self) -> u8 {
        self.pitch.wrapping_add(self.envelope.map_or(0, |(_, progress)| progress.pitch_offset))
    }

    /// From 0 to 15.
    pub fn level(&self) -> u8 {
        self.amplitude / 8
    }
}
