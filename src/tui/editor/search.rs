//! Finding and replacing plain text, in either case. BASIC is too full of `$`, `(` and `*` for patterns.

use std::ops::Range;

use super::Editor;
use super::history::Cause;
use super::text::Place;
use super::view::Reveal;
use crate::dialect::source::{MAX_FILE_SIZE, MAX_ROW_LENGTH};

/// Which match to go to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seek {
    /// The one at the cursor or selection, or else the next.
    Here,
    Next,
    Previous,
}

/// The byte ranges at which `sought` occurs in `text`.
fn occurrences(text: &str, sought: &str) -> Vec<Range<usize>> {
    if sought.is_empty() {
        return Vec::new();
    }
    let (text, sought) = (text.to_ascii_lowercase(), sought.to_ascii_lowercase());
    text.match_indices(&sought).map(|(start, _)| start..start + sought.len()).collect()
}

/// The columns at which `sought` occurs in `row`.
pub fn matching_columns(row: &str, sought: &str) -> impl Iterator<Item = Range<usize>> {
    let (mut offset, mut column) = (0, 0);
    occurrences(row, sought).into_iter().map(move |found| {
        column += row[offset..found.start].chars().count();
        offset = found.start;
        column..column + row[found].chars().count()
    })
}

impl Editor {
    fn matches(&self, sought: &str) -> Vec<Range<Place>> {
        let mut matches = Vec::new();
        for (index, row) in self.text.rows().iter().enumerate() {
            let place = |column| Place::new(index, column);
            matches.extend(matching_columns(row, sought).map(|found| place(found.start)..place(found.end)));
        }
        matches
    }

    /// Selects a match, going round the ends of the text. Gives its number, from 1, and how many there are.
    pub fn find(&mut self, sought: &str, seek: Seek) -> Option<(usize, usize)> {
        let matches = self.matches(sought);
        let last = matches.len().checked_sub(1)?;
        let here = self.selection_or_cursor();
        let index = match seek {
            Seek::Here => matches.iter().position(|found| found.start >= here.start).unwrap_or(0),
            Seek::Next => matches.iter().position(|found| found.start >= here.end).unwrap_or(0),
            Seek::Previous => matches.iter().rposition(|found| found.start < here.start).unwrap_or(last),
        };
        self.text.select(matches[index].clone());
        self.moved(Reveal::Centred);
        Some((index + 1, matches.len()))
    }

    /// Replaces the selection if it is a match.
    pub fn replace_match(&mut self, sought: &str, replacement: &str) {
        if let Some(selection) = self.text.selection()
            && self.text.slice(&selection).eq_ignore_ascii_case(sought)
        {
            self.splice(selection, replacement, Cause::Command);
        }
    }

    /// Replaces every match as one edit, and says how many there were.
    pub fn replace_all(&mut self, sought: &str, replacement: &str) -> usize {
        let content = self.content();
        let found = occurrences(&content, sought);
        let growth = replacement.len().saturating_sub(sought.len());
        let is_too_long = |row: &String| row.len() + growth * occurrences(row, sought).len() > MAX_ROW_LENGTH;
        if growth > 0
            && (content.len() + growth * found.len() > MAX_FILE_SIZE || self.rows().iter().any(is_too_long))
        {
            self.has_refused = true;
            return 0;
        }
        let (mut changed, mut copied) = (String::new(), 0);
        for range in &found {
            changed.extend([&content[copied..range.start], replacement]);
            copied = range.end;
        }
        changed.push_str(&content[copied..]);
        self.rewrite(&changed);
        found.len()
    }
}
