//! Keeping a sixel picture up to date with as few bytes as will do.

use std::time::{Duration, Instant};

use ratatui::layout::Position;

use super::bitmap::{Bitmap, Palette, Scaler};
use super::fit::height_for;
use super::sixel::{Encoder, limit_colours};
use crate::tui::terminal::{PixelSize, move_to};

/// A terminal keeps each set of changes as a picture of its own, and forgets the oldest. So the whole
/// is sent again after this many, and when the picture has been still for a moment.
const MOST_CHANGES: u32 = 120;
const SETTLING_TIME: Duration = Duration::from_millis(400);

/// Where a sixel picture goes, and what the terminal allows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    pub corner: Position,
    pub width: usize,
    pub cell: PixelSize,
    pub most_colours: Option<u16>,
}

/// The sixel picture that a terminal shows.
#[derive(Default)]
pub struct Overlay {
    scaler: Scaler,
    encoder: Encoder,
    next: Vec<u8>,
    shown: Vec<u8>,
    shown_as: Option<(Placement, Box<Palette>)>,
    changes: u32,
    settles_at: Option<Instant>,
}

impl Overlay {
    /// Notes that the terminal no longer shows the picture.
    pub fn forget(&mut self) {
        (self.shown_as, self.settles_at) = (None, None);
    }

    /// When to update again, even if the picture has not changed.
    pub fn deadline(&self) -> Option<Instant> {
        self.settles_at
    }

    /// Appends what brings the terminal up to date, which may be nothing.
    pub fn update(&mut self, picture: Bitmap<'_>, placement: Placement, now: Instant, out: &mut Vec<u8>) {
        let Placement { corner, width, cell, .. } = placement;
        let palette = self.prepare(picture, placement);
        let is_comparable =
            self.shown_as.as_ref().is_some_and(|(at, old)| *at == placement && **old == palette);
        let line = width * usize::from(cell.height);
        let differs = || self.next.chunks(line).zip(self.shown.chunks(line)).map(|(new, old)| new != old);
        let changed = differs().position(|differs| differs).zip(differs().rposition(|differs| differs));
        match changed {
            None if is_comparable && self.settles_at.is_none_or(|moment| moment > now) => return,
            Some((first, last)) if is_comparable && self.changes < MOST_CHANGES => {
                let part = first * line..self.next.len().min((last + 1) * line);
                move_to(Position::new(corner.x, corner.y + first as u16), out);
                let picture = Bitmap { width, pixels: &self.next[part.clone()], palette: &palette };
                self.encoder.encode(picture, Some(&self.shown[part]), out);
                (self.changes, self.settles_at) = (self.changes + 1, Some(now + SETTLING_TIME));
            }
            _ => {
                move_to(corner, out);
                self.encoder.encode(Bitmap { width, pixels: &self.next, palette: &palette }, None, out);
                (self.changes, self.settles_at) = (0, None);
                self.shown_as = Some((placement, Box::new(palette)));
            }
        }
        std::mem::swap(&mut self.next, &mut self.shown);
    }

    /// Appends the whole picture, to appear wherever the cursor is.
    pub fn print(mut self, picture: Bitmap<'_>, placement: Placement, out: &mut Vec<u8>) {
        let palette = self.prepare(picture, placement);
        self.encoder.encode(
            Bitmap { width: placement.width, pixels: &self.next, palette: &palette },
            None,
            out,
        );
    }

    /// Makes the next pixels, and gives their palette.
    fn prepare(&mut self, picture: Bitmap<'_>, placement: Placement) -> Palette {
        self.scaler.scale(picture, placement.width, height_for(placement.width), &mut self.next);
        match placement.most_colours.map(usize::from) {
            Some(limit) if limit < picture.palette.len() => {
                limit_colours(&mut self.next, picture.palette, limit)
            }
            _ => *picture.palette,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_changed_lines_are_sent_until_the_picture_settles() {
        let cell = PixelSize { width: 10, height: 20 };
        let placement = Placement { corner: Position::new(4, 2), width: 640, cell, most_colours: None };
        let (mut overlay, mut pixels, start) = (Overlay::default(), vec![0; 640 * 480], Instant::now());
        let mut sent = |pixels: &[u8], now| {
            let mut out = Vec::new();
            overlay.update(Bitmap { width: 640, pixels, palette: &[[0; 3]; 256] }, placement, now, &mut out);
            String::from_utf8(out).unwrap()
        };
        let whole = "\x1b[3;5H\x1bP9;1q\"1;1;640;480#";
        assert!(sent(&pixels, start).starts_with(whole));
        assert_eq!(sent(&pixels, start), "");
        pixels[640 * 105] = 1;
        assert!(sent(&pixels, start).starts_with("\x1b[8;5H\x1bP9;1q\"1;1;640;20#"));
        assert_eq!(sent(&pixels, start), "");
        assert!(sent(&pixels, start + SETTLING_TIME).starts_with(whole));
        assert_eq!(sent(&pixels, start + 2 * SETTLING_TIME), "");
    }
}
