//! Motorola Fast Floating Point, which is AQB's SINGLE.
