//! The inner loop, compiled once for each float format.
//!
//! It holds only the registers, RAM and the stacks, and leaves for anything that needs more: a
//! string, a routine, a device, or the unusual case of an ordinary instruction. The budget is
//! settled at jumps alone, from the distance run since the last.

use std::cmp::Ordering;

use super::arrays::Packed;
use super::image::{Datum, Image};
use super::memory::GRANULE_BITS;
use super::op::{Op, SINK, Scalar};
use super::stacks::{Frame, Pace};
use super::value::{TEXT, dynamic_bits, int_bits, is_int, truth_bits};
use super::{Core, loops, scalar};
use crate::ir::{Fault, FrameKind};
use crate::num::{MathError, RealFormat};

/// Why the inner loop was left. The address is that of an instruction that has not been run.
pub(super) enum Exit {
    Budget,
    Hook,
    General,
    Fault(Fault),
}

/// The inner loop of some format.
pub(super) type InnerLoop = fn(&Image, &mut Core, &Op, &mut u32, u64) -> Exit;

/// Runs `first`, which stands at `address`, and on from there until `deadline` operations are done.
pub(super) fn run<F: RealFormat>(
    image: &Image,
    core: &mut Core,
    first: &Op,
    address: &mut u32,
    deadline: u64,
) -> Exit {
    let code = &image.code[..];
    let mask = core.machine.address_mask();
    let Core { registers, machine, homes, stacks, rules, operations, .. } = core;
    let registers = registers.all();
    let ram = &mut machine.ram[..];
    let special = &homes.special[..];
    let mut op = first;
    // The address of the instruction after `op`.
    let mut next = *address as usize + 1;
    // The address at which the budget would be spent if there were no more jumps.
    let mut horizon = (*address as i64).wrapping_add(deadline.wrapping_sub(*operations) as i64);

    let exit = 'run: loop {
        macro_rules! bits {
            ($register:expr) => {
                registers[usize::from($register)]
            };
        }
        macro_rules! int {
            ($register:expr) => {
                (bits!($register) as i32)
            };
        }
        macro_rules! real {
            ($register:expr) => {
                f64::from_bits(bits!($register))
            };
        }
        macro_rules! leave {
            ($exit:expr) => {{
                std::hint::cold_path();
                next -= 1;
                break 'run $exit;
            }};
        }
        macro_rules! or_fault {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(error) => leave!(Exit::Fault(error.into())),
                }
            };
        }
        macro_rules! or_general {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => leave!(Exit::General),
                }
            };
        }
        macro_rules! jump {
            ($target:expr) => {{
                let target = $target as usize;
                horizon = horizon.wrapping_add(target as i64 - next as i64);
                next = target;
                if horizon <= next as i64 {
                    std::hint::cold_path();
                    break 'run Exit::Budget;
                }
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    jump!($target)
                }
            };
        }
        macro_rules! plain_address {
            ($base:expr, $offset:expr) => {{
                let address = ((bits!($base) as u32).wrapping_add(bits!($offset) as u32) & mask) as usize;
                if special.get(address >> GRANULE_BITS).is_some_and(|&special| special) {
                    leave!(Exit::General);
                }
                address
            }};
        }
        macro_rules! divide {
            ($to:expr, $left:expr, $right:expr, $int:ty, $operation:ident) => {{
                if int!($right) == 0 {
                    leave!(Exit::Fault(MathError::DivideByZero.into()));
                }
                let vanishes = int!($left) == i32::MIN && rules.lowest_dividend_gives_zero;
                let result = (bits!($left) as $int).$operation(bits!($right) as $int) as i32;
                bits!($to) = if vanishes { 0 } else { int_bits(result) };
            }};
        }
        macro_rules! datum {
            ($variant:ident, $index:expr) => {
                match image.data.get($index as usize) {
                    Some(Datum::$variant(datum)) => datum,
                    _ => leave!(Exit::Fault(Fault::BadTarget)),
                }
            };
        }

        match *op {
            Op::Hook => leave!(Exit::Hook),
            Op::Nothing => {}
            Op::Move { to, from } => bits!(to) = bits!(from),
            Op::Constant { to, low, high } => bits!(to) = u64::from(high) << 32 | u64::from(low),

            Op::AddInt { to, left, right } => bits!(to) = int_bits(int!(left).wrapping_add(int!(right))),
            Op::SubtractInt { to, left, right } => bits!(to) = int_bits(int!(left).wrapping_sub(int!(right))),
            Op::MultiplyInt { to, left, right } => bits!(to) = int_bits(int!(left).wrapping_mul(int!(right))),
            Op::DivideInt { to, left, right } => divide!(to, left, right, i32, wrapping_div),
            Op::Remainder { to, left, right } => divide!(to, left, right, i32, wrapping_rem),
            Op::DivideUnsigned { to, left, right } => divide!(to, left, right, u32, wrapping_div),
            Op::RemainderUnsigned { to, left, right } => divide!(to, left, right, u32, wrapping_rem),
            Op::And { to, left, right } => bits!(to) = bits!(left) & bits!(right),
            Op::Or { to, left, right } => bits!(to) = bits!(left) | bits!(right),
            Op::Xor { to, left, right } => bits!(to) = bits!(left) ^ bits!(right),
            Op::ShiftLeft { to, left, right } => {
                bits!(to) = int_bits(int!(left).unbounded_shl(bits!(right) as u32))
            }
            Op::ShiftRight { to, left, right } => {
                bits!(to) = (bits!(left) as u32).unbounded_shr(bits!(right) as u32).into();
            }
            Op::ShiftRightSigned { to, left, right } => {
                bits!(to) = int_bits(int!(left).unbounded_shr(bits!(right) as u32));
            }
            Op::AbsoluteInt { to, from } => bits!(to) = int_bits(int!(from).wrapping_abs()),
            Op::Narrow { to, from, format } => bits!(to) = int_bits(format.narrow(int!(from))),
            Op::Within { to, from, low, high } => {
                if !(int!(low)..=int!(high)).contains(&int!(from)) {
                    leave!(Exit::Fault(Fault::IllegalValue));
                }
                bits!(to) = bits!(from);
            }
            Op::CompareInt { to, left, right, relation } => {
                bits!(to) = truth_bits(relation.holds(int!(left).cmp(&int!(right))));
            }

            Op::AddReal { to, left, right } => {
                bits!(to) = or_fault!(F::add(real!(left), real!(right))).to_bits()
            }
            Op::SubtractReal { to, left, right } => {
                bits!(to) = or_fault!(F::subtract(real!(left), real!(right))).to_bits();
            }
            Op::MultiplyReal { to, left, right } => {
                bits!(to) = or_fault!(F::multiply(real!(left), real!(right))).to_bits();
            }
            Op::DivideReal { to, left, right } => {
                bits!(to) = or_fault!(F::divide(real!(left), real!(right))).to_bits()
            }
            Op::NegateReal { to, from } => bits!(to) = (0.0 - real!(from)).to_bits(),
            Op::AbsoluteReal { to, from } => bits!(to) = real!(from).abs().to_bits(),
            Op::Round { to, from } => bits!(to) = or_fault!(F::round(real!(from))).to_bits(),
            Op::Floor { to, from } => bits!(to) = floor(real!(from)).to_bits(),
            Op::UnaryFunction { to, from, datum } => {
                bits!(to) = or_fault!(datum!(UnaryFunction, datum)(real!(from))).to_bits();
            }
            Op::BinaryFunction { to, left, right, datum } => {
                bits!(to) = or_fault!(datum!(BinaryFunction, datum)(real!(left), real!(right))).to_bits();
            }
            Op::CompareReal { to, left, right, relation } => {
                bits!(to) = truth_bits(relation.holds(F::compare(real!(left), real!(right))));
            }
            Op::IntToReal { to, from } => bits!(to) = F::from_integer(int!(from)).to_bits(),
            Op::RealToInt { to, from, datum } => {
                bits!(to) = int_bits(or_fault!(datum!(Conversion, datum).apply(real!(from))));
            }

            Op::AddDynamic { to, left, right } if is_int(bits!(left) | bits!(right)) => {
                bits!(to) = int_bits(int!(left).wrapping_add(int!(right)));
            }
            Op::SubtractDynamic { to, left, right } if is_int(bits!(left) | bits!(right)) => {
                bits!(to) = int_bits(int!(left).wrapping_sub(int!(right)));
            }
            Op::MultiplyDynamic { to, left, right } if is_short(bits!(left)) && is_short(bits!(right)) => {
                bits!(to) = int_bits(int!(left).wrapping_mul(int!(right)));
            }
            Op::CompareDynamic { to, left, right, relation } if is_int(bits!(left) | bits!(right)) => {
                bits!(to) = truth_bits(relation.holds(int!(left).cmp(&int!(right))));
            }
            Op::AddDynamic { to, left, right } => {
                let (left, right) = or_general!(as_real::<F>(bits!(left)).zip(as_real::<F>(bits!(right))));
                bits!(to) = dynamic_bits(or_fault!(F::add(left, right)));
            }
            Op::SubtractDynamic { to, left, right } => {
                let (left, right) = or_general!(as_real::<F>(bits!(left)).zip(as_real::<F>(bits!(right))));
                bits!(to) = dynamic_bits(or_fault!(F::subtract(left, right)));
            }
            Op::MultiplyDynamic { to, left, right } => {
                let (left, right) = or_general!(as_real::<F>(bits!(left)).zip(as_real::<F>(bits!(right))));
                bits!(to) = dynamic_bits(or_fault!(F::multiply(left, right)));
            }
            Op::CompareDynamic { to, left, right, relation } => {
                let (left, right) = or_general!(as_real::<F>(bits!(left)).zip(as_real::<F>(bits!(right))));
                bits!(to) = truth_bits(relation.holds(F::compare(left, right)));
            }
            Op::NegateDynamic { to, from } if is_int(bits!(from)) => {
                bits!(to) = int_bits(int!(from).wrapping_neg())
            }
            Op::NegateDynamic { to, from } => {
                bits!(to) = dynamic_bits(-or_general!(as_real::<F>(bits!(from))))
            }
            Op::AbsoluteDynamic { to, from } if is_int(bits!(from)) => {
                bits!(to) = int_bits(int!(from).wrapping_abs())
            }
            Op::AbsoluteDynamic { to, from } => {
                bits!(to) = dynamic_bits(or_general!(as_real::<F>(bits!(from))).abs())
            }
            Op::RealToDynamic { to, from } => bits!(to) = dynamic_bits(real!(from)),
            Op::DynamicToReal { to, from } => bits!(to) = or_general!(as_real::<F>(bits!(from))).to_bits(),
            Op::DynamicToInt { to, from, .. } if is_int(bits!(from)) => bits!(to) = bits!(from),
            Op::DynamicToInt { to, from, datum } => {
                let value = or_general!(as_real::<F>(bits!(from)));
                bits!(to) = int_bits(or_fault!(datum!(Conversion, datum).apply(value)));
            }

            Op::Load { to, base, offset, scalar } => {
                bits!(to) = or_general!(scalar::load::<F>(ram, plain_address!(base, offset), scalar));
            }
            Op::Store { from, base, offset, scalar } => {
                let address = plain_address!(base, offset);
                or_general!(scalar::store::<F>(ram, address, scalar, bits!(from)));
            }
            Op::LoadByte { to, base, offset } => {
                bits!(to) = u64::from(*or_general!(ram.get(plain_address!(base, offset))))
            }
            Op::StoreByte { from, base, offset } => {
                let address = plain_address!(base, offset);
                *or_general!(ram.get_mut(address)) = bits!(from) as u8;
            }
            Op::LoadPlain { to, address, scalar } => {
                bits!(to) = or_general!(scalar::load::<F>(ram, bits!(address) as u32 as usize, scalar));
            }
            Op::StorePlain { from, address, scalar } => {
                or_general!(scalar::store::<F>(ram, bits!(address) as u32 as usize, scalar, bits!(from)));
            }
            Op::VectorAddress { to, array, index, size, .. } => {
                bits!(to) =
                    or_general!(Packed(bits!(array)).vector_element(bits!(index), size.into())) as u64;
            }
            Op::MatrixAddress { to, array, first, second, size, .. } => {
                let element = Packed(bits!(array)).matrix_element(
                    bits!(first),
                    bits!(second),
                    rules.array_order,
                    size.into(),
                );
                bits!(to) = or_general!(element) as u64;
            }
            Op::LoadLongElement { to, array, index } => {
                let address = or_general!(Packed(bits!(array)).vector_element(bits!(index), 4));
                bits!(to) = or_general!(scalar::load::<F>(ram, address, Scalar::I32Little));
            }
            Op::StoreLongElement { from, array, index } => {
                let address = or_general!(Packed(bits!(array)).vector_element(bits!(index), 4));
                or_general!(scalar::store::<F>(ram, address, Scalar::I32Little, bits!(from)));
            }
            Op::LoadRealElement { to, array, index } => {
                let address = or_general!(Packed(bits!(array)).vector_element(bits!(index), F::SIZE));
                bits!(to) = or_general!(scalar::load::<F>(ram, address, Scalar::Real));
            }
            Op::StoreRealElement { from, array, index } => {
                let address = or_general!(Packed(bits!(array)).vector_element(bits!(index), F::SIZE));
                or_general!(scalar::store::<F>(ram, address, Scalar::Real, bits!(from)));
            }

            Op::Jump { target } => jump!(target),
            Op::JumpIfEqual { left, right, target } => jump_if!(int!(left) == int!(right), target),
            Op::JumpIfNotEqual { left, right, target } => jump_if!(int!(left) != int!(right), target),
            Op::JumpIfLess { left, right, target } => jump_if!(int!(left) < int!(right), target),
            Op::JumpIfLessOrEqual { left, right, target } => jump_if!(int!(left) <= int!(right), target),
            Op::JumpIfReal { left, right, relation, target } => {
                jump_if!(relation.holds(F::compare(real!(left), real!(right))), target);
            }
            Op::JumpToLabel { label } => jump!(or_fault!(image.label_address(bits!(label) as u32))),
            Op::Switch { index, count } => jump!(next + (bits!(index) as u32).min(count) as usize),

            Op::For { counter, limit, step, kind } => {
                let frame = loops::frame(
                    kind,
                    (counter, bits!(counter)),
                    bits!(limit),
                    bits!(step),
                    next as u32,
                    rules,
                );
                or_fault!(stacks.push_loop(frame));
            }
            Op::Next { counter } => {
                let loops = &mut stacks.frames[0];
                let frame =
                    or_general!(loops.last().filter(|frame| counter == frame.register || counter == SINK));
                let goes_round = match frame.pace {
                    Pace::IntUp | Pace::IntDown => {
                        let sum = or_general!(int!(frame.register).checked_add(frame.step as i32));
                        bits!(frame.register) = int_bits(sum);
                        if frame.pace == Pace::IntUp {
                            sum <= frame.limit as i32
                        } else {
                            sum >= frame.limit as i32
                        }
                    }
                    Pace::Real => {
                        let sum = or_fault!(
                            F::add(real!(frame.register), f64::from_bits(frame.step)).and_then(F::round)
                        );
                        bits!(frame.register) = sum.to_bits();
                        F::compare(sum, f64::from_bits(frame.limit)) != frame.over
                    }
                    Pace::General => leave!(Exit::General),
                };
                if goes_round {
                    jump!(frame.resume);
                } else {
                    loops.pop();
                }
            }
            Op::Open { kind, target } => or_fault!(stacks.push_loop(Frame::new(kind, target))),
            Op::Again { kind } => jump!(or_fault!(stacks.uncover(kind)).resume),
            Op::Close { kind } => {
                or_fault!(stacks.uncover(kind));
                stacks.of(kind).pop();
            }
            Op::Call { kind, to, saved, target } => {
                or_fault!(stacks.push_call(kind, to, saved.into(), next as u32));
                jump!(target);
            }
            Op::CallLabel { kind, to, saved, label } => {
                let target = or_general!(image.label_address(bits!(label) as u32).ok());
                or_fault!(stacks.push_call(kind, to, saved.into(), next as u32));
                jump!(target);
            }
            Op::Return { kind, from } => {
                let Frame { register, place, resume, .. } = or_fault!(stacks.uncover(kind));
                if matches!(kind, FrameKind::Procedure | FrameKind::Function) {
                    let (result, first) = (bits!(from), place as usize);
                    if result == TEXT || stacks.has_bulky_from(first) {
                        leave!(Exit::General);
                    }
                    while stacks.saved.len() > first
                        && let Some((register, old)) = stacks.saved.pop()
                    {
                        bits!(register) = old;
                    }
                    bits!(register) = result;
                }
                stacks.of(kind).pop();
                jump!(resume);
            }
            Op::Bind { variable, from } => {
                or_fault!(stacks.save(variable, bits!(variable)));
                bits!(variable) = bits!(from);
            }
            Op::SaveTemporary { register } if bits!(register) != TEXT => {
                or_fault!(stacks.save(register, bits!(register)))
            }
            Op::RequireCall => {
                if stacks.calls().next().is_none() {
                    leave!(Exit::Fault(Fault::LocalOutsideCall));
                }
            }

            Op::End
            | Op::Fail { .. }
            | Op::Routine { .. }
            | Op::ElementAddress { .. }
            | Op::HomeAddress { .. }
            | Op::Text(_)
            | Op::NextInMemory { .. }
            | Op::BindMemory { .. }
            | Op::SaveTemporary { .. } => {
                next -= 1;
                break Exit::General;
            }
        }
        op = code.get(next).unwrap_or(&Op::End);
        next += 1;
    };
    *address = next as u32;
    *operations = deadline.wrapping_sub(horizon.wrapping_sub(next as i64) as u64);
    exit
}

/// Whether a dynamic value is an integer that fits 16 signed bits.
#[inline(always)]
fn is_short(dynamic: u64) -> bool {
    is_int(dynamic) && i16::try_from(dynamic as i32).is_ok()
}

/// A dynamic value as a real, unless it is a string.
#[inline(always)]
fn as_real<F: RealFormat>(dynamic: u64) -> Option<f64> {
    if is_int(dynamic) {
        Some(F::from_integer(dynamic as i32))
    } else {
        (dynamic != TEXT).then(|| f64::from_bits(dynamic) + 0.0)
    }
}

/// `f64::floor` is a library call on the baseline x86-64.
#[inline(always)]
fn floor(value: f64) -> f64 {
    let truncated = value as i64 as f64;
    match truncated.partial_cmp(&value) {
        _ if value.abs() >= 4e18 => value,
        Some(Ordering::Greater) => truncated - 1.0,
        _ => truncated,
    }
}
