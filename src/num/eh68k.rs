//! Enhanced 68k BASIC's 32-bit working values and four-byte floats.
