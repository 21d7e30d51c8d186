//! The full-screen interface: events in, bytes out.

pub mod terminal;
pub mod theme;
