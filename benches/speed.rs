//! How fast programs run: against a peer, across the dialects, and in the full screen.
//!
//! Run it with `cargo bench --bench speed -- PATH/TO/sbrandy`. The contenders take turns, and each
//! one's least CPU time counts. Without a peer, only the other two comparisons are made.

pub mod measure;
#[path = "../tests/support/mod.rs"]
pub mod support;

use std::collections::BTreeMap;
use std::process::Command;
use std::time::Duration;

use measure::{Program, milliseconds};
use support::pty::{self, Pty};

const ROUNDS: usize = 5;

const OTHER_DIALECTS: [&str; 4] = ["x16", "eh6502", "eh68k", "aqb"];

fn checked(command: &mut Command, program: &Program) -> Duration {
    let finished = measure::run(command.arg(&program.path));
    let printed = finished.output.split_whitespace().next();
    assert_eq!(printed, Some(&*program.value), "{command:?} printed the wrong value");
    finished.cpu
}

fn in_run(dialect: &str, program: &Program) -> Duration {
    checked(Command::new(support::binary()).args(["run", "--dialect", dialect]), program)
}

/// From F5 until the value is on the screen, with the debugger's history being kept.
fn in_full_screen(program: &Program) -> Duration {
    let home = tempfile::tempdir().unwrap();
    let arguments = ["--dialect", "bbc", program.path.to_str().unwrap()];
    let mut screen = Pty::spawn(pty::command(home.path(), &arguments), 120, 40);
    screen.wait_for("REM");
    let before = measure::cpu_so_far(screen.process_id());
    screen.send("\x1b[15~");
    screen.wait_for(&format!("  {}", program.value));
    measure::cpu_so_far(screen.process_id()) - before
}

fn main() {
    let peer = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let programs = measure::programs("bbc");
    let mut least = BTreeMap::<(&str, String), Duration>::new();
    let mut note = |contender, program: &Program, time: Duration| {
        least
            .entry((contender, program.name.clone()))
            .and_modify(|least| *least = time.min(*least))
            .or_insert(time);
    };
    for _ in 0..ROUNDS {
        for program in &programs {
            if let Some(peer) = &peer {
                note("peer", program, checked(Command::new(peer).arg("-quit"), program));
            }
            note("bbc", program, in_run("bbc", program));
            note("screen", program, in_full_screen(program));
        }
        for dialect in OTHER_DIALECTS {
            measure::programs(dialect)
                .iter()
                .for_each(|program| note(dialect, program, in_run(dialect, program)));
        }
    }

    println!("`bbc` in ms; how many times faster it is than the peer; the full screen's speed as a share of");
    println!("`run`'s; and each other dialect's time as a multiple of `bbc`'s\n");
    print_row("program", ["bbc", "peer", "screen"].into_iter().chain(OTHER_DIALECTS).map(str::to_owned));
    let mut logarithms = Vec::new();
    for Program { name, .. } in &programs {
        let own = least[&("bbc", name.clone())];
        let ratio = |contender| Some(least.get(&(contender, name.clone()))?.div_duration_f64(own));
        let times = |contender| ratio(contender).map_or("-".to_owned(), |ratio| format!("{ratio:.2}x"));
        let share = format!("{:.0}%", 100.0 / ratio("screen").unwrap());
        logarithms.extend(ratio("peer").map(f64::ln));
        let first = [format!("{:.0}", milliseconds(own)), times("peer"), share];
        print_row(name, first.into_iter().chain(OTHER_DIALECTS.map(times)));
    }
    if !logarithms.is_empty() {
        let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
        println!("\n{mean:.2} times faster than the peer, as the geometric mean");
    }
}

fn print_row(name: &str, cells: impl Iterator<Item = String>) {
    println!("{name:8}{}", cells.map(|cell| format!("{cell:>9}")).collect::<String>());
}
