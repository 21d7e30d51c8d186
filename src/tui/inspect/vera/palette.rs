//! The 256 colours, sixteen to a row.

use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::machine::Vera;
use crate::tui::inspect::list::{ListCursor, click_in, plain_key};
use crate::tui::picture::blocks::colour;
use crate::tui::session::Canvas;
use crate::tui::terminal::contrasting;
use crate::tui::theme::Theme;

const SIDE: usize = 16;

/// The width of the first colour's number, before each row.
const MARGIN: u16 = 5;

#[derive(Default)]
pub struct PaletteView {
    rows: ListCursor,
    column: usize,
    area: Rect,
}

impl PaletteView {
    fn selected(&self) -> usize {
        self.rows.selected * SIDE + self.column
    }

    fn swatch_width(&self) -> usize {
        (usize::from(self.area.width.saturating_sub(MARGIN)) / SIDE).clamp(1, 5)
    }

    pub fn describe(&self, vera: &Vera) -> String {
        format!("{} = ${:03X}", self.selected(), vera.palette()[self.selected()].bits())
    }

    pub fn handle(&mut self, event: &Event) {
        self.rows.handle(event, SIDE);
        let column = match (plain_key(event), click_in(self.area, event)) {
            (Some(KeyCode::Left), _) => self.column.saturating_sub(1),
            (Some(KeyCode::Right), _) => self.column + 1,
            (_, Some(click)) => usize::from(click.x.saturating_sub(MARGIN)) / self.swatch_width(),
            _ => return,
        };
        self.column = column.min(SIDE - 1);
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, vera: &Vera, theme: &Theme) {
        self.area = area;
        let width = self.swatch_width();
        for (row, place) in self.rows.show(SIDE, area).zip(area.rows()) {
            let mut line = Line::from(Span::styled(format!(" {:>3} ", row * SIDE), theme.dim));
            line.extend((row * SIDE..(row + 1) * SIDE).map(|index| {
                let (rgb, is_selected) = (vera.palette()[index], index == self.selected());
                let ink = contrasting(rgb.channels());
                let text = match is_selected {
                    true => "◆".to_owned(),
                    false if width > 3 => format!("{:03X}", rgb.bits()),
                    false => String::new(),
                };
                Span::styled(
                    format!("{text:^width$}"),
                    Style::new().fg(colour(ink)).bg(colour(rgb.channels())),
                )
            }));
            line.render(place, canvas.buffer);
        }
    }
}
