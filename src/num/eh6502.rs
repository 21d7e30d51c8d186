//! Enhanced 6502 BASIC's four-byte floats and their guard byte.
