//! Turns screen memory into the lines of a VERA bitmap.
//!
//! Every mode becomes 480 lines of 160 bytes: 640 pixels of two bits, or 320 of four. The lines are
//! repeated here and not by VERA's scaler, so that each row of text gets the same fifteen or
//! nineteen and all letters look alike.

use super::font;
use super::mode::{Layout, Mode};
use super::teletext;

const LINE_SIZE: usize = 160;
pub const BITMAP_SIZE: usize = 480 * LINE_SIZE;

/// A colour index that two-colour modes keep black, for whatever lies between and around the rows.
const SURROUND: u8 = 3;
/// The colour indices of the Atom's blocks.
pub const ATOM_YELLOW: u8 = 4;
pub const ATOM_RED: u8 = 5;

/// The bytes to the left of the Atom's picture.
const ATOM_MARGIN: usize = 16;

/// The lines above the first row of text, and the lines in each row.
fn geometry(mode: &Mode) -> (usize, usize) {
    match mode.layout {
        Layout::Strips => (0, 15),
        Layout::SpacedStrips | Layout::Teletext => (2, teletext::LINES),
        Layout::AtomPixels | Layout::AtomCharacters => (48, 24),
    }
}

/// Whether the bitmap is 640 pixels wide.
pub fn is_wide(mode: &Mode) -> bool {
    mode.width == 640
}

/// The part of the bitmap that shows one row of text.
pub struct Band<'a> {
    mode: &'a Mode,
    lines: &'a mut [[u8; LINE_SIZE]],
}

/// What each byte of screen memory becomes: two or four bytes of a line.
#[derive(Clone, Debug, Default)]
pub struct Expansion(Vec<[u8; 4]>);

impl Expansion {
    pub fn new(mode: &Mode) -> Self {
        if !matches!(mode.layout, Layout::Strips | Layout::SpacedStrips) {
            return Self::default();
        }
        let (bits, count) = if is_wide(mode) { (2, 8) } else { (4, 320 * 8 / mode.row_size() as u32) };
        let expand = |byte| {
            let colour = |index: u32| u32::from(mode.colour_in(byte, (index << mode.pixel_shift()) / count));
            (0..count).fold(0, |all, index| all | colour(index) << (32 - bits * (index + 1))).to_be_bytes()
        };
        Self((0..=255).map(expand).collect())
    }
}

/// Makes the bitmap show an empty screen.
pub fn clear(mode: &Mode, bitmap: &mut [u8]) {
    let surround = SURROUND * if is_wide(mode) { 0x55 } else { 0x11 };
    if matches!(mode.layout, Layout::Strips | Layout::Teletext) {
        return bitmap.fill(0);
    }
    bitmap.fill(surround);
    for row in 0..mode.rows {
        let band = Band::new(mode, bitmap, row);
        if mode.is_atom() {
            band.lines.iter_mut().for_each(|line| line[ATOM_MARGIN..LINE_SIZE - ATOM_MARGIN].fill(0));
        } else {
            band.lines[..16].fill([0; LINE_SIZE]);
        }
    }
}

/// Eight pixels of four bits, each in one colour or the other.
fn two_colours(bits: u8, set: u8, clear: u8) -> [u8; 4] {
    let mut mask = u32::from(bits);
    mask = (mask | mask << 12) & 0x000F_000F;
    mask = (mask | mask << 6) & 0x0303_0303;
    mask = (mask | mask << 3) & 0x1111_1111;
    (mask * u32::from(set) + (mask ^ 0x1111_1111) * u32::from(clear)).to_be_bytes()
}

impl<'a> Band<'a> {
    pub fn new(mode: &'a Mode, bitmap: &'a mut [u8], row: u8) -> Self {
        let (top, height) = geometry(mode);
        Self { mode, lines: &mut bitmap.as_chunks_mut().0[top + usize::from(row) * height..][..height] }
    }

    pub fn draw_strips(&mut self, memory: &[u8], expansion: &Expansion) {
        fn draw_line<const SIZE: usize>(line: &mut [u8], strips: &[[u8; 8]], y: usize, table: &[[u8; 4]]) {
            for (pixels, strip) in line.as_chunks_mut::<SIZE>().0.iter_mut().zip(strips) {
                pixels.copy_from_slice(&table[usize::from(strip[y])][..SIZE]);
            }
        }
        let strips = memory.as_chunks().0;
        let draw = if strips.len() == 80 { draw_line::<2> } else { draw_line::<4> };
        for (y, pair) in self.lines.chunks_mut(2).take(8).enumerate() {
            draw(&mut pair[0], strips, y, &expansion.0);
            if let [first, second] = pair {
                *second = *first;
            }
        }
    }

    /// `flashed` hides the cells that flash.
    pub fn draw_teletext(&mut self, cells: impl Iterator<Item = teletext::Cell>, flashed: bool) {
        for (column, cell) in cells.enumerate() {
            let empty = cell.shape == teletext::BLANK || (cell.flashing && flashed);
            let pixels = if empty { Default::default() } else { cell.lines() };
            for (line, bits) in self.lines.iter_mut().zip(pixels) {
                line.as_chunks_mut().0[column] = two_colours(bits, cell.foreground, cell.background);
            }
        }
    }

    /// A row of characters, over the `pixels` of a graphics mode if there are any.
    pub fn draw_atom(&mut self, codes: &[u8], pixels: &[u8]) {
        let (size, height) = (self.mode.width as usize / 8, self.lines.len());
        let graphics = |column: usize, y: usize| match pixels.get(y * pixels.len() / size / height * size..) {
            None | Some([]) => 0,
            Some(bytes) if size == codes.len() => bytes[column],
            Some(bytes) => widen(bytes[column / 2] << (column % 2 * 4)),
        };
        for (column, &code) in codes.iter().enumerate() {
            let dots = font::atom(code);
            let colour = atom_ink(code);
            for (y, line) in self.lines.iter_mut().enumerate() {
                let bits = if code == b' ' { graphics(column, y) } else { dots[y / 2] };
                line[ATOM_MARGIN..].as_chunks_mut().0[column] = two_colours(bits, colour, 0);
            }
        }
    }

    /// Underlines a character.
    pub fn draw_cursor(&mut self, column: u8) {
        let (margin, y) = match self.mode.layout {
            Layout::Strips => (0, 13),
            Layout::SpacedStrips => (0, 14),
            Layout::Teletext => (0, 17),
            Layout::AtomPixels | Layout::AtomCharacters => (ATOM_MARGIN, 22),
        };
        let size = (LINE_SIZE - 2 * margin) / usize::from(self.mode.columns);
        let white = if self.mode.layout == Layout::Teletext { 7 } else { self.mode.white() };
        let flip = white * if is_wide(self.mode) { 0x55 } else { 0x11 };
        for line in &mut self.lines[y..y + 2] {
            line[margin + usize::from(column) * size..][..size].iter_mut().for_each(|byte| *byte ^= flip);
        }
    }
}

/// The colour index that a byte of the Atom's text screen is drawn in.
pub fn atom_ink(code: u8) -> u8 {
    match code >> 6 {
        1 => ATOM_YELLOW,
        3 => ATOM_RED,
        _ => 1,
    }
}

/// Doubles each of the high four bits.
fn widen(bits: u8) -> u8 {
    (0..4).fold(0, |wide, index| wide | ((bits >> (4 + index) & 1) * 3) << (2 * index))
}
