//! Arithmetic on reals, and on numbers whose type is known only at run time.

use std::cmp::Ordering;

use super::super::image::Datum;
use super::super::op::{Op, Reg};
use super::super::value::{TEXT, dynamic_bits, is_int, truth_bits};
use super::{Context, Exit, Handler, Instruction, Registers, Step};
use crate::ir::{BinaryFunction, UnaryFunction};
use crate::num::{MathError, MathResult, RealFormat};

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
        Op::AddReal { to, left, right } => vm.set_quick(to, F::quick_add(vm.real(left), vm.real(right)))?,
        Op::SubtractReal { to, left, right } => vm.set_quick(to, F::quick_add(vm.real(left), -vm.real(right)))?,
        Op::MultiplyReal { to, left, right } => vm.set_quick(to, F::quick_multiply(vm.real(left), vm.real(right)))?,
        Op::DivideReal { to, left, right } => vm.set_quick(to, F::quick_divide(vm.real(left), vm.real(right)))?,
        Op::NegateReal { to, from } => vm.set_real(to, 0.0 - vm.real(from)),
        Op::AbsoluteReal { to, from } => vm.set_real(to, vm.real(from).abs()),
        Op::Round { to, from } => vm.set_real(to, F::round(vm.real(from))?),
        Op::UnaryFunction { to, from, datum } => {
            vm.set_real(to, joined(apply_unary(*datum!(vm, UnaryFunction, datum), vm.real(from)))?);
        },
        Op::BinaryFunction { to, left, right, datum } => {
            let function = *datum!(vm, BinaryFunction, datum);
            vm.set_real(to, joined(apply(function, vm.real(left), vm.real(right)))?);
        },
        Op::CompareReal { to, left, right, relation } => {
            vm.set(to, truth_bits(relation.holds(F::compare(vm.real(left), vm.real(right)))));
        },
        Op::IntToReal { to, from } => vm.set_real(to, F::from_integer(vm.int(from))),
        Op::RealToInt { to, from, plain_below, datum } => match vm.bits(from) < vm.bits(plain_below) {
            true => vm.set(to, whole_part(vm.bits(from))),
            false => vm.set_int(to, datum!(vm, Conversion, datum).in_range(vm.real(from)).ok_or(Exit::General)?),
        },
        Op::WholeSum { to, left, right, subtract } => match vm.whole_sum(left, right, subtract) {
            Some(sum) => vm.set_int(to, sum),
            None => return Err(Exit::Exactly),
        },
        Op::WholeSumToInt { to, left, right, subtract, plain_below, .. } => match vm.whole_sum(left, right, subtract) {
            Some(sum) if (sum as u32) < vm.word(plain_below) || vm.word(plain_below) == u32::MAX => vm.set_int(to, sum),
            _ => return Err(Exit::General),
        },

        Op::AddDynamic { to, left, right } => match is_int(vm.bits(left) | vm.bits(right)) {
            true => vm.set_int(to, vm.int(left).wrapping_add(vm.int(right))),
            false => vm.in_reals::<F>(to, left, right, F::quick_add)?,
        },
        Op::SubtractDynamic { to, left, right } => match is_int(vm.bits(left) | vm.bits(right)) {
            true => vm.set_int(to, vm.int(left).wrapping_sub(vm.int(right))),
            false => vm.in_reals::<F>(to, left, right, |left, right| F::quick_add(left, -right))?,
        },
        Op::MultiplyDynamic { to, left, right } => match is_short(vm.bits(left)) && is_short(vm.bits(right)) {
            true => vm.set_int(to, vm.int(left).wrapping_mul(vm.int(right))),
            false => vm.in_reals::<F>(to, left, right, F::quick_multiply)?,
        },
        Op::CompareDynamic { to, left, right, relation } => {
            vm.set(to, truth_bits(relation.holds(vm.order::<F>(left, right)?)));
        },
        Op::JumpIfWhole { left, right, relation, target } => vm.jump_if(relation.holds(vm.order::<F>(left, right)?), target)?,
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

