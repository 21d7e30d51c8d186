//! Completing the keyword before the cursor, from a list that drops below it.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

use super::Editor;
use super::history::Cause;
use super::text::Place;
use crate::tui::theme::Theme;

const ROWS_SHOWN: usize = 8;
const GREATEST_WIDTH: usize = 60;

/// A word on offer.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub word: String,
    /// What is shown beside it.
    pub detail: String,
}

/// The open list.
pub struct Completion {
    candidates: Vec<Candidate>,
    selected: usize,
}

impl Editor {
    /// Completes the word before the cursor, or lists the ways to. Says whether there was any.
    pub fn complete(&mut self, mut candidates: Vec<Candidate>) -> bool {
        let stem = self.stem().to_ascii_lowercase();
        candidates.retain(|candidate| candidate.word.to_ascii_lowercase().starts_with(&stem));
        match candidates.as_slice() {
            [] => return false,
            [only] => self.accept(&only.word),
            _ => self.completion = Some(Completion { candidates, selected: 0 }),
        }
        true
    }

    /// The start of a word that lies just before the cursor.
    pub fn stem(&self) -> &str {
        let (row, offset) = self.cursor_in_row();
        let before = &row[..offset];
        let start =
            before.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.').len();
        before[start..].trim_start_matches(|character: char| !character.is_ascii_alphabetic())
    }

    pub fn is_completing(&self) -> bool {
        self.completion.is_some()
    }

    fn accept(&mut self, word: &str) {
        let cursor = self.cursor();
        if self.offered_number.is_some() {
            self.type_character(' ');
            return self.insert(word);
        }
        self.splice(Place::new(cursor.row, cursor.column - self.stem().len())..cursor, word, Cause::Command);
    }

    /// Gives a key to the open list. Says whether that used it up.
    pub(super) fn completion_key(&mut self, key: KeyEvent) -> bool {
        let Some(Completion { mut candidates, selected }) = self.completion.take() else { return false };
        let count = candidates.len();
        let selected = match key.code {
            KeyCode::Down => (selected + 1) % count,
            KeyCode::Up | KeyCode::BackTab => (selected + count - 1) % count,
            KeyCode::Enter | KeyCode::Tab => {
                self.accept(&candidates[selected].word);
                return true;
            }
            KeyCode::Char(letter) if letter.is_ascii_alphabetic() => {
                self.key(key);
                let stem = self.stem().to_ascii_lowercase();
                candidates.retain(|candidate| candidate.word.to_ascii_lowercase().starts_with(&stem));
                0
            }
            code => return code == KeyCode::Esc,
        };
        self.completion = (!candidates.is_empty()).then_some(Completion { candidates, selected });
        true
    }

    pub(super) fn paint_completion(&self, cursor: Position, pane: Rect, buffer: &mut Buffer, theme: &Theme) {
        let Some(Completion { candidates, selected }) = &self.completion else { return };
        let word_width = candidates.iter().map(|candidate| candidate.word.len()).max().unwrap_or(0);
        let detail_width = candidates.iter().map(|candidate| candidate.detail.len()).max().unwrap_or(0);
        let width = (word_width + detail_width + 4).min(GREATEST_WIDTH) as u16;
        let (above, below) = (cursor.y - pane.y, pane.bottom() - cursor.y - 1);
        let height = (candidates.len().min(ROWS_SHOWN) as u16).min(above.max(below));
        let y = if height <= below { cursor.y + 1 } else { cursor.y - height };
        let x = cursor.x.saturating_sub(self.stem().len() as u16 + 1);
        let area = Rect::new(x, y, width, height).clamp(pane);

        Clear.render(area, buffer);
        let first = (selected + 1).saturating_sub(height.into());
        for (row, (index, candidate)) in area.rows().zip(candidates.iter().enumerate().skip(first)) {
            let word = Span::styled(format!(" {:word_width$}  ", candidate.word), theme.keyword);
            Line::from(vec![word, Span::styled(&candidate.detail, theme.dim)])
                .style(theme.panel)
                .render(row, buffer);
            if index == *selected {
                buffer.set_style(row, theme.selection);
            }
        }
    }
}
