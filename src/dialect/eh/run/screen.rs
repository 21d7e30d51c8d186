//! The serial terminal that the originals printed to.
//!
//! Their programs clear the screen, move the cursor and choose colours with a VT100's escape
//! sequences, so the usual ones are acted on here. None reaches the user's own terminal.

use crate::machine::{Machine, TextEvent};

pub const USUAL_INK: u8 = 15;
pub const USUAL_PAPER: u8 = 0;

/// The entries of VERA's palette that are nearest to a terminal's eight colours, and to its bright eight.
const COLOURS: [u8; 16] = [0, 2, 5, 8, 6, 4, 3, 15, 11, 10, 13, 7, 14, 4, 3, 1];

const BELL: u8 = 7;
const BACKSPACE: u8 = 8;
const FORM_FEED: u8 = 12;
const ESCAPE: u8 = 27;

const VERA_CONTROL: u8 = 5;
const VERA_RESET: u8 = 0x80;

/// A sequence that grows longer than this is dropped.
const LONGEST_SEQUENCE: usize = 32;

#[derive(Clone, Default)]
pub struct Screen {
    /// The bytes after an escape, while its sequence is unfinished.
    sequence: Option<Vec<u8>>,
    /// Indices into `COLOURS`.
    ink: Option<u8>,
    paper: Option<u8>,
    is_bold: bool,
    is_reversed: bool,
}

impl Screen {
    #[inline]
    pub fn show(&mut self, machine: &mut Machine, byte: u8) {
        match (byte, &mut self.sequence) {
            (b' '.., None) => machine.print_byte(byte),
            (b' '.., Some(sequence)) => {
                sequence.push(byte);
                let goes_on = sequence[0] == b'[' && (sequence.len() == 1 || byte < b'@');
                if !goes_on || sequence.len() > LONGEST_SEQUENCE {
                    self.finish_sequence(machine);
                }
            }
            (ESCAPE, _) => self.sequence = Some(Vec::new()),
            (b'\r', _) => machine.carriage_return(),
            (b'\n', _) => machine.new_line(),
            (b'\t', _) => machine.print(&b"        "[machine.text.cursor_column() % 8..]),
            (BACKSPACE, _) => move_by(machine, -1, 0),
            (FORM_FEED, _) => machine.clear_screen(),
            (BELL, _) => machine.text.transcribe(TextEvent::Bell),
            _ => {}
        }
    }

    /// Undoes what a program that stopped halfway may have left, so that the prompt can be read.
    pub fn restore(&mut self, machine: &mut Machine) {
        *self = Self::default();
        self.apply_colours(machine);
        machine.text.hides_cursor = false;
    }

    /// Takes down the picture and the sound that the last program left.
    pub fn reset(&mut self, machine: &mut Machine) {
        let had_graphics = machine.has_graphics();
        machine.vera.write(VERA_CONTROL, VERA_RESET);
        machine.vera.forget_pokes();
        machine.show_text_layer();
        if had_graphics {
            machine.start_text_layer(USUAL_INK, USUAL_PAPER);
        }
        self.restore(machine);
    }

    fn finish_sequence(&mut self, machine: &mut Machine) {
        let sequence = self.sequence.take().unwrap_or_default();
        let [b'[', parameters @ .., action] = &sequence[..] else { return };
        let number =
            |digits: &[u8]| str::from_utf8(digits).ok().and_then(|text| text.parse().ok()).unwrap_or(0);
        let numbers: Vec<u16> = parameters.split(|&byte| byte == b';').map(number).collect();
        let count = |index: usize| numbers.get(index).map_or(1, |&number| number.max(1)) as isize;
        match action {
            b'A' => move_by(machine, 0, -count(0)),
            b'B' => move_by(machine, 0, count(0)),
            b'C' => move_by(machine, count(0), 0),
            b'D' => move_by(machine, -count(0), 0),
            b'H' | b'f' => machine.locate(count(1) as usize - 1, count(0) as usize - 1),
            b'J' if numbers[0] == 2 || machine.text.grid.cursor() == (0, 0) => machine.clear_screen(),
            b'K' => {
                let (column, row) = machine.text.grid.cursor();
                let length = machine.text.grid.row(row).cells().len();
                (column..length).for_each(|_| machine.print_byte(b' '));
                machine.locate(column, row);
            }
            b'h' | b'l' if parameters == b"?25" => machine.text.hides_cursor = *action == b'l',
            b'm' => {
                numbers.into_iter().for_each(|number| self.set_attribute(number));
                self.apply_colours(machine);
            }
            _ => {}
        }
    }

    fn set_attribute(&mut self, number: u16) {
        let colour = (number % 10) as u8 + if number >= 90 { 8 } else { 0 };
        match number {
            0 => *self = Self::default(),
            1 | 22 => self.is_bold = number == 1,
            7 | 27 => self.is_reversed = number == 7,
            30..=37 | 90..=97 => self.ink = Some(colour),
            40..=47 | 100..=107 => self.paper = Some(colour),
            39 => self.ink = None,
            49 => self.paper = None,
            _ => {}
        }
    }

    fn apply_colours(&self, machine: &mut Machine) {
        let ink = COLOURS[usize::from(self.ink.unwrap_or(7) | u8::from(self.is_bold) << 3)];
        let paper = self.paper.map_or(USUAL_PAPER, |paper| COLOURS[usize::from(paper)]);
        if self.is_reversed {
            machine.set_text_colours(paper, ink)
        } else {
            machine.set_text_colours(ink, paper)
        }
    }
}

fn move_by(machine: &mut Machine, across: isize, down: isize) {
    let (column, row) = machine.text.grid.cursor();
    machine.locate(column.saturating_add_signed(across), row.saturating_add_signed(down));
}
