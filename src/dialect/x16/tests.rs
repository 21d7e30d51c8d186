//! Whole programs on a bare VM.

use std::time::Duration;

use super::keyword::{Keyword, Mnemonic};
use super::{System, X16};
use crate::dialect::{Dialect, Interpreter, Listing};
use crate::machine::{Disk, Key};
use crate::vm::{Runtime, Stop, Vm, Watch};

const SLICE: u64 = 2000;

struct Bench {
    vm: Vm,
    system: System,
    _folder: tempfile::TempDir,
}

impl Bench {
    /// `None` if the text cannot be tokenised.
    fn start(text: &str) -> Option<Self> {
        let folder = tempfile::tempdir().unwrap();
        let (mut vm, mut system) = System::power_on(Disk::new(folder.path().to_owned()));
        system.set_listing(&mut vm.core, Listing::from_text(text));
        let entry = system.start(&mut vm.core).ok()?;
        vm.start_at(entry);
        Some(Self { vm, system, _folder: folder })
    }

    /// Runs at most so many slices, each taking a millisecond of machine time.
    fn run(&mut self, slices: u32) -> Stop {
        for _ in 0..slices {
            let stop = self.vm.run(&mut self.system, self.vm.operations() + SLICE);
            self.vm.core.machine.advance(Duration::from_millis(1));
            let broken = self.system.tick(&mut self.vm.core).err();
            let stop = broken.and_then(|fault| self.vm.raise(&mut self.system, fault)).unwrap_or(stop);
            if matches!(stop, Stop::End | Stop::Error(_)) {
                return stop;
            }
        }
        Stop::Budget
    }

    fn letter(&self, letter: u8) -> i32 {
        self.vm.core.int(self.system.names.letter(letter))
    }
}

fn faults(text: &str) -> Vec<String> {
    let faults = X16.check(&Listing::from_text(text), &Disk::new("no-such-folder".into()));
    let describe = |fault: super::Diagnostic| {
        let at = fault.position.unwrap();
        format!("{}:{} {}: {}", at.row + 1, at.column + 1, fault.message, fault.hint.unwrap_or_default())
    };
    faults.into_iter().map(describe).collect()
}

#[test]
fn every_example_in_the_help_passes_the_check() {
    for help in X16.keywords() {
        assert_eq!(faults(help.example), [""; 0], "{}", help.name);
    }
}

#[test]
fn check_names_the_place_and_the_cause() {
    for (text, expected) in [
        ("printa", "1:1 Syntax Error: `printa` is one name"),
        ("a=1:time=2", "1:5 Syntax Error: `time` is a reserved word"),
        ("a=1+2.5", "1:3 Type Mismatch: this is a float"),
        ("print rnd(6)", "1:7 Cannot create variable: this BASIC has `random(n)`"),
        ("if a\nprint", "1:1 Structures nested wrong: this `if` has no `then`"),
        ("goto 5", "1:6 Line Number not found"),
        ("defproc go(n):endproc\nproc go()", "2:1 Parameters do not match: `go` takes 1"),
        ("defproc go():endproc\ngo()", "2:1 Syntax Error: a procedure is called with `proc`"),
        ("print \"open", "1:7 Cannot tokenise line: this string has no closing quote"),
    ] {
        let faults = faults(text);
        assert!(faults.len() == 1 && faults[0].starts_with(expected), "{text}: {faults:?}");
    }
}

#[test]
fn escape_breaks_unless_the_program_has_said_no() {
    for (setting, breaks) in [("true", true), ("false", false)] {
        let mut bench = Bench::start(&format!("break {setting}:repeat:until false")).unwrap();
        bench.run(1);
        bench.vm.core.machine.keyboard.press(Key::Escape);
        assert_eq!(matches!(bench.run(2), Stop::Error(_)), breaks);
    }
}

#[test]
fn each_joystick_follows_its_own_keys() {
    let mut bench =
        Bench::start("a=joy.x():b=joy.y(0):c=joy.y(1):d=joy.b(0):e=joy.b(0,2):f=joy.y(2)").unwrap();
    [Key::Left, Key::Char('s'), Key::Enter]
        .into_iter()
        .for_each(|key| bench.vm.core.machine.keyboard.press(key));
    bench.run(1);
    assert_eq!(b"abcdef".map(|letter| bench.letter(letter)), [-1, 0, 1, -1, 0, 0]);
}

#[test]
fn statements_cost_about_what_they_did_on_the_original() {
    for (statement, original) in [
        ("a=b", 810),
        ("count=count+1", 2090),
        ("a=b/c", 5130),
        ("v(3)=v(4)", 2420),
        ("t$=s$+\"x\"", 2610),
        ("sprite 1 to c,c", 1670),
        ("print b", 23_000),
        ("rect 0,0 to 99,99", 179_000),
    ] {
        let Bench { mut vm, mut system, .. } =
            Bench::start(&format!("b=12345:c=67:dim v(4):mode 3\n{statement}")).unwrap();
        vm.watch(&Watch::Rows([1].into()));
        assert_eq!(vm.run(&mut system, u64::MAX), Stop::Statement);
        vm.core.take_cycles();
        let own = u64::from(vm.statement().unwrap().cycles);
        assert_eq!(vm.run(&mut system, u64::MAX), Stop::End);
        assert!((own + vm.core.take_cycles()).abs_diff(original) < original / 10, "{statement}");
    }
}

#[test]
fn deep_nesting_is_refused_before_it_overflows_the_stack() {
    for opener in ["(", "-", "abs(", "min(1,", "a(", "@!", "a+"] {
        let stop = Bench::start(&format!("print {}1", opener.repeat(3000))).unwrap().run(10);
        assert!(matches!(stop, Stop::Error(failure) if failure.error.message == "Expression too complex"));
    }
}

/// Random statements, most of them nearly right, must come to an end or an error and never panic. One
/// that `check` passes must not stop with a fault of syntax.
#[test]
fn check_finds_every_syntax_error_that_a_run_meets() {
    let values =
        ["a", "b$", "c#", "v(1)", "0", "1", "255", "-1", "&7fffffff", "1.5", "\"s\"", "val(\"2\")", "1010"];
    let keywords = Keyword::all().filter(|&keyword| keyword != Keyword::Hex).map(Keyword::spelling);
    let words: Vec<_> = keywords.chain(Mnemonic::all().step_by(5).map(Mnemonic::spelling)).collect();
    let mut state = 7_u32;
    let mut pick = |choices: &[&'static str]| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        choices[(state >> 16) as usize % choices.len()]
    };
    for _ in 0..1500 {
        let links = [",", ",", ")", ":", "=", "to", "", pick(&words)];
        let row = [(); 2]
            .map(|()| [pick(&words), pick(&values), pick(&links), pick(&values), pick(&links)].join(" "));
        let text = format!(
            "dim v(3):{}\n{}{}",
            pick(&["mode 3", "for i=1 to 2"]),
            pick(&["", "print "]),
            row.join("\n")
        );
        if let Some(Stop::Error(failure)) = Bench::start(&text).map(|mut bench| bench.run(20)) {
            let is_syntax =
                ["Syntax", "Missing", "Feature"].iter().any(|start| failure.error.message.starts_with(start));
            assert!(!is_syntax || !faults(&text).is_empty(), "{text}");
        }
    }
}
