//! Finding a listing's dialect without being told.

use std::time::Duration;

use super::{Sample, samples};
use crate::dialect::{DialectId, Listing, declared_dialect, guess_dialect};
use crate::workstation::examples;

const LONG_ENOUGH: usize = 20;

/// Another dialect is as good as the right one if it prints the same.
fn is_guessed_well(sample: &Sample) -> bool {
    let dialect = guess_dialect(&Listing::from_text(&sample.text), &sample.disk().1, DialectId::default());
    let output = |sample: &Sample| sample.run_for(Duration::from_secs(5)).0;
    dialect == sample.dialect || output(&Sample { dialect, ..sample.clone() }) == output(sample)
}

#[test]
fn nineteen_in_twenty_long_programs_are_guessed_well() {
    let all = DialectId::ALL.into_iter().flat_map(samples);
    let long: Vec<_> = all.filter(|sample| sample.text.lines().count() > LONG_ENOUGH).collect();
    let missed: Vec<_> =
        long.iter().filter(|sample| !is_guessed_well(sample)).map(|sample| &sample.name).collect();
    println!("{} of {} missed: {missed:?}", missed.len(), long.len());
    assert!(missed.len() * 20 <= long.len());
}

#[test]
fn every_example_names_its_dialect() {
    for example in examples() {
        assert_eq!(
            declared_dialect(&Listing::from_text(example.text)),
            Some(example.dialect),
            "{}",
            example.path
        );
    }
}
