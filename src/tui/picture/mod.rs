//! The machine's picture on a terminal, as sixel or as half-blocks.

mod bitmap;
pub mod blocks;
mod captions;
mod drawing;
mod fit;
mod overlay;
mod reader;
mod sixel;

use std::time::Instant;

use ratatui::buffer::{Buffer, Cell, CellDiffOption};
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;

use bitmap::{Bitmap, Palette};
pub use drawing::Drawing;
pub use fit::Fit;
use fit::Method;
use overlay::{Overlay, Placement};

use super::terminal::{Capabilities, ColourDepth, write_lines};
use crate::machine::vera::Composer;
use crate::machine::{Frame, Rgb, Vera};

/// The picture as one terminal sees it.
#[derive(Default)]
pub struct PictureView {
    frame: Frame,
    overlay: Overlay,
    /// The cells that have been set aside for sixel in the screen being drawn.
    reserved: Option<(Rect, Placement, Composer)>,
    /// Where the terminal shows sixel, and the colour that fills the rest of those cells.
    shown: Option<(Placement, Color)>,
    /// The latest half-blocks, and what they were made from.
    blocks: Option<(Buffer, Frame, ColourDepth)>,
}

/// What brings a terminal's sixel picture up to date.
pub struct Sixel {
    pub bytes: Vec<u8>,
    /// The picture has moved or gone. Only clearing the screen is sure to remove all of the old one.
    pub needs_clear_screen: bool,
}

impl PictureView {
    /// Draws half-blocks, or sets cells aside for [`PictureView::finish`] to cover with sixel.
    pub fn draw(&mut self, vera: &Vera, fit: Fit, area: Rect, terminal: &Capabilities, buffer: &mut Buffer) {
        vera.render(&mut self.frame);
        match placement(fit, area.as_position(), terminal) {
            Some(placement) => {
                for position in area.positions() {
                    buffer[position].set_symbol(" ").set_diff_option(CellDiffOption::Skip);
                }
                self.reserved = Some((area, placement, vera.composer()));
            }
            None => {
                let blocks = self.blocks(area, vera.composer(), terminal.colours);
                area.positions().for_each(|position| buffer[position] = blocks[position].clone());
            }
        }
    }

    /// Gives the sixel that belongs over a finished screen. Terminals differ in how they layer text and
    /// sixel, so a picture that something has been drawn over turns to half-blocks.
    pub fn finish(&mut self, buffer: &mut Buffer, depth: ColourDepth, now: Instant) -> Sixel {
        let (mut bytes, before) = (Vec::new(), self.shown.take());
        let is_free = |cell: &Cell| cell.diff_option == CellDiffOption::Skip && cell.symbol() == " ";
        match self.reserved.take() {
            Some((area, placement, _)) if area.positions().all(|position| is_free(&buffer[position])) => {
                self.shown = Some((placement, buffer[placement.corner].bg));
                if self.shown != before {
                    self.overlay.forget();
                }
                let palette = channels(&self.frame.palette);
                self.overlay.update(bitmap(&self.frame, &palette), placement, now, &mut bytes);
            }
            Some((area, _, composer)) => {
                self.overlay.forget();
                let blocks = self.blocks(area, composer, depth);
                for position in area.positions() {
                    if is_free(&buffer[position]) {
                        buffer[position] = blocks[position].clone();
                    }
                    buffer[position].set_diff_option(CellDiffOption::None);
                }
            }
            None => self.overlay.forget(),
        }
        Sixel { bytes, needs_clear_screen: before.is_some() && before != self.shown }
    }

    /// Notes that the terminal's screen has been cleared.
    pub fn forget(&mut self) {
        self.overlay.forget();
    }

    /// When to draw again, even if nothing has changed.
    pub fn deadline(&self) -> Option<Instant> {
        self.overlay.deadline()
    }

    fn blocks(&mut self, area: Rect, composer: Composer, depth: ColourDepth) -> &Buffer {
        self.blocks
            .take_if(|(blocks, frame, old)| (blocks.area, *old) != (area, depth) || *frame != self.frame);
        let made = || (half_blocks(self.frame.clone(), composer, area, depth), self.frame.clone(), depth);
        &self.blocks.get_or_insert_with(made).0
    }
}

/// Appends a picture that scrolls with a terminal's text, from the start of one line to that of another.
pub fn print(vera: &Vera, fit: Fit, terminal: &Capabilities, out: &mut Vec<u8>) {
    let mut frame = Frame::default();
    vera.render(&mut frame);
    out.push(b'\r');
    if let Some(placement) = placement(fit, Position::ORIGIN, terminal) {
        Overlay::default().print(bitmap(&frame, &channels(&frame.palette)), placement, out);
        out.extend(b"\r\n");
    } else {
        let area = Rect::from((Position::ORIGIN, fit.cells));
        write_lines(&half_blocks(frame, vera.composer(), area, terminal.colours), terminal.colours, out);
    }
}

/// A frame's colours as half-blocks in this many cells, row by row.
pub fn shrink(frame: &Frame, cells: Size) -> Vec<[u8; 3]> {
    bitmap(frame, &channels(&frame.palette)).resample(cells.width.into(), 2 * usize::from(cells.height))
}

fn channels(palette: &[Rgb; 256]) -> Palette {
    palette.map(Rgb::channels)
}

fn bitmap<'a>(frame: &'a Frame, palette: &'a Palette) -> Bitmap<'a> {
    Bitmap { width: Frame::WIDTH, pixels: &frame.pixels, palette }
}

fn placement(fit: Fit, corner: Position, terminal: &Capabilities) -> Option<Placement> {
    let Method::Sixel { width, cell } = fit.method else { return None };
    Some(Placement { corner, width, cell, most_colours: terminal.sixel_colours })
}

fn half_blocks(mut frame: Frame, composer: Composer, area: Rect, depth: ColourDepth) -> Buffer {
    let phrases = reader::lift_text(&mut frame, composer, Frame::WIDTH.div_ceil(area.width.into()));
    let pixels = shrink(&frame, area.as_size());
    let mut buffer = Buffer::empty(area);
    blocks::draw(&pixels, area, depth, &mut buffer);
    captions::draw(&phrases, &pixels, area, &mut buffer);
    buffer
}
