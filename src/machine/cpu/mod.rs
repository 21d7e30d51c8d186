//! The two CPUs, which run machine code in bounded pieces.
//!
//! There is no ROM. Each system names the addresses of its own routines, and the CPU halts there for
//! the system to do the work.

pub mod instructions;
mod m68000;
mod mos6502;

pub use self::m68000::{Exception, Halt68000, Registers68000};
pub use self::mos6502::{Halt6502, Registers6502};

/// The cycles in one piece of a run. It is fixed, so that a run is the same however it is sliced.
const PIECE_CYCLES: u64 = 4000;

/// How a piece of a run went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece<Halt> {
    /// `None` if there is more to run.
    pub halt: Option<Halt>,
    pub cycles: u64,
}
