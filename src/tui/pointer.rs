//! The terminal's mouse over the picture, as the machine's own.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Rect;

use crate::machine::MouseReport;
use crate::workstation::{KeyInput, State, Workstation};

const WIDTH: u32 = 640;
const HEIGHT: u32 = 480;

/// Tells a running program of a mouse event. `picture` is the cells that the picture covers.
pub fn point_at(event: MouseEvent, picture: Option<Rect>, workstation: &mut Workstation) {
    let report = picture.and_then(|picture| report(event, picture));
    if let Some(report) = report.filter(|_| workstation.state() == State::Running) {
        workstation.key(KeyInput::Mouse(report));
    }
}

fn report(event: MouseEvent, picture: Rect) -> Option<MouseReport> {
    let is_down = match event.kind {
        MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left) => true,
        MouseEventKind::Up(MouseButton::Left) | MouseEventKind::Moved => false,
        _ => return None,
    };
    let middle = |cell: u16, first: u16, cells: u16, pixels: u32| {
        let index = u32::from(cell.saturating_sub(first).min(cells.checked_sub(1)?));
        u16::try_from((2 * index + 1) * pixels / (2 * u32::from(cells))).ok()
    };
    let x = middle(event.column, picture.x, picture.width, WIDTH)?;
    Some(MouseReport { x, y: middle(event.row, picture.y, picture.height, HEIGHT)?, is_down })
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyModifiers;

    use super::*;

    #[test]
    fn a_cell_is_its_middle_pixel_and_a_drag_stays_on_the_picture() {
        let kind = MouseEventKind::Drag(MouseButton::Left);
        let event = MouseEvent { kind, column: 11, row: 99, modifiers: KeyModifiers::NONE };
        assert_eq!(
            report(event, Rect::new(10, 5, 80, 30)),
            Some(MouseReport { x: 12, y: 472, is_down: true })
        );
    }
}
