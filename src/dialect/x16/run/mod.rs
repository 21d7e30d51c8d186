//! The routines that compiled statements and functions call.

pub mod assembly;
pub mod code;
pub mod devices;
pub mod drawing;
pub mod files;
pub mod keys;
pub mod memory;
pub mod numbers;
pub mod output;
pub mod program;
pub mod sound;
pub mod sprites;
pub mod video;

/// What a routine gives.
pub type Outcome<T = ()> = Result<T, crate::vm::Trap>;
