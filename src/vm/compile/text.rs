//! Compiling strings, whose parts are added to one buffer as they are made.

use super::super::image::Datum;
use super::super::op::{Op, Reg, TextOp};
use super::Compiler;
use crate::ir::{BinaryOp, Expr, Node, Type, UnaryOp};

impl Compiler<'_> {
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
