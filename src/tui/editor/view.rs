//! Which part of the text is on the screen, and the way between screen cells and places in the text.

use ratatui::layout::{Position, Rect};

use super::text::{Place, Text};
use super::wrap::Measure;

/// Screen lines kept in sight above and below the cursor.
const MARGIN: usize = 2;

/// One screen line of one row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ScreenLine {
    pub row: usize,
    pub line: usize,
}

/// How the view is to catch up with the cursor when it is next drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reveal {
    /// By as little as it can.
    Nearest,
    /// By putting the cursor in the middle, if it is out of sight.
    Centred,
}

/// The editor's window on the text.
pub struct View {
    pub top: ScreenLine,
    pub left: usize,
    /// Where the text was last drawn, not counting the gutter.
    pub area: Rect,
    pub wraps: bool,
    pub reveal: Option<Reveal>,
    tab_width: usize,
}

impl View {
    pub fn new(wraps: bool, tab_width: usize) -> Self {
        let area = Rect::new(0, 0, 80, 24);
        Self { top: ScreenLine::default(), left: 0, area, wraps, reveal: None, tab_width }
    }

    pub fn measure(&self) -> Measure {
        Measure { wrap_width: self.wraps.then_some(self.area.width.into()), tab_width: self.tab_width }
    }

    /// The screen line that shows `place`, and how far along it.
    pub fn locate(&self, text: &Text, place: Place) -> (ScreenLine, usize) {
        let glyphs = self.measure().glyphs(text.row(place.row));
        let (line, x) = glyphs.get(place.column).map_or((0, 0), |glyph| (glyph.line, glyph.x));
        (ScreenLine { row: place.row, line }, x)
    }

    pub fn place_on(&self, text: &Text, at: ScreenLine, x: usize) -> Place {
        Place::new(at.row, self.measure().column_at(text.row(at.row), at.line, x))
    }

    /// The place under a cell of the screen, which may lie outside the view.
    pub fn place_under(&self, text: &Text, cell: Position) -> Place {
        let line = self.travel(text, self.top, cell.y as isize - self.area.y as isize);
        self.place_on(text, line, self.left + usize::from(cell.x.saturating_sub(self.area.x)))
    }

    /// The screen line `distance` lines below `from` (above, if negative), stopping at the text's ends.
    pub fn travel(&self, text: &Text, from: ScreenLine, distance: isize) -> ScreenLine {
        let count = |row| self.measure().line_count(text.row(row)) as isize;
        let mut row = from.row.min(text.rows().len() - 1);
        let mut line = (from.line as isize).min(count(row) - 1) + distance;
        while line < 0 && row > 0 {
            row -= 1;
            line += count(row);
        }
        while line >= count(row) && row + 1 < text.rows().len() {
            line -= count(row);
            row += 1;
        }
        ScreenLine { row, line: line.clamp(0, count(row) - 1) as usize }
    }

    pub fn scroll(&mut self, text: &Text, distance: isize) {
        self.top = self.travel(text, self.top, distance);
    }

    /// Takes the area to be drawn in, and brings the cursor into it if that is due.
    pub fn fit(&mut self, text: &Text, area: Rect) {
        if self.wraps {
            self.left = 0;
        }
        if area.as_size() != self.area.as_size() {
            self.reveal.get_or_insert(Reveal::Nearest);
        }
        self.area = area;
        let height = area.height.max(1) as isize;
        let (last_line, _) = self.locate(text, text.end());
        let lowest_top = self.travel(text, last_line, 1 - height);
        self.top = self.travel(text, self.top, 0).min(lowest_top);
        let Some(reveal) = self.reveal.take() else { return };

        let (cursor, x) = self.locate(text, text.cursor());
        let margin = (MARGIN as isize).min((height - 1) / 2);
        let allowed = self.travel(text, cursor, 1 + margin - height)..=self.travel(text, cursor, -margin);
        if reveal == Reveal::Centred && !allowed.contains(&self.top) {
            self.top = self.travel(text, cursor, -height / 2);
        }
        self.top = self.top.clamp(*allowed.start(), *allowed.end()).min(lowest_top);

        let width = usize::from(area.width.max(2));
        if self.wraps || x + 2 <= width {
            self.left = 0;
        } else {
            self.left = self.left.clamp(x + 2 - width, x.saturating_sub(width / 4).max(x + 2 - width));
        }
    }
}
