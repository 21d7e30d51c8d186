//! A terminal's answers to queries.

use super::PixelSize;

const SIXEL_ATTRIBUTE: u16 = 4;

/// The flag of the kitty keyboard protocol that asks for repeats and releases.
const EVENT_TYPES_FLAG: u16 = 2;

/// Something that a terminal says of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    /// The answer to the last of the queries.
    Attributes {
        sixel: bool,
    },
    KeyReleases(bool),
    /// Also made from the window's size in pixels, when a resize gives that.
    CellSize(PixelSize),
    SixelColours(u16),
    SixelLimit(PixelSize),
    TrueColour,
    /// It has dealt with everything up to a `CSI 5n`.
    Ready,
}

impl Reply {
    /// Reads what follows `ESC [` in a control sequence.
    pub(super) fn from_control_sequence(sequence: &str) -> Option<Self> {
        let (parameters, last) = sequence.split_at_checked(sequence.len().checked_sub(1)?)?;
        let private = parameters.strip_prefix('?');
        let number =
            |digits: &str| digits.parse().map_or(0, |number: u64| number.try_into().unwrap_or(u16::MAX));
        let numbers: Vec<u16> = private.unwrap_or(parameters).split(';').map(number).collect();
        Some(match (private.is_some(), &numbers[..], last) {
            (true, [_, features @ ..], "c") => {
                Self::Attributes { sixel: features.contains(&SIXEL_ATTRIBUTE) }
            }
            (true, [flags], "u") => Self::KeyReleases(flags & EVENT_TYPES_FLAG != 0),
            (true, &[1, 0, count @ (2..)], "S") => Self::SixelColours(count),
            (true, &[2, 0, width @ (1..), height @ (1..)], "S") => {
                Self::SixelLimit(PixelSize { width, height })
            }
            (false, &[6, height, width], "t") => Self::CellSize(PixelSize { width, height }),
            (false, [0], "n") => Self::Ready,
            _ => return None,
        })
    }

    /// Reads the report of the current colours, which the true-colour query has set to 1, 2, 3.
    pub(super) fn from_setting_report(report: &str) -> Option<Self> {
        report.replace(';', ":").contains(":1:2:3").then_some(Self::TrueColour)
    }
}
