//! The built-in procedures, constants and variables.
//!
//! A procedure is a declaration in AQB's own syntax, so its arguments are checked like any other's,
//! and a function that gives its code. Parameters are BYVAL unless they say otherwise.

mod amiga;
mod constants;
mod standard;

use std::collections::HashMap;
use std::sync::LazyLock;

pub use constants::{absent_libraries, constant, variable};
pub use standard::round_to_long;

use super::program::Support;
use crate::ir::Expr;

/// Makes the code of a call from that of its arguments.
pub type Lowering = fn(&Support, Vec<Expr>) -> Expr;

#[derive(Debug)]
pub struct BuiltIn {
    pub declaration: &'static str,
    /// What a typical call costs a 68000.
    pub cycles: u32,
    pub lowering: Lowering,
}

impl BuiltIn {
    /// SUB or FUNCTION, and the name.
    pub fn kind_and_name(&self) -> (&'static str, &'static str) {
        let head = self.declaration.split('(').next().unwrap_or_default();
        head.split_once(' ').unwrap_or_default()
    }
}

const fn inline(declaration: &'static str, cycles: u32, lowering: Lowering) -> BuiltIn {
    BuiltIn { declaration, cycles, lowering }
}

/// A built-in whose arguments all go to one routine.
macro_rules! routine {
    ($declaration:literal, $cycles:literal, $routine:expr) => {
        super::inline($declaration, $cycles, |_, arguments| crate::ir::Expr::routine($routine, arguments))
    };
}
use routine;

pub fn all() -> impl Iterator<Item = &'static BuiltIn> {
    standard::BUILT_INS.iter().chain(amiga::BUILT_INS)
}

/// `kind` is SUB or FUNCTION, and `name` is in capitals.
pub fn find(kind: &str, name: &str) -> Option<&'static BuiltIn> {
    static BY_NAME: LazyLock<HashMap<(&str, &str), &BuiltIn>> =
        LazyLock::new(|| all().map(|built_in| (built_in.kind_and_name(), built_in)).collect());
    BY_NAME.get(&(kind, name)).copied()
}
