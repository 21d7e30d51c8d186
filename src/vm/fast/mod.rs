//! The inner loop, as threaded code.
//!
//! Each instruction carries the function that runs it, which ends by calling the next one's. That
//! gives the processor a jump of its own to predict for every kind of instruction, and is about three
//! times quicker than one shared `match`. It relies on the optimiser to turn those calls into jumps,
//! so an unoptimised build returns to a loop instead; `build.rs` chooses.
//!
//! A handler sees only the registers, RAM, the stacks and the strings, and leaves for anything that
//! needs more: a routine, a device, or the unusual case of an ordinary instruction. The budget is
//! settled at jumps alone, from the distance run since the last.

/// Matches an instruction against patterns, and gives a [`Handler`] made of the body that fits. In the
/// body, the name given before the arms is the [`Step`], and `?` leaves the inner loop.
macro_rules! handlers {
    ($op:expr, $step:ident, $($pattern:pat => $body:expr),* $(,)?) => {{
        #[allow(unused_variables, reason = "a pattern's names are for its second use")]
        let index = [$(matches!($op, $pattern)),*].iter().position(|&fits| fits);
        let handlers: &[super::Handler] = &[$(|code, registers, context, horizon| {
            let [super::Instruction { op: $pattern, .. }, _, ..] = *code else {
                return context.leave(super::Exit::General, code, horizon);
            };
            super::Step { next: &code[1..], registers, context, horizon }.take(code, #[inline(always)] |$step| {
                $body;
                Ok(())
            })
        }),*];
        index.map(|index| handlers[index])
    }};
}

mod control;
mod fill;
mod integer;
mod memory;
mod real;
mod text;

pub(super) use real::exactly;

use super::core::REGISTER_COUNT;
use super::general::Thread;
use super::image::Image;
use super::op::{Op, Reg};
use super::rules::Reals;
use super::stacks::Stacks;
use super::value::int_bits;
use super::{Core, Rules, Runtime};
use crate::ir::Fault;
use crate::num::{MathError, RealFormat};

/// Handlers come back to the loop after about this many operations, which bounds the stack even if a
/// compiler should leave one of their calls as a call.
const LONGEST_CHAIN: u64 = 4096;

/// Why the inner loop was left. The address is that of an instruction that has not been run.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Budget,
    Hook,
    General,
    /// Nothing is wrong, and the loop goes on.
    Onward,
    /// The instruction's second handler is to run it. This never leaves the loop.
    Exactly,
    /// A stack must be given more memory first.
    Grow,
    Math(MathError),
    IllegalValue,
    TextTooLong,
}

impl Exit {
    pub fn fault(self) -> Option<Fault> {
        match self {
            Self::Math(error) => Some(error.into()),
            Self::IllegalValue => Some(Fault::IllegalValue),
            Self::TextTooLong => Some(Fault::TextTooLong),
            Self::Budget | Self::Hook | Self::General | Self::Onward | Self::Exactly | Self::Grow => None,
        }
    }
}

impl From<MathError> for Exit {
    #[inline(always)]
    fn from(error: MathError) -> Self {
        Self::Math(error)
    }
}

type Registers = [u64; REGISTER_COUNT];

/// Runs the first instruction of some code. Places are counted from the code's end, as the lengths of
/// such slices, and the last argument is the place at which the budget is spent if nothing jumps.
pub(super) type Handler = fn(&[Instruction], &mut Registers, &mut Context<'_>, i64) -> Exit;

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    handler: Handler,
    op: Op,
    hooked: bool,
}

impl Instruction {
    pub const END: Self = Self { handler: general, op: Op::End, hooked: false };

    pub fn new<F: RealFormat>(op: Op) -> Self {
        let finders = [
            integer::handler,
            control::handler::<F>,
            memory::handler::<F>,
            real::handler::<F>,
            text::handler,
        ];
        Self { handler: finders.iter().find_map(|find| find(op)).unwrap_or(general), op, hooked: false }
    }

    /// Makes the inner loop stop before it: a variable may have to be created, or the debugger wants
    /// the statement.
    pub fn hook(&mut self) {
        self.handler = |code, _, context, horizon| context.leave(Exit::Hook, code, horizon);
        self.hooked = true;
    }

    /// Whether it calls a routine with nothing to do first, so that the inner loop would leave at once.
    pub fn is_plain_routine(&self) -> bool {
        matches!(self, Self { op: Op::Routine { .. }, hooked: false, .. })
    }

    pub fn is_hooked(&self) -> bool {
        self.hooked
    }
}

fn general(code: &[Instruction], _: &mut Registers, context: &mut Context<'_>, horizon: i64) -> Exit {
    context.leave(Exit::General, code, horizon)
}

/// What handlers work on, besides the registers.
pub(super) struct Context<'a> {
    code: &'a [Instruction],
    image: &'a Image,
    ram: &'a mut [u8],
    special: &'a [bool],
    address_mask: u32,
    stacks: &'a mut Stacks,
    rules: &'a Rules,
    reals: &'a Reals,
    texts: &'a mut [Vec<u8>],
    runtime: &'a mut dyn Runtime,
    spent: &'a mut u64,
    innermost: control::CountedLoop<'a>,
    /// Where the last handler left off, and its horizon.
    left_at: (usize, i64),
}

