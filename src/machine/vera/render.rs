//! The composer, which scales the layers and sprites into a picture.

use std::ops::Range;

use super::sprites::SpriteLine;
use super::{Rgb, Vera};

/// The most pixels that a line can sample, at the largest scale.
pub(super) const LINE_CAPACITY: usize = 2 * Frame::WIDTH;

/// The scale that shows a pixel as a pixel.
const UNIT_SCALE: usize = 128;

/// A picture, as palette indices row by row.
#[derive(Clone, PartialEq, Eq)]
pub struct Frame {
    pub pixels: Vec<u8>,
    pub palette: [Rgb; 256],
}

impl Frame {
    pub const WIDTH: usize = 640;
    pub const HEIGHT: usize = 480;

    pub fn colour(&self, x: usize, y: usize) -> Rgb {
        self.palette[usize::from(self.pixels[y * Self::WIDTH + x])]
    }
}

impl Default for Frame {
    fn default() -> Self {
        Self { pixels: vec![0; Self::WIDTH * Self::HEIGHT], palette: [Rgb::default(); 256] }
    }
}

/// DC_VIDEO, HSCALE, VSCALE and BORDER, then HSTART, HSTOP, VSTART and VSTOP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Composer(pub [u8; 8]);

impl Composer {
    pub(super) const AT_RESET: Self = Self([0, 128, 128, 0, 0, 160, 0, 240]);

    pub fn is_on(self) -> bool {
        self.0[0] & 3 != 0
    }

    pub fn shows_layer(self, index: usize) -> bool {
        self.0[0] & 0x10 << (index % 2) != 0
    }

    pub fn shows_sprites(self) -> bool {
        self.0[0] & 0x40 != 0
    }

    /// Across and down, in 128ths of a layer's pixel for each pixel of the picture.
    pub fn scale(self) -> (usize, usize) {
        (self.0[1].into(), self.0[2].into())
    }

    pub fn border(self) -> u8 {
        self.0[3]
    }

    /// The columns and rows of the picture that are inside the border.
    pub fn active_area(self) -> (Range<usize>, Range<usize>) {
        let span = |index: usize, unit: usize, limit: usize| {
            let edge = |index: usize| (usize::from(self.0[index]) * unit).min(limit);
            edge(index)..edge(index + 1).max(edge(index))
        };
        (span(4, 4, Frame::WIDTH), span(6, 2, Frame::HEIGHT))
    }

    /// The line of the layers that a row of the active area shows. Below a top border it is taken one
    /// row late, as the X16's emulator does.
    fn sampled_line(self, row: usize) -> usize {
        (row + usize::from(self.0[6] > 0)) * self.scale().1 / UNIT_SCALE
    }

    /// How much of the layers is shown, in their own pixels.
    pub fn sampled_size(self) -> (usize, usize) {
        let (columns, rows) = self.active_area();
        let width = columns.len().saturating_sub(1) * self.scale().0 / UNIT_SCALE + 1;
        (width, self.sampled_line(rows.len().saturating_sub(1)) + 1)
    }
}

impl Vera {
    pub fn render(&self, frame: &mut Frame) {
        let composer = self.composer;
        frame.palette = if composer.is_on() { self.palette } else { [Rgb::default(); 256] };
        frame.pixels.fill(composer.border());
        let (columns, rows) = composer.active_area();
        let (sprites, mut sprite_line) = (self.shown_sprites(), SpriteLine::new());
        let mut line = vec![0; composer.sampled_size().0];
        let mut previous = None;
        for row in rows.clone() {
            let y = composer.sampled_line(row - rows.start);
            let start = row * Frame::WIDTH;
            if previous.replace(y) == Some(y) {
                frame.pixels.copy_within(start - Frame::WIDTH..start, start);
                continue;
            }
            line.fill(0);
            sprite_line.draw(&self.vram, &sprites, y, line.len());
            sprite_line.overlay(1, &mut line);
            for index in 0..2 {
                if composer.shows_layer(index) {
                    self.layers[index].draw_line(&self.vram, y, &mut line);
                }
                sprite_line.overlay(index as u8 + 2, &mut line);
            }
            stretch(&line, composer.scale().0, &mut frame.pixels[start..][columns.clone()]);
        }
    }
}

fn stretch(line: &[u8], scale: usize, pixels: &mut [u8]) {
    if scale == UNIT_SCALE {
        pixels.copy_from_slice(&line[..pixels.len()]);
    } else {
        pixels.iter_mut().enumerate().for_each(|(x, pixel)| *pixel = line[x * scale / UNIT_SCALE]);
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::super::{Interrupts, Layer, SPRITES};
    use super::*;
    use crate::machine::time_of_frame;

    #[test]
    fn sprites_sit_between_the_layers_and_collide_even_when_covered() {
        let mut vera = Vera::default();
        vera.set_composer(Composer([0x51, 64, 64, 0, 0, 160, 0, 240]));
        vera.set_layer(0, Layer::bitmap(8, 320, 0));
        vera.write_vram_bytes(4, &[7, 7]);
        vera.write_vram_bytes(0x1_8000, &[0x11; 32]);
        vera.write_vram_bytes(SPRITES, &[0, 0x0C, 0xFD, 3, 0, 0, 0x34, 2]);
        vera.write_vram_bytes(SPRITES + 8, &[0, 0x0C, 4, 0, 0, 0, 0x14, 3]);
        let mut frame = Frame::default();
        vera.render(&mut frame);
        let shown: Vec<_> = frame.pixels[..16].iter().step_by(2).copied().collect();
        assert_eq!(shown, [0x21, 0x21, 0x21, 0x21, 7, 7, 0x31, 0x31]);
        vera.scan_until(time_of_frame(1));
        assert_eq!(vera.peek(7) & 0xF4, 0x10 | Interrupts::SPRITE_COLLISION.0);
    }

    #[test]
    fn any_register_values_give_a_picture_with_the_border_outside_the_active_area() {
        let mut random = StdRng::seed_from_u64(1);
        let (mut vera, mut frame) = (Vera::default(), Frame::default());
        (0..0x2_0000).for_each(|address| vera.write_vram(address, random.random()));
        for frame_number in 1..24 {
            vera.set_composer(Composer(random.random()));
            (0..2).for_each(|index| vera.set_layer(index, Layer(random.random())));
            vera.scan_until(time_of_frame(frame_number));
            vera.render(&mut frame);
            if !vera.composer().active_area().0.contains(&0) {
                assert_eq!(frame.pixels[100 * Frame::WIDTH], vera.composer().border());
            }
        }
    }
}
