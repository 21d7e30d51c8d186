//! BBC BASIC II, with the Acorn Atom's or the BBC Micro's display.
