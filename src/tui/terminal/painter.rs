//! Turning a buffer of cells into the bytes that bring a terminal up to date.
//!
//! ratatui's own backend asks the process's terminal and environment, which are not an SSH client's.

use ratatui::buffer::{Buffer, Cell, CellDiffOption};
use ratatui::layout::Position;
use unicode_width::UnicodeWidthStr;

use super::{ColourDepth, Pen};

/// A terminal that knows these shows all that is between them at once.
const BEGIN_UPDATE: &[u8] = b"\x1b[?2026h\x1b[?25l";
const END_UPDATE: &[u8] = b"\x1b[?2026l";
const CLEAR: &[u8] = b"\x1b[m\x1b[2J";
const SHOW_CURSOR: &[u8] = b"\x1b[?25h";

/// Remembers what a terminal shows, and writes only the differences.
#[derive(Default)]
pub struct Painter {
    shown: Option<(Buffer, ColourDepth)>,
    cursor: Option<Position>,
}

impl Painter {
    /// Makes the next paint clear the screen and write every cell.
    pub fn forget(&mut self) {
        self.shown = None;
    }

    /// Appends to `out` what shows `buffer` in the colours of `depth`, then `overlay`, which may move the
    /// cursor, and then puts the cursor in place. It appends nothing if nothing has changed.
    ///
    /// Cells marked [`CellDiffOption::Skip`] are the overlay's: they are blanked when they first get the
    /// mark, and written again when they lose it.
    pub fn paint(
        &mut self,
        buffer: Buffer,
        cursor: Option<Position>,
        overlay: &[u8],
        depth: ColourDepth,
        out: &mut Vec<u8>,
    ) {
        let start = out.len();
        out.extend(BEGIN_UPDATE);
        let shown = self.shown.take().filter(|shown| shown.0.area == buffer.area && shown.1 == depth);
        if shown.is_none() {
            out.extend(CLEAR);
        }
        write_cells(shown.as_ref().map(|shown| &shown.0), &buffer, depth, out);
        out.extend(overlay);
        if out.len() == start + BEGIN_UPDATE.len() && cursor == self.cursor {
            out.truncate(start);
        } else {
            if let Some(position) = cursor {
                move_to(position, out);
                out.extend(SHOW_CURSOR);
            }
            out.extend(END_UPDATE);
        }
        (self.shown, self.cursor) = (Some((buffer, depth)), cursor);
    }
}

fn write_cells(shown: Option<&Buffer>, buffer: &Buffer, depth: ColourDepth, out: &mut Vec<u8>) {
    let mut pen = Pen::default();
    for y in buffer.area.top()..buffer.area.bottom() {
        let mut x = buffer.area.left();
        let mut cursor_column = None;
        // Writing over half of a wide character wipes its other half too.
        let mut spoiled_until = 0;
        while x < buffer.area.right() {
            let (cell, old) = (&buffer[(x, y)], shown.map(|shown| &shown[(x, y)]));
            let (symbol, width) = printable(cell);
            let next = x.saturating_add(width);
            if x < spoiled_until
                || !old.is_some_and(|old| old == cell || is_overlaid(old) && is_overlaid(cell))
            {
                if cursor_column != Some(x) {
                    move_to(Position::new(x, y), out);
                }
                pen.change_to(
                    Pen { ink: cell.fg, paper: cell.bg, modifier: cell.modifier }.reduced(depth),
                    out,
                );
                out.extend(symbol.as_bytes());
                // Terminals disagree about wide characters, so the place after one is not taken on trust.
                cursor_column = (width == 1).then_some(next);
                let last_covered = shown.and_then(|shown| shown.cell((next - 1, y)));
                spoiled_until = (next - 1).saturating_add(last_covered.map_or(1, |old| printable(old).1));
            }
            x = next;
        }
    }
    pen.change_to(Pen::default(), out);
}

