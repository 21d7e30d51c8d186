//! Compiling reads of, and assignments to, variables, elements and memory.

use super::super::image::Datum;
use super::super::op::{Op, Reg, Scalar, TextOp, ZERO};
use super::{Access, Compiler};
use crate::ir::{Array, BinaryOp, Expr, Format, Node, Place, Type};

/// A place whose subscripts or address have been evaluated.
#[derive(Clone, Copy)]
pub(super) enum Found {
    /// A numeric variable.
    Register(Reg),
    /// This register holds the address of an element or of a string variable.
    Plain(Reg, Format),
    /// This one holds any address.
    Memory(Reg, Format),
}

impl Compiler<'_> {
    pub(super) fn scalar(&self, format: Format) -> Scalar {
        Scalar::of(format, self.core.machine.is_big_endian())
    }

    /// Evaluates what a place depends on. The result outlasts any later change to a variable.
    pub(super) fn find(&mut self, place: Place, access: Access) -> Found {
        let format = place.format();
        match place {
            Place::Var(var) => {
                self.guard(var, access);
                if var.ty() == Type::Text {
                    Found::Plain(var.register(), format)
                } else {
                    Found::Register(var.register())
                }
            }
            Place::Element(..) => Found::Plain(self.value(Expr::address_of(place)), format),
            Place::Memory(_, address) => {
                let address = self.value(address.to(Type::Int));
                Found::Memory(self.detach(address), format)
            }
        }
    }

    pub(super) fn text_address(&mut self, place: Place) -> Reg {
        match self.find(place, Access::Read) {
            Found::Register(register) | Found::Plain(register, _) | Found::Memory(register, _) => register,
        }
    }

    pub(super) fn address_into(&mut self, place: Place, to: Reg) {
        match place {
            Place::Var(var) => {
                self.guard(var, Access::Read);
                self.emit(Op::HomeAddress { to, variable: var.register() });
            }
            Place::Element(array, subscripts) => {
                let subscripts = self.subscripts(subscripts);
                self.element_address(array, subscripts, to);
            }
            Place::Memory(_, address) => self.value_into(address.to(Type::Int), to),
        }
    }

    fn subscripts(&mut self, subscripts: Vec<Expr>) -> Vec<Reg> {
        self.values(subscripts.into_iter().map(|subscript| subscript.to(Type::Int)))
    }

    fn element_address(&mut self, array: Array, subscripts: Vec<Reg>, to: Reg) {
        let (format, size) = (array.format(), self.core.size_of(array.format()) as u8);
        let op = match subscripts[..] {
            [index] => Op::VectorAddress { to, array: array.register(), index, format, size },
            [first, second] => Op::MatrixAddress { to, array: array.register(), first, second, format, size },
            _ => Op::ElementAddress { to, datum: self.datum(Datum::Element(array, subscripts.into())) },
        };
        self.emit(op);
    }

    /// An address as the two registers whose sum it is.
    fn base_and_offset(&mut self, address: Expr) -> (Reg, Reg) {
        let address = address.to(Type::Int);
        if !matches!(address.node(), Node::Binary(BinaryOp::Add, ..)) {
            return (self.value(address), ZERO);
        }
        match address.into_node() {
            Node::Binary(_, base, offset) => self.pair(base, offset),
            _ => (ZERO, ZERO),
        }
    }

    /// Reads a number.
    pub(super) fn load(&mut self, place: Place, to: Reg) {
        let scalar = self.scalar(place.format());
        let op = match place {
            Place::Var(var) => Op::Move { to, from: self.value(Expr::get(var)) },
            Place::Element(array, subscripts) => match &self.subscripts(subscripts)[..] {
                &[index] => Op::LoadElement { to, array: array.register(), index, scalar },
                subscripts => {
                    let address = self.temporary();
                    self.element_address(array, subscripts.to_vec(), address);
                    Op::LoadPlain { to, address, scalar }
                }
            },
            Place::Memory(_, address) => {
                let (base, offset) = self.base_and_offset(address);
                Op::Load { to, base, offset, scalar }
            }
        };
        self.emit(op);
    }

    pub(super) fn assign(&mut self, place: Place, value: Expr) {
        let value = value.to(place.ty());
        let scalar = self.scalar(place.format());
        let is_number = place.ty() != Type::Text;
        match place {
            // One instruction checks the subscript and stores, if no fault of the value's could
            // come between the two.
            Place::Element(array, subscripts) if is_number && subscripts.len() == 1 && !value.can_fail() => {
                let (array, index) = (array.register(), self.subscripts(subscripts)[0]);
                let from = self.value(value);
                self.emit(Op::StoreElement { from, array, index, scalar });
            }
            Place::Memory(_, address) if is_number && !value.has_effects() => {
                let (base, offset) = self.base_and_offset(address);
                let from = self.value(value);
                self.emit(Op::Store { from, base, offset, scalar });
            }
            Place::Var(var) if Self::extends(&value, var) => self.append(var, value),
            place => {
                let found = self.find(place, Access::Write);
                self.assign_found(found, value);
            }
        }
    }

    pub(super) fn assign_found(&mut self, found: Found, value: Expr) {
        match found {
            Found::Register(register) => self.value_into(value, register),
            Found::Plain(address, format) | Found::Memory(address, format) if format.ty() == Type::Text => {
                let from = self.value(value);
                self.emit(Op::Text(TextOp::Store { from, address, format }));
            }
            Found::Plain(address, format) => {
                let from = self.value(value);
                self.emit(Op::StorePlain { from, address, scalar: self.scalar(format) });
            }
            Found::Memory(address, format) => {
                let from = self.value(value);
                self.emit(Op::Store { from, base: address, offset: ZERO, scalar: self.scalar(format) });
            }
        }
    }
}
