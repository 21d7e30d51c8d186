//! The line of page names at the head of an inspector.

use crossterm::event::{Event, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::list::{click_in, plain_key};
use crate::tui::theme::Theme;

/// The pages of an inspector.
pub trait Page: Copy + Default + PartialEq + 'static {
    const ALL: &[(Self, &str)];
}

#[derive(Default)]
pub struct Tabs<P> {
    pub page: P,
    area: Rect,
}

impl<P: Page> Tabs<P> {
    /// Turns the page, if the event is one that does.
    pub fn handle(&mut self, event: &Event) -> bool {
        let (count, current) =
            (P::ALL.len(), P::ALL.iter().position(|&(page, _)| page == self.page).unwrap_or(0));
        let mut ends = P::ALL.iter().scan(1, |end, (_, name)| {
            *end += name.len() + 2;
            Some(*end)
        });
        let chosen = match (plain_key(event), click_in(self.area, event)) {
            (Some(KeyCode::Tab), _) => Some((current + 1) % count),
            (Some(KeyCode::BackTab), _) => Some((current + count - 1) % count),
            (_, Some(click)) => ends.position(|end| usize::from(click.x) < end),
            _ => None,
        };
        chosen.inspect(|&index| self.page = P::ALL[index].0).is_some()
    }

    /// Draws at the head of `area`, with a note after the names, and gives what is left of it.
    pub fn draw(&mut self, note: &str, area: Rect, buffer: &mut Buffer, theme: &Theme) -> Rect {
        self.area = Rect { height: area.height.min(1), ..area };
        let mut line = Line::from(" ");
        line.extend(P::ALL.iter().map(|&(page, name)| {
            Span::styled(
                format!(" {name} "),
                if page == self.page { theme.accent.patch(theme.selection) } else { theme.dim },
            )
        }));
        line.push_span(format!("  {note}"));
        line.render(self.area, buffer);
        Rect { y: self.area.bottom(), height: area.height - self.area.height, ..area }
    }
}