/// Appends a buffer of narrow characters as lines that scroll with the terminal's other text.
pub fn write_lines(buffer: &Buffer, depth: ColourDepth, out: &mut Vec<u8>) {
    let mut pen = Pen::default();
    for row in buffer.area.rows() {
        for cell in row.positions().map(|position| &buffer[position]) {
            pen.change_to(Pen { ink: cell.fg, paper: cell.bg, modifier: cell.modifier }.reduced(depth), out);
            out.extend(printable(cell).0.as_bytes());
        }
        pen.change_to(Pen::default(), out);
        out.extend(b"\r\n");
    }
}

fn is_overlaid(cell: &Cell) -> bool {
    cell.diff_option == CellDiffOption::Skip
}

/// A cell's text and its width. No control character gets through, whoever put it there.
fn printable(cell: &Cell) -> (&str, u16) {
    let symbol = cell.symbol();
    match symbol.as_bytes() {
        _ if is_overlaid(cell) => (" ", 1),
        [b' '..=b'~'] => (symbol, 1),
        _ if symbol.contains(char::is_control) => (" ", 1),
        _ => match symbol.width() {
            0 => (" ", 1),
            width => (symbol, width.min(2) as u16),
        },
    }
}

/// Appends the sequence that moves the cursor.
pub fn move_to(position: Position, out: &mut Vec<u8>) {
    out.extend(b"\x1b[");
    push_decimal(usize::from(position.y) + 1, out);
    out.push(b';');
    push_decimal(usize::from(position.x) + 1, out);
    out.push(b'H');
}

/// Appends a number's digits. A frame holds tens of thousands of numbers, too many for `write!`.
#[inline]
pub fn push_decimal(number: usize, out: &mut Vec<u8>) {
    if number >= 1000 {
        return out.extend(number.to_string().bytes());
    }
    // Writing four bytes and taking some back spares branches that cannot be predicted.
    let (number, length) = (number as u32, 1 + usize::from(number >= 10) + usize::from(number >= 100));
    let digits =
        u32::from_be_bytes(*b"0000") | (number / 100) << 24 | (number / 10 % 10) << 16 | (number % 10) << 8;
    let end = out.len() + length;
    out.extend_from_slice(&(digits << (8 * (3 - length))).to_be_bytes());
    out.truncate(end);
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroU16;

    use super::*;

    fn painted(painter: &mut Painter, buffer: Buffer) -> Vec<u8> {
        let mut out = Vec::new();
        painter.paint(buffer, Some(Position::new(1, 0)), &[], ColourDepth::True, &mut out);
        out
    }

    #[test]
    fn the_terminal_follows_each_buffer_and_an_unchanged_one_costs_nothing() {
        let mut terminal = vt100::Parser::new(NonZeroU16::MIN, NonZeroU16::new(7).unwrap(), 0);
        let mut painter = Painter::default();
        for line in ["abcdef", "a漢字f", "漢字 f", "ab漢 f", "abc  f"] {
            terminal.process(&painted(&mut painter, Buffer::with_lines([line])));
            assert_eq!(terminal.screen().contents(), line);
            assert_eq!(terminal.screen().cursor_position(), (0, 1));
            assert_eq!(painted(&mut painter, Buffer::with_lines([line])), b"");
        }
    }

    #[test]
    fn a_cell_that_an_overlay_gives_up_is_written_again() {
        let mut painter = Painter::default();
        let mut overlaid = Buffer::with_lines(["ab"]);
        overlaid[(1, 0)].set_diff_option(CellDiffOption::Skip);
        assert!(!painted(&mut painter, overlaid).contains(&b'b'));
        assert!(painted(&mut painter, Buffer::with_lines(["ab"])).contains(&b'b'));
    }

    #[test]
    fn control_characters_never_reach_the_terminal() {
        let mut buffer = Buffer::with_lines(["ab"]);
        buffer[(0, 0)].set_char('\u{7}');
        buffer[(1, 0)].set_char('\u{9b}');
        let out = String::from_utf8(painted(&mut Painter::default(), buffer)).unwrap();
        assert!(!out.contains(['\u{7}', '\u{9b}']));
    }
}
