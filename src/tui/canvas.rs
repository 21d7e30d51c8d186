//! What one screen is drawn on.

use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use super::picture::{Fit, PictureView};
use super::terminal::Capabilities;
use crate::settings::Graphics;
use crate::workstation::Workstation;

/// The cells of the next screen, and what goes to the terminal with them.
pub struct Canvas<'a> {
    /// Blank at first, and as large as the screen.
    pub buffer: &'a mut Buffer,
    /// Where the terminal's cursor is to be shown.
    pub cursor: Option<Position>,
    /// The cursor's colour. The terminal's own may not show on a theme's background.
    pub cursor_colour: Option<Color>,
    pub terminal: Capabilities,
    pub now: Instant,
    view: &'a mut PictureView,
    pub(super) redraws_all: bool,
    pub(super) deadline: Option<Instant>,
    pub(super) sequences: Vec<u8>,
}

impl<'a> Canvas<'a> {
    pub fn new(
        buffer: &'a mut Buffer,
        terminal: Capabilities,
        view: &'a mut PictureView,
        now: Instant,
    ) -> Self {
        Self {
            buffer,
            cursor: None,
            cursor_colour: None,
            terminal,
            now,
            view,
            redraws_all: false,
            deadline: None,
            sequences: Vec::new(),
        }
    }

    /// Shows the machine's picture in the middle of `area`. A screen has one at most.
    /// Gives the cells that it covers.
    pub fn picture(&mut self, area: Rect, workstation: &Workstation, graphics: Graphics) -> Option<Rect> {
        // Sixel on the last line would scroll the screen.
        let screen = self.buffer.area;
        let area = area.intersection(Rect { height: screen.height.saturating_sub(1), ..screen });
        let fit = Fit::within(area.as_size(), graphics, &self.terminal)?;
        let covered = fit.centred_in(area);
        self.view.draw(workstation.picture(), fit, covered, &self.terminal, self.buffer);
        Some(covered)
    }

    /// Asks for another screen by this moment, even if nothing happens.
    pub fn draw_again_at(&mut self, moment: Instant) {
        self.deadline = Some(self.deadline.map_or(moment, |other| other.min(moment)));
    }

    /// Clears the terminal and writes everything again.
    pub fn redraw_all(&mut self) {
        self.redraws_all = true;
    }

    /// Sends a sequence that changes no cell, such as the bell.
    pub fn send(&mut self, sequence: &[u8]) {
        self.sequences.extend(sequence);
    }
}
