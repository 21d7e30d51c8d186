//! The sequences that set a terminal up for a full screen, and put it back.

use ratatui::style::Color;

/// The alternate screen, no wrap at the margin, and no cursor.
const ENTER_SCREEN: &str = "\x1b[?1049h\x1b[?7l\x1b[?25l";

/// Bracketed paste, focus reports, and the kitty keyboard protocol with releases. That protocol's state
/// belongs to a screen, so it comes after the switch.
const ENTER_KEYBOARD: &str = "\x1b[?2004h\x1b[?1004h\x1b[>7u";

/// Presses, drags and the wheel, with coordinates in decimal.
const ENTER_MOUSE: &str = "\x1b[?1000h\x1b[?1002h\x1b[?1006h";

/// It opens by ending any picture or synchronised update that was cut short.
const LEAVE: &str = "\x1b\\\x1b[?2026l\x1b[<u\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[?1004l\x1b[?2004l\
                     \x1b]112\x1b\\\x1b[m\x1b[?7h\x1b[?1049l\x1b[?25h";

/// The modes that a full screen asks of a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modes {
    pub mouse: bool,
}

impl Modes {
    pub fn enter(self) -> String {
        [ENTER_SCREEN, ENTER_KEYBOARD, if self.mouse { ENTER_MOUSE } else { "" }].concat()
    }

    /// The full screen alone, which makes the terminal send nothing.
    pub fn enter_without_input() -> &'static str {
        ENTER_SCREEN
    }

    /// Gives the cursor a colour, or with any but an RGB one the terminal's own again.
    pub fn colour_cursor(colour: Option<Color>) -> String {
        match colour {
            Some(Color::Rgb(red, green, blue)) => format!("\x1b]12;#{red:02x}{green:02x}{blue:02x}\x1b\\"),
            _ => "\x1b]112\x1b\\".into(),
        }
    }

    /// Undoes [`Modes::enter`], whichever modes it set.
    pub fn leave() -> &'static str {
        LEAVE
    }
}
