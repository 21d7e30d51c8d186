//! The find and replace fields, which take the place of the status line while they are open.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::dialog::Field;
use super::editor::{Editor, Seek};
use super::theme::Theme;

/// The open search.
pub struct FindBar {
    sought: Field,
    replacement: Option<Field>,
    in_replacement: bool,
    report: Report,
}

enum Report {
    Nothing,
    Found { number: usize, count: usize },
    NotFound,
    Replaced(usize),
}

impl FindBar {
    pub fn new(sought: &str) -> Self {
        Self {
            sought: Field::new(sought, ""),
            replacement: None,
            in_replacement: false,
            report: Report::Nothing,
        }
    }

    /// Adds the field for the replacement.
    pub fn offer_replacement(&mut self) {
        self.replacement.get_or_insert_with(|| Field::new("", ""));
    }

    pub fn sought(&self) -> &str {
        self.sought.text()
    }

    pub fn hints(&self) -> &'static [(&'static str, &'static str)] {
        match (&self.replacement, self.in_replacement) {
            (None, _) => &[("Enter", "Next"), ("↑", "Previous"), ("Tab", "Replace"), ("Esc", "Close")],
            (Some(_), false) => &[("Tab", "Replacement"), ("↓", "Next"), ("↑", "Previous"), ("Esc", "Close")],
            (Some(_), true) => {
                &[("Enter", "Replace"), ("Ctrl-A", "Replace all"), ("↓", "Skip"), ("Esc", "Close")]
            }
        }
    }

    pub fn seek(&mut self, editor: &mut Editor, seek: Seek) {
        self.report = match editor.find(self.sought(), seek) {
            Some((number, count)) => Report::Found { number, count },
            None if self.sought().is_empty() => Report::Nothing,
            None => Report::NotFound,
        };
    }

    pub fn key(&mut self, key: KeyEvent, editor: &mut Editor) {
        let replacing = self.replacement.is_some();
        let replacement = self.replacement.as_mut().filter(|_| self.in_replacement);
        match (key.code, replacement) {
            (KeyCode::Up, _) => self.seek(editor, Seek::Previous),
            (KeyCode::Down, _) => self.seek(editor, Seek::Next),
            (KeyCode::Tab | KeyCode::BackTab, _) => {
                self.offer_replacement();
                self.in_replacement = !self.in_replacement;
            }
            (KeyCode::Enter, Some(replacement)) => {
                editor.replace_match(self.sought.text(), replacement.text());
                self.seek(editor, Seek::Next);
            }
            (KeyCode::Char('a'), Some(replacement)) if key.modifiers == KeyModifiers::CONTROL => {
                self.report = Report::Replaced(editor.replace_all(self.sought.text(), replacement.text()));
            }
            (_, Some(replacement)) => drop(replacement.key(key)),
            (KeyCode::Enter, None) if replacing => self.in_replacement = true,
            (KeyCode::Enter, None) => self.seek(editor, Seek::Next),
            (_, None) => {
                if self.sought.key(key) {
                    self.seek(editor, Seek::Here);
                }
            }
        }
    }

    pub fn paste(&mut self, text: &str, editor: &mut Editor) {
        match &mut self.replacement {
            Some(replacement) if self.in_replacement => replacement.paste(text),
            _ => {
                self.sought.paste(text);
                self.seek(editor, Seek::Here);
            }
        }
    }

    /// Draws the bar and gives the cursor's cell.
    pub fn paint(&mut self, area: Rect, buffer: &mut Buffer, theme: &Theme) -> Option<Position> {
        buffer.set_style(area, theme.panel);
        let second = Constraint::Fill(self.replacement.is_some().into());
        let [first, second, report] =
            Layout::horizontal([Constraint::Fill(1), second, Constraint::Length(14)]).areas(area);
        let words = match self.report {
            Report::Nothing => Span::default(),
            Report::Found { number, count } => Span::styled(format!("{number} of {count} "), theme.dim),
            Report::NotFound => Span::styled("No match ", theme.error),
            Report::Replaced(count) => Span::styled(format!("{count} replaced "), theme.success),
        };
        Line::from(words).right_aligned().render(report, buffer);

        let mut labelled = |label: &str, field: &mut Field, area: Rect, active: bool| {
            Span::styled(label, if active { theme.badge } else { theme.dim }).render(area, buffer);
            let skipped = area.width.min(label.len() as u16 + 1);
            field
                .paint(Rect { x: area.x + skipped, width: area.width - skipped, ..area }, buffer, theme)
                .filter(|_| active)
        };
        let cursor = labelled(" Find ", &mut self.sought, first, !self.in_replacement);
        let replacement = self.replacement.as_mut();
        replacement
            .and_then(|field| labelled(" Replace with ", field, second, self.in_replacement))
            .or(cursor)
    }
}
