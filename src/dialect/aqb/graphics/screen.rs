//! An Amiga screen as a bitmap on VERA's layer 0.

use super::surface::{Packing, Rectangle, Surface};
use crate::dialect::point::Point;
use crate::machine::vera::{self, Composer, DEFAULT_PALETTE, Layer};
use crate::machine::{Machine, Rgb};

const PICTURE: Rectangle = Rectangle::sized(640, 480);
const MAX_HEIGHT: i32 = 512;
/// The scale at which one pixel of a layer is one of the picture.
const FULL_SCALE: i32 = 128;
/// VGA output, with layer 0 alone.
const VIDEO: u8 = 0x11;

/// Grey, black, white and blue as on the Workbench, and then four bright colours.
const FIRST_PENS: [u16; 8] = [0xAAA, 0x000, 0xFFF, 0x68B, 0xE44, 0x5D5, 0x04D, 0xE90];

fn reset_palette(machine: &mut Machine) {
    let colours =
        FIRST_PENS.map(Rgb::new).into_iter().chain(DEFAULT_PALETTE[FIRST_PENS.len()..].iter().copied());
    (0..=u8::MAX).zip(colours).for_each(|(pen, colour)| machine.vera.set_colour(pen, colour));
}

/// Goes to text mode.
pub fn show_console(machine: &mut Machine) {
    reset_palette(machine);
    machine.start_text_layer(1, 0);
    machine.set_text_colours(1, 0);
}

#[derive(Clone, Copy, Debug)]
pub struct Screen {
    pub bounds: Rectangle,
    pub packing: Packing,
}

impl Screen {
    /// Where windows open if the program has made no screen. It fills the picture exactly.
    pub const WORKBENCH: Self = Self {
        bounds: Rectangle::sized(640, 240),
        packing: Packing { stride: 640, bits: 4, highest_pen: 7 },
    };

    /// `None` if VERA cannot show it.
    pub fn new(width: i32, height: i32, depth: i32) -> Option<Self> {
        let stride = [320, 640].into_iter().find(|stride| (1..=*stride).contains(&width))?;
        let bits = [1, 2, 4, 8].into_iter().find(|&bits| (1..=i32::from(bits)).contains(&depth))?;
        let packing = Packing { stride, bits, highest_pen: u8::MAX >> (8 - depth) };
        let fits = (1..=MAX_HEIGHT).contains(&height)
            && stride * height * i32::from(bits) / 8 <= vera::VOICES as i32;
        fits.then_some(Self { bounds: Rectangle::sized(width, height), packing })
    }

    /// The scales across and down. Rows are doubled or kept whole wherever that fits.
    fn scale(&self) -> Point {
        let down = match self.bounds.height {
            ..=240 => FULL_SCALE / 2,
            321..=480 => FULL_SCALE,
            height => (height * FULL_SCALE + PICTURE.height - 1) / PICTURE.height,
        };
        Point::new(self.packing.stride * FULL_SCALE / PICTURE.width, down)
    }

    /// The part of the picture that shows it. The composer counts in fours across and twos down.
    fn shown_in(&self) -> Rectangle {
        let scale = self.scale();
        let (width, height) =
            (self.bounds.width * FULL_SCALE / scale.x, self.bounds.height * FULL_SCALE / scale.y);
        let corner = Point::new((PICTURE.width - width) / 8 * 4, (PICTURE.height - height) / 4 * 2);
        Rectangle { corner, width, height }
    }

    /// The pixel that a point of the picture shows.
    pub fn pixel_at(&self, point: Point) -> Point {
        let (Point { x, y }, scale) = (point - self.shown_in().corner, self.scale());
        Point::new(x * scale.x / FULL_SCALE, y * scale.y / FULL_SCALE)
    }

    /// Puts it on show, blank and in the first colours.
    pub fn show(&self, machine: &mut Machine) {
        machine.set_text_colours(1, 0);
        machine.stop_text_layer();
        reset_palette(machine);
        let (scale, area, vera) = (self.scale(), self.shown_in(), &mut machine.vera);
        let (columns, rows) = (area.columns(), area.rows());
        let [left, right, top, bottom] =
            [columns.start / 4, (columns.end + 3) / 4, rows.start / 2, rows.end / 2].map(|edge| edge as u8);
        vera.picture_memory().fill(0);
        vera.set_layer(0, Layer::bitmap(self.packing.bits.into(), self.packing.stride as usize, 0));
        vera.set_composer(Composer([VIDEO, scale.x as u8, scale.y as u8, 0, left, right, top, bottom]));
    }

    pub fn surface<'a>(&self, machine: &'a mut Machine, area: Rectangle) -> Surface<'a> {
        Surface {
            bytes: machine.vera.picture_memory(),
            packing: self.packing,
            area: area.within(self.bounds),
            work: 0,
        }
    }
}
