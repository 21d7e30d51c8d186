//! A dialog with a message and a row of buttons.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::{Dialog, Outcome, dismisses, frame, inner_width};
use crate::tui::text_fit::wrap;
use crate::tui::theme::Theme;

const WIDTH: u16 = 56;

struct Button<T> {
    /// Its first letter presses it.
    label: &'static str,
    /// `Y` or `N`, if that presses it too.
    alias: Option<char>,
    /// Nothing for the button that backs out.
    answer: Option<T>,
    area: Rect,
}

/// Asks for one of a few answers. The first button is the one that Enter presses.
pub struct Question<T> {
    title: &'static str,
    message: String,
    buttons: Vec<Button<T>>,
    selected: usize,
}

impl<T> Question<T> {
    pub fn new(title: &'static str, message: String) -> Self {
        Self { title, message, buttons: Vec::new(), selected: 0 }
    }

    pub fn answer(mut self, label: &'static str, answer: T) -> Self {
        self.buttons.push(Button { label, alias: None, answer: Some(answer), area: Rect::ZERO });
        self
    }

    /// Adds a button that does what Esc does.
    pub fn way_out(mut self, label: &'static str) -> Self {
        self.buttons.push(Button { label, alias: None, answer: None, area: Rect::ZERO });
        self
    }

    /// Makes the latest button the one that means yes.
    pub fn affirmed(self) -> Self {
        self.aliased('Y')
    }

    /// Makes the latest button the one that means no.
    pub fn denied(self) -> Self {
        self.aliased('N')
    }

    fn aliased(mut self, alias: char) -> Self {
        if let Some(button) = self.buttons.last_mut() {
            button.alias = Some(alias);
        }
        self
    }

    fn press(&mut self, index: Option<usize>) -> Outcome<T> {
        let Some(button) = index.and_then(|index| self.buttons.get_mut(index)) else { return Outcome::Open };
        button.answer.take().map_or(Outcome::Dismissed, Outcome::Answered)
    }
}

impl<T: Send> Dialog<T> for Question<T> {
    fn key(&mut self, key: KeyEvent) -> Outcome<T> {
        let count = self.buttons.len().max(1);
        match key.code {
            _ if dismisses(key) => return Outcome::Dismissed,
            KeyCode::Enter => return self.press(Some(self.selected)),
            KeyCode::Right | KeyCode::Down | KeyCode::Tab => self.selected = (self.selected + 1) % count,
            KeyCode::Left | KeyCode::Up | KeyCode::BackTab => {
                self.selected = (self.selected + count - 1) % count
            }
            KeyCode::Char(letter) if !key.modifiers.contains(KeyModifiers::CONTROL) => {
                let initial = letter.to_ascii_uppercase();
                let is_meant =
                    |button: &Button<T>| button.label.starts_with(initial) || button.alias == Some(initial);
                return self.press(self.buttons.iter().position(is_meant));
            }
            _ => {}
        }
        Outcome::Open
    }

    fn mouse(&mut self, event: MouseEvent) -> Outcome<T> {
        let under =
            self.buttons.iter().position(|button| button.area.contains((event.column, event.row).into()));
        self.press(under.filter(|_| event.kind == MouseEventKind::Down(MouseButton::Left)))
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("←→", "Move"), ("Enter", "Choose, or type its first letter"), ("Esc", "Close")]
    }

    fn paint(&mut self, screen: Rect, buffer: &mut Buffer, theme: &Theme) -> Option<Position> {
        let lines = wrap(&self.message, inner_width(screen, WIDTH).into());
        let inner = frame(self.title, (WIDTH, lines.len() as u16 + 3), screen, buffer, theme);
        if inner.is_empty() {
            return None;
        }
        for (row, line) in inner.rows().skip(1).zip(lines) {
            Span::raw(line).render(row, buffer);
        }
        let total: usize = self.buttons.iter().map(|button| button.label.len() + 6).sum();
        let mut x = inner.x + (inner.width + 2).saturating_sub(total as u16) / 2;
        for (index, button) in self.buttons.iter_mut().enumerate() {
            let width = button.label.len() as u16 + 4;
            button.area = Rect::new(x, inner.bottom() - 1, width, 1).intersection(inner);
            let (initial, rest) = button.label.split_at(1);
            let initial = Span::styled(initial, Modifier::UNDERLINED | Modifier::BOLD);
            let style = if index == self.selected { theme.badge } else { Style::new() };
            Line::from(vec!["[ ".into(), initial, rest.into(), " ]".into()])
                .style(style)
                .render(button.area, buffer);
            x += width + 2;
        }
        None
    }
}
