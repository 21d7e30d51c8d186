//! The machine's rows of text, cut into lines of a pane's width.

use crate::machine::text::{Cell, Grid, Row};

/// Where a line starts, in terms that last while text scrolls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    /// Counted from the first row that the machine ever had.
    row: u64,
    column: usize,
}

/// The scroll-back and the used part of the screen, as lines.
pub struct Flow<'a> {
    rows: Vec<&'a Row>,
    first_row: u64,
    /// Whether a row that ran on is joined to the next.
    joins: bool,
    pub lines: Vec<Mark>,
    /// The line at which the machine's screen starts.
    pub screen_top: usize,
    /// The cursor's column and line.
    pub cursor: (usize, usize),
}

/// How many rows of the screen hold text.
pub fn used_rows(grid: &Grid) -> usize {
    (0..grid.rows()).rfind(|&row| text_length(grid.row(row)) > 0).map_or(0, |last| last + 1)
}

fn text_length(row: &Row) -> usize {
    row.cells().iter().rposition(|cell| cell.character != ' ').map_or(0, |last| last + 1)
}

impl<'a> Flow<'a> {
    /// With a `width`, text is wrapped to it. Without one, each row is a line.
    pub fn new(grid: &'a Grid, cursor: (usize, usize), width: Option<usize>) -> Self {
        let above = grid.scroll_back().len();
        let used = used_rows(grid).max(cursor.1 + 1);
        let rows: Vec<_> = grid.scroll_back().chain((0..used).map(|row| grid.row(row))).collect();
        let first_row = grid.scrolled().saturating_sub(above as u64);
        let (mut lines, mut screen_top, mut shown_cursor) = (Vec::with_capacity(rows.len()), 0, (0, 0));
        let step = width.unwrap_or(usize::MAX).max(1);
        // How much of the latest line has been filled, if this row goes on with it.
        let mut filled = 0;
        for (index, row) in rows.iter().enumerate() {
            let cursor_column = (index == above + cursor.1).then_some(cursor.0);
            let runs_on = width.is_some() && row.is_wrapped();
            let length = if runs_on { row.cells().len() } else { text_length(row) };
            let extent =
                length.max(cursor_column.map_or(0, |column| column + 1)).max(usize::from(filled == 0));
            if let Some(column) = cursor_column {
                let latest = lines.len() - usize::from(filled > 0);
                shown_cursor = ((filled + column) % step, latest + (filled + column) / step);
            }
            if index == above {
                screen_top = lines.len() - usize::from(filled > 0);
            }
            let starts = (if filled == 0 { 0 } else { step - filled }..extent).step_by(step);
            lines.extend(starts.map(|column| Mark { row: first_row + index as u64, column }));
            filled = if runs_on { (filled + extent) % step } else { 0 };
        }
        Self { rows, first_row, joins: width.is_some(), lines, screen_top, cursor: shown_cursor }
    }

    /// The cells from the start of a line to the end of its text.
    pub fn cells(&self, line: Mark) -> impl Iterator<Item = &Cell> {
        let mut runs_on = true;
        let rows = self.rows[(line.row - self.first_row) as usize..].iter();
        let joined =
            rows.take_while(move |row| std::mem::replace(&mut runs_on, self.joins && row.is_wrapped()));
        joined.flat_map(|row| row.cells()).skip(line.column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::{Model, test_machine};

    fn flowed(width: Option<usize>) -> (Vec<String>, (usize, usize), usize) {
        let mut machine = test_machine(Model::Mos65C02);
        machine.text.grid.resize(8, 4);
        for line in ["gone", "", "0123456789AB"] {
            machine.print(line.as_bytes());
            machine.new_line();
        }
        machine.print(b"> abc");
        let flow = Flow::new(&machine.text.grid, machine.text.grid.cursor(), width);
        let text = |&line| flow.cells(line).take(width.unwrap_or(8)).map(|cell| cell.character).collect();
        (flow.lines.iter().map(text).collect(), flow.cursor, flow.screen_top)
    }

    #[test]
    fn rows_that_ran_on_are_joined_before_they_are_cut() {
        let lines = |lines: &[&str]| lines.iter().map(|&line| line.to_owned()).collect();
        assert_eq!(flowed(None), (lines(&["gone", "", "01234567", "89AB", "> abc"]), (5, 4), 1));
        assert_eq!(flowed(Some(5)), (lines(&["gone", "", "01234", "56789", "AB", "> abc", ""]), (0, 6), 1));
    }
}
