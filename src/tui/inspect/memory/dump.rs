//! Memory as rows of hex and text.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::space::Space;
use crate::tui::inspect::list::{click_in, plain_key, rows_moved};
use crate::tui::session::Canvas;
use crate::tui::theme::Theme;
use crate::workstation::Workstation;

/// How long a byte that has changed stays marked.
const MARK_TIME: Duration = Duration::from_millis(1500);

/// A view of one memory, with a cursor on one byte.
pub struct Dump {
    pub space: Space,
    pub cursor: u32,
    top: u32,
    row_length: u32,
    area: Rect,
    /// The bytes in view, each with the moment at which its mark goes.
    seen: HashMap<u32, (u8, Option<Instant>)>,
}

impl Dump {
    pub fn new(space: Space) -> Self {
        Self { space, cursor: 0, top: 0, row_length: 16, area: Rect::ZERO, seen: HashMap::new() }
    }

    /// Puts an address on the top row.
    pub fn go_to(&mut self, address: u32) {
        (self.cursor, self.top) = (address, address);
    }

    pub fn handle(&mut self, event: &Event, workstation: &Workstation) {
        let (last, length) = (self.space.last_address(workstation), self.row_length);
        let cursor = match (plain_key(event), rows_moved(event, self.area.height), click_in(self.area, event))
        {
            (Some(KeyCode::Left), ..) => self.cursor.saturating_sub(1),
            (Some(KeyCode::Right), ..) => self.cursor.saturating_add(1),
            (Some(KeyCode::Home), ..) => 0,
            (Some(KeyCode::End), ..) => last,
            (_, Some(rows), _) => {
                let distance = rows as i32 * length as i32;
                if rows.abs() > 1 {
                    self.top = self.top.saturating_add_signed(distance);
                }
                self.cursor.checked_add_signed(distance).unwrap_or(self.cursor % length)
            }
            (.., Some(click)) => {
                let x = u32::from(click.x).saturating_sub(self.space.digits(workstation) as u32 + 3);
                let column = x.checked_sub(3 * length + 1).unwrap_or(x / 3);
                self.top + u32::from(click.y) * length + column.min(length - 1)
            }
            _ => return,
        };
        self.cursor = cursor.min(last);
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, workstation: &Workstation, theme: &Theme) {
        let (last, digits) = (self.space.last_address(workstation), self.space.digits(workstation));
        let room = u32::from(area.width).saturating_sub(digits as u32 + 4) / 4;
        let length = 1 << room.clamp(1, 32).ilog2();
        let page = length * u32::from(area.height.max(1));
        (self.area, self.row_length, self.cursor) = (area, length, self.cursor.min(last));
        let cursor_row = self.cursor / length * length;
        self.top = (self.top / length * length).clamp((cursor_row + length).saturating_sub(page), cursor_row);
        self.top = self.top.min((last + 1).saturating_sub(page));
        let before = std::mem::take(&mut self.seen);
        for (start, row) in (self.top..=last).step_by(length as usize).zip(area.rows()) {
            let mut line = Line::from(Span::styled(format!(" {start:0digits$X}  "), theme.label));
            let mut text = vec![Span::raw(" ")];
            for address in start..start + length {
                let byte = self.space.peek(workstation, address);
                let marked_until = before.get(&address).and_then(|&(old, until)| {
                    if old == byte {
                        until.filter(|&end| end > canvas.now)
                    } else {
                        Some(canvas.now + MARK_TIME)
                    }
                });
                self.seen.insert(address, (byte, marked_until));
                let character =
                    Some(char::from(byte)).filter(|_| matches!(byte, b' '..=b'~' | 0xA1..=0xAC | 0xAE..));
                let style = |is_plain: bool, usual| {
                    let style =
                        marked_until.map_or(if is_plain { theme.dim } else { usual }, |_| theme.changed);
                    if address == self.cursor { theme.badge } else { style }
                };
                line.extend([
                    Span::styled(format!("{byte:02X}"), style(byte == 0, theme.text)),
                    Span::raw(" "),
                ]);
                text.push(Span::styled(
                    character.unwrap_or('·').to_string(),
                    style(character.is_none(), theme.string),
                ));
                marked_until.into_iter().for_each(|end| canvas.draw_again_at(end));
            }
            line.extend(text);
            line.render(row, canvas.buffer);
        }
    }
}
