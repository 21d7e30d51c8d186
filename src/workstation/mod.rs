//! One program on one machine, with its console and debugger.
