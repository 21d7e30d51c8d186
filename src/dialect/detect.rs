//! Which dialect a listing is written in.

use super::{DialectId, Listing, Severity};
use crate::machine::Disk;

/// What a faulty line takes off a dialect's evidence.
const FAULT_WEIGHT: i64 = 25;

/// The dialect that a comment on the first line names, as in `REM lineten: bbc`.
pub fn declared_dialect(listing: &Listing) -> Option<DialectId> {
    let mut rows = listing.rows().filter(|row| !row.trim().is_empty());
    let first = rows.next()?;
    let second = rows.next().filter(|_| first.starts_with("#!"));
    [Some(first), second].into_iter().flatten().find_map(|row| {
        let row = row.to_ascii_lowercase();
        let (_, after) = row.split_once("lineten:")?;
        after.trim_start().split(|character: char| !character.is_ascii_alphanumeric()).next()?.parse().ok()
    })
}

/// The dialect that has the most evidence for it and finds the fewest faults. Ties go to `usual`.
pub fn guess_dialect(listing: &Listing, disk: &Disk, usual: DialectId) -> DialectId {
    let score = |id: DialectId| {
        let faults = id.dialect().check(listing, disk);
        let errors = faults.iter().filter(|fault| fault.severity == Severity::Error).count();
        i64::from(id.dialect().evidence(listing)) - FAULT_WEIGHT * errors as i64
    };
    let candidates = [usual].into_iter().chain(DialectId::ALL.into_iter().filter(|&id| id != usual));
    candidates.min_by_key(|&id| -score(id)).unwrap_or(usual)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_line_declares_a_dialect() {
        let declared = |text| declared_dialect(&Listing::from_text(text));
        assert_eq!(declared("10 REM lineten: BBC, a game"), Some(DialectId::Bbc));
        assert_eq!(declared("#!/usr/bin/env lineten\n' lineten:aqb"), Some(DialectId::Aqb));
        assert_eq!(declared("print 1\n' lineten: aqb"), None);
    }
}
