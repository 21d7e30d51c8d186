//! The line at the foot of an inspector, where a value is typed or a refusal is shown.

use crossterm::event::{Event, KeyCode, KeyEventKind};
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::Hints;
use crate::tui::dialog::{Field, dismisses};
use crate::tui::session::Canvas;
use crate::tui::text_fit::cut_end;
use crate::tui::theme::Theme;

pub const ENTRY_HINTS: Hints = &[("Enter", "Accept"), ("Esc", "Cancel")];

struct Question<T> {
    purpose: T,
    label: String,
    field: Field,
}

/// Asks for text that is wanted for a purpose `T`.
pub struct Entry<T> {
    question: Option<Question<T>>,
    complaint: Option<String>,
}

/// What an [`Entry`] made of an event.
pub enum Typed<T> {
    /// No question is open, so the event is the pane's.
    Unused,
    Used,
    /// The question stays open until [`Entry::settle`].
    Answer(T, String),
}

impl<T> Default for Entry<T> {
    fn default() -> Self {
        Self { question: None, complaint: None }
    }
}

impl<T: Clone> Entry<T> {
    pub fn ask(&mut self, purpose: T, label: &str, field: Field) {
        self.question = Some(Question { purpose, label: format!(" {label} "), field });
    }

    pub fn is_open(&self) -> bool {
        self.question.is_some()
    }

    /// Closes the question, or leaves it open with the reason why its answer will not do.
    pub fn settle(&mut self, result: Result<(), String>) {
        self.complaint = result.err();
        self.question.take_if(|_| self.complaint.is_none());
    }

    pub fn handle(&mut self, event: &Event) -> Typed<T> {
        let key = event.as_key_event().filter(|key| key.kind != KeyEventKind::Release);
        self.complaint.take_if(|_| key.is_some());
        let Some(question) = &mut self.question else { return Typed::Unused };
        match (key, event) {
            (Some(key), _) if dismisses(key) => self.question = None,
            (Some(key), _) if key.code == KeyCode::Enter => {
                return Typed::Answer(question.purpose.clone(), question.field.text().trim().to_owned());
            }
            (Some(key), _) => _ = question.field.key(key),
            (_, Event::Paste(text)) => question.field.paste(text),
            _ => {}
        }
        Typed::Used
    }

    /// Draws at the foot of `area`, and gives what is left of it.
    pub fn draw(&mut self, canvas: &mut Canvas<'_>, mut area: Rect, theme: &Theme, focused: bool) -> Rect {
        let mut take_row = || {
            area.height = area.height.checked_sub(1)?;
            Some(Rect { y: area.bottom(), height: 1, ..area })
        };
        if let Some((question, row)) =
            self.question.as_mut().and_then(|question| Some((question, take_row()?)))
        {
            let label = Line::styled(cut_end(&question.label, usize::from(row.width / 2)), theme.accent);
            let used = label.width() as u16;
            canvas.buffer.set_style(row, theme.panel);
            label.render(Rect { width: used, ..row }, canvas.buffer);
            let rest = Rect { x: row.x + used, width: row.width - used, ..row };
            let cursor = question.field.paint(rest, canvas.buffer, theme);
            if focused {
                canvas.cursor = cursor;
            }
        }
        if let Some((complaint, row)) = self.complaint.as_ref().and_then(|text| Some((text, take_row()?))) {
            let text = cut_end(&format!(" {complaint}"), row.width.into());
            Line::styled(text, theme.panel.patch(theme.error)).render(row, canvas.buffer);
        }
        area
    }
}
