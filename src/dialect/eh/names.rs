//! The names that a program uses, and the slots that they stand for.

use std::collections::HashMap;

use super::profile::Profile;
use crate::dialect::inspect::Slot;
use crate::ir::{Array, Fault, Format, Life, Symbols, Type, Var};

/// A name as it was written, without its spaces.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    pub letters: String,
    pub ty: Type,
}

impl Name {
    /// The part that counts.
    pub fn significant(&self, profile: &Profile) -> Self {
        Self { letters: self.letters.chars().take(profile.name_length).collect(), ty: self.ty }
    }

    /// How it lies in memory: the top bits of its first two bytes tell its kind.
    pub fn stored(&self, profile: &Profile, role: Role) -> Vec<u8> {
        let mut bytes = self.letters.clone().into_bytes();
        bytes.resize(profile.name_length, 0);
        bytes[0] |= u8::from(role == Role::Function) << 7;
        bytes[1] |= u8::from(self.ty == Type::Text) << 7;
        bytes[profile.name_length - 1] |= u8::from(self.ty == Type::Int) << 7;
        bytes
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let suffix = match self.ty {
            Type::Text => "$",
            Type::Int => "&",
            Type::Real | Type::Dynamic => "",
        };
        write!(formatter, "{}{suffix}", self.letters)
    }
}

/// One name may be all three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Scalar,
    Array,
    Function,
}

/// The variables behind DEF FN.
#[derive(Clone, Copy, Debug)]
pub struct Function {
    /// Takes the room that the original's entry among the variables did.
    pub entry: Var,
    /// The label to call with a number, or 0 until DEF has run.
    pub with_number: Var,
    pub with_text: Var,
}

/// Every name met since the program last changed.
#[derive(Clone, Debug, Default)]
pub struct Names {
    scalars: HashMap<Name, Var>,
    arrays: HashMap<Name, Array>,
    functions: HashMap<Name, Function>,
    /// By register, as first written.
    spellings: HashMap<u16, (Name, Role)>,
    argument: Option<Var>,
}

impl Names {
    pub fn scalar(&mut self, profile: &Profile, symbols: &mut Symbols, name: &Name) -> Result<Var, Fault> {
        let key = name.significant(profile);
        if let Some(&var) = self.scalars.get(&key) {
            return Ok(var);
        }
        let var = symbols.variable(name.ty, Life::OnDemand)?;
        self.scalars.insert(key, var);
        self.spellings.insert(var.register(), (name.clone(), Role::Scalar));
        Ok(var)
    }

    pub fn array(&mut self, profile: &Profile, symbols: &mut Symbols, name: &Name) -> Result<Array, Fault> {
        let key = name.significant(profile);
        if let Some(&array) = self.arrays.get(&key) {
            return Ok(array);
        }
        let array = symbols.array(Format::of(name.ty))?;
        self.arrays.insert(key, array);
        self.spellings.insert(array.register(), (name.clone(), Role::Array));
        Ok(array)
    }

    pub fn function(
        &mut self,
        profile: &Profile,
        symbols: &mut Symbols,
        name: &Name,
    ) -> Result<Function, Fault> {
        let key = name.significant(profile);
        if let Some(&function) = self.functions.get(&key) {
            return Ok(function);
        }
        let function = Function {
            entry: symbols.variable(Type::Real, Life::OnDemand)?,
            with_number: symbols.variable(Type::Int, Life::Static)?,
            with_text: symbols.variable(Type::Int, Life::Static)?,
        };
        self.functions.insert(key, function);
        self.spellings.insert(function.entry.register(), (name.clone(), Role::Function));
        Ok(function)
    }

    /// The variable that carries a number into a function, whose parameter only DEF knows.
    pub fn argument(&mut self, symbols: &mut Symbols) -> Result<Var, Fault> {
        let var = self.argument.map_or_else(|| symbols.variable(Type::Real, Life::Static), Ok)?;
        Ok(*self.argument.insert(var))
    }

    pub fn spelling(&self, register: u16) -> Option<&(Name, Role)> {
        self.spellings.get(&register)
    }

    /// The variables and arrays, for the inspector.
    pub fn slots(&self) -> impl Iterator<Item = (String, Slot)> {
        let scalars = self.scalars.values().map(|&var| (var.register(), Slot::Scalar(var)));
        let arrays = self.arrays.values().map(|&array| (array.register(), Slot::Array(array)));
        scalars
            .chain(arrays)
            .filter_map(|(register, slot)| Some((self.spelling(register)?.0.to_string(), slot)))
    }
}
