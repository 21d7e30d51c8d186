//! A selection in a list that scrolls.

use std::ops::Range;

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::{Position, Rect};

const WHEEL_STEP: isize = 3;

/// The key of a press or a repeat, unless Ctrl or Alt is held.
pub fn plain_key(event: &Event) -> Option<KeyCode> {
    let key = event.as_key_event().filter(|key| key.kind != KeyEventKind::Release)?;
    (!key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT)).then_some(key.code)
}

/// Where the left button has been pressed, counted from the corner of `area`.
pub fn click_in(area: Rect, event: &Event) -> Option<Position> {
    let mouse =
        event.as_mouse_event().filter(|mouse| mouse.kind == MouseEventKind::Down(MouseButton::Left))?;
    area.contains(Position::new(mouse.column, mouse.row))
        .then(|| Position::new(mouse.column - area.x, mouse.row - area.y))
}

/// How many rows an event moves down by, where a page has this many.
pub fn rows_moved(event: &Event, page: u16) -> Option<isize> {
    let page = page.max(1) as isize;
    match (plain_key(event), event.as_mouse_event().map(|mouse| mouse.kind)) {
        (Some(KeyCode::Up), _) => Some(-1),
        (Some(KeyCode::Down), _) => Some(1),
        (Some(KeyCode::PageUp), _) => Some(-page),
        (Some(KeyCode::PageDown), _) => Some(page),
        (_, Some(MouseEventKind::ScrollUp)) => Some(-WHEEL_STEP),
        (_, Some(MouseEventKind::ScrollDown)) => Some(WHEEL_STEP),
        _ => None,
    }
}

/// The selected row, and the part of the list that is in view.
#[derive(Default)]
pub struct ListCursor {
    pub selected: usize,
    top: usize,
    area: Rect,
}

impl ListCursor {
    /// Scrolls the selection into `area`, and gives the rows to draw there.
    pub fn show(&mut self, length: usize, area: Rect) -> Range<usize> {
        let height = usize::from(area.height);
        self.area = area;
        self.selected = self.selected.min(length.saturating_sub(1));
        self.top = self.top.max((self.selected + 1).saturating_sub(height)).min(self.selected);
        self.top = self.top.min(length.saturating_sub(height));
        self.top..length.min(self.top + height)
    }

    /// Moves the selection, if the event is one that does.
    pub fn handle(&mut self, event: &Event, length: usize) -> bool {
        let row = match (plain_key(event), rows_moved(event, self.area.height), click_in(self.area, event)) {
            (Some(KeyCode::Home), ..) => 0,
            (Some(KeyCode::End), ..) => length,
            (_, Some(rows), _) => self.selected.saturating_add_signed(rows),
            (.., Some(click)) => self.top + usize::from(click.y),
            _ => return false,
        };
        self.selected = row.min(length.saturating_sub(1));
        true
    }
}