impl Context<'_> {
    #[inline(always)]
    fn leave(&mut self, exit: Exit, code: &[Instruction], horizon: i64) -> Exit {
        std::hint::cold_path();
        self.left_at = (code.len(), horizon);
        exit
    }
}

/// One instruction being run. It lives in the processor's registers.
struct Step<'s, 'a> {
    next: &'s [Instruction],
    registers: &'s mut Registers,
    context: &'s mut Context<'a>,
    horizon: i64,
}

impl<'a> Step<'_, 'a> {
    #[inline(always)]
    fn take(mut self, code: &[Instruction], body: impl FnOnce(&mut Self) -> Result<(), Exit>) -> Exit {
        match (body(&mut self), self.next.first()) {
            (Ok(()), Some(next)) if cfg!(tail_calls) => {
                (next.handler)(self.next, self.registers, self.context, self.horizon)
            }
            (Ok(()), _) => self.context.leave(Exit::Onward, self.next, self.horizon),
            (Err(Exit::Budget), _) => self.context.leave(Exit::Budget, self.next, self.horizon),
            (Err(Exit::Exactly), _) => {
                (self.context.reals.exactly)(code, self.registers, self.context, self.horizon)
            }
            (Err(exit), _) => self.context.leave(exit, code, self.horizon),
        }
    }

    #[inline(always)]
    fn bits(&self, register: Reg) -> u64 {
        self.registers[usize::from(register)]
    }

    #[inline(always)]
    fn int(&self, register: Reg) -> i32 {
        self.bits(register) as i32
    }

    #[inline(always)]
    fn word(&self, register: Reg) -> u32 {
        self.bits(register) as u32
    }

    #[inline(always)]
    fn real(&self, register: Reg) -> f64 {
        f64::from_bits(self.bits(register))
    }

    #[inline(always)]
    fn set(&mut self, register: Reg, bits: u64) {
        self.registers[usize::from(register)] = bits;
    }

    #[inline(always)]
    fn set_int(&mut self, register: Reg, value: i32) {
        self.set(register, int_bits(value));
    }

    #[inline(always)]
    fn set_real(&mut self, register: Reg, value: f64) {
        self.set(register, value.to_bits());
    }

    #[inline(always)]
    fn next_address(&self) -> u32 {
        (self.context.code.len() - self.next.len()) as u32
    }

    /// It must be the last thing that a handler does.
    #[inline(always)]
    fn jump(&mut self, target: u32) -> Result<(), Exit> {
        let code = self.context.code;
        let Some(next @ [_, ..]) = code.get(target as usize..) else { return Err(Exit::General) };
        self.go_to(next)
    }

    #[inline(always)]
    fn go_to(&mut self, next: &'a [Instruction]) -> Result<(), Exit> {
        let budget = self.next.len() as i64 - self.horizon;
        (self.next, self.horizon) = (next, next.len() as i64 - budget);
        if budget > 0 { Ok(()) } else { Err(Exit::Budget) }
    }

    #[inline(always)]
    fn jump_if(&mut self, holds: bool, target: u32) -> Result<(), Exit> {
        if holds { self.jump(target) } else { Ok(()) }
    }
}

impl Thread<'_> {
    /// Runs until `deadline` operations are done, or something else is needed. With `past_hook`, the
    /// first instruction runs even if it is hooked.
    #[inline]
    pub fn run_fast(&mut self, deadline: u64, past_hook: bool) -> Exit {
        let code = &self.image.code[..];
        let (address_mask, unhooked) = (self.core.machine.address_mask(), self.core.reals.instruction);
        let Core { registers, machine, homes, stacks, rules, reals, operations, spent, .. } = self.core;
        let mut context = Context {
            code,
            image: self.image,
            ram: &mut machine.ram,
            special: &homes.special,
            address_mask,
            stacks,
            rules,
            reals,
            texts: self.texts,
            runtime: self.runtime,
            spent,
            innermost: control::CountedLoop::UNKNOWN,
            left_at: (0, 0),
        };
        let (registers, mut past_hook) = (registers.all(), past_hook);
        loop {
            let Some(rest @ [first, ..]) = code.get(self.address as usize..) else { return Exit::General };
            let handler = if past_hook && first.hooked { unhooked(first.op).handler } else { first.handler };
            let budget = deadline.saturating_sub(*operations).min(LONGEST_CHAIN) as i64;
            let exit = handler(rest, registers, &mut context, rest.len() as i64 - budget);
            let (place, horizon) = context.left_at;
            *operations += (budget - (place as i64 - horizon)) as u64;
            self.address = (code.len() - place) as u32;
            match exit {
                Exit::Grow => {
                    context.stacks.make_room();
                    // Its hook, if it has one, was passed to get this far.
                    past_hook = true;
                }
                Exit::Budget if *operations < deadline => past_hook = false,
                Exit::Onward => past_hook = false,
                _ => return exit,
            }
        }
    }
}
