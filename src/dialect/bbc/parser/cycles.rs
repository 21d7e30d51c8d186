//! What the parts of a statement cost the original, in 6502 cycles. They are fitted so that whole
//! statements come to their measured times.

use crate::ir::Type;

pub const STATEMENT: u32 = 400;
pub const RESIDENT: u32 = 230;
pub const VARIABLE: u32 = 450;
pub const ELEMENT: u32 = 800;
pub const INDIRECTION: u32 = 280;
pub const LITERAL: u32 = 100;
pub const DIGIT: u32 = 150;
pub const HEX_DIGIT: u32 = 100;
/// Each digit after the point takes a division by ten.
pub const DECIMAL_PLACE: u32 = 860;

pub const LOGIC: u32 = 220;
pub const INTEGER_DIVIDE: u32 = 1800;
pub const DIVIDE: u32 = 3450;
pub const WHOLE_POWER: u32 = 7000;
pub const POWER: u32 = 84_000;

pub const SIMPLE_FUNCTION: u32 = 400;
pub const STRING_FUNCTION: u32 = 900;
pub const NUMBER_TO_TEXT: u32 = 11_000;
pub const TEXT_TO_NUMBER: u32 = 2500;
pub const ROOT: u32 = 17_500;
pub const LOGARITHM: u32 = 31_000;
pub const SINE: u32 = 45_000;
pub const RANDOM_FRACTION: u32 = 1900;
pub const RANDOM_INTEGER: u32 = 6000;

pub const FOR: u32 = 700;
/// Beyond [`STATEMENT`], which is about what an integer NEXT takes.
pub const REAL_NEXT: u32 = 580;
pub const PROCEDURE: u32 = 240;
pub const FUNCTION: u32 = 1500;
pub const PARAMETER: u32 = 1350;
pub const CHARACTER_PRINTED: u32 = 250;
pub const PLOT: u32 = 3000;

/// An addition, a subtraction or a comparison.
pub fn sum(left: Type, right: Type) -> u32 {
    if (left, right) == (Type::Int, Type::Int) { LOGIC } else { 550 }
}

pub fn product(left: Type, right: Type) -> u32 {
    if left == Type::Real || right == Type::Real { 3250 } else { 800 }
}
