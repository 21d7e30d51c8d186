//! Pictures, timers, the mouse and sound.

use super::{Aqb, Bench, output};
use crate::machine::{Key, MouseReport};

#[test]
fn shapes_can_be_read_back() {
    let program = "WINDOW 1
        LINE (10, 10)-(30, 30), 2, B: PAINT (20, 20), 3, 2
        AREA (50, 10): AREA STEP (20, 0): AREA STEP (0, 20): AREAFILL
        CIRCLE (100, 50), 20, 4, , , 1
        TRACE POINT(10, 20); POINT(11, 20); POINT(9, 20); POINT(69, 12); POINT(51, 28); POINT(100, 30); POINT(-1, 0)";
    assert_eq!(output(program), " 2 3 0 1 0 4-1\n");
}

#[test]
fn a_screen_is_a_bitmap_in_vram_and_pens_wrap_at_its_depth() {
    let mut bench = Bench::run(&Aqb, "SCREEN 1, 320, 200, 3: PALETTE 5, 1, 0, 0.2: PSET (1, 1), 13: SLEEP");
    let vera = &bench.machine().vera;
    assert_eq!((vera.layer(0).bits_a_pixel(), vera.vram()[160], vera.palette()[5].bits()), (4, 5, 0xF03));
    assert!(output("SCREEN 1, 640, 480, 8").ends_with(" 102"));
}

#[test]
fn a_bitmap_is_put_through_its_mask() {
    let program = "WINDOW 1: DIM b AS BITMAP_t PTR = BITMAP(2, 1, 2)
        PSET (1, 0), 2: GET (0, 0)-(1, 0), b
        LINE (5, 5)-(6, 5), 3: PUT (5, 5), b, &HE0
        TRACE POINT(5, 5); POINT(6, 5)";
    assert_eq!(output(program), " 3 2\n");
}

#[test]
fn sleep_calls_timers_in_order() {
    let program = "SUB slow: PRINT \"s\";: END SUB\nSUB quick: PRINT \"q\";: END SUB
        ON TIMER CALL 1, 0.25, slow: ON TIMER CALL 2, 0.1, quick: TIMER ON 1: TIMER ON 2
        FOR i = 1 TO 4: SLEEP: NEXT";
    assert_eq!(output(program), "qqsq");
}

#[test]
fn sleep_reports_the_mouse_and_the_close_gadget() {
    let program = "SUB click(BYVAL id%, BYVAL down AS BOOLEAN, BYVAL x%, BYVAL y%): TRACE down; x%; y%; MOUSE(0): END SUB
        SUB shut(BYVAL id%): TRACE id%: END: END SUB
        WINDOW 3, , (100, 50)-(300, 150)
        ON MOUSE CALL click: MOUSE ON: ON WINDOW CLOSE CALL 3, shut
        DO: SLEEP: LOOP";
    let mut bench = Bench::run(&Aqb, program);
    [true, false]
        .into_iter()
        .for_each(|is_down| bench.machine().mouse.report(MouseReport { x: 114, y: 162, is_down }));
    [Key::Char('x'), Key::Escape].into_iter().for_each(|key| bench.machine().keyboard.type_key(key));
    assert_eq!(bench.go_on().output(), "TRUE 10 20-1\nFALSE 10 20 0\n 3\n");
}

#[test]
fn notes_on_one_channel_follow_one_another() {
    let mut bench = Bench::run(&Aqb, "SOUND 440, 0.25: SOUND 880, 0.5: SLEEP FOR 0.3: BREAK: SOUND WAIT");
    assert_eq!(bench.machine().vera.voices()[0].frequency_word(), 2362);
    assert_eq!(bench.go_on().machine().now().as_millis(), 750);
    assert!(!bench.machine().is_sounding());
}
