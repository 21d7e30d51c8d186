//! The help for each keyword.

use super::keyword::Mnemonic;
use crate::dialect::KeywordHelp;

const ENTRIES: &str = include_str!("help.txt");

/// The entry that stands for every mnemonic.
const ASSEMBLER: &str = "lda";

pub fn keywords() -> Vec<KeywordHelp> {
    let mut entries: Vec<_> = KeywordHelp::entries(ENTRIES).collect();
    let assembler = entries.iter().find(|entry| entry.name == ASSEMBLER).copied();
    let names = Mnemonic::all().filter(|&mnemonic| mnemonic != Mnemonic::AND).map(Mnemonic::spelling);
    entries.extend(
        names.filter(|&name| name != ASSEMBLER).filter_map(|name| Some(KeywordHelp { name, ..assembler? })),
    );
    entries.sort_by_key(|entry| entry.name);
    entries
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
