//! The help for every keyword, with an example that runs.

mod declarations;
mod devices;
mod functions;
mod language;

use crate::dialect::KeywordHelp;

const fn entry(
    name: &'static str,
    syntax: &'static str,
    summary: &'static str,
    example: &'static str,
) -> KeywordHelp {
    KeywordHelp { name, syntax, summary, example }
}

pub fn entries() -> impl Iterator<Item = &'static KeywordHelp> {
    [declarations::ENTRIES, devices::ENTRIES, functions::ENTRIES, language::ENTRIES].into_iter().flatten()
}
