//! What surrounds the panes: their title lines, the divider and the key bar.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::action::Action;
use super::layout::{Arrangement, Pane};
use super::theme::Theme;

/// The places on the screen that ask for an action when clicked.
pub type Hotspots = Vec<(Rect, Action)>;

/// One entry of the key bar.
pub struct Hint {
    pub key: String,
    pub meaning: &'static str,
    pub action: Option<Action>,
}

/// Draws the divider, and a rule along each pane's title line.
pub fn paint_rules(arrangement: &Arrangement, focus: Pane, buffer: &mut Buffer, theme: &Theme) {
    for (pane, area) in arrangement.panes.iter().filter(|(_, area)| !area.is_empty()) {
        let style = if *pane == focus { theme.accent } else { theme.border };
        buffer.set_string(area.x, area.y, "─".repeat(area.width.into()), style);
    }
    for cell in arrangement.column_divider.iter().flat_map(|divider| divider.positions()) {
        let titles = || arrangement.panes.iter().map(|(_, area)| area).filter(|area| area.y == cell.y);
        let joins = (titles().any(|area| area.x < cell.x), titles().any(|area| area.x > cell.x));
        let symbol = match joins {
            _ if cell.y == buffer.area.y => "┬",
            (true, true) => "┼",
            (true, false) => "┤",
            (false, true) => "├",
            (false, false) => "│",
        };
        buffer[cell].set_symbol(symbol).set_style(theme.border);
    }
}

/// A pane's title line.
pub struct Title<'a> {
    pub pane: Pane,
    pub focused: bool,
    /// What follows the pane's name.
    pub note: Line<'a>,
    /// Panes that are out of sight, named at the right-hand end so that they can be clicked.
    pub others: Vec<Pane>,
}

impl Title<'_> {
    pub fn paint(self, area: Rect, buffer: &mut Buffer, theme: &Theme, hotspots: &mut Hotspots) {
        let mut line = Line::from(Span::styled(
            format!(" {} ", self.pane.title()),
            if self.focused { theme.badge } else { theme.text },
        ));
        line.extend(self.note);
        let row =
            Rect { x: area.x + 1, height: 1, width: area.width.saturating_sub(2), ..area }.intersection(area);
        let mut x = row.right();
        for other in self.others.into_iter().rev() {
            let label = format!(" {} ", other.title());
            let Some(start) =
                x.checked_sub(label.len() as u16).filter(|x| usize::from(*x) > row.x as usize + line.width())
            else {
                break;
            };
            x = start;
            let place = Rect { x, width: label.len() as u16, ..row };
            plain(Line::styled(label, theme.dim), place, buffer, theme);
            hotspots.push((place, other.showing()));
        }
        let width = row.width.min(line.width() as u16);
        plain(line, Rect { width, ..row }, buffer, theme);
    }
}

/// Draws over a rule without taking on its style.
fn plain(line: Line, area: Rect, buffer: &mut Buffer, theme: &Theme) {
    ratatui::widgets::Clear.render(area, buffer);
    buffer.set_style(area, theme.text);
    line.render(area, buffer);
}

/// Draws as many of `hints` as fit, and `pinned` at the right-hand end whatever else must go.
pub fn paint_key_bar(
    hints: [&[Hint]; 2],
    area: Rect,
    buffer: &mut Buffer,
    theme: &Theme,
    hotspots: &mut Hotspots,
) {
    let [hints, pinned] = hints;
    let width = |hint: &Hint| (hint.key.width() + hint.meaning.width() + 3) as u16;
    let pinned_x = area.right().saturating_sub(pinned.iter().map(width).sum::<u16>()).max(area.x);
    for (group, mut x, end) in [(hints, area.x, pinned_x), (pinned, pinned_x, area.right())] {
        for hint in group {
            if x + width(hint) > end {
                break;
            }
            let place = Rect { x, width: width(hint), ..area };
            let key = Span::styled(format!(" {} ", hint.key), theme.accent);
            Line::from(vec![key, Span::raw(hint.meaning)]).render(place, buffer);
            hotspots.extend(hint.action.map(|action| (place, action)));
            x = place.right();
        }
    }
}
