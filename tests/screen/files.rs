//! No edit is ever lost.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::desk::*;

const OLD: &str = "10 REM old\n";

fn with_an_edit() -> (Home, Desk) {
    let home = Home::with(&[("a.bas", OLD), ("b.bas", "10 REM other\n")]);
    let mut desk = home.edit();
    desk.press(&[END, " and new"], "old and new");
    (home, desk)
}

fn has_draft(folder: &std::path::Path, text: &str) -> bool {
    folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).any(|path| {
        let holds = || fs::read_to_string(&path).is_ok_and(|content| content.contains(text));
        has_draft(&path, text) || path.extension().is_some_and(|end| end == "toml") && holds()
    })
}

#[test]
fn quitting_and_opening_ask_first() {
    let (home, mut desk) = with_an_edit();
    desk.press(&[QUIT], "a.bas has unsaved changes");
    desk.send("c");
    desk.wait_until_gone("unsaved changes");
    desk.press(&[OPEN, "b.bas\r"], "a.bas has unsaved changes");
    desk.press(&["s"], "10 REM other");
    assert_eq!(home.read("a.bas"), "10 REM old and new\n");
    desk.quit(&["unwanted", QUIT, "d"]);
    assert_eq!(home.read("b.bas"), "10 REM other\n");
    assert!(!has_draft(&home.path(""), "unwanted"));
}

#[test]
fn new_and_load_take_the_files_name_along_and_can_be_undone() {
    let (home, mut desk) = with_an_edit();
    desk.press(&[F6, "NEW\r"], "Editor  untitled");
    desk.press(&[UNDO], "a.bas ● modified");
    desk.press(&["LOAD \"b.bas\"\r"], "Editor  b.bas");
    desk.press(&[UNDO, SAVE], "Saved a.bas");
    assert_eq!(home.read("a.bas"), "10 REM old and new\n");
}

#[test]
fn unsaved_text_is_offered_after_a_kill() {
    let (home, mut desk) = with_an_edit();
    desk.wait_until("the recovery copy", |_| has_draft(&home.path(""), "old and new"));
    desk.signal("KILL");
    desk.wait_for_exit();
    let mut desk = home.edit();
    desk.wait_for("Unsaved text of a.bas");
    desk.quit(&["\r", SAVE, QUIT]);
    assert_eq!(home.read("a.bas"), "10 REM old and new\n");
    assert!(!has_draft(&home.path(""), "old and new"));
}

#[test]
fn the_process_ends_with_its_terminal_and_the_text_is_offered_even_with_no_file_named() {
    let (home, mut desk) = with_an_edit();
    desk.hang_up();
    desk.wait_for_exit();
    let mut desk = home.start(&[]);
    desk.press(&["r"], "10 REM old and new");
    desk.wait_for(" bbc ");
}

#[test]
fn a_change_from_outside_is_not_overwritten_unasked() {
    let (home, mut desk) = with_an_edit();
    home.write("a.bas", "10 REM theirs\n");
    desk.press(&[SAVE], "Changed on disk");
    desk.send("\r");
    desk.wait_until_gone("Changed on disk");
    assert_eq!(home.read("a.bas"), "10 REM theirs\n");
    desk.press(&[SAVE, "o"], "Saved a.bas");
    assert_eq!(home.read("a.bas"), "10 REM old and new\n");
}

#[test]
fn a_change_from_outside_is_taken_up_when_there_is_no_edit_to_lose() {
    let home = Home::with(&[("a.bas", OLD)]);
    let mut desk = home.edit();
    home.write("a.bas", "10 REM theirs\n");
    desk.press(&[RIGHT], "10 REM theirs");
}

#[test]
fn a_failed_save_keeps_the_old_file_and_the_edit() {
    let (home, mut desk) = with_an_edit();
    fs::set_permissions(home.path("a.bas"), fs::Permissions::from_mode(0o444)).unwrap();
    desk.press(&[QUIT, "s"], "Cannot save a.bas: it is read-only");
    assert_eq!(home.read("a.bas"), OLD);
    desk.press(&["\x1bs", "b.bas\r"], "b.bas exists already");
    desk.press(&["a", "c.bas\r"], "Saved c.bas");
    assert_eq!(home.read("c.bas"), "10 REM old and new\n");
}

#[test]
fn encoding_line_ends_permissions_and_links_survive_a_save() {
    let home = Home::with(&[]);
    home.write("real.bas", b"10 REM \xA3\r\n20 END\r\n");
    fs::set_permissions(home.path("real.bas"), fs::Permissions::from_mode(0o750)).unwrap();
    symlink("real.bas", home.path("a.bas")).unwrap();
    home.edit().quit(&[END, "é\rCLS", SAVE, QUIT]);
    assert_eq!(fs::read(home.path("real.bas")).unwrap(), b"10 REM \xA3\xE9\r\n15 CLS\r\n20 END\r\n");
    assert_eq!(home.path("real.bas").metadata().unwrap().permissions().mode() & 0o777, 0o750);
    assert!(home.path("a.bas").is_symlink());
}
