//! What is known of a terminal, and the bytes that go to it and come from it.
//!
//! Nothing here touches the process's own terminal, so the same code serves an SSH channel. A session
//! writes [`Modes::enter`] and [`Capabilities::queries`], passes what it reads through a [`Splitter`],
//! gives each [`Reply`] to [`Capabilities::learn`], draws with a [`Painter`] and ends with [`Modes::leave`].

mod capabilities;
mod colour;
mod modes;
mod pacing;
mod painter;
mod reply;
mod splitter;

pub use capabilities::{Capabilities, LAST_QUERY, PixelSize};
pub use colour::{ColourDepth, Pen, contrasting, distance, legible};
pub use modes::Modes;
pub use pacing::Pacer;
pub use painter::{Painter, move_to, push_decimal, write_lines};
pub use reply::Reply;
pub use splitter::{Input, Splitter};
