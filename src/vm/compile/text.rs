//! Compiling strings, whose parts are added to one buffer as they are made.

use super::super::image::Datum;
use super::super::op::{Op, Reg, TextOp};
use super::{Access, Compiler};
use crate::ir::{BinaryOp, Expr, Format, Node, Place, Type, UnaryOp, Var};

/// Whether it is a string variable or element as it stands.
fn is_stored(text: &Expr) -> bool {
    matches!(text.node(), Node::Get(place) if place.format() == Format::Text)
}

impl Compiler<'_> {
    /// Whether it is a string variable joined to something that cannot change it.
    pub(super) fn extends(value: &Expr, var: Var) -> bool {
        let Node::Binary(BinaryOp::Add, left, right) = value.node() else { return false };
        value.ty() == Type::Text
            && matches!(left.node(), &Node::Get(Place::Var(first)) if first == var)
            && !right.has_effects()
    }

    /// Assigns a value that [`Compiler::extends`] the variable, without copying what it holds.
    pub(super) fn append(&mut self, var: Var, value: Expr) {
        let Node::Binary(_, _, addition) = value.into_node() else { return };
        self.guard(var, Access::Write);
        let from = self.value(addition);
        self.emit(Op::Text(TextOp::Append { from, address: var.register() }));
    }

    /// Whether [`Compiler::text_into`] makes this string with an instruction of its own.
    pub(super) fn builds_text(expr: &Expr) -> bool {
        expr.ty() == Type::Text
            && matches!(
                expr.node(),
                Node::Text(_)
                    | Node::Get(_)
                    | Node::Binary(..)
                    | Node::Slice { .. }
                    | Node::Unary(UnaryOp::Character, _)
            )
    }

    /// Evaluates a string into the buffer of `to`, or on to its end.
    pub(super) fn text_into(&mut self, expr: Expr, to: Reg, append: bool) {
        if !append && !Self::builds_text(&expr) {
            return self.value_into(expr, to);
        }
        self.scope(|compiler| {
            if !Self::builds_text(&expr) {
                let from = compiler.value(expr);
                return compiler.emit(Op::Text(TextOp::Copy { to, append, from }));
            }
            let op = match expr.into_node() {
                Node::Text(bytes) => {
                    TextOp::Constant { to, append, datum: compiler.datum(Datum::Text(bytes)) }
                }
                Node::Get(place) => {
                    let format = place.format();
                    TextOp::Load { to, append, address: compiler.text_address(place), format }
                }
                Node::Binary(BinaryOp::Tail, text, count) => {
                    let (from, count) = compiler.pair(text, count);
                    TextOp::Tail { to, append, from, count }
                }
                Node::Binary(_, left, right) => {
                    compiler.text_into(left, to, append);
                    compiler.set_live(to, true);
                    return compiler.text_into(right, to, true);
                }
                Node::Slice { text, skip, count }
                    if is_stored(&text) && !skip.has_effects() && !count.has_effects() =>
                {
                    let Node::Get(place) = text.into_node() else { return };
                    let address = compiler.text_address(place);
                    let (skip, count) = compiler.pair(skip, count);
                    TextOp::LoadSlice { to, append, address, skip, count }
                }
                Node::Slice { text, skip, count } => {
                    let from = compiler.value(text);
                    let (skip, count) = compiler.pair(skip, count);
                    TextOp::Slice { to, append, from, skip, count }
                }
                Node::Unary(_, code) => TextOp::Character { to, append, from: compiler.value(code) },
                _ => return,
            };
            compiler.emit(Op::Text(op));
        });
    }
}
