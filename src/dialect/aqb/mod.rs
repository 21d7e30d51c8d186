//! AQB, the Amiga's structured BASIC.
