//! The settings of one sound voice.

const LEFT: u8 = 0x40;
const RIGHT: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waveform {
    Pulse,
    Sawtooth,
    Triangle,
    Noise,
}

/// A voice's four bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Voice(pub [u8; 4]);

impl Voice {
    /// Samples a second. Each adds the frequency word to a phase of [`Voice::PHASE_BITS`] bits.
    pub const SAMPLE_RATE: f64 = 48_828.125;
    pub const PHASE_BITS: u32 = 17;

    pub const SILENT: Self = Self([0; 4]);

    /// A note on both sides, with a square pulse. The volume is 0 to 63, in steps of half a decibel.
    pub fn note(frequency_word: u16, volume: u8, waveform: Waveform) -> Self {
        let [low, high] = frequency_word.to_le_bytes();
        Self([low, high, LEFT | RIGHT | volume.min(63), (waveform as u8) << 6 | 63])
    }

    /// The frequency word nearest to a pitch.
    pub fn word_for(hertz: f64) -> u16 {
        (hertz * f64::from(1 << Self::PHASE_BITS) / Self::SAMPLE_RATE).round() as u16
    }

    pub fn frequency_word(&self) -> u16 {
        u16::from_le_bytes([self.0[0], self.0[1]])
    }

    pub fn volume(&self) -> u8 {
        self.0[2] & 63
    }

    /// Whether it plays on the left, and on the right.
    pub fn sides(&self) -> [bool; 2] {
        [LEFT, RIGHT].map(|side| self.0[2] & side != 0)
    }

    /// A pulse is high for this many 128ths of its period, and one more.
    pub fn pulse_width(&self) -> u8 {
        self.0[3] & 63
    }

    pub fn waveform(&self) -> Waveform {
        [Waveform::Pulse, Waveform::Sawtooth, Waveform::Triangle, Waveform::Noise]
            [usize::from(self.0[3] >> 6)]
    }

    pub fn is_audible(&self) -> bool {
        self.volume() > 0 && self.frequency_word() > 0 && self.sides().contains(&true)
    }
}
