use super::super::Aqb;
use super::output;
use crate::dialect::{Dialect, Listing};
use crate::machine::Disk;

#[test]
fn deep_nesting_is_refused_and_long_sums_are_not() {
    let disk = Disk::new("no-such-folder".into());
    for opening in ["(", "-", "NOT ", "ABS(", "*", "1+"] {
        let faults = Aqb.check(&Listing::from_text(&format!("PRINT {}x", opening.repeat(5000))), &disk);
        assert!(faults[0].message.contains("too deep"), "{opening}: {faults:?}");
    }
    assert_eq!(output(&format!("x = 1: PRINT {}x", "x+".repeat(299))), " 300\n");
    assert_eq!(output(&format!("x = 1: PRINT {}x{}", "ABS(".repeat(90), ")".repeat(90))), " 1\n");
}

#[test]
fn wild_pointers_reach_only_the_machine() {
    let program = "DIM s AS STRING = CAST(ANY PTR, &H7FFFFFFF), p AS CArray PTR = CAST(ANY PTR, -2), a(3)
        _MEMSET CAST(ANY PTR, &H1FFF00), 65, -1: PRINT LEN(s + s)
        _MEMSET @a, 255, 60: ERASE a: PRINT p->Count";
    assert_eq!(output(program), " 0\n*** unhandled runtime error code:  5\n");
}
