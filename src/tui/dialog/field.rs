//! One line of text being typed.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::Widget;
use ratatui_textarea::TextArea;

use crate::tui::theme::Theme;

const GREATEST_LENGTH: usize = 1024;

/// A text field with the usual editing keys.
pub struct Field(TextArea<'static>);

impl Field {
    /// A field holding `text`, selected so that typing replaces it.
    pub fn new(text: &str, placeholder: &str) -> Self {
        let mut field = Self(TextArea::default());
        field.0.set_cursor_line_style(Style::new());
        field.0.set_cursor_style(Style::new());
        field.0.set_placeholder_text(placeholder);
        field.paste(text);
        if !text.is_empty() {
            field.0.select_all();
        }
        field
    }

    pub fn text(&self) -> &str {
        self.0.lines().first().map_or("", String::as_str)
    }

    /// Says whether the text changed.
    pub fn key(&mut self, key: KeyEvent) -> bool {
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        match key.code {
            KeyCode::Char('u') if control => self.0.clear(),
            KeyCode::Enter | KeyCode::Tab => false,
            KeyCode::Char('m') if control => false,
            KeyCode::Char(_) if !control && self.text().len() >= GREATEST_LENGTH => false,
            _ => self.0.input(key),
        }
    }

    pub fn paste(&mut self, text: &str) {
        let room = GREATEST_LENGTH.saturating_sub(self.text().len());
        self.0.insert_str(text.chars().take_while(|c| !c.is_control()).take(room).collect::<String>());
    }

    /// Draws the field and gives the cursor's cell.
    pub fn paint(&mut self, area: Rect, buffer: &mut Buffer, theme: &Theme) -> Option<Position> {
        if area.is_empty() {
            return None;
        }
        self.0.set_selection_style(theme.selection);
        self.0.set_placeholder_style(theme.dim);
        self.0.render(area, buffer);
        let column = (self.0.screen_cursor().col as u16).saturating_sub(self.0.scroll_offset().1);
        Some(Position::new(area.x + column.min(area.width - 1), area.y))
    }
}
