//! Text in the picture, laid over half-blocks as real characters.
//!
//! A character is usually larger than the glyph that it stands for, so a phrase is kept whole, put near
//! its place, and moved aside by its neighbours.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::bitmap::Rgb;
use super::blocks::colour;
use crate::tui::terminal::legible;

/// One character of a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Letter {
    pub character: char,
    pub ink: Rgb,
    /// `None` where the picture shows through.
    pub paper: Option<Rgb>,
}

/// Words that stand together on one line. Its place is given in parts of the picture's width and height.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    pub letters: Vec<Letter>,
    pub left: f32,
    pub right: f32,
    pub middle: f32,
}

/// Writes phrases, given in reading order, over `area`, whose half-blocks are `pixels`.
/// If there are more lines than rows, the last are shown.
pub fn draw(phrases: &[Phrase], pixels: &[Rgb], area: Rect, buffer: &mut Buffer) {
    let (width, height) = (usize::from(area.width), usize::from(area.height));
    let lines: Vec<_> = phrases.chunk_by(|one, other| one.middle == other.middle).collect();
    let lines = &lines[lines.len().saturating_sub(height)..];
    let rows = arrange(lines.iter().map(|line| ((line[0].middle * height as f32) as usize, 1)), height);
    for (index, (line, y)) in lines.iter().zip(rows).enumerate() {
        let neighbours =
            [index.wrapping_sub(1), index + 1].map(|other| lines.get(other).copied().unwrap_or_default());
        let wanted = line.iter().map(|phrase| (column(phrase, neighbours, width), phrase.letters.len() + 1));
        for (phrase, start) in line.iter().zip(arrange(wanted, width + 1)) {
            for (x, letter) in (start..width).zip(&phrase.letters) {
                let (upper, lower) = (pixels[2 * y * width + x], pixels[(2 * y + 1) * width + x]);
                let paper =
                    letter.paper.unwrap_or([0, 1, 2].map(|channel| upper[channel].midpoint(lower[channel])));
                let is_cut = x + 1 == width && start + phrase.letters.len() > width;
                buffer[(area.x + x as u16, area.y + y as u16)]
                    .set_char(if is_cut { '…' } else { letter.character })
                    .set_fg(colour(legible(letter.ink, paper)))
                    .set_bg(colour(paper));
            }
        }
    }
}

/// A phrase keeps its left edge if that is the margin or lines up with a neighbour's, and else its centre.
fn column(phrase: &Phrase, neighbours: [&[Phrase]; 2], width: usize) -> usize {
    let is_centred = |phrase: &Phrase| (phrase.left + phrase.right - 1.0).abs() < 0.04;
    let lines_up =
        neighbours.into_iter().flatten().any(|other| other.left == phrase.left && !is_centred(other));
    let start = if phrase.left < 0.08 || lines_up {
        phrase.left * width as f32
    } else {
        (phrase.left.midpoint(phrase.right)).mul_add(width as f32, phrase.letters.len() as f32 / -2.0)
    };
    start.round() as usize
}

/// Places things, each with its wanted start and its length, in order and without overlap.
/// They end within `room` if they can.
fn arrange(wanted: impl Iterator<Item = (usize, usize)>, room: usize) -> Vec<usize> {
    let mut places: Vec<_> = wanted.collect();
    let mut rest: usize = places.iter().map(|&(_, length)| length).sum();
    let mut free = 0;
    for (start, length) in &mut places {
        *start = room.saturating_sub(rest).min(*start).max(free);
        (free, rest) = (*start + *length, rest - *length);
    }
    places.into_iter().map(|(start, _)| start).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Shows text from a screen of 80 by 60 characters in 20 by 4 cells.
    fn shown(phrases: &[(u8, u8, &str)]) -> Vec<String> {
        let phrase = |&(column, row, text): &(u8, u8, &str)| Phrase {
            letters: text.chars().map(|character| Letter { character, ink: [255; 3], paper: None }).collect(),
            left: f32::from(column) / 80.0,
            right: (f32::from(column) + text.len() as f32) / 80.0,
            middle: (f32::from(row) + 0.5) / 60.0,
        };
        let mut buffer = Buffer::empty(Rect::new(0, 0, 20, 4));
        draw(&phrases.iter().map(phrase).collect::<Vec<_>>(), &[[0; 3]; 160], buffer.area, &mut buffer);
        buffer.content.chunks(20).map(|row| row.iter().map(|cell| cell.symbol()).collect()).collect()
    }

    #[test]
    fn phrases_keep_to_their_edges_and_the_centre() {
        let rows =
            shown(&[(0, 0, "SCORE 10"), (73, 0, "LIVES 3"), (35, 30, "GAME OVER!"), (37, 31, "AGAIN?")]);
        assert_eq!(
            rows,
            ["SCORE 10     LIVES 3", &" ".repeat(20), "     GAME OVER!     ", "       AGAIN?       "]
        );
    }

    #[test]
    fn too_much_text_loses_its_top_and_its_right() {
        let rows = shown(&[
            (0, 0, "1"),
            (0, 1, "2"),
            (0, 2, "3"),
            (0, 3, "4"),
            (0, 4, "a line that is far too long"),
        ]);
        assert_eq!(
            rows.iter().map(|row| row.trim()).collect::<Vec<_>>(),
            ["2", "3", "4", "a line that is far …"]
        );
    }
}
