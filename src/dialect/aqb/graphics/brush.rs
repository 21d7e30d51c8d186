//! The pens, patterns, font and cursor of a window or bitmap, and how they mark a surface.

use super::surface::{Rectangle, Surface};
use crate::dialect::point::Point;
use crate::machine::font;

const JAM2: u8 = 1;
pub const COMPLEMENT: u8 = 2;
const INVERSE: u8 = 4;

const UNDERLINED: u8 = 1;
const BOLD: u8 = 2;
const ITALIC: u8 = 4;

const GLYPH_SIZE: i32 = 8;
/// The row of a glyph that letters stand on.
const BASELINE: i32 = 6;

#[derive(Clone, Debug)]
pub struct Brush {
    pub pen: u8,
    pub paper: u8,
    pub outline: u8,
    /// A sum of the DRMD constants.
    pub mode: u8,
    pub line_pattern: u16,
    /// Rows that repeat down the surface. There are none for a solid fill.
    pub area_pattern: Vec<u16>,
    pub outlines_areas: bool,
    /// Drawing and text share it. For text it is on the baseline.
    pub cursor: Point,
    /// How many times the font is enlarged.
    pub font_scale: i32,
    /// A sum of the FSF constants.
    pub style: u8,
}

impl Default for Brush {
    fn default() -> Self {
        Self {
            pen: 1,
            paper: 0,
            outline: 1,
            mode: JAM2,
            line_pattern: u16::MAX,
            area_pattern: Vec::new(),
            outlines_areas: false,
            cursor: Point::new(0, BASELINE),
            font_scale: 1,
            style: 0,
        }
    }
}

fn has_bit(pattern: u16, index: usize) -> bool {
    pattern << (index % 16) & 0x8000 != 0
}

impl Brush {
    /// Marks a point where a pattern or a glyph has a one or a zero.
    #[inline]
    fn mark(&self, surface: &mut Surface<'_>, point: Point, pen: u8, is_one: bool) {
        match (is_one != (self.mode & INVERSE != 0), self.mode & (COMPLEMENT | JAM2)) {
            (true, COMPLEMENT..) => surface.change(point, |old| !old),
            (true, _) => surface.change(point, |_| pen),
            (false, JAM2) => surface.change(point, |_| self.paper),
            (false, _) => {}
        }
    }

    pub fn dot(&self, surface: &mut Surface<'_>, point: Point, pen: u8) {
        self.mark(surface, point, pen, true);
    }

    pub fn stroke(&self, surface: &mut Surface<'_>, points: impl Iterator<Item = Point>, pen: u8) {
        points
            .enumerate()
            .for_each(|(index, point)| self.mark(surface, point, pen, has_bit(self.line_pattern, index)));
    }

    /// The points are within the surface.
    pub fn fill(&self, surface: &mut Surface<'_>, points: impl IntoIterator<Item = Point>, pen: u8) {
        let rows = &self.area_pattern;
        points.into_iter().for_each(|point| {
            let is_one = rows.is_empty() || has_bit(rows[point.y as usize % rows.len()], point.x as usize);
            self.mark(surface, point, pen, is_one);
        });
    }

    /// The width and the height of a character.
    pub fn cell_size(&self) -> i32 {
        GLYPH_SIZE * self.font_scale
    }

    fn baseline(&self) -> i32 {
        (BASELINE + 1) * self.font_scale - 1
    }

    /// The column and the row of the cursor, from 0.
    pub fn cell(&self) -> Point {
        Point::new(self.cursor.x / self.cell_size(), self.cursor.y / self.cell_size())
    }

    /// Moves the cursor to a row and a column, either of which may stay as it is.
    pub fn locate(&mut self, row: Option<i32>, column: Option<i32>) {
        self.cursor.y = row.map_or(self.cursor.y, |row| row * self.cell_size() + self.baseline());
        self.cursor.x = column.map_or(self.cursor.x, |column| column * self.cell_size());
    }

    /// The cells that so many characters from the cursor on would cover.
    pub fn cells(&self, count: usize) -> Rectangle {
        let corner = Point::new(self.cursor.x, self.cursor.y - self.baseline());
        Rectangle { corner, width: self.cell_size() * count as i32, height: self.cell_size() }
    }

    /// Draws text from the cursor on. It does not wrap, but a new line at the bottom scrolls.
    pub fn write(&mut self, surface: &mut Surface<'_>, text: &[u8]) {
        for &byte in text {
            match byte {
                b'\n' => {
                    self.cursor = Point::new(0, self.cursor.y.min(i16::MAX.into()) + self.cell_size());
                    let excess = self.cells(1).rows().end - surface.area.height;
                    if excess > 0 {
                        let distance = (excess + self.cell_size() - 1) / self.cell_size() * self.cell_size();
                        surface.scroll(distance, self.paper);
                        self.cursor.y -= distance;
                    }
                }
                b'\r' => self.cursor.x = 0,
                8 => {
                    self.cursor.x = (self.cursor.x - self.cell_size()).max(0);
                    surface.fill(self.cells(1), self.paper);
                }
                b'\t' => self.locate(None, Some((self.cell().x.min(i16::MAX.into()) / 8 + 1) * 8)),
                12 => {
                    surface.fill(surface.bounds(), self.paper);
                    self.locate(Some(0), Some(0));
                }
                0..b' ' => {}
                _ => self.letters(surface, &[byte]),
            }
        }
    }

    /// Draws text in which no code has a special meaning.
    pub fn letters(&mut self, surface: &mut Surface<'_>, text: &[u8]) {
        for &code in text {
            self.glyph(surface, code);
            self.cursor.x = self.cursor.x.min(i16::MAX.into()) + self.cell_size();
        }
    }

    fn glyph(&self, surface: &mut Surface<'_>, code: u8) {
        let rows = font::glyph(code);
        let cell = self.cells(1);
        for point in cell.within(surface.bounds()).points() {
            let Point { x, y } = point - cell.corner;
            let (x, y) = (x / self.font_scale, y / self.font_scale);
            let mut bits = rows[y as usize];
            bits |= if self.style & BOLD != 0 { bits >> 1 } else { 0 };
            bits >>= u8::from(self.style & ITALIC != 0 && y < GLYPH_SIZE / 2);
            let underlines = self.style & UNDERLINED != 0 && y == BASELINE + 1;
            self.mark(surface, point, self.pen, underlines || bits << x & 0x80 != 0);
        }
    }
}
