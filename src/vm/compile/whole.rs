//! Conversions to integers, and sums of integers that a dialect works out in reals.
//!
//! Where the float format holds every integer exactly, such a sum is the same in integers until it
//! overflows, so it need not go through reals at all.

use super::super::image::Datum;
use super::super::op::{Op, Reg, ZERO};
use super::super::value::int_bits;
use super::Compiler;
use crate::ir::{BinaryOp, Conversion, Expr, Label, Node, Relation, Type, UnaryOp};

/// The value of a real constant that is an integer.
fn whole_constant(expr: &Expr) -> Option<i32> {
    expr.as_real().filter(|&value| f64::from(value as i32) == value).map(|value| value as i32)
}

fn is_whole(expr: &Expr) -> bool {
    expr.ty() == Type::Real
        && match expr.node() {
            Node::Unary(UnaryOp::To(_), operand) => operand.ty() == Type::Int,
            Node::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right) => {
                is_whole(right) && is_whole(left)
            }
            _ => whole_constant(expr).is_some(),
        }
}

/// The first number from zero up that a conversion may refuse or wrap.
fn first_unusual(conversion: &Conversion) -> u32 {
    if conversion.min > 0 { 0 } else { (conversion.max + 1).clamp(0, 1 << 31) as u32 }
}

impl Compiler<'_> {
    /// Whether it is a real made of integers by addition and subtraction alone, which can stay integers.
    pub(super) fn is_whole(&self, expr: &Expr) -> bool {
        self.core.reals.holds_every_integer && is_whole(expr)
    }

    /// Evaluates a whole expression, as a dynamic value.
    fn whole_value(&mut self, expr: Expr) -> Reg {
        if let Some(value) = whole_constant(&expr) {
            return self.constant(int_bits(value));
        }
        match expr.into_node() {
            Node::Unary(_, operand) => self.value(operand),
            Node::Binary(op, left, right) => {
                let to = self.temporary();
                self.scope(|compiler| {
                    let (left, right) = compiler.whole_pair(left, right);
                    compiler.emit(Op::WholeSum {
                        to,
                        left,
                        right,
                        subtract: matches!(op, BinaryOp::Subtract),
                    });
                });
                self.set_live(to, true);
                to
            }
            _ => ZERO,
        }
    }

    fn whole_pair(&mut self, left: Expr, right: Expr) -> (Reg, Reg) {
        let left = self.whole_value(left);
        let left = if right.has_effects() { self.detach(left) } else { left };
        (left, self.whole_value(right))
    }

    pub(super) fn jump_on_whole(&mut self, relation: Relation, left: Expr, right: Expr, label: Label) {
        let (left, right) = self.whole_pair(left, right);
        self.emit(Op::JumpIfWhole { left, right, relation, target: label.number() });
    }

    pub(super) fn convert_to_int(&mut self, conversion: &Conversion, operand: Expr, to: Reg) {
        let datum = self.datum(Datum::Conversion(*conversion));
        let op = if self.is_whole(&operand) {
            let (left, right, subtract) = match operand.node() {
                Node::Binary(..) => match operand.into_node() {
                    Node::Binary(op, left, right) => (left, right, matches!(op, BinaryOp::Subtract)),
                    _ => return,
                },
                _ => (operand, Expr::real(0.0), false),
            };
            let (left, right) = self.whole_pair(left, right);
            let takes_all = conversion.min <= i32::MIN.into() && conversion.max >= i32::MAX.into();
            let plain_below =
                self.constant(if takes_all { u32::MAX } else { first_unusual(conversion) }.into());
            Op::WholeSumToInt { to, left, right, subtract, plain_below, datum }
        } else if operand.ty() == Type::Real {
            let from = self.value(operand);
            let plain_below = self.constant(f64::from(first_unusual(conversion)).to_bits());
            Op::RealToInt { to, from, plain_below, datum }
        } else {
            Op::DynamicToInt { to, from: self.value(operand), datum }
        };
        self.emit(op);
    }
}
