//! Panes, themes and settings.

use vt100::Color;

use crate::desk::*;
use crate::support::pty::Pty;

#[test]
fn panes_zoom_hide_and_resize() {
    let home = Home::with(&[("a.bas", "10 END\n")]);
    let mut desk = home.edit();
    let divider = desk.find("┬");
    desk.drag((divider.0, 2), (divider.0 - 10, 2));
    desk.press(&[F4], "zoomed");
    assert!(!desk.text().contains('│'));
    desk.send(F4);
    assert_eq!(desk.find("┬"), (divider.0 - 10, 0));
    desk.command("hide the pane", "Alt-1 brings it back");
    assert!(!desk.text().contains("10 END"));
    desk.press(&[TO_EDITOR], "10 END");
    desk.resize(3, 2);
    desk.resize(90, 30);
    desk.press(&[END, ":REM sized"], "REM sized");
}

#[test]
fn a_theme_comes_from_the_flag_the_palette_or_the_users_folder() {
    let mine =
        include_str!("../../themes/midnight.toml").replacen("background = ", "background = \"#010203\" #", 1);
    let home = Home::with(&[("my.toml", "theme = \"amber\""), ("themes/mine.toml", &mine)]);
    let mut desk = home.start(&["--config", "my.toml", "--theme", "mine"]);
    assert_eq!(desk.colours_of("Run the program").1, Color::Rgb(1, 2, 3));
    desk.command("switch theme", "amiga");
    desk.press(&["paper\r"], "theme = \"paper\"");
    assert!(matches!(desk.colours_of("Run the program").1, Color::Rgb(200.., 200.., 200..)));
}

#[test]
fn plain_terminals_get_only_the_colours_that_they_have() {
    let home = Home::with(&[("a.bas", "10 PRINT \"HELLO\"\n")]);
    let inks = |name, value| {
        let mut command = home.command(&["--dialect", "bbc", "a.bas"]);
        command.env_remove("COLORTERM");
        command.env(name, value);
        let mut desk = Desk::start(command);
        assert!(!String::from_utf8_lossy(&desk.output).contains("8;5;"));
        ["PRINT", "HELLO"].map(|text| desk.colours_of(text).0)
    };
    assert_eq!(inks("NO_COLOR", "1"), [Color::Default; 2]);
    assert!(
        matches!(inks("TERM", "linux"), [Color::Idx(keyword @ ..16), Color::Idx(text @ ..16)] if keyword != text)
    );
}

#[test]
fn keys_can_be_rebound() {
    let home = Home::with(&[("my.toml", "[keys]\nrun = \"ctrl-e\""), ("a.bas", "print 111*7\n")]);
    let mut desk = home.start(&["--config", "my.toml", "a.bas"]);
    desk.wait_for("Ctrl-E Run");
    desk.press(&["\x05"], "777");
}

#[test]
fn a_bad_setting_is_reported_with_file_line_and_key() {
    let home = Home::with(&[("my.toml", "[keys]\n\nrnu = \"f5\"")]);
    let mut pty = Pty::spawn(home.command(&["--config", "my.toml"]), 120, 36);
    assert_eq!(pty.wait_for_exit().exit_code(), 2);
    assert!(pty.text().contains("my.toml:3: keys.rnu: there is no such action"), "{}", pty.text());
}
