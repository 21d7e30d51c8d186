//! The example programs, which are built into the binary.

use crate::dialect::DialectId;

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// A program from `examples/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    /// Such as `x16/starfall.bas`.
    pub path: &'static str,
    pub dialect: DialectId,
    pub text: &'static str,
}

/// Every example, in order of path.
pub fn examples() -> impl Iterator<Item = Example> {
    FILES.iter().filter_map(|&(path, text)| {
        Some(Example { path, dialect: path.split('/').next()?.parse().ok()?, text })
    })
}
