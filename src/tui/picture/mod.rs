//! The machine's picture on a terminal, as sixel or as half-blocks.

mod bitmap;
pub mod blocks;
mod fit;
mod overlay;
mod sixel;

use std::time::Instant;

use ratatui::buffer::{Buffer, CellDiffOption};
use ratatui::layout::Rect;

pub use bitmap::{Bitmap, Palette, Rgb};
pub use fit::Fit;
use fit::Method;
use overlay::{Overlay, Placement};

use super::terminal::{Capabilities, ColourDepth};
use crate::machine::Frame;
use crate::workstation::Workstation;

/// The picture as one terminal sees it.
#[derive(Default)]
pub struct PictureView {
    frame: Frame,
    overlay: Overlay,
    /// The cells that have been set aside for sixel in the screen being drawn.
    reserved: Option<(Rect, Placement)>,
}

impl PictureView {
    /// Draws half-blocks, or sets cells aside for [`PictureView::finish`] to cover with sixel.
    pub fn draw(
        &mut self,
        workstation: &Workstation,
        fit: Fit,
        area: Rect,
        terminal: &Capabilities,
        buffer: &mut Buffer,
    ) {
        workstation.picture().render(&mut self.frame);
        match fit.method {
            Method::HalfBlocks => self.draw_blocks(area, terminal.colours, buffer),
            Method::Sixel { width, cell } => {
                for position in area.positions() {
                    buffer[position].set_symbol(" ").set_diff_option(CellDiffOption::Skip);
                }
                let corner = area.as_position();
                self.reserved =
                    Some((area, Placement { corner, width, cell, most_colours: terminal.sixel_colours }));
            }
        }
    }

    /// Gives the sixel that belongs over a finished screen. Terminals differ in how they layer text and
    /// sixel, so a picture that something has been drawn over turns to half-blocks.
    pub fn finish(&mut self, buffer: &mut Buffer, depth: ColourDepth, now: Instant) -> Vec<u8> {
        let mut out = Vec::new();
        let Some((area, placement)) = self.reserved.take() else {
            self.overlay.forget();
            return out;
        };
        let is_free = |buffer: &Buffer, position| {
            let cell: &ratatui::buffer::Cell = &buffer[position];
            cell.diff_option == CellDiffOption::Skip && cell.symbol() == " "
        };
        if area.positions().all(|position| is_free(buffer, position)) {
            let palette = [[0; 3]; 256];
            self.overlay.update(
                Bitmap { width: 640, pixels: &[0; 640 * 480], palette: &palette },
                placement,
                now,
                &mut out,
            );
            return out;
        }
        self.overlay.forget();
        let mut beneath = Buffer::empty(area);
        self.draw_blocks(area, depth, &mut beneath);
        for position in area.positions() {
            if is_free(buffer, position) {
                buffer[position] = beneath[position].clone();
            }
            buffer[position].set_diff_option(CellDiffOption::None);
        }
        out
    }

    /// Notes that the terminal's screen has been cleared.
    pub fn forget(&mut self) {
        self.overlay.forget();
    }

    /// When to draw again, even if nothing has changed.
    pub fn deadline(&self) -> Option<Instant> {
        self.overlay.deadline()
    }

    fn draw_blocks(&mut self, area: Rect, depth: ColourDepth, buffer: &mut Buffer) {
        let bitmap = Bitmap { width: 640, pixels: &[0; 640 * 480], palette: &[[0; 3]; 256] };
        blocks::draw(&bitmap.resample(area.width.into(), 2 * usize::from(area.height)), area, depth, buffer);
    }
}
