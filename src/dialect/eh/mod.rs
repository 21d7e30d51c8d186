//! Enhanced BASIC, for the 6502 and for the 68000.
