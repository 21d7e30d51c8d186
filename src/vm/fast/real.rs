//! Arithmetic on reals, and on numbers whose type is known only at run time.

use super::super::image::Datum;
use super::super::op::{Op, Reg};
use super::super::value::{TEXT, dynamic_bits, is_int, truth_bits};
use super::{Exit, Handler, Step};
use crate::num::{MathResult, RealFormat};

macro_rules! datum {
    ($vm:ident, $variant:ident, $index:expr) => {
        match $vm.context.image.data.get($index as usize) {
            Some(Datum::$variant(datum)) => datum,
            _ => return Err(Exit::General),
        }
    };
}

pub(super) fn handler<F: RealFormat>(op: Op) -> Option<Handler> {
    handlers! { op, vm,
        Op::AddReal { to, left, right } => vm.set_real(to, F::add(vm.real(left), vm.real(right))?),
        Op::SubtractReal { to, left, right } => vm.set_real(to, F::subtract(vm.real(left), vm.real(right))?),
        Op::MultiplyReal { to, left, right } => vm.set_real(to, F::multiply(vm.real(left), vm.real(right))?),
        Op::DivideReal { to, left, right } => vm.set_real(to, F::divide(vm.real(left), vm.real(right))?),
        Op::NegateReal { to, from } => vm.set_real(to, 0.0 - vm.real(from)),
        Op::AbsoluteReal { to, from } => vm.set_real(to, vm.real(from).abs()),
        Op::Round { to, from } => vm.set_real(to, F::round(vm.real(from))?),
        Op::Floor { to, from } => vm.set_real(to, floor(vm.real(from))),
        Op::UnaryFunction { to, from, datum } => vm.set_real(to, datum!(vm, UnaryFunction, datum)(vm.real(from))?),
        Op::BinaryFunction { to, left, right, datum } => {
            vm.set_real(to, datum!(vm, BinaryFunction, datum)(vm.real(left), vm.real(right))?);
        },
        Op::CompareReal { to, left, right, relation } => {
            vm.set(to, truth_bits(relation.holds(F::compare(vm.real(left), vm.real(right)))));
        },
        Op::IntToReal { to, from } => vm.set_real(to, F::from_integer(vm.int(from))),
        Op::RealToInt { to, from, datum } => {
            vm.set_int(to, datum!(vm, Conversion, datum).in_range(vm.real(from)).ok_or(Exit::General)?);
        },

        Op::AddDynamic { to, left, right } => match is_int(vm.bits(left) | vm.bits(right)) {
            true => vm.set_int(to, vm.int(left).wrapping_add(vm.int(right))),
            false => vm.in_reals::<F>(to, left, right, F::add)?,
        },
        Op::SubtractDynamic { to, left, right } => match is_int(vm.bits(left) | vm.bits(right)) {
            true => vm.set_int(to, vm.int(left).wrapping_sub(vm.int(right))),
            false => vm.in_reals::<F>(to, left, right, F::subtract)?,
        },
        Op::MultiplyDynamic { to, left, right } => match is_short(vm.bits(left)) && is_short(vm.bits(right)) {
            true => vm.set_int(to, vm.int(left).wrapping_mul(vm.int(right))),
            false => vm.in_reals::<F>(to, left, right, F::multiply)?,
        },
        Op::CompareDynamic { to, left, right, relation } => {
            let ordering = match is_int(vm.bits(left) | vm.bits(right)) {
                true => vm.int(left).cmp(&vm.int(right)),
                false => F::compare(vm.as_real::<F>(left)?, vm.as_real::<F>(right)?),
            };
            vm.set(to, truth_bits(relation.holds(ordering)));
        },
        Op::NegateDynamic { to, from } => match is_int(vm.bits(from)) {
            true => vm.set_int(to, vm.int(from).wrapping_neg()),
            false => vm.set(to, dynamic_bits(-vm.as_real::<F>(from)?)),
        },
        Op::AbsoluteDynamic { to, from } => match is_int(vm.bits(from)) {
            true => vm.set_int(to, vm.int(from).wrapping_abs()),
            false => vm.set(to, dynamic_bits(vm.as_real::<F>(from)?.abs())),
        },
        Op::RealToDynamic { to, from } => vm.set(to, dynamic_bits(vm.real(from))),
        Op::DynamicToReal { to, from } => vm.set_real(to, vm.as_real::<F>(from)?),
        Op::DynamicToInt { to, from, datum } => match is_int(vm.bits(from)) {
            true => vm.set(to, vm.bits(from)),
            false => vm.set_int(to, datum!(vm, Conversion, datum).in_range(vm.as_real::<F>(from)?).ok_or(Exit::General)?),
        },
    }
}

impl Step<'_, '_> {
    /// A dynamic value as a real, unless it is a string.
    #[inline(always)]
    fn as_real<F: RealFormat>(&self, register: Reg) -> Result<f64, Exit> {
        match self.bits(register) {
            bits if is_int(bits) => Ok(F::from_integer(bits as i32)),
            TEXT => Err(Exit::General),
            bits => Ok(f64::from_bits(bits) + 0.0),
        }
    }

    #[inline(always)]
    fn in_reals<F: RealFormat>(
        &mut self,
        to: Reg,
        left: Reg,
        right: Reg,
        operate: impl Fn(f64, f64) -> MathResult,
    ) -> Result<(), Exit> {
        self.set(to, dynamic_bits(operate(self.as_real::<F>(left)?, self.as_real::<F>(right)?)?));
        Ok(())
    }
}

/// Whether a dynamic value is an integer that fits 16 signed bits.
#[inline(always)]
fn is_short(dynamic: u64) -> bool {
    is_int(dynamic) && i16::try_from(dynamic as i32).is_ok()
}

/// `f64::floor` is a library call on the baseline x86-64.
#[inline(always)]
fn floor(value: f64) -> f64 {
    let truncated = value as i64 as f64;
    if value.abs() >= 4e18 { value } else { truncated - f64::from(u8::from(truncated > value)) }
}
