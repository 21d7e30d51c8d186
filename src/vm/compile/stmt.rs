//! Compiling statements.

use super::super::op::{Counter, Op, SINK, TextOp, ZERO};
use super::place::Found;
use super::{Access, Compiler};
use crate::ir::{Expr, Fault, FrameKind, Node, Place, Stmt, Target, Type};

impl Compiler<'_> {
    pub(super) fn statement(&mut self, statement: Stmt) {
        self.scope(|compiler| compiler.statement_in_scope(statement));
    }

    fn statement_in_scope(&mut self, statement: Stmt) {
        match statement {
            Stmt::Begin { origin, cycles } => {
                self.finish_statement();
                self.mark(origin, Some(cycles));
            }
            Stmt::Blame(origin) => {
                self.settle_guards();
                self.mark(origin, None);
            }
            Stmt::Label(label) => self.place_label(label),
            Stmt::Assign(place, value) => self.assign(place, value),
            Stmt::Create(var) => self.guard(var, Access::Write),
            Stmt::Evaluate(value) => self.discard(value),
            Stmt::Jump(Target::Label(label)) => self.jump(label),
            Stmt::Jump(Target::Computed(label)) => {
                let label = self.value(label.to(Type::Int));
                self.emit(Op::JumpToLabel { label });
            }
            Stmt::JumpIf(condition, label) => self.jump_when(condition, true, label),
            Stmt::JumpUnless(condition, label) => self.jump_when(condition, false, label),
            Stmt::Switch(index, labels) => {
                let index = self.value(index.to(Type::Int));
                self.emit(Op::Switch { index, count: labels.len() as u32 });
                labels.into_iter().for_each(|label| self.jump(label));
            }
            Stmt::For { counter, start, limit, step } => {
                self.has_real_loops |= counter.ty() == Type::Real;
                self.open_for(counter, start, limit, step);
            }
            Stmt::Next(None) => self.emit(Op::Next { counter: SINK, real: self.has_real_loops }),
            Stmt::Next(Some(counter)) => match (counter.ty() == Type::Real, self.find(counter, Access::Read))
            {
                (real, Found::Register(counter)) => self.emit(Op::Next { counter, real }),
                (_, Found::Plain(address, _) | Found::Memory(address, _)) => {
                    self.emit(Op::NextInMemory { address })
                }
            },
            Stmt::Open(kind, label) => self.emit(Op::Open { kind, target: label.number() }),
            Stmt::Again(kind) => self.emit(Op::Again { kind }),
            Stmt::Close(kind) => self.emit(Op::Close { kind }),
            Stmt::Gosub(target) => self.gosub(target),
            Stmt::Return(kind) => self.emit(Op::Return { kind, from: ZERO }),
            Stmt::ReturnValue(value) => {
                let from = self.value(value);
                self.emit(Op::Return { kind: FrameKind::Function, from });
            }
            Stmt::Local(place, value) => self.local(place, value),
            Stmt::End => self.emit(Op::End),
            Stmt::Report(value) => {
                let from = self.value(value.to(Type::Dynamic));
                self.emit(Op::Text(TextOp::Copy { to: SINK, append: false, from }));
                self.emit(Op::End);
            }
        }
    }

    /// Evaluates an expression for its effects and faults.
    fn discard(&mut self, value: Expr) {
        if !matches!(value.node(), Node::Block(..) | Node::Hold { .. } | Node::Fail(_)) {
            self.value(value);
            return;
        }
        match value.into_node() {
            Node::Block(statements, value) => {
                statements.into_iter().for_each(|statement| self.statement(statement));
                self.discard(value);
            }
            Node::Hold { id, value, body } => {
                let register = self.value(value);
                let register = self.detach(register);
                self.held.push((id, register));
                self.discard(body);
                self.held.pop();
            }
            Node::Fail(fault) => self.fail(fault),
            _ => {}
        }
    }

    fn open_for(&mut self, counter: Place, start: Expr, limit: Expr, step: Expr) {
        let (ty, scalar) = (counter.ty(), self.scalar(counter.format()));
        if ty == Type::Text {
            return self.fail(Fault::TypeMismatch);
        }
        let counts_in = if step.ty() == Type::Real { Type::Real } else { ty };
        let found = self.find(counter, Access::Write);
        self.scope(|compiler| compiler.assign_found(found, start.to(ty)));
        let (limit, step) = self.pair(limit.to(counts_in), step.to(counts_in));
        let (counter, in_memory) = match found {
            Found::Register(register) => (register, false),
            Found::Plain(address, _) | Found::Memory(address, _) => (address, true),
        };
        let kind = Counter { scalar, in_memory, steps_in_reals: counts_in == Type::Real };
        self.emit(Op::For { counter, limit, step, kind });
    }
}