/// The handler for arithmetic that has no quick answer, and for a NEXT that is not the usual one. Keeping
/// these apart spares the usual handlers from saving registers.
pub(in crate::vm) fn exactly<F: RealFormat>(
    code: &[Instruction],
    registers: &mut Registers,
    context: &mut Context<'_>,
    horizon: i64,
) -> Exit {
    let [Instruction { op, .. }, _, ..] = *code else { return context.leave(Exit::General, code, horizon) };
    Step { next: &code[1..], registers, context, horizon }.take(
        code,
        #[inline(always)]
        |vm| {
            let (to, left, right, function): (_, _, _, BinaryFunction) = match op {
                Op::AddReal { to, left, right }
                | Op::AddDynamic { to, left, right }
                | Op::WholeSum { to, left, right, subtract: false } => (to, left, right, F::add),
                Op::SubtractReal { to, left, right }
                | Op::SubtractDynamic { to, left, right }
                | Op::WholeSum { to, left, right, subtract: true } => (to, left, right, F::subtract),
                Op::MultiplyReal { to, left, right } | Op::MultiplyDynamic { to, left, right } => {
                    (to, left, right, F::multiply)
                }
                Op::DivideReal { to, left, right } => (to, left, right, F::divide),
                Op::Next { counter, .. } => return vm.next_int::<F>(counter),
                _ => return Err(Exit::General),
            };
            // No real but zero looks like an integer, so reals can be read as dynamic values too.
            let result = joined(apply(function, vm.as_real::<F>(left)?, vm.as_real::<F>(right)?))?;
            let is_real = matches!(
                op,
                Op::AddReal { .. }
                    | Op::SubtractReal { .. }
                    | Op::MultiplyReal { .. }
                    | Op::DivideReal { .. }
            );
            vm.set(to, if is_real { result.to_bits() } else { dynamic_bits(result) });
            Ok(())
        },
    )
}

/// A result in a form that comes back in the processor's registers. A `Result` comes back through the
/// stack, and that would keep the handler's last call from being a jump.
type Split = (f64, Option<MathError>);

#[inline(always)]
fn split(result: MathResult) -> Split {
    (result.unwrap_or_default(), result.err())
}

#[inline(always)]
fn joined((value, error): Split) -> MathResult {
    error.map_or(Ok(value), Err)
}

#[inline(never)]
fn apply(function: BinaryFunction, left: f64, right: f64) -> Split {
    split(function(left, right))
}

#[inline(never)]
fn apply_unary(function: UnaryFunction, argument: f64) -> Split {
    split(function(argument))
}

impl Step<'_, '_> {
    #[inline(always)]
    fn set_quick(&mut self, to: Reg, result: Option<f64>) -> Result<(), Exit> {
        let Some(result) = result else { return Err(Exit::Exactly) };
        self.set_real(to, result);
        Ok(())
    }

    #[inline(always)]
    fn whole_sum(&self, left: Reg, right: Reg, subtract: bool) -> Option<i32> {
        let (first, second) = (i64::from(self.int(left)), i64::from(self.int(right)));
        let sum = if subtract { first - second } else { first + second };
        i32::try_from(sum).ok().filter(|_| is_int(self.bits(left) | self.bits(right)))
    }

    #[inline(always)]
    fn order<F: RealFormat>(&self, left: Reg, right: Reg) -> Result<Ordering, Exit> {
        Ok(match is_int(self.bits(left) | self.bits(right)) {
            true => self.int(left).cmp(&self.int(right)),
            false => F::compare(self.as_real::<F>(left)?, self.as_real::<F>(right)?),
        })
    }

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
        operate: impl Fn(f64, f64) -> Option<f64>,
    ) -> Result<(), Exit> {
        self.set(
            to,
            dynamic_bits(operate(self.as_real::<F>(left)?, self.as_real::<F>(right)?).ok_or(Exit::Exactly)?),
        );
        Ok(())
    }
}

/// Whether a dynamic value is an integer that fits 16 signed bits.
#[inline(always)]
fn is_short(dynamic: u64) -> bool {
    is_int(dynamic) && i16::try_from(dynamic as i32).is_ok()
}

/// Truncates a real from 0 to 2^31, sooner than a cast that must also saturate.
#[inline(always)]
fn whole_part(bits: u64) -> u64 {
    (bits << 11 | 1 << 63).unbounded_shr(1086_u32.wrapping_sub((bits >> 52) as u32))
}
