//! What things take on the original, in cycles of its 8 MHz CPU.
//!
//! A statement costs [`STATEMENT`], [`TERM`] for each term in it, and what is listed here for its
//! keywords. The figures are fitted to timings of whole statements.

use super::keyword::Keyword;

pub const CLOCK_RATE: u32 = 8_000_000;

pub const STATEMENT: u32 = 250;
pub const TERM: u32 = 250;
pub const ASSIGNMENT: u32 = 60;
/// Looking up any scalar but `a` to `z`.
pub const LOOKUP: u32 = 400;
pub const ELEMENT: u32 = 550;
pub const JOIN: u32 = 500;
pub const PARAMETER: u32 = 250;
pub const DIVISION: u32 = 4070;
pub const INSTRUCTION: u32 = 900;

pub const CHARACTER: u64 = 380;
/// Working out one digit of a number, which takes a division.
pub const DIGIT: u64 = 4000;
pub const SCROLL: u64 = 110_000;
pub const CLEAR_TEXT: u64 = 90_000;
pub const LINE_PIXEL: u64 = 325;
pub const FILLED_PIXEL: u64 = 18;
pub const CLEARED_PIXEL: u64 = 14;
pub const PAINTED_PIXEL: u64 = 60;
pub const LOADED_BYTE: u64 = 60;

pub fn of(keyword: Keyword) -> u32 {
    use Keyword::*;
    match keyword {
        Times | Power => 1410,
        Divide | Mod => DIVISION,
        And | Or | Xor | Plus | Minus | ShiftLeft | ShiftRight | LongAt | ByteAt => 250,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => 250,
        Next | Until | Wend | Goto | Gosub | Return => 250,
        Endproc | Poke | Doke | Loke => 310,
        Plot | Line | Rect | Frame | Draw | Paint | Local | Read => 350,
        Proc | For | Left | Mid | Right | Upper | Lower | Chr | Event => 500,
        Vpoke | Vdoke | Vpeek | Vdeek | Palette | SpriteX | SpriteY | Locate => 590,
        Sprite | JoyX | JoyY | JoyB | Sound => 670,
        Hit | Val | Isval => 1500,
        Random | Timer | Min | Max | Inkey | InkeyText => 170,
        _ => 0,
    }
}
