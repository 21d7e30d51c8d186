//! A page of text to read and scroll.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Scrollbar, ScrollbarOrientation, ScrollbarState, StatefulWidget, Widget};

use super::{Dialog, Outcome, dismisses, frame, inner_width};
use crate::tui::text_fit::wrap;
use crate::tui::theme::Theme;

const WIDTH: u16 = 72;

/// A part of a page.
pub enum Passage {
    /// Starts a section, after a blank line.
    Heading(&'static str),
    /// Text that is wrapped to fit.
    Prose(String),
    /// A line that has its own colours.
    Styled(Line<'static>),
}

/// A dialog that only shows something. Enter may lead on to another.
pub struct Page<T> {
    title: String,
    passages: Vec<Passage>,
    first_line: usize,
    height: usize,
    onward: Option<T>,
}

impl<T> Page<T> {
    pub fn new(title: impl Into<String>, passages: Vec<Passage>, onward: T) -> Self {
        Self { title: title.into(), passages, first_line: 0, height: 1, onward: Some(onward) }
    }

    fn scroll(&mut self, lines: isize) {
        self.first_line = self.first_line.saturating_add_signed(lines);
    }

    fn lines(&self, width: usize, theme: &Theme) -> Vec<Line<'static>> {
        let mut lines = Vec::new();
        for passage in &self.passages {
            match passage {
                Passage::Heading(heading) => {
                    lines.extend((!lines.is_empty()).then(Line::default));
                    lines.push(Span::styled(*heading, theme.accent).into());
                }
                Passage::Prose(text) => lines.extend(wrap(text, width).into_iter().map(Line::from)),
                Passage::Styled(line) => lines.extend(fold(line, width)),
            }
        }
        lines
    }
}

/// Breaks a coloured line between its spans to fit `width`.
fn fold(line: &Line<'static>, width: usize) -> Vec<Line<'static>> {
    let (mut lines, mut current) = (Vec::new(), Line::default());
    for span in &line.spans {
        for word in span.content.split_inclusive(' ') {
            let word = Span::styled(word.to_owned(), span.style);
            if current.width() + word.width() > width && current.width() > width / 3 {
                lines.push(std::mem::replace(&mut current, Line::from("      ")));
            }
            current.push_span(word);
        }
    }
    lines.push(current);
    lines
}

impl<T: Send> Dialog<T> for Page<T> {
    fn key(&mut self, key: KeyEvent) -> Outcome<T> {
        match key.code {
            _ if dismisses(key) => return Outcome::Dismissed,
            KeyCode::Char('q') | KeyCode::F(1) => return Outcome::Dismissed,
            KeyCode::Enter => return self.onward.take().map_or(Outcome::Dismissed, Outcome::Answered),
            KeyCode::Down => self.scroll(1),
            KeyCode::Up => self.scroll(-1),
            KeyCode::PageDown | KeyCode::Char(' ') => self.scroll(self.height as isize),
            KeyCode::PageUp => self.scroll(-(self.height as isize)),
            KeyCode::Home => self.first_line = 0,
            KeyCode::End => self.first_line = usize::MAX,
            _ => {}
        }
        Outcome::Open
    }

    fn mouse(&mut self, event: MouseEvent) -> Outcome<T> {
        match event.kind {
            MouseEventKind::ScrollDown => self.scroll(3),
            MouseEventKind::ScrollUp => self.scroll(-3),
            _ => {}
        }
        Outcome::Open
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓", "Scroll"), ("Enter", "Keyword reference"), ("Esc", "Close")]
    }

    fn paint(&mut self, screen: Rect, buffer: &mut Buffer, theme: &Theme) -> Option<Position> {
        let lines = self.lines(inner_width(screen, WIDTH).into(), theme);
        let height = lines.len().min(screen.height.saturating_sub(screen.height / 7 + 3).into());
        let inner = frame(&self.title, (WIDTH, height as u16), screen, buffer, theme);
        self.height = inner.height.into();
        let overflow = lines.len().saturating_sub(self.height);
        self.first_line = self.first_line.min(overflow);
        for (row, line) in inner.rows().zip(&lines[self.first_line..]) {
            line.render(row, buffer);
        }
        if overflow > 0 && !inner.is_empty() {
            let mut state = ScrollbarState::new(overflow + 1)
                .position(self.first_line)
                .viewport_content_length(self.height);
            Scrollbar::new(ScrollbarOrientation::VerticalRight)
                .begin_symbol(None)
                .end_symbol(None)
                .track_symbol(None)
                .thumb_symbol("┃")
                .thumb_style(Style::new())
                .render(Rect { width: inner.width + 2, ..inner }, buffer, &mut state);
        }
        None
    }
}
