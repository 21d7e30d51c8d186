//! The keyword help, the reference pages that are made from it, and the examples.

use std::fs;
use std::path::Path;
use std::time::Duration;

use super::Sample;
use crate::dialect::{DialectId, KeywordHelp, Listing};
use crate::workstation::{Outcome, Workstation, examples};

/// Set it to write the reference pages afresh.
const UPDATE: &str = "LINETEN_UPDATE_DOCS";

fn keywords(dialect: DialectId) -> Vec<KeywordHelp> {
    let mut keywords = dialect.dialect().keywords();
    keywords.sort_by_key(|help| help.name.to_uppercase());
    keywords
}

fn reference_page(dialect: DialectId) -> String {
    let entry = |help: KeywordHelp| {
        let indented = |text: &str| text.lines().map(|line| format!("    {line}\n")).collect::<String>();
        let summary = help.summary.replace('*', "\\*").replace('<', "\\<");
        format!("\n## `{}`\n\n{}\n{summary}\n\n{}", help.name, indented(help.syntax), indented(help.example))
    };
    let entries: String = keywords(dialect).into_iter().map(entry).collect();
    let title = dialect.title();
    format!(
        "# Keywords: {title}\n\nEach has its syntax, its meaning and an example, as F1 shows them. \
         `{UPDATE}=1 cargo test --lib help` makes this page.\n{entries}"
    )
}

#[test]
fn the_reference_pages_are_made_from_the_help() {
    for dialect in DialectId::ALL {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/keywords/{dialect}.md"));
        if std::env::var_os(UPDATE).is_some() {
            fs::write(&path, reference_page(dialect)).unwrap();
        }
        let is_current = fs::read_to_string(&path).is_ok_and(|page| page == reference_page(dialect));
        assert!(is_current, "the page for {dialect} is out of date: run this test with {UPDATE}=1");
    }
}

#[test]
fn every_keywords_example_runs_to_its_end() {
    let mut failures = Vec::new();
    for dialect in DialectId::ALL {
        for help in keywords(dialect) {
            let sample = Sample::new(help.name, dialect, help.example);
            let (_, outcome) = sample.run_for(Duration::from_secs(30));
            failures.extend(
                (outcome != Some(Outcome::Finished)).then(|| format!("{}: {outcome:?}", sample.name)),
            );
        }
    }
    assert_eq!(failures, [""; 0]);
}

#[test]
fn every_example_program_passes_the_check_and_starts_without_an_error() {
    for example in examples() {
        let sample = Sample::new(example.path, example.dialect, example.text);
        let faults = Workstation::check(example.dialect, &Listing::from_text(example.text), &sample.disk().1);
        assert_eq!(faults, [], "{}", example.path);
        let (_, outcome) = sample.run_for(Duration::from_millis(500));
        assert!(!matches!(outcome, Some(Outcome::Failed(_))), "{}: {outcome:?}", example.path);
    }
}
