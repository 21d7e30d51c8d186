//! A listing as the numbered lines that it leaves in memory, and those lines as bytes.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::crunch::{Crunched, expand, line_number};
use super::error::Error;
use super::profile::Profile;
use crate::dialect::Listing;
use crate::dialect::listing::{row_from_bytes, row_to_bytes};
use crate::ir::{BasicError, Position};

/// A row, tokenised.
#[derive(Clone, Debug)]
pub struct Line {
    /// `None` for a direct statement.
    pub number: Option<u32>,
    /// `None` for a line that is not in the listing.
    pub row: Option<usize>,
    pub source: Vec<u8>,
    pub crunched: Crunched,
    /// Where its first token lies in memory, if it is stored.
    pub address: Option<u32>,
}

impl Line {
    /// A number that is too high stays among the tokens, where it is a syntax error.
    pub fn new(profile: &Profile, source: Vec<u8>, row: Option<usize>) -> Self {
        let numbered =
            line_number(source.iter().copied()).filter(|&(number, _)| number <= profile.highest_line);
        let crunched = Crunched::new(profile, &source, numbered.map_or(0, |(_, length)| length));
        Self { number: numbered.map(|(number, _)| number), row, source, crunched, address: None }
    }

    /// Text in which leading digits are a value.
    pub fn unnumbered(profile: &Profile, source: Vec<u8>) -> Self {
        Self { number: None, row: None, crunched: Crunched::new(profile, &source, 0), source, address: None }
    }

    pub fn position(&self, token: usize) -> Option<Position> {
        Some(Position { row: self.row?, column: self.crunched.columns[token], line: self.number })
    }

    /// The line as LIST shows it.
    pub fn listed(&self, profile: &Profile) -> Vec<u8> {
        listed(profile, self.number.unwrap_or(0), &self.crunched.bytes(profile).collect::<Vec<_>>())
    }

    /// The bytes that it takes in memory. The 68000 keeps each line at an even address.
    fn size(&self, profile: &Profile) -> u32 {
        (2 * profile.pointer_size + self.crunched.tokens.len() as u32 + 1)
            .next_multiple_of(profile.pick(1, 2))
    }
}

fn listed(profile: &Profile, number: u32, stored: &[u8]) -> Vec<u8> {
    [format!("{number} ").into_bytes(), expand(profile, stored)].concat()
}

/// What typing a listing in comes to.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// In order of number.
    pub lines: Vec<Line>,
    /// The rows with no number, which are carried out before the program runs.
    pub direct_lines: Vec<Line>,
    /// The lines that a later row with the same number has replaced.
    pub replaced: Vec<Line>,
    /// The bytes of the stored lines and the zero link.
    pub size: u32,
}

impl Program {
    pub fn new(profile: &Profile, listing: &Listing) -> Self {
        let mut program = Self::default();
        let mut numbered = BTreeMap::new();
        for (row, source) in listing.program_rows() {
            let line = Line::new(profile, source, Some(row));
            match line.number {
                Some(number) => program.replaced.extend(numbered.insert(number, line)),
                // A transcript's own commands: the listing is run as a whole anyway.
                None if matches!(line.source.trim_ascii(), b"NEW" | b"RUN" | b"LIST") => {}
                None => program.direct_lines.push(line),
            }
        }
        for mut line in numbered.into_values().filter(|line| !line.crunched.tokens.is_empty()) {
            line.address = Some(profile.memory.start + program.size + 2 * profile.pointer_size);
            program.size += line.size(profile);
            program.lines.push(line);
        }
        program.size += profile.pointer_size;
        program
    }

    /// The error for a program that memory cannot hold, and the first line that does not fit.
    pub fn excess(&self, profile: &Profile) -> Option<(BasicError, Option<Position>)> {
        let room = profile.memory.len();
        let is_outside = |line: &&Line| line.address.unwrap_or(0) + line.size(profile) > profile.memory.end;
        (self.size as usize > room).then(|| {
            let hint = format!("the program takes {} bytes, and there is room for {room}", self.size);
            (
                Error::OutOfMemory.hint(hint),
                self.lines.iter().find(is_outside).and_then(|line| line.position(0)),
            )
        })
    }

    pub fn index_of(&self, number: u32) -> Option<usize> {
        self.lines.binary_search_by_key(&Some(number), |line| line.number).ok()
    }

    /// What LIST prints, with CR LF line ends.
    pub fn list(&self, profile: &Profile, range: RangeInclusive<u32>) -> Vec<u8> {
        let wanted =
            self.lines.iter().filter(|line| line.number.is_some_and(|number| range.contains(&number)));
        let rows = [Vec::new()].into_iter().chain(wanted.map(|line| line.listed(profile)));
        rows.flat_map(|row| row.into_iter().chain(*b"\r\n")).collect()
    }

