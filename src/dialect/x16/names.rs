//! The slots that a program's names stand for.

use std::collections::HashMap;

use super::token::Name;
use crate::dialect::inspect::Slot;
use crate::ir::{Array, Fault, Format, Life, Symbols, Type, Var};

/// Every name met so far, in the program or in a typed line.
#[derive(Clone, Debug)]
pub struct Names {
    /// `a` to `z`, which nothing clears.
    letters: Vec<Var>,
    /// A bit for each letter that has been used as a name.
    letters_named: u32,
    scalars: HashMap<String, Var>,
    arrays: HashMap<String, Array>,
}

impl Names {
    /// `symbols` must be fresh, as the letters take its first slots.
    pub fn new(symbols: &mut Symbols) -> Self {
        let letters = ('a'..='z').filter_map(|_| symbols.variable(Type::Int, Life::Permanent).ok()).collect();
        Self { letters, letters_named: 0, scalars: HashMap::new(), arrays: HashMap::new() }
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
        } else if let Some(&var) = self.scalars.get(&name.word) {
            return Ok(var);
        }
        let var = symbols.variable(name.ty(), Life::OnDemand)?;
        self.scalars.insert(name.word.clone(), var);
        Ok(var)
    }

    pub fn array(&mut self, name: &Name, symbols: &mut Symbols) -> Result<Array, Fault> {
        if let Some(&array) = self.arrays.get(&name.word) {
            return Ok(array);
        }
        let array = symbols.array(Format::of(name.ty()))?;
        self.arrays.insert(name.word.clone(), array);
        Ok(array)
    }

    pub fn word_of(&self, array: Array) -> &str {
        self.arrays.iter().find(|&(_, &other)| other == array).map_or("", |(word, _)| word)
    }

    /// Forgets all but the letters.
    pub fn forget(&mut self) {
        self.letters_named = 0;
        self.scalars.clear();
        self.arrays.clear();
    }

    /// Every name that has been used, with its slot.
    pub fn slots(&self) -> impl Iterator<Item = (String, Slot)> {
        let named = (b'a'..=b'z').filter(|letter| self.letters_named >> (letter - b'a') & 1 == 1);
        let letters = named.map(|letter| (char::from(letter).to_string(), Slot::Scalar(self.letter(letter))));
        let scalars = self.scalars.iter().map(|(word, &var)| (word.clone(), Slot::Scalar(var)));
        let arrays = self.arrays.iter().map(|(word, &array)| (word.clone(), Slot::Array(array)));
        letters.chain(scalars).chain(arrays)
    }
}
