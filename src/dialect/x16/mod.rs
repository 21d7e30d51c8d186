//! BASIC for the Commander X16.
