//! X16 BASIC's six-byte floats.
