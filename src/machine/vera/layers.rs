//! The two layers: text, tiles or a bitmap.

use super::{Vram, wrapped};

/// A layer's registers: CONFIG, MAPBASE, TILEBASE, then HSCROLL and VSCROLL, low byte first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Layer(pub [u8; 7]);

impl Layer {
    /// A bitmap of 1, 2, 4 or 8 bits a pixel and 320 or 640 across, at a multiple of 2048 in VRAM.
    pub fn bitmap(bits_a_pixel: usize, width: usize, address: u32) -> Self {
        Self([4 | bits_a_pixel.ilog2() as u8, 0, (address >> 9) as u8 | u8::from(width > 320), 0, 0, 0, 0])
    }

    pub fn bits_a_pixel(self) -> usize {
        1 << (self.0[0] & 3)
    }

    pub fn is_bitmap(self) -> bool {
        self.0[0] & 4 != 0
    }

    /// For text, 256 colours on nothing. Otherwise, colours 1 to 15 come from the palette's top half.
    pub fn has_256_colour_text(self) -> bool {
        self.0[0] & 8 != 0
    }

    /// In tiles, across and down.
    pub fn map_size(self) -> (usize, usize) {
        (32 << (self.0[0] >> 4 & 3), 32 << (self.0[0] >> 6))
    }

    pub fn map_address(self) -> usize {
        usize::from(self.0[1]) * 512
    }

    /// Where the tiles or the bitmap start.
    pub fn tile_address(self) -> usize {
        usize::from(self.0[2] & 0xFC) * 512
    }

    pub fn tile_size(self) -> (usize, usize) {
        (8 << (self.0[2] & 1), 8 << (self.0[2] >> 1 & 1))
    }

    pub fn bitmap_width(self) -> usize {
        320 << (self.0[2] & 1)
    }

    pub fn scroll(self) -> (usize, usize) {
        let scroll = |low: usize| usize::from(u16::from_le_bytes([self.0[low], self.0[low + 1]]) & 0xFFF);
        (scroll(3), scroll(5))
    }

    /// What is ORed into colours 1 to 15 for a palette offset.
    fn colour_base(self, offset: u8) -> u8 {
        offset << 4 | u8::from(self.has_256_colour_text()) << 7
    }

    /// Draws the layer's opaque pixels over a line.
    pub(super) fn draw_line(self, vram: &Vram, y: usize, line: &mut [u8]) {
        match (self.is_bitmap(), self.bits_a_pixel()) {
            (true, 1) => self.draw_bitmap::<1>(vram, y, line),
            (true, 2) => self.draw_bitmap::<2>(vram, y, line),
            (true, 4) => self.draw_bitmap::<4>(vram, y, line),
            (true, _) => self.draw_bitmap::<8>(vram, y, line),
            (false, 1) => self.draw_map::<1>(vram, y, line),
            (false, 2) => self.draw_map::<2>(vram, y, line),
            (false, 4) => self.draw_map::<4>(vram, y, line),
            (false, _) => self.draw_map::<8>(vram, y, line),
        }
    }

    fn draw_bitmap<const BITS: usize>(self, vram: &Vram, y: usize, line: &mut [u8]) {
        let start = self.tile_address() + y * self.bitmap_width() * BITS / 8;
        let (base, groups) = (self.colour_base(self.0[4] & 15), self.bitmap_width() / 8);
        let mut drawn = [[0; 8]; super::render::LINE_CAPACITY / 8];
        for (index, group) in drawn[..line.len().div_ceil(8)].iter_mut().enumerate() {
            *group = Octet::read::<BITS>(vram, start + index % groups * BITS).offset(base).pixels(false);
        }
        overlay(line, drawn.as_flattened());
    }

    fn draw_map<const BITS: usize>(self, vram: &Vram, y: usize, line: &mut [u8]) {
        let ((map_width, map_height), (tile_width, tile_height)) = (self.map_size(), self.tile_size());
        let (x, y) = (self.scroll().0, y + self.scroll().1);
        let entries = self.map_address() + (y / tile_height % map_height) * map_width * 2;
        // A tile is one or two groups of eight pixels across.
        let (wide, row) = (tile_width / 16, y % tile_height);
        let mut drawn = [[0; 8]; super::render::LINE_CAPACITY / 8 + 1];
        for (index, group) in (x / 8..).zip(&mut drawn[..line.len().div_ceil(8) + 1]) {
            let entry = entries + (index >> wide & (map_width - 1)) * 2;
            let (low, high) = (vram[wrapped(entry)], vram[wrapped(entry + 1)]);
            let pixels = |tile: usize, row: usize, half: usize| {
                Octet::read::<BITS>(
                    vram,
                    self.tile_address() + (((tile * tile_height + row) << wide) + half) * BITS,
                )
            };
            *group = if BITS == 1 {
                let (ink, paper) =
                    if self.has_256_colour_text() { (high, 0) } else { (high & 15, high >> 4) };
                pixels(low.into(), row, index & wide).inked(ink, paper).pixels(false)
            } else {
                let tile = usize::from(low) | usize::from(high & 3) << 8;
                let (across, down) = (high & 4 != 0, high & 8 != 0);
                let row = if down { tile_height - 1 - row } else { row };
                let group = pixels(tile, row, (index ^ usize::from(across)) & wide);
                group.offset(self.colour_base(high >> 4)).pixels(across)
            };
        }
        overlay(line, &drawn.as_flattened()[x % 8..]);
    }
}

/// Eight pixels, worked on together. The leftmost is in the highest byte.
#[derive(Clone, Copy)]
pub(super) struct Octet(u64);

impl Octet {
    const EACH: u64 = u64::MAX / 0xFF;

    /// Unpacks the `BITS` bytes at an address, which is a multiple of `BITS`.
    #[inline]
    pub fn read<const BITS: usize>(vram: &Vram, address: usize) -> Self {
        let mut bytes = [0; 8];
        bytes[8 - BITS..].copy_from_slice(&vram[wrapped(address) / BITS * BITS..][..BITS]);
        // Each step moves the upper half of every group of pixels into a lane of its own.
        let spread = |bits: u64, pixels: usize| {
            let lanes = u64::MAX / ((1 << (8 * pixels)) - 1);
            (bits | bits << (pixels * (8 - BITS))) & (lanes * ((1 << (pixels * BITS)) - 1))
        };
        Self(spread(spread(spread(u64::from_be_bytes(bytes), 4), 2), 1))
    }

    /// Applies a palette offset, which moves only colours 1 to 15.
    #[inline]
    pub fn offset(self, base: u8) -> Self {
        let is_set = |nibbles: u64| ((nibbles & (15 * Self::EACH)) + 15 * Self::EACH) >> 4 & Self::EACH;
        Self(self.0 | ((is_set(self.0) & !is_set(self.0 >> 4)) * u64::from(base)))
    }

    /// Colours pixels of one bit.
    #[inline]
    fn inked(self, ink: u8, paper: u8) -> Self {
        Self(self.0 * u64::from(ink) + (self.0 ^ Self::EACH) * u64::from(paper))
    }

    #[inline]
    pub fn pixels(self, reversed: bool) -> [u8; 8] {
        if reversed { self.0.to_le_bytes() } else { self.0.to_be_bytes() }
    }
}

fn overlay(line: &mut [u8], pixels: &[u8]) {
    for (under, &pixel) in line.iter_mut().zip(pixels) {
        *under = if pixel == 0 { *under } else { pixel };
    }
}
