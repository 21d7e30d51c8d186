//! What a terminal can do, from its environment variables and its replies to queries.

use ratatui::layout::Size;

use super::{ColourDepth, Reply};

/// Key releases, the cell size, and the sixel colour count and greatest size.
const FEATURE_QUERIES: &str = "\x1b[?u\x1b[16t\x1b[?1;1;0S\x1b[?2;1;0S";

/// Sets a 24-bit colour and asks for it back, since `COLORTERM` seldom survives SSH or `sudo`.
const TRUE_COLOUR_QUERY: &str = "\x1b[48;2;1;2;3m\x1bP$qm\x1b\\\x1b[m";

/// Every terminal answers this one, so its reply shows that no other is on its way.
pub const LAST_QUERY: &str = "\x1b[c";

/// A cell outside these bounds is a mistake of the terminal's.
const CELL_SIDES: std::ops::RangeInclusive<u16> = 2..=256;

/// A width and a height in the terminal's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelSize {
    pub width: u16,
    pub height: u16,
}

impl PixelSize {
    /// The size of one cell of a window of this size. It rounds down, because xterm counts its border.
    pub fn per_cell(self, cells: Size) -> Option<Self> {
        let (width, height) = (self.width.checked_div(cells.width)?, self.height.checked_div(cells.height)?);
        Some(Self { width, height }).filter(Self::is_plausible_cell)
    }

    fn is_plausible_cell(&self) -> bool {
        CELL_SIDES.contains(&self.width) && CELL_SIDES.contains(&self.height)
    }
}

/// What one terminal can do. The default is true colour and nothing more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Capabilities {
    pub colours: ColourDepth,
    /// It has answered a query.
    pub answers: bool,
    /// It says that it shows sixel pictures.
    pub sixel: bool,
    /// How many colours a sixel picture may have, if it has said.
    pub sixel_colours: Option<u16>,
    /// The largest sixel picture, if it has said.
    pub sixel_limit: Option<PixelSize>,
    pub cell: Option<PixelSize>,
    pub key_releases: bool,
    /// It is tmux or screen, which may claim sixel whatever the terminal outside can do.
    pub multiplexed: bool,
}

impl Capabilities {
    /// What `TERM`, `COLORTERM`, `NO_COLOR` and `TMUX` tell. `variable` looks one up by name.
    pub fn from_environment(variable: impl Fn(&str) -> Option<String>) -> Self {
        let value = |name| variable(name).unwrap_or_default();
        let term = value("TERM");
        let is_any = |names: &[&str]| names.iter().any(|name| term.contains(name));
        let colours = if !value("NO_COLOR").is_empty()
            || matches!(&*term, "dumb" | "vt100" | "vt102" | "vt220")
        {
            ColourDepth::None
        } else if matches!(&*value("COLORTERM"), "truecolor" | "24bit")
            || is_any(&["direct", "truecolor", "kitty", "ghostty", "alacritty", "foot", "wezterm", "contour"])
        {
            ColourDepth::True
        } else if is_any(&["256"]) || term == "xterm" {
            ColourDepth::Indexed
        } else {
            ColourDepth::Sixteen
        };
        let multiplexed = is_any(&["tmux", "screen"]) || !value("TMUX").is_empty();
        Self { colours, multiplexed, ..Self::default() }
    }

    /// The questions to write after [`Modes::enter`](super::Modes::enter). [`Reply::Attributes`] is the
    /// last answer.
    pub fn queries(&self) -> String {
        let asks_colour = self.colours == ColourDepth::Indexed && !self.multiplexed;
        [FEATURE_QUERIES, if asks_colour { TRUE_COLOUR_QUERY } else { "" }, LAST_QUERY].concat()
    }

    /// Takes in a reply, however late it comes.
    pub fn learn(&mut self, reply: Reply) {
        match reply {
            Reply::Attributes { sixel } => (self.answers, self.sixel) = (true, sixel),
            Reply::KeyReleases(reported) => self.key_releases = reported,
            Reply::CellSize(cell) if cell.is_plausible_cell() => self.cell = Some(cell),
            Reply::SixelColours(count) => self.sixel_colours = Some(count),
            Reply::SixelLimit(size) => self.sixel_limit = Some(size),
            Reply::TrueColour if self.colours == ColourDepth::Indexed => self.colours = ColourDepth::True,
            Reply::CellSize(_) | Reply::TrueColour | Reply::Ready => {}
        }
    }

    /// Whether sixel is the best way to show a picture.
    pub fn prefers_sixel(&self) -> bool {
        self.sixel && self.cell.is_some() && !self.multiplexed && self.colours != ColourDepth::None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn given(variables: &[(&str, &str)]) -> Capabilities {
        Capabilities::from_environment(|name| {
            variables.iter().find(|(known, _)| *known == name).map(|(_, value)| (*value).to_owned())
        })
    }

    #[test]
    fn the_environment_gives_the_colour_depth() {
        let cases: [(&[_], _); 6] = [
            (&[("TERM", "xterm-256color")], ColourDepth::Indexed),
            (&[("TERM", "xterm-256color"), ("COLORTERM", "truecolor")], ColourDepth::True),
            (&[("TERM", "xterm-kitty"), ("NO_COLOR", "")], ColourDepth::True),
            (&[("TERM", "xterm-kitty"), ("NO_COLOR", "1")], ColourDepth::None),
            (&[("TERM", "linux")], ColourDepth::Sixteen),
            (&[], ColourDepth::Sixteen),
        ];
        for (variables, expected) in cases {
            assert_eq!(given(variables).colours, expected, "{variables:?}");
        }
    }

    #[test]
    fn sixel_needs_a_cell_size_and_no_multiplexer() {
        for (term, expected) in [("xterm", true), ("tmux-256color", false)] {
            let mut capabilities = given(&[("TERM", term)]);
            capabilities.learn(Reply::Attributes { sixel: true });
            capabilities.learn(Reply::CellSize(PixelSize { width: 0, height: 0 }));
            assert!(!capabilities.prefers_sixel());
            let window = PixelSize { width: 484, height: 316 };
            capabilities.learn(Reply::CellSize(window.per_cell(Size::new(80, 24)).unwrap()));
            assert_eq!(capabilities.cell, Some(PixelSize { width: 6, height: 13 }));
            assert_eq!(capabilities.prefers_sixel(), expected);
        }
    }
}
