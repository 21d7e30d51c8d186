//! Where a piece of code came from.

/// A place in the listing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The row of the listing, from 0.
    pub row: usize,
    /// The character in that row, from 0.
    pub column: usize,
    /// The BASIC line number, written or implied, in a dialect that has them.
    pub line: Option<u32>,
}

/// What an error in a piece of code is blamed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Listing(Position),
    /// A line typed at the prompt.
    Direct,
    /// Whatever called this code: it is EVAL text, a DEF FN body or a library. The debugger steps
    /// over it.
    Caller,
}

impl Origin {
    pub fn position(self) -> Option<Position> {
        match self {
            Self::Listing(position) => Some(position),
            Self::Direct | Self::Caller => None,
        }
    }

    pub fn line(self) -> Option<u32> {
        self.position()?.line
    }
}
