//! The character set: the public-domain glyphs of the `font8x8` crate.

use font8x8::legacy::{BASIC_LEGACY, LATIN_LEGACY};

/// The eight rows of a Latin-1 character, with the leftmost pixel in bit 7. Control codes are blank.
pub fn glyph(code: u8) -> [u8; 8] {
    let rows = match code {
        0x20..0x7F => BASIC_LEGACY[usize::from(code)],
        0xA0.. => LATIN_LEGACY[usize::from(code - 0xA0)],
        _ => [0; 8],
    };
    u64::from_le_bytes(rows).reverse_bits().to_be_bytes()
}
