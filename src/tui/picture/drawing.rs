//! Telling whether anything but text has changed in the picture.

use std::ops::Range;

use super::reader::lift_text;
use crate::machine::Frame;
use crate::workstation::Workstation;

/// The picture with its text wiped.
pub struct Drawing {
    frame: Frame,
    /// The columns and rows round the prompt and the cursor, which do not read as text.
    prompt: (Range<usize>, Range<usize>),
}

impl Drawing {
    pub fn of(workstation: &Workstation) -> Self {
        let (vera, grid, mut frame) =
            (workstation.picture(), &workstation.machine().text.grid, Frame::default());
        vera.render(&mut frame);
        lift_text(&mut frame, vera.composer(), Frame::WIDTH);
        let ((column, row), (across, down)) = (grid.cursor(), vera.composer().active_area());
        let x = |column: usize| across.start + column * across.len() / grid.columns();
        let y = |row: usize| down.start + row * down.len() / grid.rows();
        Self { frame, prompt: (0..x(column + 2), y(row.saturating_sub(1))..y(row + 2)) }
    }

    pub fn differs_from(&self, other: &Self) -> bool {
        let differs_at = |x: usize, y: usize| {
            let is_prompt =
                |Self { prompt: (columns, rows), .. }: &Self| columns.contains(&x) && rows.contains(&y);
            self.frame.colour(x, y) != other.frame.colour(x, y) && !is_prompt(self) && !is_prompt(other)
        };
        (0..Frame::HEIGHT).any(|y| (0..Frame::WIDTH).any(|x| differs_at(x, y)))
    }
}
