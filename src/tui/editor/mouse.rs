//! The mouse in the editor: click, drag, double and triple click, the wheel and the gutter.

use std::ops::Range;
use std::time::{Duration, Instant};

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::Editor;
use super::text::Place;
use super::view::Reveal;

const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(400);
const WHEEL_LINES: isize = 3;

/// The last press of the button, and how many it made in a row.
#[derive(Clone, Copy)]
pub struct Click {
    cell: Position,
    time: Instant,
    count: u8,
}

impl Editor {
    pub fn mouse(&mut self, event: MouseEvent, now: Instant) {
        let cell = Position::new(event.column, event.row);
        let place = self.view.place_under(&self.text, cell);
        match event.kind {
            MouseEventKind::ScrollUp => self.view.scroll(&self.text, -WHEEL_LINES),
            MouseEventKind::ScrollDown => self.view.scroll(&self.text, WHEEL_LINES),
            MouseEventKind::Down(MouseButton::Left) if cell.x < self.view.area.x => {
                self.last_click = None;
                self.toggle_breakpoint(place.row);
            }
            MouseEventKind::Down(MouseButton::Left) if event.modifiers.contains(KeyModifiers::SHIFT) => {
                self.extend_to(place);
            }
            MouseEventKind::Down(MouseButton::Left) => self.click(cell, place, now),
            MouseEventKind::Drag(MouseButton::Left) if self.last_click.is_some() => {
                self.extend_to(place);
                if !(self.view.area.top()..self.view.area.bottom()).contains(&cell.y) {
                    self.view.reveal = Some(Reveal::Nearest);
                }
            }
            _ => {}
        }
    }

    fn click(&mut self, cell: Position, place: Place, now: Instant) {
        let repeated =
            self.last_click.filter(|last| last.cell == cell && now - last.time < DOUBLE_CLICK_TIME);
        let count = repeated.map_or(1, |last| last.count % 3 + 1);
        self.last_click = Some(Click { cell, time: now, count });
        self.text.drop_selection();
        self.text.jump(place);
        match count {
            2 => self.text.select(self.word_around(place)),
            3 => self.text.select(self.whole_rows()),
            _ => {}
        }
        self.pointed();
    }

    fn extend_to(&mut self, place: Place) {
        self.text.hold_selection();
        self.text.jump(place);
        self.pointed();
    }

    /// The text must not slide under the pointer to give the cursor its margin.
    fn pointed(&mut self) {
        self.moved(Reveal::Nearest);
        self.view.reveal = None;
    }

    fn word_around(&self, place: Place) -> Range<Place> {
        let characters: Vec<char> = self.text.row(place.row).chars().collect();
        let in_word = |character: &&char| character.is_alphanumeric() || "_$%#".contains(**character);
        let (before, after) = characters.split_at(place.column.min(characters.len()));
        let start = before.len() - before.iter().rev().take_while(in_word).count();
        Place::new(place.row, start)
            ..Place::new(place.row, before.len() + after.iter().take_while(in_word).count())
    }
}
