//! PNG pictures, cut and scaled to the size of a sprite image.

use std::io::Cursor;

use png::{ColorType, Decoder, DecodingError, Transformations};

/// The most pixels on a side of a picture.
const LONGEST_SIDE: u32 = 4096;

/// Red, green, blue and alpha.
pub type Pixel = [u8; 4];

#[derive(Debug, thiserror::Error)]
pub enum PictureError {
    #[error("it is not a PNG picture that can be read: {0}")]
    Damaged(#[from] DecodingError),
    #[error("it is more than {LONGEST_SIDE} pixels wide or high")]
    TooLarge,
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    /// Row by row.
    pub pixels: Vec<Pixel>,
}

impl Picture {
    pub fn decode(file: &[u8]) -> Result<Self, PictureError> {
        let mut decoder = Decoder::new(Cursor::new(file));
        decoder.set_transformations(Transformations::ALPHA | Transformations::STRIP_16);
        let mut reader = decoder.read_info()?;
        let (width, height) = reader.info().size();
        let size = reader.output_buffer_size().filter(|_| width.max(height) <= LONGEST_SIDE);
        let mut bytes = vec![0; size.ok_or(PictureError::TooLarge)?];
        let frame = reader.next_frame(&mut bytes)?;
        let pixel = |samples: &[u8]| match (frame.color_type, samples) {
            (ColorType::GrayscaleAlpha, &[grey, alpha]) => [grey, grey, grey, alpha],
            _ => samples.try_into().unwrap_or_default(),
        };
        let pixels = bytes[..frame.buffer_size()].chunks(frame.color_type.samples()).map(pixel).collect();
        Ok(Self { width: frame.width, height: frame.height, pixels })
    }

    fn from_fn(width: u32, height: u32, pixel: impl Fn(u32, u32) -> Pixel) -> Self {
        let pixels = (0..width * height).map(|index| pixel(index % width, index / width)).collect();
        Self { width, height, pixels }
    }

    fn at(&self, x: u32, y: u32) -> Pixel {
        self.pixels[(y * self.width + x) as usize]
    }

    /// A part of the picture, if it lies wholly inside.
    pub fn cell(&self, left: u32, top: u32, width: u32, height: u32) -> Option<Self> {
        let inside = left.checked_add(width)? <= self.width && top.checked_add(height)? <= self.height;
        (inside && width > 0 && height > 0)
            .then(|| Self::from_fn(width, height, |x, y| self.at(left + x, top + y)))
    }

    /// The picture scaled to fit this size with its shape kept, and centred.
    pub fn fitted(&self, width: u32, height: u32) -> Self {
        let (inner_width, inner_height) = if self.width * height > self.height * width {
            (width, (self.height * width / self.width).max(1))
        } else {
            ((self.width * height / self.height).max(1), height)
        };
        let (left, top) = ((width - inner_width) / 2, (height - inner_height) / 2);
        Self::from_fn(width, height, |x, y| match (x.wrapping_sub(left), y.wrapping_sub(top)) {
            (x, y) if x < inner_width && y < inner_height => {
                self.blend(&weights(x, inner_width, self.width), &weights(y, inner_height, self.height))
            }
            _ => Pixel::default(),
        })
    }

    /// Colours are weighted by their alpha too, so that a transparent background does not tint edges.
    fn blend(&self, columns: &[(u32, f64)], rows: &[(u32, f64)]) -> Pixel {
        let (mut colour, mut covered, mut total) = ([0.0; 3], 0.0, 0.0);
        for &(y, row_weight) in rows {
            for &(x, column_weight) in columns {
                let (pixel, weight) = (self.at(x, y).map(f64::from), row_weight * column_weight);
                colour.iter_mut().zip(pixel).for_each(|(sum, channel)| *sum += channel * pixel[3] * weight);
                covered += pixel[3] * weight;
                total += weight;
            }
        }
        let [red, green, blue] = colour.map(|sum| (sum / covered).round() as u8);
        [red, green, blue, (covered / total).round() as u8]
    }
}

/// The source pixels that make up one of `count` scaled ones, with their bilinear weights.
fn weights(index: u32, count: u32, source_count: u32) -> Vec<(u32, f64)> {
    let scale = f64::from(source_count) / f64::from(count);
    let (centre, reach) = ((f64::from(index) + 0.5) * scale, scale.max(1.0));
    let sources = (centre - reach) as u32..source_count.min((centre + reach).ceil() as u32);
    sources
        .map(|source| (source, (1.0 - (f64::from(source) + 0.5 - centre).abs() / reach).max(0.0)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const RED: Pixel = [255, 0, 0, 255];

    #[test]
    fn a_picture_of_the_right_size_is_unchanged() {
        let picture = Picture::from_fn(8, 8, |x, y| [x as u8 * 30, y as u8 * 30, 7, 200]);
        assert_eq!(picture.fitted(8, 8).pixels, picture.pixels);
    }

    #[test]
    fn a_wide_picture_keeps_its_shape_and_is_centred() {
        let fitted = Picture::from_fn(100, 50, |_, _| RED).fitted(8, 8);
        let column: Vec<bool> = (0..8).map(|y| fitted.at(7, y) == RED).collect();
        assert_eq!(column, [false, false, true, true, true, true, false, false]);
    }
}
