//! Loops whose whole body is one store, as when a program clears an array or a screen.
//!
//! The store and the NEXT are fused, and go round together with their operands held aside. The count
//! of operations is the same as if they had not been.

use super::super::arrays::Packed;
use super::super::op::{Op, Reg, Scalar};
use super::super::scalar;
use super::control::CountedLoop;
use super::memory::plain_address;
use super::{Context, Instruction, Registers, Step};
use crate::num::RealFormat;

impl Step<'_, '_> {
    /// The innermost loop is about to go round. If it is such a loop, this does all of its rounds that
    /// are usual and within the budget, but never the last.
    #[inline(always)]
    pub(super) fn fill<F: RealFormat>(&mut self) {
        let body = self.context.innermost.body;
        if body.len() == self.next.len() + 2 && !body[0].hooked && !body[1].hooked {
            let budget = self.next.len() as i64 - self.horizon;
            self.horizon += fill::<F>(&body[0], self.registers, self.context, budget);
        }
    }
}

/// Gives the operations that it has spent.
#[inline(never)]
fn fill<F: RealFormat>(
    store: &Instruction,
    registers: &mut Registers,
    context: &mut Context<'_>,
    budget: i64,
) -> i64 {
    match store.op {
        Op::Store { from, base, offset, scalar: scalar @ Scalar::U8 } => {
            rounds::<F>([from, base, offset], false, scalar, registers, context, budget)
        }
        Op::Store { from, base, offset, scalar } => {
            rounds::<F>([from, base, offset], false, scalar, registers, context, budget)
        }
        Op::StoreElement { from, array, index, scalar } => {
            rounds::<F>([from, array, index], true, scalar, registers, context, budget)
        }
        _ => 0,
    }
}

#[inline(always)]
fn rounds<F: RealFormat>(
    operands: [Reg; 3],
    is_element: bool,
    scalar: Scalar,
    registers: &mut Registers,
    context: &mut Context<'_>,
    budget: i64,
) -> i64 {
    let CountedLoop { register, step, course, .. } = context.innermost;
    let held = operands.map(|operand| registers[usize::from(operand)]);
    let (mut counter, mut spent, size) =
        (i64::from(registers[usize::from(register)] as i32), 0, scalar.size::<F>());
    while spent < budget && course.has(counter + step) {
        let operand =
            |index: usize| if operands[index] == register { u64::from(counter as u32) } else { held[index] };
        let address = if is_element {
            Packed(held[1]).vector_element(operand(2), size)
        } else {
            plain_address(context, operand(1) as u32, operand(2) as u32)
        };
        let Some(address) = address else { break };
        if scalar::store::<F>(context.ram, address, scalar, operand(0)).is_none() {
            break;
        }
        (counter, spent) = (counter + step, spent + 2);
    }
    registers[usize::from(register)] = u64::from(counter as u32);
    spent
}
