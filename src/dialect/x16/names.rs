//! The slots that a program's names stand for.

use super::token::Name;
use crate::dialect::inspect::Slot;
use crate::dialect::slots::SlotTable;
use crate::ir::{Array, Fault, Life, Symbols, Type, Var};

/// Every name met so far, in the program or in a typed line.
#[derive(Clone, Debug)]
pub struct Names {
    /// `a` to `z`, which nothing clears.
    letters: Vec<Var>,
    /// A bit for each letter that has been used as a name.
    letters_named: u32,
    others: SlotTable,
}

impl Names {
    /// `symbols` must be fresh, as the letters take its first slots.
    pub fn new(symbols: &mut Symbols) -> Self {
        let letters = ('a'..='z').filter_map(|_| symbols.variable(Type::Int, Life::Permanent).ok()).collect();
        Self { letters, letters_named: 0, others: SlotTable::default() }
    }

    pub fn letters(&self) -> &[Var] {
        &self.letters
    }

    /// One of `a` to `z`.
    pub fn letter(&self, letter: u8) -> Var {
        self.letters[usize::from(letter - b'a')]
    }

    pub fn scalar(&mut self, name: &Name, symbols: &mut Symbols) -> Result<Var, Fault> {
        if let &[letter] = name.word.as_bytes() {
            self.letters_named |= 1 << (letter - b'a');
            return Ok(self.letter(letter));
        }
        self.others.scalar(&name.word, name.ty(), symbols)
    }

    pub fn array(&mut self, name: &Name, symbols: &mut Symbols) -> Result<Array, Fault> {
        self.others.array(&name.word, name.ty(), symbols)
    }

    pub fn word_of(&self, array: Array) -> &str {
        self.others.name_of(array.register())
    }

    /// Forgets all but the letters.
    pub fn forget(&mut self) {
        self.letters_named = 0;
        self.others = SlotTable::default();
    }

    /// Every name that has been used, with its slot.
    pub fn slots(&self) -> impl Iterator<Item = (String, Slot)> {
        let named = (b'a'..=b'z').filter(|letter| self.letters_named >> (letter - b'a') & 1 == 1);
        let letters = named.map(|letter| (char::from(letter).to_string(), Slot::Scalar(self.letter(letter))));
        letters.chain(self.others.slots())
    }
}
