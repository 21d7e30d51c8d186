//! A rectangle of pixels: part of the screen in VRAM, or a bitmap in RAM.

use std::ops::Range;

use crate::dialect::point::Point;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rectangle {
    pub corner: Point,
    pub width: i32,
    pub height: i32,
}

impl Rectangle {
    pub const fn sized(width: i32, height: i32) -> Self {
        Self { corner: Point::new(0, 0), width, height }
    }

    /// The smallest that holds both points.
    pub fn spanning(first: Point, second: Point) -> Self {
        let corner = Point::new(first.x.min(second.x), first.y.min(second.y));
        Self { corner, width: (first.x - second.x).abs() + 1, height: (first.y - second.y).abs() + 1 }
    }

    pub fn columns(self) -> Range<i32> {
        self.corner.x..self.corner.x + self.width
    }

    pub fn rows(self) -> Range<i32> {
        self.corner.y..self.corner.y + self.height
    }

    #[must_use]
    pub fn within(self, other: Self) -> Self {
        let corner = Point::new(self.corner.x.max(other.corner.x), self.corner.y.max(other.corner.y));
        let width = self.columns().end.min(other.columns().end) - corner.x;
        let height = self.rows().end.min(other.rows().end) - corner.y;
        Self { corner, width: width.max(0), height: height.max(0) }
    }

    /// Row by row.
    pub fn points(self) -> impl Iterator<Item = Point> {
        self.rows().flat_map(move |y| self.columns().map(move |x| Point::new(x, y)))
    }

    /// The place of a point among [`Rectangle::points`].
    pub fn index_of(self, point: Point) -> Option<usize> {
        let Point { x, y } = point - self.corner;
        ((0..self.width).contains(&x) && (0..self.height).contains(&y)).then(|| (y * self.width + x) as usize)
    }

    pub fn area(self) -> usize {
        self.width as usize * self.height as usize
    }
}

/// How pixels are packed into bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    /// Pixels from one row to the next.
    pub stride: i32,
    /// 1, 2, 4 or 8, with the leftmost pixel in a byte's highest bits.
    pub bits: u8,
    /// Pens wrap round to this one, as they do with so many bitplanes.
    pub highest_pen: u8,
}

/// Points count from the corner of its area. Those outside the area are ignored.
pub struct Surface<'a> {
    pub bytes: &'a mut [u8],
    pub packing: Packing,
    pub area: Rectangle,
    /// How many pixels have been visited.
    pub work: u64,
}

impl Surface<'_> {
    pub fn bounds(&self) -> Rectangle {
        Rectangle::sized(self.area.width, self.area.height)
    }

    /// The byte that holds a pixel, and how far up in it the pixel is.
    #[inline]
    fn locate(&mut self, point: Point) -> Option<(&mut u8, u32)> {
        self.work += 1;
        self.bounds().index_of(point)?;
        let Point { x, y } = point + self.area.corner;
        let bit = (y * self.packing.stride + x) as usize * usize::from(self.packing.bits);
        Some((self.bytes.get_mut(bit / 8)?, (8 - usize::from(self.packing.bits) - bit % 8) as u32))
    }

    #[inline]
    pub fn get(&mut self, point: Point) -> Option<u8> {
        let mask = self.packing.highest_pen;
        self.locate(point).map(|(byte, shift)| *byte >> shift & mask)
    }

    #[inline]
    pub fn change(&mut self, point: Point, new_pen: impl FnOnce(u8) -> u8) {
        let mask = self.packing.highest_pen;
        if let Some((byte, shift)) = self.locate(point) {
            *byte = *byte & !(mask << shift) | (new_pen(*byte >> shift & mask) & mask) << shift;
        }
    }

    pub fn fill(&mut self, rectangle: Rectangle, pen: u8) {
        rectangle.within(self.bounds()).points().for_each(|point| self.change(point, |_| pen));
    }

    /// Moves everything up, and fills the rows that this leaves empty.
    pub fn scroll(&mut self, distance: i32, pen: u8) {
        for point in self.bounds().points() {
            let below = self.get(Point::new(point.x, point.y + distance));
            self.change(point, |_| below.unwrap_or(pen));
        }
    }
}
