//! Breakpoints, steps in both directions, and watches.

use crate::desk::*;

const PROGRAM: &str = "\
10 T=0
20 FOR I=1 TO 5
30 GOSUB 100
40 PRINT \"SUM=\";T
50 NEXT
60 END
100 T=T+I
110 RETURN
";

fn debug(program: &str) -> (Home, Desk) {
    let home = Home::with(&[("a.bas", program)]);
    let desk = home.edit();
    (home, desk)
}

#[test]
fn steps_go_into_over_and_out() {
    let (_home, mut desk) = debug(PROGRAM);
    desk.press(&[DOWN, DOWN, F9, F5], "●▶30 GOSUB");
    desk.press(&[F8], "▶100 T=T+I");
    desk.command("step out", "▶40 PRINT");
    desk.press(&[F5], "●▶30 GOSUB");
    desk.press(&[F10], "▶40 PRINT");
    desk.press(&[F8, F8], "●▶30 GOSUB");
    desk.press(&[F9, DOWN, DOWN, DOWN], "Ln 6");
    desk.command("run to the cursor", "▶60 END");
    desk.wait_for("SUM=15");
}

#[test]
fn a_breakpoint_follows_edits_and_obeys_its_condition() {
    let (_home, mut desk) = debug(PROGRAM);
    desk.send(&DOWN.repeat(3));
    desk.command("with a condition", "Breakpoint condition");
    desk.press(&["I=4\r", UP, END, "\rREM"], "35 REM");
    desk.press(&[F5], "◆▶40 PRINT");
    desk.wait_for("SUM=6");
    assert!(!desk.text().contains("SUM=10"));
}

#[test]
fn watches_and_the_console_see_into_the_paused_program() {
    let (_home, mut desk) = debug(PROGRAM);
    desk.press(&[DOWN, DOWN, DOWN, F9, F5], "●▶40 PRINT");
    desk.press(&["\x1bw", "T*1000+234\r"], "1234");
    desk.press(&[TO_CONSOLE, "T=7:PRINT T*111\r"], "777");
    desk.wait_for("7234");
    desk.press(&[F5], "SUM=7");
    desk.wait_for("9234");
}

#[test]
fn stepping_back_after_an_error_restores_variables_memory_and_text() {
    let (_home, mut desk) = debug(
        "10 FOR I%=1 TO 300000:A=I%:NEXT\n20 A=5:?&70=1\n30 ?&70=2\n40 PRINT \"GO\";\"NE\"\n50 A=0\n60 PRINT 1/A\n",
    );
    desk.press(&[F5], "Division by zero");
    desk.press(&["\x1bw", "A*1000+?&70\r", F7], "▶60 PRINT");
    desk.press(&[F7], "5002");
    assert!(desk.text().contains("GONE") && !desk.text().contains("Division"));
    desk.press(&[F7, F7], "5001");
    assert!(!desk.text().contains("GONE"));
    desk.press(&[&F7.repeat(4)], "299999000");
    desk.press(&[F5], "Division by zero");
}

#[test]
fn a_step_over_input_gives_it_the_keys_and_takes_them_back() {
    let (_home, mut desk) = debug("10 INPUT \"HOW\" N\n20 PRINT N*111\n");
    desk.press(&[F8], "▶10 INPUT");
    desk.press(&[F8], "Running");
    desk.press(&["6\r"], "▶20 PRINT");
    desk.press(&[F9], "●▶20 PRINT");
    desk.press(&[F8], "666");
}
