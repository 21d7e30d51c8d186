//! The slots of variables and arrays that exist once they are used, by their whole names.

use std::collections::HashMap;
use std::sync::Arc;

use super::inspect::Slot;
use crate::ir::{Array, Fault, Format, Life, Symbols, Type, Var};

/// A variable and an array may have the same name. Copies are cheap.
#[derive(Clone, Debug, Default)]
pub struct SlotTable(Arc<Tables>);

#[derive(Clone, Debug, Default)]
struct Tables {
    scalars: HashMap<Arc<str>, Var>,
    arrays: HashMap<Arc<str>, Array>,
    by_register: HashMap<u16, Arc<str>>,
}

impl SlotTable {
    pub fn scalar(&mut self, name: &str, ty: Type, symbols: &mut Symbols) -> Result<Var, Fault> {
        if let Some(&var) = self.0.scalars.get(name) {
            return Ok(var);
        }
        let var = symbols.variable(ty, Life::OnDemand)?;
        let tables = Arc::make_mut(&mut self.0);
        tables.scalars.insert(name.into(), var);
        tables.by_register.insert(var.register(), name.into());
        Ok(var)
    }

    pub fn array(&mut self, name: &str, ty: Type, symbols: &mut Symbols) -> Result<Array, Fault> {
        if let Some(&array) = self.0.arrays.get(name) {
            return Ok(array);
        }
        let array = symbols.array(Format::of(ty))?;
        let tables = Arc::make_mut(&mut self.0);
        tables.arrays.insert(name.into(), array);
        tables.by_register.insert(array.register(), name.into());
        Ok(array)
    }

    /// The name of the variable or array in this register.
    pub fn name_of(&self, register: u16) -> &str {
        self.0.by_register.get(&register).map_or("", |name| name)
    }

    pub fn slots(&self) -> impl Iterator<Item = (String, Slot)> {
        let scalars = self.0.scalars.iter().map(|(name, &var)| (name.to_string(), Slot::Scalar(var)));
        scalars.chain(self.0.arrays.iter().map(|(name, &array)| (name.to_string(), Slot::Array(array))))
    }
}