    /// The stored lines and the zero link, with links for a first line at `base`.
    pub fn image(&self, profile: &Profile, base: u32) -> Vec<u8> {
        let mut image = Vec::with_capacity(self.size as usize);
        for line in &self.lines {
            let end = image.len() + line.size(profile) as usize;
            image.extend(pointer_bytes(profile, base + end as u32));
            image.extend(pointer_bytes(profile, line.number.unwrap_or(0)));
            image.extend(line.crunched.bytes(profile));
            image.resize(end, 0);
        }
        image.extend(pointer_bytes(profile, 0));
        image
    }

    /// The tokenised file.
    pub fn saved(&self, profile: &Profile) -> Vec<u8> {
        self.image(profile, profile.pick(profile.memory.start, 0))
    }
}

/// An address or a line number, as it is stored.
pub fn pointer_bytes(profile: &Profile, value: u32) -> Vec<u8> {
    if profile.is_6502() { (value as u16).to_le_bytes().to_vec() } else { value.to_be_bytes().to_vec() }
}

/// Reads a tokenised file, if it is a whole one with its lines in order.
pub fn detokenise(profile: &Profile, mut bytes: &[u8]) -> Option<Listing> {
    let take_pointer = |bytes: &mut &[u8]| {
        let field = bytes.split_off(..profile.pointer_size as usize)?.iter();
        let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        Some(if profile.is_6502() { field.rev().fold(0, append) } else { field.fold(0, append) })
    };
    let (mut rows, mut previous) = (Vec::new(), None);
    while take_pointer(&mut bytes)? != 0 {
        let number = take_pointer(&mut bytes)?;
        let length = bytes.iter().position(|&byte| byte == 0)?;
        if length == 0 || number > profile.highest_line || previous.replace(number) >= Some(number) {
            return None;
        }
        rows.push(row_from_bytes(&listed(profile, number, &bytes[..length])));
        bytes = bytes.get((length + 1).next_multiple_of(profile.pick(1, 2))..)?;
    }
    // Serial transfers pad a file out to a whole block.
    bytes.iter().all(|byte| matches!(byte, 0 | 0x1A)).then(|| rows.into_iter().collect())
}

/// Enters numbered lines as typing them does: each replaces its namesakes or goes in order, and a
/// bare number deletes. Other rows stay as they were written.
pub fn merge(listing: &Listing, lines: impl IntoIterator<Item = Line>) -> Listing {
    let row_of = |line: Line| {
        let text = row_from_bytes(&line.source[line.crunched.columns[0]..]);
        Some((line.number?, (!text.is_empty()).then_some(text)))
    };
    let mut waiting: BTreeMap<u32, Option<String>> = lines.into_iter().filter_map(row_of).collect();
    let changed: Vec<u32> = waiting.keys().copied().collect();
    let written = |(number, text): (u32, Option<String>)| Some(format!("{number} {}", text?));
    let mut rows = Vec::new();
    for row in listing.rows() {
        let number = line_number(row_to_bytes(row)).map(|(number, _)| number);
        while let Some(first) = waiting.first_entry().filter(|first| Some(*first.key()) <= number) {
            rows.extend(written(first.remove_entry()));
        }
        if number.is_none_or(|number| changed.binary_search(&number).is_err()) {
            rows.push(row.to_owned());
        }
    }
    rows.into_iter().chain(waiting.into_iter().filter_map(written)).collect()
}

#[cfg(test)]
mod tests {
    use super::super::profile::{EH68K, EH6502};
    use super::*;

    #[test]
    fn a_saved_program_loads_as_it_lists_and_a_cut_one_does_not_load() {
        let listing = Listing::from_text("20 ?\"£\";SIN (1)\n10 REM old\n10 REM new\n");
        for profile in [&EH6502, &EH68K] {
            let bytes = Program::new(profile, &listing).saved(profile);
            assert_eq!(detokenise(profile, &bytes).unwrap().to_text(), "10 REM new\n20 PRINT\"£\";SIN(1)\n");
            assert!((0..bytes.len()).all(|length| detokenise(profile, &bytes[..length]).is_none()));
        }
    }

    #[test]
    fn merging_leaves_other_rows_as_written() {
        let typed = ["15 B", "30", "4 0  D"].map(|text| Line::new(&EH6502, text.into(), None));
        let merged = merge(&Listing::from_text("  10 ?A\n\n20 C\n30 X"), typed);
        assert_eq!(merged.to_text(), "  10 ?A\n\n15 B\n20 C\n40 D\n");
    }
}
