//! The text, its cursor and its selection, kept in a `TextArea` and changed only through [`Edit`]s.

use std::ops::Range;

use ratatui_textarea::{CursorMove, TextArea};

/// A place in the text. Both count from zero, and `column` counts characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub row: usize,
    pub column: usize,
}

impl Place {
    pub fn new(row: usize, column: usize) -> Self {
        Self { row, column }
    }

    /// Where `text` ends if it starts here.
    pub fn after(self, text: &str) -> Self {
        match text.rsplit_once('\n') {
            Some((head, last)) => Self::new(self.row + head.matches('\n').count() + 1, last.chars().count()),
            None => Self::new(self.row, self.column + text.chars().count()),
        }
    }
}

/// One replacement. Undo applies its inverse, and marks on rows follow it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub at: Place,
    pub removed: String,
    pub inserted: String,
}

impl Edit {
    pub fn inverse(&self) -> Self {
        Self { at: self.at, removed: self.inserted.clone(), inserted: self.removed.clone() }
    }

    /// The replacement of whole rows that turns `old` into `new` and spares the rows they share at either end.
    pub fn between(old: &str, new: &str) -> Self {
        let (old_rows, new_rows) = (old.split_inclusive('\n'), new.split_inclusive('\n'));
        let shared_length = |(left, right): (&str, &str)| (left == right).then_some(left.len());
        let head: usize = old_rows.zip(new_rows).map_while(shared_length).sum();
        let (old_rest, new_rest) = (&old[head..], &new[head..]);
        let from_the_end = old_rest.split_inclusive('\n').rev().zip(new_rest.split_inclusive('\n').rev());
        let tail: usize = from_the_end.map_while(shared_length).sum();
        Self {
            at: Place::default().after(&old[..head]),
            removed: old_rest[..old_rest.len() - tail].into(),
            inserted: new_rest[..new_rest.len() - tail].into(),
        }
    }

    /// The row on which the text of `row` lies after this edit, unless the edit removed it.
    pub fn row_after(&self, row: usize) -> Option<usize> {
        let (old_end, new_end) = (self.at.after(&self.removed), self.at.after(&self.inserted));
        let keeps_its_start = row == self.at.row && self.at.column > 0;
        if row < self.at.row || keeps_its_start || old_end.row == new_end.row {
            Some(row)
        } else if row >= old_end.row {
            Some(row - old_end.row + new_end.row)
        } else {
            (row < new_end.row).then_some(row)
        }
    }
}

/// The byte offset of character `column` of `row`, or the row's length.
pub fn byte_offset(row: &str, column: usize) -> usize {
    row.char_indices().nth(column).map_or(row.len(), |(offset, _)| offset)
}

/// Rows of text with a cursor and perhaps a selection.
pub struct Text(TextArea<'static>);

impl Text {
    pub fn new(content: &str) -> Self {
        let mut area = TextArea::new(content.split('\n').map(String::from).collect());
        area.set_max_histories(0);
        Self(area)
    }

    pub fn rows(&self) -> &[String] {
        self.0.lines()
    }

    pub fn row(&self, row: usize) -> &str {
        self.rows().get(row).map_or("", String::as_str)
    }

    pub fn end_of_row(&self, row: usize) -> Place {
        Place::new(row, self.row(row).chars().count())
    }

    pub fn end(&self) -> Place {
        self.end_of_row(self.rows().len() - 1)
    }

    pub fn cursor(&self) -> Place {
        let cursor = self.0.cursor();
        Place::new(cursor.0, cursor.1)
    }

    /// The selection, if it holds anything.
    pub fn selection(&self) -> Option<Range<Place>> {
        let (start, end) = self.0.selection_range().filter(|(start, end)| start != end)?;
        Some(Place::new(start.0, start.1)..Place::new(end.0, end.1))
    }

    pub fn slice(&self, range: &Range<Place>) -> String {
        let part = |index: usize| {
            let row = self.row(index);
            let start = if index == range.start.row { byte_offset(row, range.start.column) } else { 0 };
            let end = if index == range.end.row { byte_offset(row, range.end.column) } else { row.len() };
            &row[start..end]
        };
        (range.start.row..=range.end.row).map(part).collect::<Vec<_>>().join("\n")
    }

    /// Makes the moves that follow extend a selection.
    pub fn hold_selection(&mut self) {
        if !self.0.is_selecting() {
            self.0.start_selection();
        }
    }

    pub fn drop_selection(&mut self) {
        self.0.cancel_selection();
    }

    pub fn step(&mut self, movement: CursorMove) {
        self.0.move_cursor(movement);
    }

    /// Moves the cursor to `place`, or as near as the text allows.
    pub fn jump(&mut self, place: Place) {
        // A jump takes 16-bit coordinates, so anything beyond them is walked.
        let narrow = |value| u16::try_from(value).unwrap_or(u16::MAX);
        let row = place.row.min(self.rows().len() - 1);
        let column = place.column.min(self.end_of_row(row).column);
        self.step(CursorMove::Jump(narrow(row), narrow(column)));
        if row > usize::from(u16::MAX) {
            (usize::from(u16::MAX)..row).for_each(|_| self.step(CursorMove::Down));
            self.step(CursorMove::Head);
        }
        if column == self.end_of_row(row).column {
            self.step(CursorMove::End);
        }
        (self.cursor().column..column).for_each(|_| self.step(CursorMove::Forward));
    }

    pub fn select(&mut self, range: Range<Place>) {
        self.drop_selection();
        self.jump(range.start);
        self.hold_selection();
        self.jump(range.end);
    }

    /// Makes the edit and leaves the cursor after what it inserted.
    pub fn apply(&mut self, edit: &Edit) {
        self.select(edit.at..edit.at.after(&edit.removed));
        self.0.insert_str(&edit.inserted);
        self.drop_selection();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edit_between_two_texts_turns_one_into_the_other_and_back() {
        let texts = ["", "a", "a\n", "a\nb", "a\nb\nc\n", "b\nb\nb\n", "é\n\n漢\nc\n"];
        for (old, new) in texts.iter().flat_map(|old| texts.iter().map(move |new| (old, new))) {
            let (mut text, edit) = (Text::new(old), Edit::between(old, new));
            text.apply(&edit);
            assert_eq!(text.rows().join("\n"), *new);
            text.apply(&edit.inverse());
            assert_eq!(text.rows().join("\n"), *old);
        }
    }

    #[test]
    fn rows_follow_an_edit() {
        let rows = |at, removed: &str, inserted: &str| {
            let edit = Edit { at, removed: removed.into(), inserted: inserted.into() };
            [0, 1, 2].map(|row| edit.row_after(row))
        };
        assert_eq!(rows(Place::new(1, 0), "", "\n"), [Some(0), Some(2), Some(3)]);
        assert_eq!(rows(Place::new(1, 3), "", "\n"), [Some(0), Some(1), Some(3)]);
        assert_eq!(rows(Place::new(1, 0), "two\n", ""), [Some(0), None, Some(1)]);
        assert_eq!(rows(Place::new(0, 3), "\n", ""), [Some(0), Some(0), Some(1)]);
        assert_eq!(rows(Place::new(0, 0), "1\n2\n3", "10\n20\n30"), [Some(0), Some(1), Some(2)]);
    }

    #[test]
    fn the_cursor_reaches_past_sixteen_bits() {
        let mut text = Text::new(&"abc\n".repeat(70_000));
        text.jump(Place::new(69_000, 2));
        assert_eq!(text.cursor(), Place::new(69_000, 2));
    }
}
