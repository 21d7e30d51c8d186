//! FOR frames, and the NEXT that handles every kind of counter.

use std::cmp::Ordering;

use super::op::{Counter, Reg, SINK, Scalar};
use super::stacks::{Course, Frame, Pace};
use super::value::int_bits;
use super::{Core, Rules};
use crate::ir::{Conversion, Fault, FrameKind, OutOfRange, Rounding};

/// How an integer counter that steps in reals is stored.
const STORE_COUNTER: Conversion = Conversion {
    rounding: Rounding::TowardZero,
    min: i32::MIN as i64,
    max: u32::MAX as i64,
    outside: OutOfRange::Overflow,
};

/// The frame of a FOR, given its counter's operand and that register's bits.
#[inline(always)]
pub(super) fn frame(
    counter: Counter,
    operand: (Reg, u64),
    limit: u64,
    step: u64,
    resume: u32,
    rules: &Rules,
) -> Frame {
    let sign = if counter.steps_in_reals { (step as i64).cmp(&0) } else { (step as i32).cmp(&0) };
    let over = if rules.zero_step_ends_on_limit { sign } else { sign.then(Ordering::Greater) };
    let between =
        |lowest: i32, highest: i32| Course { lowest, count: highest.abs_diff(lowest).saturating_add(1) };
    let (pace, course) = match (counter.steps_in_reals, counter.scalar == Scalar::Real, over) {
        _ if counter.in_memory => (Pace::General, Course::NONE),
        (true, true, _) => (Pace::Real, Course::NONE),
        (false, _, Ordering::Greater) => (Pace::Int, between(i32::MIN, limit as i32)),
        (false, _, Ordering::Less) => (Pace::Int, between(limit as i32, i32::MAX)),
        _ => (Pace::General, Course::NONE),
    };
    let (register, place) = if counter.in_memory { (SINK, operand.1 as u32) } else { (operand.0, 0) };
    Frame { kind: FrameKind::For, pace, course, counter, over, register, resume, place, limit, step }
}

/// Which loop a NEXT names.
#[derive(Clone, Copy)]
pub(super) enum Named {
    Any,
    Register(Reg),
    Address(u32),
}

impl Core {
    /// Steps a loop, and gives the address of its body if it goes round.
    pub(super) fn next(&mut self, named: Named) -> Result<Option<u32>, Fault> {
        let homes = &self.homes;
        let frame =
            self.stacks.uncover_where(FrameKind::For, |frame| match (named, frame.counter.in_memory) {
                (Named::Any, _) => true,
                (Named::Register(register), false) => register == frame.register,
                (Named::Register(register), true) => homes.address_of_register(register) == Some(frame.place),
                (Named::Address(address), false) => {
                    homes.address_of_register(frame.register) == Some(address)
                }
                (Named::Address(address), true) => address == frame.place,
            })?;
        let format = frame.counter.scalar.format();
        let old = if frame.counter.in_memory {
            self.read_bits(frame.place, format)
        } else {
            self.registers[frame.register]
        };
        let (new, goes_round) = self.step(&frame, old)?;
        if frame.counter.in_memory {
            self.write_bits(frame.place, format, new);
        } else {
            self.registers[frame.register] = new;
        }
        if !goes_round {
            self.stacks.of(FrameKind::For).pop();
        }
        Ok(goes_round.then_some(frame.resume))
    }

    /// The counter's next value, and whether the loop goes round with it.
    fn step(&self, frame: &Frame, old: u64) -> Result<(u64, bool), Fault> {
        if !frame.counter.steps_in_reals {
            let (sum, wrapped) = (old as i32).overflowing_add(frame.step as i32);
            let over = wrapped && self.rules.wrap_ends_for || sum.cmp(&(frame.limit as i32)) == frame.over;
            return Ok((int_bits(sum), !over));
        }
        let (step, limit) = (f64::from_bits(frame.step), f64::from_bits(frame.limit));
        let (sum, stored) = if frame.counter.scalar == Scalar::Real {
            let sum = (self.reals.round)((self.reals.add)(f64::from_bits(old), step)?)?;
            (sum, sum.to_bits())
        } else {
            let sum = (self.reals.add)((self.reals.from_integer)(old as i32), step)?;
            (sum, int_bits(STORE_COUNTER.apply(sum)?))
        };
        Ok((stored, (self.reals.compare)(sum, limit) != frame.over))
    }
}
