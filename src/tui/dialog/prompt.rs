//! A dialog that asks for one line of text.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::{Dialog, Field, Outcome, dismisses, frame, inner_width};
use crate::tui::text_fit::wrap;
use crate::tui::theme::Theme;

const WIDTH: u16 = 56;

type Reader<T> = Box<dyn Fn(&str) -> Result<T, String> + Send>;

/// Asks for text, and stays open with a complaint until the text can be read as a `T`.
pub struct Prompt<T> {
    title: &'static str,
    advice: String,
    complaint: Option<String>,
    field: Field,
    read: Reader<T>,
}

impl<T> Prompt<T> {
    pub fn new(
        title: &'static str,
        advice: impl Into<String>,
        text: &str,
        read: impl Fn(&str) -> Result<T, String> + Send + 'static,
    ) -> Self {
        Self {
            title,
            advice: advice.into(),
            complaint: None,
            field: Field::new(text, ""),
            read: Box::new(read),
        }
    }
}

impl<T> Dialog<T> for Prompt<T> {
    fn key(&mut self, key: KeyEvent) -> Outcome<T> {
        match key.code {
            _ if dismisses(key) => return Outcome::Dismissed,
            KeyCode::Enter => match (self.read)(self.field.text().trim()) {
                Ok(answer) => return Outcome::Answered(answer),
                Err(complaint) => self.complaint = Some(complaint),
            },
            _ if self.field.key(key) => self.complaint = None,
            _ => {}
        }
        Outcome::Open
    }

    fn paste(&mut self, text: &str) {
        self.field.paste(text);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("Enter", "Accept"), ("Esc", "Cancel")]
    }

    fn paint(&mut self, screen: Rect, buffer: &mut Buffer, theme: &Theme) -> Option<Position> {
        let (remark, style) =
            self.complaint.as_ref().map_or((&self.advice, theme.dim), |text| (text, theme.error));
        let lines = wrap(remark, inner_width(screen, WIDTH).into());
        let inner = frame(self.title, (WIDTH, lines.len() as u16 + 2), screen, buffer, theme);
        if inner.width < 3 || inner.height == 0 {
            return None;
        }
        for (row, line) in inner.rows().skip(2).zip(lines) {
            buffer.set_stringn(row.x, row.y, line, row.width.into(), style);
        }
        buffer.set_string(inner.x, inner.y, "› ", theme.accent);
        self.field.paint(Rect::new(inner.x + 2, inner.y, inner.width - 2, 1), buffer, theme)
    }
}
