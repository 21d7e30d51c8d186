//! The server's log: one line an event, on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use crate::workstation::stream::printable;

/// A client chooses some of what is logged, so a line has an end.
const LONGEST_LINE: usize = 400;

pub fn log(event: impl Display) {
    let event: String = printable(&event.to_string()).chars().take(LONGEST_LINE).collect();
    let line = format!("{:.0} {event}\n", jiff::Timestamp::now());
    // A log that has gone is no reason to stop serving.
    let _ = io::stderr().write_all(line.as_bytes());
}
