//! Choosing how to show the picture, and the largest size at which it fits with its shape kept.

use ratatui::layout::{Rect, Size};

use super::sixel::WIDTH_STEP;
use crate::settings::Graphics;
use crate::tui::terminal::{Capabilities, PixelSize};

/// The cell of a terminal that does not tell. It is small, so that a picture stays within its pane.
const ASSUMED_CELL: PixelSize = PixelSize { width: 6, height: 12 };

/// At multiples of this width, every pixel of the usual video modes comes out the same size.
const EVEN_WIDTH: usize = 320;

/// A wider sixel picture costs more time and shows no more.
const WIDEST_SIXEL: usize = 1280;

/// A way to show the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Sixel { width: usize, cell: PixelSize },
    HalfBlocks,
}

/// How the picture is shown, and the cells that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fit {
    pub method: Method,
    pub cells: Size,
}

impl Fit {
    /// `None` if there is to be no picture, or there is no room for one.
    pub fn within(room: Size, graphics: Graphics, terminal: &Capabilities) -> Option<Self> {
        let cell = terminal.cell.unwrap_or(ASSUMED_CELL);
        let fit = match graphics {
            Graphics::Off => return None,
            Graphics::Sixel => Self::sixel(room, cell, terminal.sixel_limit),
            Graphics::Auto if terminal.prefers_sixel() => Self::sixel(room, cell, terminal.sixel_limit),
            Graphics::Auto | Graphics::Halfblock => Self::half_blocks(room, cell),
        };
        Some(fit).filter(|fit| fit.cells.width > 0 && fit.cells.height > 0)
    }

    pub fn centred_in(self, area: Rect) -> Rect {
        let Size { width, height } = self.cells;
        Rect::new(area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height)
    }

    fn sixel(room: Size, cell: PixelSize, limit: Option<PixelSize>) -> Self {
        let allowed = limit.map_or(usize::MAX, |limit| widest(limit.width.into(), limit.height.into()));
        let most = widest_in(room, cell).min(allowed).min(WIDEST_SIXEL);
        let even = most - most % EVEN_WIDTH;
        let width = if 5 * even >= 4 * most { even } else { most - most % WIDTH_STEP };
        let cells = Size::new(
            width.div_ceil(cell.width.into()) as u16,
            height_for(width).div_ceil(cell.height.into()) as u16,
        );
        Self { method: Method::Sixel { width, cell }, cells }
    }

    fn half_blocks(room: Size, cell: PixelSize) -> Self {
        let width = widest_in(room, cell);
        let nearest =
            |pixels: usize, side: u16| ((pixels + usize::from(side / 2)) / usize::from(side)) as u16;
        let cells = Size::new(nearest(width, cell.width), nearest(height_for(width), cell.height));
        Self { method: Method::HalfBlocks, cells }
    }
}

pub fn height_for(width: usize) -> usize {
    width * 3 / 4
}

fn widest(width: usize, height: usize) -> usize {
    width.min(height * 4 / 3)
}

fn widest_in(room: Size, cell: PixelSize) -> usize {
    widest(
        usize::from(room.width) * usize::from(cell.width),
        usize::from(room.height) * usize::from(cell.height),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn terminal(width: u16, height: u16) -> Capabilities {
        Capabilities { sixel: true, cell: Some(PixelSize { width, height }), ..Capabilities::default() }
    }

    #[test]
    fn the_shape_is_kept_whatever_the_cell() {
        let cells = |terminal| Fit::within(Size::new(80, 50), Graphics::Halfblock, &terminal).unwrap().cells;
        assert_eq!(cells(Capabilities::default()), Size::new(80, 30));
        assert_eq!(cells(terminal(10, 24)), Size::new(80, 25));
    }

    #[test]
    fn a_little_room_is_given_up_for_even_pixels() {
        let method =
            |columns| Fit::within(Size::new(columns, 50), Graphics::Auto, &terminal(10, 20)).unwrap().method;
        let cell = PixelSize { width: 10, height: 20 };
        assert_eq!([50, 70].map(method), [496, 640].map(|width| Method::Sixel { width, cell }));
    }

    #[test]
    fn no_picture_outgrows_its_room() {
        for (width, height) in (0..90).flat_map(|width| (0..40).map(move |height| (width, height))) {
            for graphics in [Graphics::Sixel, Graphics::Halfblock] {
                let fit = Fit::within(Size::new(width, height), graphics, &terminal(9, 19));
                assert!(fit.is_none_or(|fit| fit.cells.width <= width && fit.cells.height <= height));
            }
        }
    }
}
