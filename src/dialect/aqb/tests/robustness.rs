use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::super::{Aqb, help};
use super::{Bench, output};
use crate::dialect::{Dialect, Interpreter, Listing};
use crate::machine::Disk;

/// Two examples of the help, joined, with a few words swapped for others or for extreme values.
fn garbled(random: &mut StdRng) -> String {
    const EXTREMES: [&str; 8] = ["-1", "0", "32767", "-32768", "2147483647", "1e18", "\"\"", "NULL"];
    let examples: Vec<_> = help::entries().map(|entry| entry.example).collect();
    let text = [(); 2].map(|()| examples[random.random_range(..examples.len())]).join("\n");
    let mut words: Vec<String> = Vec::new();
    for row in text.lines() {
        let parts = Aqb
            .highlight(row)
            .into_iter()
            .map(|part| row.chars().take(part.columns.end).skip(part.columns.start));
        words.extend(parts.map(String::from_iter).chain(["\n".to_owned()]));
    }
    for _ in 0..3 {
        let (place, other) = (random.random_range(..words.len()), random.random_range(..words.len()));
        if words[place].parse::<f64>().is_ok() {
            words[place] = EXTREMES[other % EXTREMES.len()].to_owned();
        } else if random.random_ratio(1, 4) {
            words.swap(place, other);
        }
    }
    words.join(" ")
}

#[test]
fn garbled_programs_are_refused_or_run() {
    let (mut random, mut bench, mut started) = (StdRng::seed_from_u64(5), Bench::new(""), 0);
    for _ in 0..300 {
        let interpreter: &mut dyn Interpreter = &mut *bench.interpreter;
        interpreter.set_listing(&mut bench.vm.core, Listing::from_text(&garbled(&mut random)));
        if let Ok(entry) = interpreter.start(&mut bench.vm.core) {
            bench.vm.start_at(entry);
            bench.vm.run(interpreter, bench.vm.operations() + 2_000_000);
            started += 1;
        }
    }
    assert!(started > 50, "only {started} ran");
}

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
