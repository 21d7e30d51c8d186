//! Listings as people have them, and files that are past a limit.

pub mod support;

use std::fs::{self, File};

use support::shell::{command, finish, folder_with, lineten, succeed};

const DIALECTS: [&str; 6] = ["x16", "eh6502", "eh68k", "bbc", "atom", "aqb"];

const CLEAN: &str = "10 A$=\"£5\"\n20 PRINT A$\n30 PRINT 7-2\n";

fn run(dialect: &str, program: impl AsRef<[u8]>) -> (i32, String) {
    lineten(folder_with(program).path(), &format!("run --dialect {dialect} main.bas"))
}

fn untidy_forms() -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{CLEAN}");
    let texts = [
        ("CR", CLEAN.replace('\n', "\r")),
        ("CR LF", CLEAN.replace('\n', "\r\n")),
        ("LF CR", CLEAN.replace('\n', "\n\r")),
        ("no final line end", CLEAN.trim_end().to_owned()),
        ("Ctrl-Z", format!("{CLEAN}\x1A")),
        ("padding", format!("{CLEAN}\0\0\0\0")),
        ("blank lines", CLEAN.replace('\n', "\n \n\n")),
        ("tabs", CLEAN.replace(' ', "\t")),
        ("indented", format!("  {}", CLEAN.replace('\n', "\n\t"))),
        ("out of order", CLEAN.lines().rev().flat_map(|line| [line, "\n"]).collect()),
        ("non-breaking spaces", CLEAN.replace(' ', "\u{A0}")),
        ("#!", format!("#!/usr/bin/env lineten\n{CLEAN}")),
        ("RUN", format!("{CLEAN}RUN\n")),
        ("typeset", CLEAN.replacen('"', "\u{201C}", 1).replace('"', "\u{201D}").replace('-', "\u{2013}")),
        ("byte-order mark", marked.clone()),
    ];
    let encoded = [
        ("Latin-1", CLEAN.chars().map(|character| character as u8).collect()),
        ("UTF-16", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("big-endian UTF-16", CLEAN.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ];
    texts.into_iter().map(|(name, text)| (name, text.into_bytes())).chain(encoded).collect()
}

#[test]
fn an_untidy_file_runs_checks_and_loads_as_a_clean_one_does() {
    for dialect in DIALECTS {
        let results = |program: &[u8]| {
            let folder = folder_with(program);
            let [ran, checked] = ["run", "check"]
                .map(|verb| lineten(folder.path(), &format!("{verb} --dialect {dialect} main.bas")));
            fs::write(folder.path().join("keys"), "LOAD \"main.bas\"\nRUN\n").unwrap();
            let mut console = command(folder.path(), &format!("console --dialect {dialect}"));
            let typed = finish(console.stdin(File::open(folder.path().join("keys")).unwrap())).1;
            (ran, checked, typed.rsplit_once("RUN").unwrap().1.to_owned())
        };
        let expected = results(CLEAN.as_bytes());
        // The Atom has no pound sign, and shows a block for that code.
        let price = if dialect == "atom" { "\u{1FB2D}5" } else { "£5" };
        assert!(expected.0.1.starts_with(price) && expected.2.contains(price), "{dialect}: {expected:?}");
        for (form, bytes) in untidy_forms() {
            assert_eq!(results(&bytes), expected, "{dialect}, {form}");
        }
    }
}

#[test]
fn a_title_a_wrapped_line_or_lower_case_either_works_or_is_explained() {
    let mishaps = [
        ("THE GREAT GAME\n10 PRINT \"DONE\"\n20 END\n", "title"),
        ("10 A=1\n20 PRINT \"A LINE THAT IS\nTOO LONG TO FIT, DONE\"\n30 END\n", "wrapped"),
        ("10 print \"DONE\"\n", "capital"),
    ];
    for dialect in DIALECTS {
        for (program, cause) in mishaps {
            let (status, printed) = run(dialect, program);
            let is_explained = status == 1 && printed.contains(cause) && printed.contains("main.bas:");
            assert!(is_explained || status == 0 && printed.contains("DONE"), "{dialect}, {cause}: {printed}");
        }
    }
}

#[test]
fn a_name_may_have_spaces_and_accents() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("jeu d'été.bas"), "print \"oui\"").unwrap();
    assert_eq!(finish(command(folder.path(), "run").arg("jeu d'été.bas")), (0, "oui\n".to_owned()));
}

#[test]
fn what_is_no_program_or_too_large_is_refused_in_plain_words() {
    let files = [
        (Vec::new(), "empty"),
        (b"\x89PNG\r\n\x1A\n".to_vec(), "PNG image"),
        (vec![b'A'; 9 << 20], "8 MB"),
        (b"REM\n".repeat(70_000), "65535 lines"),
        (vec![b'A'; 40_000], "line 1 is longer"),
    ];
    for (bytes, cause) in files {
        let (status, printed) = run("x16", bytes);
        assert!(status == 2 && printed.contains(cause), "{cause}: {printed}");
    }
    let folder = tempfile::tempdir().unwrap();
    assert!(lineten(folder.path(), "run .").1.contains("folder"));
    assert!(lineten(folder.path(), "run absent.bas").1.contains("no such file"));
}

#[test]
fn nesting_recursion_and_sizes_past_the_limits_are_errors() {
    let programs = [
        format!("10 PRINT {}1{}", "(".repeat(9000), ")".repeat(9000)),
        format!("10 A=1:PRINT A{}", "+A".repeat(9000)),
        format!("10 PRINT {}1{}", "ABS(".repeat(6000), ")".repeat(6000)),
        "10 GOSUB 10".to_owned(),
        "10 DIM A(8000,8000)".to_owned(),
        "10 A$=\"X\"\n20 A$=A$+A$:GOTO 20".to_owned(),
    ];
    for dialect in DIALECTS {
        for program in &programs {
            let (status, printed) = run(dialect, program);
            assert!(
                status == 1 && !printed.contains("panicked"),
                "{dialect}, {program:.30}: {status} {printed:.200}"
            );
        }
    }
}

#[test]
fn check_copes_with_a_fault_on_each_of_very_many_lines() {
    let folder = folder_with(format!("10 END\n{}", ")\n".repeat(30_000)));
    let (status, printed) = lineten(folder.path(), "check --dialect eh68k main.bas");
    assert!(status == 1 && printed.starts_with("main.bas:2:"));
}

#[test]
fn a_guess_that_leads_to_an_error_is_owned_up_to() {
    let folder = folder_with("10 MODE 7:PROCmissing\n");
    assert!(lineten(folder.path(), "run main.bas").1.contains("read as bbc, which is a guess"));
    assert_eq!(
        succeed(folder_with("10 REM lineten: eh68k\n20 PRINT 3^2").path(), "run main.bas"),
        " 9.000001\n"
    );
}

#[test]
fn check_names_the_file_line_and_column_of_each_fault() {
    let (status, printed) =
        lineten(folder_with("print 1\nprint (2\nprint 3+").path(), "check --dialect x16 main.bas");
    let places: Vec<_> = printed.lines().map(|line| line.split(": ").next().unwrap()).collect();
    assert_eq!((status, places), (1, vec!["main.bas:2:9", "main.bas:3:9"]));
}
