//! Declaring records, classes and interfaces, and laying out their method tables.

use super::Compiler;
use crate::dialect::aqb::layout;
use crate::dialect::aqb::program::{Body, Field, Method, Record, Role};
use crate::dialect::aqb::syntax::Checked;
use crate::dialect::aqb::syntax::tree::{
    Declarator, Heading, Name, ProcedureKind, RecordDefinition, RecordKind,
};
use crate::dialect::aqb::types::{RecordId, Type};

/// The most members, inherited ones included, and the most interfaces.
const MAX_MEMBERS: usize = 1000;

pub fn role(heading: &Heading) -> Role {
    match heading.kind {
        ProcedureKind::Sub | ProcedureKind::Function => Role::Method,
        ProcedureKind::Constructor => Role::Constructor,
        ProcedureKind::Property if heading.parameters.is_empty() => Role::Getter,
        ProcedureKind::Property => Role::Setter,
    }
}

impl Compiler<'_> {
    pub(super) fn record(&mut self, definition: &RecordDefinition) -> Checked<()> {
        let (name, mut kind) = (&definition.name, definition.kind);
        if kind == RecordKind::Plain && !definition.interfaces.is_empty() {
            kind = RecordKind::Class;
        }
        let root = self
            .env
            .prelude
            .iter()
            .chain([&self.env.module.globals])
            .find_map(|names| names.types.get("COBJECT"));
        let base = match (&definition.base, root) {
            (Some(base), _) if kind != RecordKind::Interface => Some(self.base_class(base)?),
            (None, Some(&Type::Record(root))) if kind == RecordKind::Class => Some(root),
            _ => None,
        };
        let mut record = match base {
            Some(base) => {
                Record { stamp: self.stamp(&Type::Record(base))?, ..self.env.program[base].clone() }
            }
            None => Record {
                name: String::new(),
                kind,
                size: Some(if kind == RecordKind::Plain { 0 } else { 4 }),
                base,
                interfaces: Vec::new(),
                fields: Vec::new(),
                methods: Vec::new(),
                stamp: Vec::new(),
                holds_addresses: false,
            },
        };
        // For an interface, this is the size of its table.
        let mut size = record.size.take().unwrap_or(0);
        (record.name, record.base) = (name.spelling.clone(), base);
        let id = RecordId(self.env.program.records.len());
        self.env.program.records.push(record);
        self.declare_type(name, Type::Record(id))?;

        let extended = definition.base.iter().filter(|_| kind == RecordKind::Interface);
        for interface in extended.chain(&definition.interfaces) {
            let outcome = self.add_interface(id, interface, &mut size);
            self.note(outcome);
        }
        if kind == RecordKind::Interface {
            self.inherit_abstract_methods(id);
        }
        let first_own_field = self.env.program[id].fields.len();
        for field in &definition.fields {
            let outcome = self.add_field(id, field, first_own_field, &mut size);
            self.note(outcome);
        }
        self.env.program[id].size = Some(size);
        for method in &definition.methods {
            let outcome = self.add_method(id, method);
            self.note(outcome);
        }
        if self.env.program[id].kind == RecordKind::Class { self.build_tables(id, name) } else { Ok(()) }
    }

    /// The class to extend. A plain record may be extended too, as the manual's TYPE allows, but
    /// its heirs then have no method table.
    fn base_class(&self, name: &Name) -> Checked<RecordId> {
        let base = self.record_named(name)?;
        if self.env.program[base].kind == RecordKind::Interface {
            return name.span.mistake(format!("{name} is an interface; use IMPLEMENTS for it"));
        }
        Ok(base)
    }

    fn check_room(&self, id: RecordId, name: &Name) -> Checked<()> {
        let record = &self.env.program[id];
        if record.fields.len() + record.methods.len() + record.interfaces.len() >= MAX_MEMBERS {
            return name.span.mistake(format!("{} has more than {MAX_MEMBERS} members", record.name));
        }
        Ok(())
    }

    fn add_interface(&mut self, id: RecordId, name: &Name, size: &mut u32) -> Checked<()> {
        let interface = self.record_named(name)?;
        self.check_room(id, name)?;
        if self.env.program[interface].kind != RecordKind::Interface || interface == id {
            return name.span.mistake(format!(
                "{name} is no interface declared above; a class is inherited with EXTENDS"
            ));
        }
        if self.env.program[id].kind == RecordKind::Plain {
            return name.span.mistake("only a class can implement an interface; declare the base with CLASS");
        }
        let implied: Vec<_> =
            self.env.program[interface].interfaces.iter().map(|&(implied, _)| implied).collect();
        let record = &mut self.env.program[id];
        for interface in [interface].into_iter().chain(implied) {
            if record.interface_offset(interface).is_none() {
                *size = size.next_multiple_of(2) + 4;
                record.interfaces.push((interface, *size - 4));
            }
        }
        Ok(())
    }

    fn inherit_abstract_methods(&mut self, id: RecordId) {
        for (interface, _) in self.env.program[id].interfaces.clone() {
            for method in self.env.program[interface].methods.clone() {
                if self.env.program[id].method(&method.key, method.role).is_none() {
                    let slot = Some(self.next_slot(id));
                    self.env.program[id].methods.push(Method { slot, ..method });
                }
            }
        }
    }

    fn add_field(
        &mut self,
        id: RecordId,
        field: &Declarator,
        first_own: usize,
        size: &mut u32,
    ) -> Checked<()> {
        let (name, ty) = (&field.name, self.variable_type(field, true)?);
        self.check_room(id, name)?;
        let program = &self.env.program;
        if program[id].kind == RecordKind::Interface {
            return name.span.mistake("an interface has no fields; declare a property instead");
        } else if program[id].fields[first_own..].iter().any(|other| other.key == name.key) {
            return name.span.mistake(format!("there is already a field '{name}'"));
        } else if let Some(initial) = &field.initial {
            return initial.span.mistake("a field has no initial value; set it in a constructor");
        }
        let (field_size, holds_addresses) = (program.size_of(&ty), program.holds_addresses(&ty));
        let offset = if field_size > 1 { size.next_multiple_of(2) } else { *size };
        if offset + field_size > layout::STATICS_AND_STACK {
            return name.span.mistake("this makes the record larger than the machine's 2 MB of memory");
        }
        *size = offset + field_size;
        let (stamp, record) = (self.stamp(&ty)?, &mut self.env.program[id]);
        record.stamp.extend(stamp.into_iter().map(|(at, table)| (offset + at, table)));
        record.holds_addresses |= holds_addresses;
        record.fields.push(Field { key: name.key.clone(), name: name.spelling.clone(), ty, offset });
        Ok(())
    }

    fn next_slot(&self, id: RecordId) -> u32 {
        let record = &self.env.program[id];
        let first =
            if record.kind == RecordKind::Interface { 4 + 4 * record.interfaces.len() as u32 } else { 0 };
        record.methods.iter().filter_map(|method| method.slot).max().map_or(first, |last| last + 4)
    }

    fn add_method(&mut self, id: RecordId, heading: &Heading) -> Checked<()> {
        let (name, role) = (&heading.name, role(heading));
        self.check_room(id, name)?;
        let mut procedure = self.describe_procedure(heading)?;
        let record = &self.env.program[id];
        procedure.name = format!("{}.{name}", record.name);
        let inherited = record.method(&name.key, role);
        if inherited.is_some_and(|method| method.owner == id) {
            return name.span.mistake(format!("{} is already declared", procedure.name));
        }
        let slot = match (inherited.filter(|method| method.slot.is_some()), record.kind) {
            (_, RecordKind::Interface) if !heading.is_virtual => {
                return name.span.mistake("a method of an interface must be declared VIRTUAL");
            }
            _ if !heading.is_virtual || role == Role::Constructor => None,
            (_, RecordKind::Plain) => {
                return name.span.mistake("only a class has VIRTUAL methods; declare the base with CLASS");
            }
            (Some(overridden), _) => {
                self.check_same_signature(name, &procedure.signature, overridden.procedure)?;
                overridden.slot
            }
            (None, _) => Some(self.next_slot(id)),
        };
        if record.kind != RecordKind::Interface {
            procedure.body = self.new_code(&procedure.signature, true)?;
        }
        let procedure = self.add_procedure(procedure);
        self.env.program[id].methods.push(Method { key: name.key.clone(), role, procedure, slot, owner: id });
        Ok(())
    }

    /// Writes the method table of a class, and one for each of its interfaces.
    fn build_tables(&mut self, id: RecordId, name: &Name) -> Checked<()> {
        let program = &self.env.program;
        let class = &program[id];
        let code_of = |method: &Method| match &program[method.procedure].body {
            Body::Code(code) => code.indirect_entry.number(),
            _ => 0,
        };
        let put = |table: &mut Vec<u8>, at: u32, entry: u32| {
            let at = at as usize;
            table.resize(table.len().max(at + 4), 0);
            table[at..at + 4].copy_from_slice(&entry.to_be_bytes());
        };
        let mut own_table = Vec::new();
        for (method, slot) in class.methods.iter().filter_map(|method| Some((method, method.slot?))) {
            put(&mut own_table, slot, code_of(method));
        }
        let mut tables = vec![(0, own_table)];
        for &(interface, offset) in &class.interfaces {
            let mut table = offset.to_be_bytes().to_vec();
            for &(implied, at) in &program[interface].interfaces {
                put(&mut table, at, class.interface_offset(implied).unwrap_or(offset).wrapping_sub(offset));
            }
            for promised in &program[interface].methods {
                let Some(method) =
                    class.method(&promised.key, promised.role).filter(|method| method.slot.is_some())
                else {
                    let promised = &program[promised.procedure].name;
                    return name
                        .span
                        .mistake(format!("{name} must declare a VIRTUAL method to implement {promised}"));
                };
                self.check_same_signature(name, &program[method.procedure].signature, promised.procedure)?;
                put(&mut table, promised.slot.unwrap_or(0), code_of(method));
            }
            tables.push((offset, table));
        }
        for (offset, table) in tables {
            let address = self.static_bytes(table)?;
            let stamp = &mut self.env.program[id].stamp;
            stamp.retain(|&(at, _)| at != offset);
            stamp.push((offset, address));
        }
        Ok(())
    }
}
