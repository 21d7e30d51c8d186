//! The editor and its help.

use crate::desk::*;

/// What `a.bas` holds after it has been edited and saved.
fn edited(before: &str, edit: impl FnOnce(&mut Desk)) -> String {
    let home = Home::with(&[("a.bas", before)]);
    let mut desk = home.edit();
    edit(&mut desk);
    desk.quit(&[SAVE, QUIT]);
    home.read("a.bas")
}

#[test]
fn enter_numbers_the_next_line_and_tab_completes_a_keyword() {
    let after = edited("10 CLS\n", |desk| desk.send(&[END, "\rREPE\t\rUNTI\t 1"].concat()));
    assert_eq!(after, "10 CLS\n20 REPEAT\n30 UNTIL 1\n");
}

#[test]
fn undo_takes_back_a_word_or_a_whole_paste() {
    let paste = "\x1b[200~20 A=1\r30 B=2\r\x1b[201~";
    assert_eq!(edited("", |desk| desk.send(&["10 REM one two", UNDO].concat())), "10 REM one \n");
    assert_eq!(edited("10 CLS\n", |desk| desk.send(&[DOWN, paste, UNDO].concat())), "10 CLS\n");
    assert_eq!(
        edited("10 CLS\n", |desk| desk.send(&[DOWN, paste, UNDO, REDO].concat())),
        "10 CLS\n20 A=1\n30 B=2\n"
    );
}

#[test]
fn renumbering_rewrites_references() {
    let after = edited("1 GOSUB 7\n2 GOTO 1\n7 RETURN\n", |desk| {
        desk.command("renumber", "10,10");
        desk.press(&["100,5\r"], "Renumbered");
    });
    assert_eq!(after, "100 GOSUB 110\n105 GOTO 100\n110 RETURN\n");
}

#[test]
fn text_is_found_and_replaced_and_lines_are_gone_to() {
    let after = edited("10 cat=1\n20 PRINT cat\n30 END\n", |desk| {
        desk.press(&[FIND, "cat"], "1 of 2");
        desk.press(&["\tdog\x01"], "2 replaced");
        desk.press(&[ESC, "\x07", "30\r"], "Ln 3, Col 1");
    });
    assert_eq!(after, "10 dog=1\n20 PRINT dog\n30 END\n");
}

#[test]
fn the_mouse_selects_and_sets_breakpoints() {
    let after = edited("10 REM keep CUT this\n", |desk| {
        let (column, row) = desk.find("CUT");
        desk.drag((0, row), (0, row));
        desk.wait_for("● 10 REM");
        desk.drag((column, row), (column + 4, row));
        desk.send(&["\x18", END, "\x16"].concat());
    });
    assert_eq!(after, "10 REM keep thisCUT \n");
}

#[test]
fn tokens_are_coloured_and_faults_are_marked_as_they_are_typed() {
    let home = Home::with(&[("a.bas", "10 PRINT \"PRINT me\"\n20 END\n")]);
    let mut desk = home.edit();
    assert_ne!(desk.colours_of("PRINT \"").0, desk.colours_of("PRINT me").0);
    desk.press(&[END, "\rprint 1"], "! 15 print 1");
    desk.press(&[DOWN, F2], "PRINT");
    desk.wait_for("capital");
    desk.send("\x0b");
    desk.wait_until_gone("1 fault");
}

#[test]
fn help_explains_the_keyword_at_the_cursor_and_leads_to_the_others() {
    let home = Home::with(&[("a.bas", "10 A$=LEFT$(\"AB\",1)\n")]);
    let mut desk = home.edit();
    desk.press(&[&RIGHT.repeat(8), F1], "LEFT$ · BBC BASIC");
    assert!(["Syntax", "Meaning", "Example"].iter().all(|heading| desk.text().contains(heading)));
    desk.press(&["\r", "gosub\r"], "GOSUB · BBC BASIC");
    desk.press(&[ESC, DOWN, F1], "Step back");
}
