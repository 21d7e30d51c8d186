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

impl Example {
    /// The first sentence of the comment that follows the line naming the dialect.
    pub fn summary(&self) -> String {
        let comment = |row: &'static str| {
            let row = row.trim_start_matches(|it: char| it.is_ascii_digit() || it == ' ');
            ["'", "REM", "rem"].iter().find_map(|opening| row.strip_prefix(opening)).map(str::trim)
        };
        let text = self.text.lines().skip(1).map_while(comment).collect::<Vec<_>>().join(" ");
        let is_title = |sentence: &&str| !sentence.contains(char::is_lowercase);
        text.split(". ").find(|sentence| !is_title(sentence)).unwrap_or_default().trim_end_matches('.').into()
    }
}

/// Every example, in order of path.
pub fn examples() -> impl Iterator<Item = Example> {
    FILES.iter().filter_map(|&(path, text)| {
        Some(Example { path, dialect: path.split('/').next()?.parse().ok()?, text })
    })
}
