//! Cards, each a picture with some facts, laid out in rows that scroll.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::text::Text;
use ratatui::widgets::Widget;

use crate::tui::picture::blocks;
use crate::tui::session::Canvas;
use crate::tui::theme::Theme;

pub struct Card<'a> {
    /// The picture's size in cells, each of which holds two pixels.
    pub picture: Size,
    /// It is called only if the card is in view.
    pub pixels: Box<dyn Fn() -> Vec<[u8; 3]> + 'a>,
    pub facts: Text<'static>,
    /// Fixed, so that cards stay put as their facts change.
    pub facts_width: u16,
}

impl Card<'_> {
    /// Where the picture and the facts go: side by side if there is room, and else the facts on top.
    fn places(&self, room: u16) -> [Rect; 2] {
        let facts = Size::new(self.facts_width, self.facts.height() as u16);
        let beside = self.picture.width + u16::from(self.picture.width > 0);
        let (picture_y, facts_x) = if beside + facts.width <= room { (0, beside) } else { (facts.height, 0) };
        [
            Rect::from((Position::new(0, picture_y), self.picture)),
            Rect::from((Position::new(facts_x, 0), facts)),
        ]
    }
}

/// Draws what lies `scroll` rows down, having brought that within bounds.
pub fn draw(cards: &[Card<'_>], scroll: &mut usize, canvas: &mut Canvas<'_>, area: Rect, theme: &Theme) {
    let room = area.width.saturating_sub(1);
    let (mut x, mut y, mut bottom) = (0, 0, 0);
    let mut placed = Vec::new();
    for card in cards {
        let [picture, facts] = card.places(room);
        let whole = picture.union(facts);
        if x > 0 && x + whole.width > room {
            (x, y) = (0, bottom + 1);
        }
        placed.push((card, x + 1, y, whole));
        (x, bottom) = (x + whole.width + 1, bottom.max(y + usize::from(whole.height)));
    }
    *scroll = bottom.saturating_sub(area.height.into()).min(*scroll);
    let in_view = *scroll..*scroll + usize::from(area.height);
    for (card, x, y, whole) in placed {
        if y >= in_view.end || y + usize::from(whole.height) <= in_view.start {
            continue;
        }
        let (mut sheet, [picture, facts]) = (Buffer::empty(whole), card.places(room));
        sheet.set_style(whole, theme.text);
        blocks::draw(&(card.pixels)(), picture, canvas.terminal.colours, &mut sheet);
        (&card.facts).render(facts, &mut sheet);
        for from in whole.positions() {
            let (x, y) = (x + from.x, y + usize::from(from.y));
            if x < area.width && in_view.contains(&y) {
                canvas.buffer[(area.x + x, area.y + (y - in_view.start) as u16)] = sheet[from].clone();
            }
        }
    }
}
