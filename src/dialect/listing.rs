//! A program's text, which the editor and the console share.

use std::sync::Arc;

/// Unicode's pictures of the control codes start here. They stand for such bytes in a row, where a
/// real line end or escape would do harm.
const CONTROL_PICTURES: u32 = 0x2400;

/// The rows of a program as the user wrote them. Copies are cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listing {
    rows: Arc<Vec<Arc<str>>>,
}

impl Listing {
    /// Splits text at LF or CR LF.
    pub fn from_text(text: &str) -> Self {
        text.lines().collect()
    }

    /// The rows, each ended by LF.
    pub fn to_text(&self) -> String {
        self.rows().flat_map(|row| [row, "\n"]).collect()
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator + Clone {
        self.rows.iter().map(|row| &**row)
    }

    pub fn row(&self, index: usize) -> Option<&str> {
        self.rows.get(index).map(|row| &**row)
    }

    /// The rows that a dialect runs, by index, as the machine's bytes. Left out are blank rows, a `#!`
    /// first row, and the RUN that often follows a numbered listing.
    pub fn program_rows(&self) -> impl Iterator<Item = (usize, Vec<u8>)> {
        let filled = self
            .rows()
            .enumerate()
            .filter(|&(index, row)| !(is_blank(row) || index == 0 && row.starts_with("#!")));
        let mut from_the_end = filled.clone().rev();
        let last = from_the_end.next().filter(|(_, row)| row.trim().eq_ignore_ascii_case("run"));
        let run = last.filter(|_| from_the_end.next().is_some_and(|(_, row)| leading_number(row).is_some()));
        filled.filter(move |&row| Some(row) != run).map(|(index, row)| (index, row_to_bytes(row)))
    }

    /// Whether it has no rows but blank ones.
    pub fn is_blank(&self) -> bool {
        self.rows().all(is_blank)
    }

    /// The number that each row starts with.
    pub fn written_numbers(&self) -> Vec<Option<u32>> {
        self.rows().map(|row| leading_number(row).map(|(number, _)| number)).collect()
    }

    /// Replaces some rows with others.
    pub fn splice<'a>(&mut self, rows: std::ops::Range<usize>, new: impl IntoIterator<Item = &'a str>) {
        Arc::make_mut(&mut self.rows).splice(rows, new.into_iter().map(Arc::from));
    }

    /// Enters a numbered line as typing it does: it replaces every row with that number, or goes
    /// after the last row with a lower one. `None` deletes the line.
    ///
    /// `numbers` gives each row's line number, or `None` for a row that is no line. Where some of
    /// those are implied by a row's place, the caller writes them out first if the edit moves them.
    pub fn enter_line(&mut self, numbers: &[Option<u32>], number: u32, row: Option<&str>) {
        let mut place =
            numbers.iter().rposition(|&other| other.is_some_and(|other| other < number)).map_or_else(
                || numbers.iter().position(Option::is_some).unwrap_or(numbers.len()),
                |lower| lower + 1,
            );
        for index in (0..numbers.len()).rev().filter(|&index| numbers[index] == Some(number)) {
            self.splice(index..index + 1, None);
            place = index;
        }
        self.splice(place..place, row);
    }
}

impl<T: AsRef<str>> FromIterator<T> for Listing {
    fn from_iter<I: IntoIterator<Item = T>>(rows: I) -> Self {
        Self { rows: Arc::new(rows.into_iter().map(|row| Arc::from(row.as_ref())).collect()) }
    }
}

fn is_blank(row: &str) -> bool {
    row.trim().is_empty()
}

/// A row as the machine's bytes, one for each character, so that columns carry over.
///
/// A tab or a non-breaking space outside quotes is a space. Typographic quotes and dashes are the
/// plain ones that a listing had before it was typeset. Anything else beyond Latin-1 is `?`.
pub fn row_to_bytes(row: &str) -> Vec<u8> {
    let mut closing_quotes: Option<&[char]> = None;
    let convert = |character: char| match (character, closing_quotes) {
        (_, Some(closing)) if closing.contains(&character) => {
            closing_quotes = None;
            b'"'
        }
        ('"', None) => {
            closing_quotes = Some(&['"']);
            b'"'
        }
        ('\u{201C}'..='\u{201E}', None) => {
            closing_quotes = Some(&['"', '\u{201C}', '\u{201D}']);
            b'"'
        }
        ('\t' | '\u{A0}' | '\u{2000}'..='\u{200B}' | '\u{202F}' | '\u{FEFF}', None) => b' ',
        ('\u{2018}' | '\u{2019}' | '\u{201C}'..='\u{201E}', _) => b'\'',
        ('\u{2010}'..='\u{2015}' | '\u{2212}', _) => b'-',
        ('\u{2191}', _) => b'^',
        ('\u{2400}'..='\u{241F}', _) => (u32::from(character) - CONTROL_PICTURES) as u8,
        _ => u8::try_from(character).unwrap_or(b'?'),
    };
    row.chars().map(convert).collect()
}

/// The machine's bytes as a row.
pub fn row_from_bytes(bytes: &[u8]) -> String {
    let convert = |&byte: &u8| match byte {
        0..0x20 => char::from_u32(CONTROL_PICTURES + u32::from(byte)).unwrap_or('?'),
        _ => char::from(byte),
    };
    bytes.iter().map(convert).collect()
}

/// The number that a row starts with, after any blanks, and the columns of its digits.
pub fn leading_number(row: &str) -> Option<(u32, std::ops::Range<usize>)> {
    let start = row.chars().take_while(|character| character.is_whitespace()).count();
    let digits: String = row.chars().skip(start).take_while(char::is_ascii_digit).collect();
    Some((digits.parse().ok()?, start..start + digits.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entered(text: &str, number: u32, row: Option<&str>) -> String {
        let mut listing = Listing::from_text(text);
        let numbers = listing.written_numbers();
        listing.enter_line(&numbers, number, row);
        listing.to_text()
    }

    #[test]
    fn a_typed_line_goes_in_order_and_replaces_or_deletes_its_namesakes() {
        assert_eq!(entered("10 A\n30 C", 20, Some("20 B")), "10 A\n20 B\n30 C\n");
        assert_eq!(entered("; title\n10 A", 5, Some("5 B")), "; title\n5 B\n10 A\n");
        assert_eq!(entered("10 A\n20 B\n10 C", 10, Some("10 D")), "10 D\n20 B\n");
        assert_eq!(entered("10 A\n\n20 B", 20, None), "10 A\n\n");
    }

    #[test]
    fn typeset_punctuation_becomes_plain() {
        assert_eq!(row_to_bytes("PRINT\t\u{201C}£\u{201D};1\u{2013}2"), b"PRINT \"\xA3\";1-2");
        assert_eq!(row_to_bytes("\"a\u{201C}b\""), b"\"a'b\"");
    }

    #[test]
    fn every_byte_in_a_string_survives_being_a_row() {
        let bytes: Vec<u8> = [b'"'].into_iter().chain((0..=255).filter(|&byte| byte != b'"')).collect();
        assert_eq!(row_to_bytes(&row_from_bytes(&bytes)), bytes);
    }
}
