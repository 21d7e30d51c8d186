//! Compiling conditions into jumps.

use super::super::op::{Op, Reg, ZERO};
use super::{Access, Compiler};
use crate::ir::{BinaryOp, Expr, Label, Node, Relation, Type};

/// Whether its value is always -1 or 0.
fn is_truth(expr: &Expr) -> bool {
    match expr.node() {
        Node::Compare(..) => true,
        Node::Binary(BinaryOp::And | BinaryOp::Or, left, right) => is_truth(left) && is_truth(right),
        _ => false,
    }
}

/// Whether nobody could tell if the right side of this AND or OR were left unevaluated.
fn may_short_circuit(op: BinaryOp, left: &Expr, right: &Expr) -> bool {
    let decides = match op {
        BinaryOp::Or => true,
        BinaryOp::And => is_truth(left) && is_truth(right),
        _ => false,
    };
    decides && !right.can_fail() && !left.has_effects()
}

impl Compiler<'_> {
    /// Jumps if the condition's truth is `wanted`.
    pub(super) fn jump_when(&mut self, condition: Expr, wanted: bool, label: Label) {
        self.scope(|compiler| compiler.branch(condition, wanted, label));
    }

    fn branch(&mut self, condition: Expr, wanted: bool, label: Label) {
        let oriented = |relation: Relation| if wanted { relation } else { relation.negated() };
        let has_own_form = match condition.node() {
            Node::Int(_) | Node::Choose { .. } => true,
            Node::Compare(_, left, _) => matches!(left.ty(), Type::Int | Type::Real),
            Node::Binary(op, left, right) => may_short_circuit(*op, left, right),
            _ => false,
        };
        if !has_own_form {
            let ty = if condition.ty() == Type::Int { Type::Int } else { Type::Real };
            let value = self.value(condition.to(ty));
            return self.jump_on(oriented(Relation::NOT_EQUAL), ty, value, ZERO, label);
        }
        match condition.into_node() {
            Node::Int(value) if (value != 0) == wanted => self.jump(label),
            Node::Compare(relation, left, right) if self.is_whole(&left) && self.is_whole(&right) => {
                self.jump_on_whole(oriented(relation), left, right, label);
            }
            Node::Compare(relation, left, right) => {
                let ty = left.ty();
                let (left, right) = self.pair(left, right);
                self.jump_on(oriented(relation), ty, left, right, label);
            }
            Node::Binary(op, left, right) => {
                self.short_circuit(matches!(op, BinaryOp::Or), left, right, wanted, label)
            }
            Node::Choose { condition, then, otherwise } => {
                self.branch_on_choice(condition, then, otherwise, wanted, label)
            }
            _ => {}
        }
    }

    /// The left side alone settles the matter when its truth is `decisive`.
    fn short_circuit(&mut self, decisive: bool, left: Expr, right: Expr, wanted: bool, label: Label) {
        // A variable that does not exist is an error even on the side that is skipped.
        for side in [&left, &right] {
            side.for_each_on_demand(&mut |var| self.guard(var, Access::Read));
        }
        self.either(left, decisive, decisive == wanted, right, wanted, label);
    }

    /// If `first` has the truth `when`, jumps or not as `jumps` says. Otherwise `second` decides.
    fn either(&mut self, first: Expr, when: bool, jumps: bool, second: Expr, wanted: bool, label: Label) {
        let past = self.new_label();
        self.jump_when(first, when, if jumps { label } else { past });
        self.jump_when(second, wanted, label);
        self.place_label(past);
    }

    fn branch_on_choice(&mut self, condition: Expr, then: Expr, otherwise: Expr, wanted: bool, label: Label) {
        if let Some(value) = then.as_int() {
            self.either(condition, true, (value != 0) == wanted, otherwise, wanted, label);
        } else if let Some(value) = otherwise.as_int() {
            self.either(condition, false, (value != 0) == wanted, then, wanted, label);
        } else {
            let (other, past) = (self.new_label(), self.new_label());
            self.jump_when(condition, false, other);
            self.jump_when(then, wanted, label);
            self.jump(past);
            self.place_label(other);
            self.jump_when(otherwise, wanted, label);
            self.place_label(past);
        }
    }

    fn jump_on(&mut self, relation: Relation, ty: Type, left: Reg, right: Reg, label: Label) {
        let target = label.number();
        self.emit(match relation {
            _ if ty == Type::Real => Op::JumpIfReal { left, right, relation, target },
            Relation::EQUAL => Op::JumpIfEqual { left, right, target },
            Relation::NOT_EQUAL => Op::JumpIfNotEqual { left, right, target },
            Relation::LESS => Op::JumpIfLess { left, right, target },
            Relation::LESS_OR_EQUAL => Op::JumpIfLessOrEqual { left, right, target },
            Relation::GREATER => Op::JumpIfLess { left: right, right: left, target },
            Relation::GREATER_OR_EQUAL => Op::JumpIfLessOrEqual { left: right, right: left, target },
            _ if relation.holds(std::cmp::Ordering::Equal) => Op::Jump { target },
            _ => Op::Nothing,
        });
    }
}
