//! Variables, memory and VERA.

use vt100::Color;

use crate::desk::*;

const TO_VARIABLES: &str = "\x1b4";
const TO_MEMORY: &str = "\x1b5";
const TO_VERA: &str = "\x1b6";
const DELETE: &str = "\x1b[3~";

fn open(program: &str) -> (Home, Desk) {
    let home = Home::with(&[("a.bas", program)]);
    let desk = home.start(&["--dialect", "x16", "--graphics", "off", "a.bas"]);
    (home, desk)
}

#[test]
fn variables_unfold_are_marked_and_can_be_edited_and_watched() {
    let (_home, mut desk) = open(
        "dim a(2) : a(1) = 77 : n$ = \"Ada\"\nfor i = 1 to 2\nproc p()\nnext\nend\ndefproc p()\nt = t + 5\nendproc\n",
    );
    desk.press(&[DOWN, DOWN, DOWN, DOWN, DOWN, DOWN, F9, F5], "Paused");
    desk.send(&[TO_VARIABLES, F4].concat());
    desk.wait_for_words("n$ string \"Ada\"");
    desk.wait_for_words("call line 3 proc p()");
    desk.wait_for_words("loop line 2 for i = 1 to 2");
    desk.send("\r");
    desk.wait_for_words("a(1) integer 77");
    desk.press(&[DOWN, DOWN, "\r\"text\"\r"], "Type Mismatch");
    desk.send("\x156 * 7\r");
    desk.wait_for_words("• a(1) integer 42");
    desk.send("wa(1) + i\r");
    desk.wait_for_words("a(1) + i 43");
    desk.send(DELETE);
    desk.wait_until_gone("Watches");
    desk.press(&["\t", DOWN, "\r"], "Ln 2,");
}

#[test]
fn memory_is_sought_edited_and_disassembled() {
    let (_home, mut desk) = open(
        "p = &400 : o = 0\nldx #&2a : inx : rts\nface = &11223344 : r = sys(&400) : print \"done\" + \"!\"\n",
    );
    desk.press(&[F5], "done!");
    desk.press(&[TO_MEMORY, F4, "gface\r"], "= 68");
    desk.send("g$500\r\r\"Hi\"\r");
    desk.wait_for_words("0500 48 69 00");
    desk.press(&["gnowhere\r"], "nowhere is no variable or hex address");
    desk.send(&[ESC, "\tg1f000\r\rab cd\r"].concat());
    desk.wait_for_words("1F000 AB CD");
    desk.send("\tg400\r");
    for words in ["0400 A2 2A LDX #$2A", "0402 E8 INX", "X 2B"] {
        desk.wait_for_words(words);
    }
    desk.press(&[TO_CONSOLE, "print peek(&501) * 1000 + vpeek(&1f001)\r"], "105205");
}

#[test]
fn a_record_unfolds_and_its_field_is_found_in_memory() {
    let program =
        "TYPE Pt\nx AS INTEGER\nEND TYPE\nDIM q(2) AS Pt\nq(1).x = &H4D00\nPRINT 6 * 7 : INPUT q(0).x\n";
    let home = Home::with(&[("a.bas", program)]);
    let mut desk = home.start(&["--dialect", "aqb", "--graphics", "off", "a.bas"]);
    desk.press(&[F5], "42");
    desk.press(&[TO_VARIABLES], "Unfold");
    desk.send(&["\r", DOWN, DOWN, "\r"].concat());
    desk.wait_for_words("q(1).x INTEGER 19712");
    desk.press(&[TO_MEMORY, "gQ(1).X\r"], "= 77");
}

#[test]
fn looking_at_a_data_port_does_not_step_it() {
    let (_home, mut desk) = open(
        "poke &9f20, 0 : poke &9f21, 0 : poke &9f22, &11\nk = get() : print \"port\" + str$(peek(&9f20))\n",
    );
    desk.send(&[F5, TO_MEMORY, "g9f20\r"].concat());
    desk.wait_for_words("9F20 00 00 11");
    desk.press(&[TO_CONSOLE, "x"], "port0");
}

#[test]
fn vera_shows_a_sprite_at_its_own_size_the_palette_and_the_layers() {
    let program = "\
for i = 0 to 63 : vpoke &10000 + i, &22 : next : vpoke &1fa04, &a5 : vpoke &1fa05, 3
for i = 0 to 7 : read b : vpoke &1fc18 + i, b : next : sprite true : k = get()
data 0, 8, 100, 0, &ec, 3, &5d, &10
";
    let (_home, mut desk) = open(program);
    desk.send(&[F5, TO_VERA, F4].concat());
    for words in
        ["Sprite 3 front", "at 100,-20", "size 16x8 4-bit", "image $10000", "flip across", "mask 0101"]
    {
        desk.wait_for_words(words);
    }
    let cells = (0..36).flat_map(|row| (0..120).map(move |column| (row, column)));
    let is_sprite = |&(row, column): &_| {
        desk.screen().cell(row, column).unwrap().bgcolor() == Color::Rgb(0x33, 0xAA, 0x55)
    };
    assert_eq!(cells.filter(is_sprite).count(), 16 * 8 / 2);
    desk.press(&["\t", RIGHT, RIGHT], "2 = $3A5");
    desk.send("\t");
    for words in ["Layer 1 on", "mode 16-colour text", "sprites on"] {
        desk.wait_for_words(words);
    }
}
