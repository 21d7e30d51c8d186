//! The help for each keyword.

use crate::dialect::KeywordHelp;

pub fn keywords() -> Vec<KeywordHelp> {
    KeywordHelp::entries(include_str!("help.txt")).collect()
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
