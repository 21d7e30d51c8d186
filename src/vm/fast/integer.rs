//! Moves, and arithmetic on integers.

use super::super::op::{Op, Reg};
use super::super::value::truth_bits;
use super::{Exit, Handler, Step};
use crate::ir::IntFormat;
use crate::num::MathError;

pub(super) fn handler(op: Op) -> Option<Handler> {
    handlers! { op, vm,
        Op::Move { to, from } => vm.set(to, vm.bits(from)),
        Op::AddInt { to, left, right } => vm.set_int(to, vm.int(left).wrapping_add(vm.int(right))),
        Op::SubtractInt { to, left, right } => vm.set_int(to, vm.int(left).wrapping_sub(vm.int(right))),
        Op::MultiplyInt { to, left, right } => vm.set_int(to, vm.int(left).wrapping_mul(vm.int(right))),
        Op::DivideInt { to, left, right } => vm.divide(to, left, right, i32::wrapping_div)?,
        Op::Remainder { to, left, right } => vm.divide(to, left, right, i32::wrapping_rem)?,
        Op::DivideUnsigned { to, left, right } => vm.divide(to, left, right, |a, b| (a as u32 / b as u32) as i32)?,
        Op::RemainderUnsigned { to, left, right } => vm.divide(to, left, right, |a, b| (a as u32 % b as u32) as i32)?,
        Op::And { to, left, right } => vm.set(to, vm.bits(left) & vm.bits(right)),
        Op::Or { to, left, right } => vm.set(to, vm.bits(left) | vm.bits(right)),
        Op::Xor { to, left, right } => vm.set(to, vm.bits(left) ^ vm.bits(right)),
        Op::ShiftLeft { to, left, right } => vm.set_int(to, vm.int(left).unbounded_shl(vm.word(right))),
        Op::ShiftRight { to, left, right } => vm.set(to, vm.word(left).unbounded_shr(vm.word(right)).into()),
        Op::ShiftRightSigned { to, left, right } => vm.set_int(to, vm.int(left).unbounded_shr(vm.word(right))),
        Op::AbsoluteInt { to, from } => vm.set_int(to, vm.int(from).wrapping_abs()),
        Op::Narrow { to, from, format: format @ IntFormat::I16 } => vm.set_int(to, format.narrow(vm.int(from))),
        Op::Narrow { to, from, format } => vm.set_int(to, format.narrow(vm.int(from))),
        Op::Within { to, from, low, high } => {
            if !(vm.int(low)..=vm.int(high)).contains(&vm.int(from)) {
                return Err(Exit::IllegalValue);
            }
            vm.set(to, vm.bits(from));
        },
        Op::CompareInt { to, left, right, relation } => {
            vm.set(to, truth_bits(relation.holds(vm.int(left).cmp(&vm.int(right)))));
        },
        Op::Constant { to, low, high } => vm.set(to, u64::from(high) << 32 | u64::from(low)),
    }
}

impl Step<'_, '_> {
    #[inline(always)]
    fn divide(
        &mut self,
        to: Reg,
        left: Reg,
        right: Reg,
        divide: impl Fn(i32, i32) -> i32,
    ) -> Result<(), Exit> {
        let (left, right) = (self.int(left), self.int(right));
        if right == 0 {
            return Err(MathError::DivideByZero.into());
        }
        let vanishes = left == i32::MIN && self.context.rules.lowest_dividend_gives_zero;
        self.set_int(to, if vanishes { 0 } else { divide(left, right) });
        Ok(())
    }
}
