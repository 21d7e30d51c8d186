//! Running programs from the editor and the console.

use crate::desk::*;

#[test]
fn a_program_is_typed_run_answered_broken_and_saved() {
    let home = Home::with(&[]);
    let mut desk = home.start(&[]);
    desk.press(&["10 input n\r", "20 print \"twice \";n*2\r", "30 goto 30\r"], "● modified");
    desk.press(&["run\r"], "Running");
    desk.send("21\r");
    desk.wait_for_words("twice 42");
    desk.press(&[BREAK], "Stopped");
    desk.press(&[SAVE, "twice.bas\r"], "Saved twice.bas");
    desk.quit(&[QUIT]);
    assert_eq!(home.read("twice.bas").to_lowercase(), "10 input n\n20 print \"twice \";n*2\n30 goto 30\n");
}

#[test]
fn the_console_lists_and_runs_the_editors_text() {
    let home = Home::with(&[("a.bas", "10 PRINT 6*7\n")]);
    let mut desk = home.edit();
    desk.press(&[END, "*1000", F6, "RUN\r"], "42000");
    desk.press(&["5 PRINT \"FIRST\"\r", SAVE], "Saved a.bas");
    assert_eq!(home.read("a.bas"), "5 PRINT \"FIRST\"\n10 PRINT 6*7*1000\n");
}

#[test]
fn an_error_takes_the_cursor_to_its_line() {
    let home = Home::with(&[("a.bas", "10 A=0\n20 REM\n30 PRINT 1/A\n")]);
    let mut desk = home.edit();
    desk.press(&[F5], "Division by zero at line 30");
    desk.press(&[END, "BC"], "30 PRINT 1/ABC");
}

#[test]
fn the_editor_works_while_a_program_floods_the_console() {
    let home = Home::with(&[("a.bas", "10 PRINT \"FLOOD\";I%:I%=I%+1:GOTO 10\n")]);
    let mut desk = home.edit();
    desk.press(&[F5], "Running");
    desk.press(&[TO_EDITOR, END, ":REM STILL HERE"], "REM STILL HERE");
    desk.press(&[BREAK], "Escape at line 10");
}

#[test]
fn an_example_opens_from_the_picker_and_its_picture_is_saved() {
    let home = Home::with(&[]);
    let mut desk = home.start(&[]);
    desk.press(&[OPEN, "starfall\r"], "starfall.bas");
    desk.press(&[F5], "Running");
    desk.command("screenshot", "Saved starfall-1.png");
    desk.command("record a gif", "● GIF");
    desk.command("record a gif", "Saved starfall-1.gif");
    desk.quit(&[QUIT]);
    assert!(std::fs::read(home.path("starfall-1.png")).unwrap().starts_with(b"\x89PNG"));
    assert!(std::fs::read(home.path("starfall-1.gif")).unwrap().starts_with(b"GIF89a"));
}

#[test]
fn watch_mode_runs_each_save_from_inside_or_outside() {
    let home = Home::with(&[("a.bas", "10 PRINT 111*3\n")]);
    let mut desk = home.edit();
    desk.command("watch mode", "333");
    home.write("a.bas", "10 PRINT 111*5\n");
    desk.wait_for("555");
    desk.press(&[END, "*10", SAVE], "5550");
}

#[test]
fn the_dialect_and_the_speed_can_be_switched() {
    let home = Home::with(&[("a.bas", "10 PRINT ~255\n")]);
    let mut desk = home.start(&["--dialect", "eh6502", "a.bas"]);
    desk.command("switch dialect", "AQB");
    desk.press(&["bbc\r", F5], " FF");
    desk.command("authentic", " authentic ");
}
