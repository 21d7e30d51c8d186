//! Hints about how a listing was copied, which hold in every dialect.

use crate::dialect::listing::leading_number;
use crate::dialect::{Diagnostic, Listing};

/// Replaces a fault's hint if the shape of the listing shows a likelier cause.
pub fn advise(mut fault: Diagnostic, listing: &Listing) -> Diagnostic {
    if let Some(position) = fault.position.filter(|_| fault.module.is_none()) {
        fault.hint = stray_row(listing, position.row).or(fault.hint);
    }
    fault
}

/// Finds a title or a wrapped line: a row with no number, at or just after `row`, among numbered ones.
fn stray_row(listing: &Listing, row: usize) -> Option<String> {
    let is_stray = |index: usize| {
        listing.row(index).map(str::trim).is_some_and(|text| {
            !(text.is_empty() || text.starts_with([';', '\'']) || text.eq_ignore_ascii_case("run"))
                && leading_number(text).is_none()
        })
    };
    let stray = [row, row + 1].into_iter().find(|&index| is_stray(index))?;
    let numbered =
        |rows: &mut dyn Iterator<Item = &str>| rows.filter(|row| leading_number(row).is_some()).count();
    let (before, after) =
        (numbered(&mut listing.rows().take(stray)), numbered(&mut listing.rows().skip(stray)));
    let unnumbered = (0..listing.rows().len()).filter(|&index| is_stray(index)).count();
    if before + after < unnumbered {
        return None;
    }
    let line = stray + 1;
    Some(if before == 0 {
        format!("line {line} of the file has no line number: if it is a title, delete it or make it a REM")
    } else {
        format!(
            "line {line} of the file has no line number: if it is the wrapped end of the line above, join the two"
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titles_and_wrapped_lines_are_told_from_unnumbered_programs() {
        let hint = |text, row| stray_row(&Listing::from_text(text), row).unwrap_or_default();
        assert!(hint("HANGMAN\n10 PRINT\n20 END", 0).contains("title"));
        assert!(hint("10 PRINT \"A LONG\nLINE\"\n20 END", 0).contains("line 2 of the file"));
        assert_eq!(hint("print 1\nprint 2\n100 end", 0), "");
    }
}
