//! A program as it lies at PAGE and in a saved file.

use super::{HIGHEST_LINE, Line, Program, expand_faithfully};
use crate::dialect::Listing;
use crate::dialect::listing::row_from_bytes;

const LINE_MARK: u8 = 0x0D;
const HEADER_LENGTH: usize = 4;

/// Starts a row of hex that stands for bytes after the program's end, so that text does not lose them.
const TRAILER_MARK: &str = "#bytes ";
const TRAILER_ROW_BYTES: usize = 32;

/// A program with no lines.
pub const EMPTY: [u8; 2] = [LINE_MARK, 0xFF];

/// The bytes of a program, or the first line that is too long or too high to be stored.
pub fn encode(program: &Program) -> Result<Vec<u8>, &Line> {
    let mut bytes = Vec::new();
    for line in &program.lines {
        let length = u8::try_from(line.text.bytes.len() + HEADER_LENGTH).ok();
        let length = length.filter(|_| line.number <= HIGHEST_LINE).ok_or(line)?;
        bytes.extend([LINE_MARK, (line.number >> 8) as u8, line.number as u8, length]);
        bytes.extend(&line.text.bytes);
    }
    bytes.extend(EMPTY);
    bytes.extend(&program.trailer);
    Ok(bytes)
}

/// Whether the bytes start as a stored program does, and as no text does.
pub fn is_tokenised(bytes: &[u8]) -> bool {
    matches!(bytes, [LINE_MARK, 0..=8 | 0xFF, ..]) || decode(bytes).is_some()
}

/// As [`decode`], and whatever follows the program but padding becomes rows of hex.
pub fn decode_file(bytes: &[u8]) -> Option<(Listing, usize)> {
    let (listing, length) = decode(bytes)?;
    let trailer = Some(&bytes[length..]).filter(|rest| rest.iter().any(|byte| !matches!(byte, 0 | 0x1A)));
    let hex_row =
        |chunk: &[u8]| chunk.iter().fold(TRAILER_MARK.to_owned(), |row, byte| row + &format!("{byte:02X}"));
    let hex_rows = trailer.unwrap_or_default().chunks(TRAILER_ROW_BYTES).map(hex_row);
    Some((listing.rows().map(str::to_owned).chain(hex_rows).collect(), length))
}

/// The bytes of a row that [`decode_file`] made.
pub fn trailer_bytes(row: &[u8]) -> Option<Vec<u8>> {
    let pairs = row.strip_prefix(TRAILER_MARK.as_bytes())?.trim_ascii().chunks(2);
    pairs.map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok()).collect()
}

/// The listing of the program that the bytes start with, and its length. `None` if the chain of
/// lines is broken.
pub fn decode(bytes: &[u8]) -> Option<(Listing, usize)> {
    let mut rows = Vec::new();
    let (mut rest, mut above) = (bytes, None);
    loop {
        match *rest {
            [LINE_MARK, 0x80..=0xFF, ..] => {
                return Some((rows.into_iter().collect(), bytes.len() - rest.len() + EMPTY.len()));
            }
            [LINE_MARK, high, low, length, ..] => {
                let text = expand_faithfully(rest.get(HEADER_LENGTH..length.into())?);
                let number = Some(u16::from_be_bytes([high, low]));
                rows.push(row(number.filter(|_| number > above), &text));
                above = above.max(number);
                rest = &rest[length.into()..];
            }
            _ => return None,
        }
    }
}

/// A line that is out of order gets no number, which keeps it in its place.
fn row(number: Option<u16>, text: &[u8]) -> String {
    let would_change_number = text.first().is_none_or(u8::is_ascii_digit);
    let number = number.map(|number| number.to_string()).unwrap_or_default();
    format!("{number}{}{}", if would_change_number { " " } else { "" }, row_from_bytes(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_is_read_back_as_it_was_written() {
        let listing = Listing::from_text("10 PRINT \"\u{81}hi\":GOTO 300\n300REM TO");
        let bytes = encode(&Program::new(&listing)).unwrap();
        assert_eq!(decode(&bytes), Some((listing, bytes.len())));
        assert!((0..bytes.len()).all(|length| decode(&bytes[..length]).is_none()));
    }

    #[test]
    fn bytes_after_the_program_survive_being_text() {
        let file: Vec<u8> = b"\r\0\x0A\x05\xE0\r\xFF".iter().copied().chain(0..=255).collect();
        let (listing, length) = decode_file(&file).unwrap();
        assert_eq!((encode(&Program::new(&listing)).unwrap(), length), (file, 7));
    }

    #[test]
    fn repeated_line_numbers_lose_no_line() {
        let (listing, _) = decode(b"\r\0\0\x05A\r\0\0\x05B\r\xFF").unwrap();
        assert_eq!(Program::new(&listing).lines.len(), 2);
    }
}
