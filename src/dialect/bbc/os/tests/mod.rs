//! The operating system on a bare machine.

mod pictures;
mod services;

use std::time::Duration;

use super::{Model, Os, Registers};
use crate::machine::{self, Frame, Machine, test_machine};

/// The letter for each steady physical colour, from black to white.
const COLOUR_LETTERS: &[u8; 8] = b".RGYBMCW";

struct Computer {
    os: Os,
    machine: Machine,
}

impl Computer {
    fn new(model: Model, mode: u8) -> Self {
        let mut machine = test_machine(machine::Model::Mos65C02);
        let mut computer = Self { os: Os::new(model, &mut machine), machine };
        computer.vdu(&[22, mode]);
        computer
    }

    fn bbc(mode: u8) -> Self {
        Self::new(Model::Bbc, mode)
    }

    fn vdu(&mut self, bytes: &[u8]) {
        self.os.print(&mut self.machine, bytes);
    }

    /// A control code whose parameters are 16-bit numbers.
    fn vdu_words(&mut self, code: u8, words: &[i16]) {
        self.vdu(&[code]);
        words.iter().for_each(|word| self.vdu(&word.to_le_bytes()));
    }

    fn plot(&mut self, steps: &[(u8, i32, i32)]) {
        for &(number, x, y) in steps {
            self.os.plot(&mut self.machine, number, x, y);
        }
    }

    fn point(&mut self, x: i32, y: i32) -> i32 {
        self.os.point(&mut self.machine, x, y)
    }

    fn osbyte(&mut self, a: u8, x: u8) -> Registers {
        let mut registers = Registers { a, x, ..Registers::default() };
        self.os.osbyte(&mut self.machine, &mut registers).unwrap();
        registers
    }

    fn wait(&mut self, centiseconds: u64) {
        self.machine.advance(Duration::from_millis(10 * centiseconds));
        self.os.tick(&mut self.machine).unwrap();
    }

    fn frame(&mut self) -> Frame {
        self.os.refresh(&mut self.machine);
        let mut frame = Frame::default();
        self.machine.vera.render(&mut frame);
        frame
    }

    /// The colours of the picture where these columns and rows cross, as letters.
    fn sample(&mut self, columns: impl Iterator<Item = usize> + Clone, rows: &[usize]) -> Vec<String> {
        let frame = self.frame();
        let letter = |x, y| {
            let [red, green, blue] = frame.colour(x, y).channels().map(|level| usize::from(level > 127));
            char::from(COLOUR_LETTERS[red + 2 * green + 4 * blue])
        };
        rows.iter().map(|&y| columns.clone().map(|x| letter(x, y)).collect()).collect()
    }

    /// So many pixels across and up from the bottom left corner of a mode that is `width` wide, top
    /// row first. Eight rows of pixels take fifteen lines of the picture.
    fn corner(&mut self, width: usize, across: usize, up: usize) -> Vec<String> {
        let rows: Vec<_> = (256 - up..256).map(|y| y / 8 * 15 + y % 8 * 2).collect();
        self.sample((0..across).map(|x| x * 640 / width), &rows)
    }
}
