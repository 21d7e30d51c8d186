//! BBC BASIC's five-byte reals.
