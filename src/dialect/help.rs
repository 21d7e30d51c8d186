//! Keyword help, and the format of each dialect's `help.txt`.

/// The help for one keyword, which F1, completion and the manual's reference share.
#[derive(Clone, Copy, Debug)]
pub struct KeywordHelp {
    /// As it is typed, without a bracket: `LEFT$`, `SELECT CASE`.
    pub name: &'static str,
    pub syntax: &'static str,
    pub summary: &'static str,
    /// A whole program, which runs to its end without input or error.
    pub example: &'static str,
}

impl KeywordHelp {
    /// Reads entries that are set apart by a blank line. Each has a line of name, a line of syntax, a
    /// line of summary and then the lines of its example.
    pub(super) fn entries(text: &'static str) -> impl Iterator<Item = Self> {
        text.split("\n\n").filter_map(|entry| {
            let mut parts = entry.trim_end().splitn(4, '\n');
            Some(Self {
                name: parts.next()?,
                syntax: parts.next()?,
                summary: parts.next()?,
                example: parts.next()?,
            })
        })
    }
}
