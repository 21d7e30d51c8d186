//! The help for each keyword.

use crate::dialect::KeywordHelp;

/// Paragraphs of a name, its syntax, a summary and then an example's lines.
const ENTRIES: &str = include_str!("help.txt");

pub fn keywords() -> Vec<KeywordHelp> {
    let parse = |entry: &'static str| {
        let mut parts = entry.splitn(4, '\n');
        Some(KeywordHelp {
            name: parts.next()?,
            syntax: parts.next()?,
            summary: parts.next()?,
            example: parts.next()?,
        })
    };
    ENTRIES.split("\n\n").filter_map(parse).collect()
}

#[cfg(test)]
mod tests {
    use crate::dialect::bbc::text::token::KEYWORDS;

    #[test]
    fn every_keyword_has_help() {
        let help = super::keywords();
        for keyword in KEYWORDS {
            let name = keyword.spelling.trim_end_matches('(');
            assert!(help.iter().any(|entry| entry.name == name), "{name}");
        }
    }
}
