//! Gathers a control code and the parameter bytes that follow it.

use crate::dialect::point::Point;

#[derive(Clone, Copy, Debug, Default)]
pub struct Sequence {
    pub code: u8,
    pub parameters: [u8; 9],
    received: u8,
}

impl Sequence {
    pub fn new(code: u8) -> Self {
        Self { code, ..Self::default() }
    }

    /// How many more bytes it needs.
    pub fn missing(&self) -> u8 {
        let length = match self.code {
            1 | 17 | 22 => 1,
            18 | 31 => 2,
            28 | 29 => 4,
            19 | 25 => 5,
            24 => 8,
            23 => 9,
            _ => 0,
        };
        length - self.received
    }

    pub fn push(&mut self, byte: u8) {
        self.parameters[usize::from(self.received)] = byte;
        self.received += 1;
    }

    /// The two signed 16-bit numbers that start at a parameter.
    pub fn point(&self, first: usize) -> Point {
        let word =
            |index: usize| i16::from_le_bytes([self.parameters[index], self.parameters[index + 1]]).into();
        Point::new(word(first), word(first + 2))
    }
}
