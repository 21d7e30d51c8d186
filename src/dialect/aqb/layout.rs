//! Where things are in the machine's RAM.
//!
//! From the bottom: the 68000's own page, the system variables, the program's static variables and
//! constants, the heap, and the frames of procedures, which grow down from the top.

pub const RAM_SIZE: u32 = 2 << 20;
/// The INTEGER that ERR reads.
pub const ERR: u32 = 0x1000;
/// The variables that hold the bases of AmigaOS libraries.
pub const LIBRARY_BASES: u32 = 0x1004;
pub const STATICS: u32 = 0x1040;
/// What is left free after a program's statics for those of lines typed at the prompt.
pub const TYPED_STATICS: u32 = 0x1_0000;
pub const STACK_TOP: u32 = RAM_SIZE - 16;
/// The room for frames, unless `CLEAR ,,size` asks for more.
pub const STACK_SIZE: u32 = 0x4_0000;
/// What machine code has below the deepest frame.
pub const MACHINE_CODE_STACK: u32 = 0x1000;
/// The most that the statics and the stack may take together, which leaves some heap.
pub const STATICS_AND_STACK: u32 = STACK_TOP - 2 * TYPED_STATICS;

/// The lowest address of a frame, given the size that CLEAR asks for.
pub fn stack_limit(size: Option<u32>) -> u32 {
    STACK_TOP - size.unwrap_or(0).max(STACK_SIZE).next_multiple_of(2)
}

/// The offsets in the descriptor of a dynamic array. It is an object of the class CArray, whose
/// declaration in the prelude has the same fields.
pub mod descriptor {
    pub const DATA: u32 = 20;
    pub const ELEMENT_SIZE: u32 = 24;
    pub const RANK: u32 = 28;
    /// Points to a lower bound and a length for each dimension.
    pub const BOUNDS: u32 = 32;
    pub const COUNT: u32 = 36;
    /// The rest repeats the bounds so that compiled code needs one test for each subscript: a
    /// length is zero unless the array has that many dimensions.
    pub const FIRST_LOWER: u32 = 40;
    pub const VECTOR_LENGTH: u32 = 44;
    pub const MATRIX_ROWS: u32 = 48;
    pub const SECOND_LOWER: u32 = 52;
    pub const MATRIX_COLUMNS: u32 = 56;
    pub const SIZE: u32 = 60;
}
