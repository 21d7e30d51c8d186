//! The help for each keyword.

use crate::dialect::KeywordHelp;

pub fn keywords() -> Vec<KeywordHelp> {
    KeywordHelp::entries(include_str!("help.txt")).collect()
}

#[cfg(test)]
mod tests {
    use crate::dialect::aqb::library;

    #[test]
    fn every_built_in_has_help() {
        let help = super::keywords();
        for name in library::all().map(|built_in| built_in.kind_and_name().1) {
            assert!(name.starts_with('_') || help.iter().any(|entry| entry.name == name), "{name}");
        }
    }
}
