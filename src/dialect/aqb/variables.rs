//! The program's variables as the inspector lists them.

use super::compile::Environment;
use super::program::{Program, Storage};
use super::runtime::arrays::Described;
use super::runtime::{numbers, strings};
use super::syntax::tree::RecordKind;
use super::types::Type;
use crate::dialect::Variable;
use crate::dialect::inspect::MAX_ELEMENTS;
use crate::dialect::listing::row_from_bytes;
use crate::ir::{Format, IntFormat, Origin};
use crate::num::ffp;
use crate::vm::Core;

/// The most characters of a string that are shown.
const MAX_TEXT: usize = 1000;

/// A variable, or a part of one.
struct Item {
    name: String,
    ty: Type,
    address: u32,
}

struct View<'a> {
    program: &'a Program,
    core: &'a Core,
}

pub fn list(environment: &Environment, core: &Core, scope: Origin, path: &[usize]) -> Vec<Variable> {
    let view = View { program: &environment.program, core };
    let item = |id| {
        let variable: &super::program::Variable = &view.program[id];
        let address = match variable.storage {
            Storage::Register { home, .. } | Storage::Static(home) => home,
            Storage::Frame(offset) => {
                (core.int(environment.support.frame_pointer) as u32).wrapping_add(offset)
            }
            Storage::Reference(pointer) => core.int(pointer) as u32,
        };
        Item { name: variable.name.clone(), ty: variable.ty.clone(), address }
    };
    let variables = view.program.visible_variables(scope).into_values().map(item).collect();
    let unfold =
        |items: Vec<Item>, &index: &usize| items.get(index).map(|item| view.parts(item)).unwrap_or_default();
    path.iter().fold(variables, unfold).into_iter().map(|item| view.row(item)).collect()
}

impl View<'_> {
    fn pointer(&self, item: &Item) -> u32 {
        self.core.peek_int(item.address, IntFormat::I32) as u32
    }

    fn row(&self, item: Item) -> Variable {
        let bounds = |&(lower, length): &(i32, u32)| {
            format!("{lower} TO {}", i64::from(lower) + i64::from(length) - 1)
        };
        let (value, has_children) = match (&item.ty, item.ty.format()) {
            (Type::Single, _) => (ffp::format(self.core.peek_real(item.address)), false),
            (Type::String, _) => {
                let text = strings::text_at(self.core, self.pointer(&item));
                (format!("\"{}\"", row_from_bytes(&text[..text.len().min(MAX_TEXT)])), false)
            }
            (Type::Pointer(_) | Type::Procedure(_), _) if self.pointer(&item) == 0 => {
                ("NULL".to_owned(), false)
            }
            (Type::Pointer(target), _) => (format!("&H{:X}", self.pointer(&item)), **target != Type::Any),
            (ty, Some(Format::Int(format))) => {
                (numbers::integer_text(ty, self.core.peek_int(item.address, format)), false)
            }
            (Type::Dynamic(_), _) => {
                let array = Described::read(self.core, item.address);
                (
                    format!("({})", array.dimensions.iter().map(bounds).collect::<Vec<_>>().join(", ")),
                    array.count() > 0,
                )
            }
            (ty, _) => (String::new(), *ty != Type::Double),
        };
        Variable {
            type_name: self.program.describe(&item.ty),
            name: item.name,
            value,
            address: Some(item.address),
            has_children,
        }
    }

    fn parts(&self, item: &Item) -> Vec<Item> {
        let name = &item.name;
        let fields = |record, address: u32, access: &str| {
            let record: &super::program::Record = &self.program[record];
            let fields = record.fields.iter().filter(|_| record.kind != RecordKind::Interface);
            let field = |field: &super::program::Field| Item {
                name: format!("{name}{access}{}", field.name),
                ty: field.ty.clone(),
                address: address.wrapping_add(field.offset),
            };
            fields.map(field).collect()
        };
        match &item.ty {
            &Type::Record(record) => fields(record, item.address, "."),
            Type::Pointer(target) => match **target {
                Type::Record(record) => fields(record, self.pointer(item), "->"),
                _ => vec![Item {
                    name: format!("{name}[0]"),
                    ty: (**target).clone(),
                    address: self.pointer(item),
                }],
            },
            Type::Static(array) => {
                let element = |index: u32| Item {
                    name: format!("{name}({})", array.lower.wrapping_add(index as i32)),
                    ty: array.element.clone(),
                    address: item.address.wrapping_add(index * self.program.size_of(&array.element)),
                };
                (0..array.length).take(MAX_ELEMENTS).map(element).collect()
            }
            Type::Dynamic(ty) => {
                let array = Described::read(self.core, item.address);
                let element = |index| {
                    let subscripts: Vec<_> = array.subscripts(index).iter().map(i32::to_string).collect();
                    Item {
                        name: format!("{name}({})", subscripts.join(",")),
                        ty: (**ty).clone(),
                        address: array.address(index),
                    }
                };
                (0..array.count()).take(MAX_ELEMENTS).map(element).collect()
            }
            _ => Vec::new(),
        }
    }
}
