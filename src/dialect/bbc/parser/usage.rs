//! Which names a program reads and which it sets, to warn of those that can never have a value.

use std::collections::HashSet;

use super::{Parser, hints};
use crate::dialect::{Diagnostic, Severity};
use crate::ir::{Life, Place, Position};

/// Variables and arrays are known by their registers.
#[derive(Default)]
pub(super) struct Usage {
    pub needed: Vec<Need>,
    pub provided: HashSet<u16>,
}

/// A use of a variable or an array that must exist by then.
pub(super) struct Need {
    register: u16,
    is_array: bool,
    position: Position,
}

impl Parser<'_> {
    /// Notes a use of the place whose name starts at this offset. Assigning makes a variable exist.
    pub(super) fn note_use(&mut self, place: &Place, offset: usize, is_assigned: bool) {
        let (register, is_array) = match place {
            Place::Var(var) if is_assigned => {
                self.usage.provided.insert(var.register());
                return;
            }
            Place::Var(var) if var.life() == Life::OnDemand => (var.register(), false),
            Place::Element(array, _) => (array.register(), true),
            _ => return,
        };
        if let Some(position) = self.origin.position().filter(|_| !self.usage.provided.contains(&register)) {
            let position = Position { column: self.line.column(offset), ..position };
            self.usage.needed.push(Need { register, is_array, position });
        }
    }

    /// Warns at the first use of each name that nothing in the program provides. They are not errors,
    /// since a typed line could.
    pub(super) fn warn_of_unset_names(&mut self) {
        for Need { register, is_array, position } in std::mem::take(&mut self.usage.needed) {
            if self.usage.provided.insert(register) {
                let name = self.names.name_of(register);
                let error = if is_array { hints::unknown_array(name) } else { hints::unknown_variable(name) };
                self.faults.push(Diagnostic {
                    severity: Severity::Warning,
                    ..Diagnostic::of(&error, Some(position))
                });
            }
        }
    }
}
