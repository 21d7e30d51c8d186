//! The help for each keyword.

use super::keyword::Mnemonic;
use crate::dialect::KeywordHelp;

/// Entries are set apart by a blank line. Each has a line of name, a line of syntax, a line of summary
/// and then the lines of its example.
const ENTRIES: &str = include_str!("help.txt");

/// The entry that stands for every mnemonic.
const ASSEMBLER: &str = "lda";

pub fn keywords() -> Vec<KeywordHelp> {
    let mut entries: Vec<_> = ENTRIES.split("\n\n").filter_map(entry).collect();
    let assembler = entries.iter().find(|entry| entry.name == ASSEMBLER).copied();
    let names = Mnemonic::all().filter(|&mnemonic| mnemonic != Mnemonic::AND).map(Mnemonic::spelling);
    entries.extend(
        names.filter(|&name| name != ASSEMBLER).filter_map(|name| Some(KeywordHelp { name, ..assembler? })),
    );
    entries.sort_by_key(|entry| entry.name);
    entries
}

fn entry(text: &'static str) -> Option<KeywordHelp> {
    let mut parts = text.trim_end().splitn(4, '\n');
    Some(KeywordHelp {
        name: parts.next()?,
        syntax: parts.next()?,
        summary: parts.next()?,
        example: parts.next()?,
    })
}

#[cfg(test)]
mod tests {
    use super::super::keyword::Keyword;
    use super::*;

    #[test]
    fn every_word_has_an_example_that_uses_it() {
        let entries = keywords();
        for name in Keyword::all().filter(|keyword| keyword.is_word()).map(Keyword::name) {
            let entry = entries.iter().find(|entry| entry.name == name);
            assert!(entry.is_some_and(|entry| entry.example.contains(name)), "{name}");
        }
    }
}
