//! The instructions, and the cases of them, that the inner loop leaves.

use super::image::{Datum, Image};
use super::loops::Named;
use super::op::{Op, Reg, SINK, Scalar, TextOp};
use super::stacks::Bulky;
use super::value::TEXT;
use super::{Call, Core, Runtime, Trap, Value};
use crate::ir::{Array, Fault, Format, FrameKind, Type};

/// What leaving the inner loop costs, in operations.
const GENERAL_COST: u64 = 4;

/// A running program's view of the VM, while its code cannot change.
pub(super) struct Thread<'a> {
    pub image: &'a Image,
    pub core: &'a mut Core,
    pub texts: &'a mut [Vec<u8>],
    pub runtime: &'a mut dyn Runtime,
    pub address: u32,
    /// The instruction at `address` is a routine that has asked to be called again.
    pub resumed: bool,
}

impl Thread<'_> {
    /// Runs the instruction at `address`, and moves on unless it traps.
    #[inline]
    pub fn step(&mut self) -> Result<(), Trap> {
        self.core.operations += GENERAL_COST;
        match *self.image.ops.get(self.address as usize).unwrap_or(&Op::End) {
            Op::Text(op) => self.text(op)?,
            Op::Routine { to, datum } => self.routine(to, datum)?,
            op => return self.step_unusual(op),
        }
        self.address += 1;
        Ok(())
    }

    fn step_unusual(&mut self, op: Op) -> Result<(), Trap> {
        let mut next = self.address + 1;
        match op {
            Op::End => return Err(Trap::End),
            Op::Fail { datum } => {
                let Some(Datum::Fault(fault)) = self.image.data.get(datum as usize) else {
                    return Err(Trap::End);
                };
                return Err(fault.clone().into());
            }
            Op::AddDynamic { to, left, right } if self.are_texts(left, right) => {
                self.text(TextOp::Copy { to, append: false, from: left })?;
                self.text(TextOp::Copy { to, append: true, from: right })?;
            }
            Op::CompareDynamic { to, left, right, relation } if self.are_texts(left, right) => {
                self.text(TextOp::Compare { to, left, right, relation })?;
            }
            Op::Next { counter } => {
                next = self
                    .core
                    .next(if counter == SINK { Named::Any } else { Named::Register(counter) })?
                    .unwrap_or(next);
            }
            Op::NextInMemory { address } => {
                next = self.core.next(Named::Address(self.word(address)))?.unwrap_or(next)
            }
            Op::CallLabel { saved, .. } => {
                self.core.stacks.abandon_from(self.core.stacks.saved.len().saturating_sub(saved.into()));
                return Err(Fault::BadTarget.into());
            }
            Op::Return { kind, from } => next = self.return_from(kind, from)?,
            Op::BindMemory { address, from, format } => self.bind_memory(self.word(address), from, format)?,
            Op::SaveTemporary { register } => self.save_temporary(register)?,
            Op::HomeAddress { to, variable } => {
                self.core.registers[to] = self.core.homes.address_of_register(variable).unwrap_or(0).into();
            }
            _ => self.access_memory(op)?,
        }
        self.address = next;
        Ok(())
    }

    fn word(&self, register: Reg) -> u32 {
        self.core.registers[register] as u32
    }

    fn are_texts(&self, left: Reg, right: Reg) -> bool {
        self.core.registers[left] == TEXT && self.core.registers[right] == TEXT
    }

    #[inline]
    fn routine(&mut self, to: Reg, datum: u32) -> Result<(), Trap> {
        let Some(Datum::Routine(routine, arguments)) = self.image.data.get(datum as usize) else {
            return Err(Trap::End);
        };
        let (image, address, resumed) = (self.image, self.address, std::mem::take(&mut self.resumed));
        let mut text = Vec::new();
        let mut call = Call { core: self.core, image, arguments, texts: self.texts, address, resumed };
        let outcome = (routine.0)(self.runtime, &mut call, &mut text);
        if let Err(Trap::Wait(_) | Trap::Again) = outcome {
            self.resumed = true;
        } else {
            self.core.reclaim_variables();
        }
        let bits = outcome?;
        self.core.registers[to] = bits;
        if bits == TEXT {
            self.texts[usize::from(to)] = text;
        }
        Ok(())
    }

    fn access_memory(&mut self, op: Op) -> Result<(), Fault> {
        let sum = |thread: &Self, base, offset| thread.word(base).wrapping_add(thread.word(offset));
        match op {
            Op::Load { to, base, offset, scalar } => self.load(to, sum(self, base, offset), scalar),
            Op::Store { from, base, offset, scalar } => self.store(from, sum(self, base, offset), scalar),
            Op::LoadByte { to, base, offset } => {
                self.core.registers[to] = self.core.read(sum(self, base, offset)).into()
            }
            Op::StoreByte { from, base, offset } => {
                self.core.write(sum(self, base, offset), self.word(from) as u8)
            }
            Op::LoadPlain { to, address, scalar } => self.load(to, self.word(address), scalar),
            Op::StorePlain { from, address, scalar } => self.store(from, self.word(address), scalar),
            Op::VectorAddress { to, array, index, format, .. } => {
                self.core.registers[to] = self.element(Array::from_parts(array, format), &[index])?.into();
            }
            Op::MatrixAddress { to, array, first, second, format, .. } => {
                self.core.registers[to] =
                    self.element(Array::from_parts(array, format), &[first, second])?.into();
            }
            Op::ElementAddress { to, datum } => {
                if let Some(Datum::Element(array, subscripts)) = self.image.data.get(datum as usize) {
                    self.core.registers[to] = self.element(*array, subscripts)?.into();
                }
            }
            Op::LoadLongElement { to, array, index } | Op::LoadRealElement { to, array, index } => {
                let scalar =
                    if matches!(op, Op::LoadRealElement { .. }) { Scalar::Real } else { Scalar::I32Little };
                let address = self.element(Array::from_parts(array, scalar.format()), &[index])?;
                self.load(to, address, scalar);
            }
            Op::StoreLongElement { from, array, index } | Op::StoreRealElement { from, array, index } => {
                let scalar =
                    if matches!(op, Op::StoreRealElement { .. }) { Scalar::Real } else { Scalar::I32Little };
                let address = self.element(Array::from_parts(array, scalar.format()), &[index])?;
                self.store(from, address, scalar);
            }
            // What is left is a dynamic operation that has met a string.
            _ => return Err(Fault::TypeMismatch),
        }
        Ok(())
    }

    fn load(&mut self, to: Reg, address: u32, scalar: Scalar) {
        self.core.registers[to] = self.core.read_bits(address, scalar.format());
    }

    fn store(&mut self, from: Reg, address: u32, scalar: Scalar) {
        self.core.write_bits(address, scalar.format(), self.core.registers[from]);
    }

    fn element(&mut self, array: Array, subscripts: &[Reg]) -> Result<u32, Fault> {
        if self.core.shape(array).is_none() {
            self.runtime.missing_array(self.core, array, subscripts.len())?;
        }
        let subscripts: Vec<i32> = subscripts.iter().map(|&register| self.word(register) as i32).collect();
        self.core.element_address(array, &subscripts)
    }

    /// Saves what is at `address`, and assigns it unless `from` is the sink.
    fn bind_memory(&mut self, address: u32, from: Reg, format: Format) -> Result<(), Fault> {
        let value = self.core.peek_value(self.runtime, address, format);
        self.core.stacks.save_bulky(SINK, 0, Bulky::Memory { address, format, value })?;
        match format.ty() {
            _ if from == SINK => {}
            Type::Text => {
                self.core.store_text(self.runtime, address, format, &self.texts[usize::from(from)])?
            }
            _ => self.core.write_bits(address, format, self.core.registers[from]),
        }
        Ok(())
    }

    pub fn save_temporary(&mut self, register: Reg) -> Result<(), Fault> {
        match self.core.registers[register] {
            TEXT => {
                let text = self.texts[usize::from(register)].clone();
                self.core.stacks.save_bulky(register, TEXT, Bulky::Temporary { register, text })
            }
            bits => self.core.stacks.save(register, bits),
        }
    }

    /// Returns from a call that saved, or gives, more than registers. Gives where it resumes.
    fn return_from(&mut self, kind: FrameKind, from: Reg) -> Result<u32, Fault> {
        let frame = self.core.stacks.uncover(kind)?;
        self.core.stacks.of(kind).pop();
        let result = self.core.registers[from];
        let text = (result == TEXT).then(|| self.texts[usize::from(from)].clone());
        let first = frame.place as usize;
        while let Some(bulky) = self.core.stacks.pop_bulky(first) {
            match bulky {
                Bulky::Temporary { register, text } => self.texts[usize::from(register)] = text,
                Bulky::Memory { address, format, value: Value::Text(text) } => {
                    self.core.store_text(self.runtime, address, format, &text)?;
                }
                Bulky::Memory { address, format, value } => {
                    self.core.write_bits(address, format, value.into_register(&mut Vec::new()));
                }
            }
        }
        while self.core.stacks.saved.len() > first
            && let Some((register, old)) = self.core.stacks.saved.pop()
        {
            self.core.registers[register] = old;
        }
        self.core.registers[frame.register] = result;
        if let Some((text, buffer)) = text.zip(self.texts.get_mut(usize::from(frame.register))) {
            *buffer = text;
        }
        Ok(frame.resume)
    }
}
