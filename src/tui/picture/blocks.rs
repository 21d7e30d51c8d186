//! A picture as character cells, each with an upper and a lower colour.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Color;

use super::bitmap::Rgb;
use crate::tui::terminal::{ColourDepth, distance};

/// Without colour, a block is lit if it is this far from the picture's commonest colour.
const LIT_DISTANCE: u32 = 9 * 48 * 48;

pub fn colour([red, green, blue]: Rgb) -> Color {
    Color::Rgb(red, green, blue)
}

/// Fills `area` from `pixels`, which are as wide as it and twice as high.
pub fn draw(pixels: &[Rgb], area: Rect, depth: ColourDepth, buffer: &mut Buffer) {
    let width = usize::from(area.width).max(1);
    let background = if depth == ColourDepth::None { commonest(pixels) } else { Rgb::default() };
    for (pair, row) in pixels.chunks_exact(2 * width).zip(area.rows()) {
        let (upper, lower) = pair.split_at(width);
        for ((&upper, &lower), position) in upper.iter().zip(lower).zip(row.positions()) {
            let Some(cell) = buffer.cell_mut(position) else { continue };
            *cell = if depth == ColourDepth::None {
                let lit = |rgb| usize::from(distance(rgb, background) > LIT_DISTANCE);
                Cell::new([" ", "▀", "▄", "█"][lit(upper) + 2 * lit(lower)])
            } else {
                block(depth.reduce(colour(upper)), depth.reduce(colour(lower)))
            };
        }
    }
}

/// The lower block is used, since fonts that fall short of the cell do so at the top.
fn block(upper: Color, lower: Color) -> Cell {
    let mut cell = Cell::new(if upper == lower { " " } else { "▄" });
    cell.set_bg(upper).set_fg(lower);
    cell
}

fn commonest(pixels: &[Rgb]) -> Rgb {
    let mut sorted = pixels.to_vec();
    sorted.sort_unstable();
    sorted.chunk_by(PartialEq::eq).max_by_key(|run| run.len()).map_or(Rgb::default(), |run| run[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    const BLUE: Rgb = [0, 0, 170];
    const WHITE: Rgb = [255; 3];

    fn drawn(depth: ColourDepth) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, 3, 1));
        draw(&[BLUE, WHITE, BLUE, BLUE, BLUE, WHITE], buffer.area, depth, &mut buffer);
        buffer
    }

    #[test]
    fn a_cell_shows_two_pixels() {
        let cell = &drawn(ColourDepth::Indexed)[(1, 0)];
        assert_eq!((cell.symbol(), cell.bg, cell.fg), ("▄", Color::Indexed(231), Color::Indexed(19)));
    }

    #[test]
    fn without_colour_shapes_stand_out_from_the_background() {
        assert_eq!(drawn(ColourDepth::None), Buffer::with_lines([" ▀▄"]));
    }
}
