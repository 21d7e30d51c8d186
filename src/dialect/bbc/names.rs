//! The names of variables and arrays, and the slots that they stand for.

use crate::dialect::inspect::Slot;
use crate::dialect::slots::SlotTable;
use crate::ir::{Array, Fault, Life, Symbols, Type, Var};

/// `@%` and `A%` to `Z%`.
const RESIDENT_COUNT: usize = 27;

/// Every name that has been parsed since the variables were last discarded. Copies are cheap.
#[derive(Clone, Debug)]
pub struct Names {
    residents: [Var; RESIDENT_COUNT],
    /// Which of them have been parsed.
    mentioned: [bool; RESIDENT_COUNT],
    others: SlotTable,
}

fn type_of(name: &str) -> Type {
    match name.as_bytes().last() {
        Some(b'%') => Type::Int,
        Some(b'$') => Type::Text,
        _ => Type::Real,
    }
}

impl Names {
    /// Declares the resident integers, which must be the first of the symbols.
    pub fn new(symbols: &mut Symbols) -> Self {
        let declare = |_| symbols.variable(Type::Int, Life::Permanent).expect("no register is taken yet");
        Self {
            residents: std::array::from_fn(declare),
            mentioned: [false; RESIDENT_COUNT],
            others: SlotTable::default(),
        }
    }

    /// The resident integer with this initial, from `@` to `Z`.
    pub fn resident(&self, initial: u8) -> Var {
        self.residents[usize::from(initial - b'@')]
    }

    pub fn variable(&mut self, name: &str, symbols: &mut Symbols) -> Result<Var, Fault> {
        if let &[initial @ b'@'..=b'Z', b'%'] = name.as_bytes() {
            self.mentioned[usize::from(initial - b'@')] = true;
            return Ok(self.resident(initial));
        }
        self.others.scalar(name, type_of(name), symbols)
    }

    pub fn array(&mut self, name: &str, symbols: &mut Symbols) -> Result<Array, Fault> {
        self.others.array(name, type_of(name), symbols)
    }

    /// The name of the array or on-demand variable in this register.
    pub fn name_of(&self, register: u16) -> &str {
        self.others.name_of(register)
    }

    pub fn forget(&mut self) {
        (self.mentioned, self.others) = Default::default();
    }

    /// Every name, but of the resident integers only those that have been parsed or are `wanted`.
    pub fn slots(&self, wanted: impl Fn(Var) -> bool) -> Vec<(String, Slot)> {
        let residents = ('@'..='Z').zip(self.residents).zip(self.mentioned);
        let residents = residents.filter(|&((_, var), mentioned)| mentioned || wanted(var));
        residents
            .map(|((initial, var), _)| (format!("{initial}%"), Slot::Scalar(var)))
            .chain(self.others.slots())
            .collect()
    }
}
