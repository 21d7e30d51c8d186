//! The picture, as sixel and as half-blocks.

use std::process::Command;

use vt100::Color;

use crate::desk::*;
use crate::support::pty::{CELL_HEIGHT, CELL_WIDTH, Pty};

const TO_PICTURE: &str = "\x1b3";

/// Every colour, then a line after a key.
const COLOURS: &str = "\
mode 3 : for c = 0 to 255 : rect ink c from c, c / 4 to c + 9, 199 - c / 3 : next
k = get() : line ink 1 from 0, 90 to 319, 130 : k = get()
";

/// A line one pixel wide, a sprite of 8 by 8, and text, all in the 640 by 480 mode.
const DETAILS: &str = "\
ink 7 : cls : locate 30, 50 : print \"Small print 123\"
for i = 0 to 31 : vpoke &10000 + i, &11 : vpoke &10100 + i * 4, &50 : vpoke &10180 + i * 4, &50 : next
for i = 0 to 15 : read b : vpoke &1fc00 + i, b : next
data 0, 8, 100, 0, 100, 0, 12, 0, 8, 8, 200, 1, 100, 0, 12, &c0
sprite true : k = get()
";

/// The pixels of `run --screenshot` after some keys.
fn frame(home: &Home, keys: &str) -> Vec<[u8; 3]> {
    home.write("keys", keys);
    let mut run = Command::new(crate::support::binary());
    run.args(["run", "--dialect", "x16", "--frames", "30", "--screenshot", "frame.png", "a.bas"]);
    run.current_dir(home.path("")).env_clear().env("HOME", home.path(""));
    assert!(run.stdin(std::fs::File::open(home.path("keys")).unwrap()).output().unwrap().status.success());
    let mut decoder = png::Decoder::new(std::io::Cursor::new(std::fs::read(home.path("frame.png")).unwrap()));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut pixels = vec![0; 640 * 480 * 3];
    decoder.read_info().unwrap().next_frame(&mut pixels).unwrap();
    pixels.as_chunks().0.to_vec()
}

/// Each whole sixel string, with the row and column that the cursor was put at for it.
fn sixels(output: &[u8]) -> Vec<((usize, usize), String)> {
    let output = String::from_utf8_lossy(output);
    let placed = |(start, _): (usize, &str)| {
        let (row, column) = output[..start].rsplit_once("\x1b[")?.1.strip_suffix('H')?.split_once(';')?;
        let end = start + output[start..].find("\x1b\\")? + 2;
        Some(((row.parse().ok()?, column.parse().ok()?), output[start..end].to_owned()))
    };
    output.match_indices("\x1bP9;1q").filter_map(placed).collect()
}

/// The latest whole 640 by 480 picture, with any changes laid over it.
fn composed(sixels: &[((usize, usize), String)]) -> Option<Vec<[u8; 3]>> {
    let whole = sixels.iter().rposition(|(_, sixel)| sixel.contains("\"1;1;640;480#"))?;
    let mut screen = vec![[1; 3]; 640 * 480];
    for ((row, _), sixel) in &sixels[whole..] {
        let image = icy_sixel::SixelImage::decode(sixel.as_bytes()).unwrap();
        let top = (row - sixels[whole].0.0) * usize::from(CELL_HEIGHT);
        for (shown, pixel) in screen[top * 640..].iter_mut().zip(image.pixels.chunks(4)) {
            // Sixel has 101 levels, of which the nearest to each of the machine's 16 is sent.
            if pixel[3] > 0 {
                *shown = [0, 1, 2].map(|channel| ((u16::from(pixel[channel]) + 8) / 17 * 17) as u8);
            }
        }
    }
    Some(screen)
}

