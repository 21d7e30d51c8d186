//! Programs that go too deep or point anywhere.

use super::{Aqb, output};
use crate::dialect::bench::check;

#[test]
fn deep_nesting_is_refused_and_long_sums_are_not() {
    for opening in ["(", "-", "NOT ", "ABS(", "*", "1+"] {
        let faults = check(&Aqb, &format!("PRINT {}x", opening.repeat(5000)));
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
    assert_eq!(output(program), " 0\n!*** unhandled runtime error code:  5");
}