#[test]
fn sixel_shows_the_frame_exactly_and_then_only_its_changes() {
    let home = Home::with(&[("a.bas", COLOURS)]);
    let mut pty = Pty::spawn(home.command(&["--dialect", "x16", "a.bas"]), 640 / CELL_WIDTH, 28);
    pty.has_sixel = true;
    pty.wait_for("Stopped");
    let (first, second) = (frame(&home, ""), frame(&home, "x"));
    assert!(first != second);
    pty.send(&[F5, TO_PICTURE, F4].concat());
    pty.wait_until("the first frame", |pty| composed(&sixels(&pty.output)).as_ref() == Some(&first));

    let before = sixels(&pty.output).len();
    pty.send("x");
    pty.wait_until("the second frame", |pty| composed(&sixels(&pty.output)).as_ref() == Some(&second));
    let sent = sixels(&pty.output);
    let whole = sent.iter().map(|(_, sixel)| sixel.len()).max().unwrap();
    let change =
        (before..sent.len()).find(|&last| composed(&sent[..=last]).as_ref() == Some(&second)).unwrap();
    assert!(sent[change].1.len() * 4 < whole);
}

#[test]
fn half_blocks_keep_a_thin_line_a_small_sprite_and_text() {
    let home = Home::with(&[("a.bas", DETAILS)]);
    let mut pty = Pty::spawn(home.command(&["run", "--dialect", "x16", "a.bas"]), 64, 25);
    // The sprite lies at pixel 100, 100 and the line at 456, and a cell stands for 10 by 20.
    let lightest = |pty: &Pty, row, column| {
        let cell = pty.screen().cell(row, column).unwrap();
        let green = |colour| if let Color::Rgb(_, green, _) = colour { green } else { 0 };
        green(cell.fgcolor()).max(green(cell.bgcolor()))
    };
    pty.wait_until("the sprite and the line", |pty| lightest(pty, 5, 10) > 200 && lightest(pty, 6, 45) > 120);
    pty.wait_for("Ctrl-C stops");
    assert_eq!([lightest(&pty, 5, 12), lightest(&pty, 6, 43)], [0, 0]);
    assert_eq!(pty.text().lines().nth(20).unwrap().trim(), "Small print 123");
    assert!(sixels(&pty.output).is_empty());
}

#[test]
fn the_console_prints_the_picture_after_a_line_that_draws_but_not_after_one_that_prints() {
    let home = Home::with(&[]);
    let mut pty = Pty::spawn(home.command(&["console", "--dialect", "bbc", "--graphics", "sixel"]), 40, 20);
    let left_behind = |pty: &Pty| String::from_utf8_lossy(&pty.output).matches("\x1b\\\r\n").count();
    pty.send("MODE 1:DRAW 900,500\r");
    pty.wait_until("a picture", |pty| left_behind(pty) == 1);
    pty.send("PRINT 6*7\r");
    pty.wait_for("42");
    pty.send("DRAW 900,100:PRINT 7*8\r\x04");
    assert!(pty.wait_for_exit().success());
    assert_eq!(left_behind(&pty), 2);
}

#[test]
fn the_flag_overrides_what_the_terminal_says() {
    let home = Home::with(&[("a.bas", "mode 3 : line ink 1 from 0, 0 to 99, 99\n")]);
    for (graphics, has_sixel, expected) in [
        ("auto", true, (true, false)),
        ("auto", false, (false, true)),
        ("sixel", false, (true, false)),
        ("halfblock", true, (false, true)),
        ("off", true, (false, false)),
    ] {
        let mut pty =
            Pty::spawn(home.command(&["run", "--dialect", "x16", "--graphics", graphics, "a.bas"]), 40, 16);
        pty.has_sixel = has_sixel;
        assert!(pty.wait_for_exit().success() && pty.is_restored());
        let output = String::from_utf8_lossy(&pty.output);
        let left_behind = output.rsplit("\x1b[?1049l").next().unwrap();
        assert_eq!((left_behind.contains("\x1bP9;1q"), pty.text().contains('▄')), expected, "{graphics}");
    }
}
