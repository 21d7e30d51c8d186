//! The instructions on strings.
//!
//! Each temporary has a buffer that is used again and again, so a string costs no allocation. A
//! variable's bytes are used where they lie in RAM.

use std::ops::Range;

use super::super::image::Datum;
use super::super::op::{Op, Reg, TextOp};
use super::super::text::{BYTES_AN_OPERATION, part};
use super::super::value::{TEXT, truth_bits};
use super::{Exit, Handler, Step};
use crate::ir::Format;

pub(super) fn handler(op: Op) -> Option<Handler> {
    handlers! { op, vm,
        Op::Text(TextOp::Constant { to, append, datum }) => {
            let Some(Datum::Text(bytes)) = vm.context.image.data.get(datum as usize) else { return Err(Exit::General) };
            put(&mut vm.context.texts[usize::from(to)], append, bytes);
            vm.made(to, append)?;
        },
        Op::Text(TextOp::Load { to, append, address, format: Format::Text }) => {
            vm.copy_from_ram(to, append, vm.extent(address)?)?;
        },
        Op::Text(TextOp::LoadSlice { to, append, address, skip, count }) => {
            let whole = vm.extent(address)?;
            let part = part(whole.len(), vm.int(skip), vm.int(count));
            vm.copy_from_ram(to, append, whole.start + part.start..whole.start + part.end)?;
        },
        Op::Text(TextOp::Copy { to, append, from }) => match vm.bits(from) {
            TEXT => vm.copy(to, append, from, 0..vm.text(from).len())?,
            number => vm.set(to, number),
        },
        Op::Text(TextOp::Character { to, append, from }) => {
            let byte = vm.bits(from) as u8;
            put(&mut vm.context.texts[usize::from(to)], append, &[byte]);
            vm.made(to, append)?;
        },
        Op::Text(TextOp::Slice { to, append, from, skip, count }) => {
            vm.copy(to, append, from, part(vm.text(from).len(), vm.int(skip), vm.int(count)))?;
        },
        Op::Text(TextOp::Tail { to, append, from, count }) => {
            let length = vm.text(from).len();
            vm.copy(to, append, from, length.saturating_sub(vm.int(count).max(0) as usize)..length)?;
        },
        Op::Text(TextOp::Store { from, address, format: Format::Text }) => vm.store_text(from, address, 0)?,
        Op::Text(TextOp::Append { from, address }) => vm.store_text(from, address, vm.extent(address)?.len())?,
        Op::Text(TextOp::Length { to, from }) => vm.set(to, vm.text(from).len() as u64),
        Op::Text(TextOp::FirstByte { to, from }) => vm.set_int(to, vm.text(from).first().map_or(-1, |&byte| byte.into())),
        Op::Text(TextOp::Compare { to, left, right, relation }) => {
            vm.set(to, truth_bits(relation.holds(vm.text(left).cmp(vm.text(right)))));
        },
        Op::Text(TextOp::RequireText { from }) => if vm.bits(from) != TEXT {
            return Err(Exit::General);
        },
    }
}

#[inline(always)]
fn put(buffer: &mut Vec<u8>, append: bool, bytes: &[u8]) {
    if !append {
        buffer.clear();
    }
    match *bytes {
        [byte] => buffer.push(byte),
        _ => buffer.extend_from_slice(bytes),
    }
}

impl Step<'_, '_> {
    #[inline(always)]
    fn text(&self, register: Reg) -> &[u8] {
        &self.context.texts[usize::from(register)]
    }

    /// Where a variable's bytes are. One that does not exist has no descriptor.
    #[inline(always)]
    fn extent(&self, address: Reg) -> Result<Range<usize>, Exit> {
        match self.word(address) {
            0 => Ok(0..0),
            descriptor => {
                let extent = self.context.runtime.text_extent(self.context.ram, descriptor);
                if self.context.ram.get(extent.clone()).is_some() { Ok(extent) } else { Err(Exit::General) }
            }
        }
    }

    #[inline(always)]
    fn copy_from_ram(&mut self, to: Reg, append: bool, bytes: Range<usize>) -> Result<(), Exit> {
        put(
            &mut self.context.texts[usize::from(to)],
            append,
            self.context.ram.get(bytes).unwrap_or_default(),
        );
        self.made(to, append)
    }

    #[inline(always)]
    fn copy(&mut self, to: Reg, append: bool, from: Reg, part: Range<usize>) -> Result<(), Exit> {
        if let Ok([target, source]) =
            self.context.texts.get_disjoint_mut([usize::from(to), usize::from(from)])
        {
            put(target, append, &source[part]);
        }
        self.made(to, append)
    }

    #[inline(always)]
    fn made(&mut self, to: Reg, joined: bool) -> Result<(), Exit> {
        self.set(to, TEXT);
        self.spend_on_bytes(self.text(to).len());
        if joined && self.text(to).len() > self.context.rules.max_text_length {
            self.context.texts[usize::from(to)].clear();
            return Err(Exit::TextTooLong);
        }
        Ok(())
    }

    /// Stores a string after the first `kept` bytes of a variable's.
    #[inline(always)]
    fn store_text(&mut self, from: Reg, address: Reg, kept: usize) -> Result<(), Exit> {
        let (descriptor, context) = (self.word(address), &mut *self.context);
        let text = &context.texts[usize::from(from)][..];
        let length = kept + text.len();
        if length > context.rules.max_text_length {
            return Err(Exit::General);
        }
        let start =
            context.runtime.resize_text(context.ram, descriptor, kept, length).ok_or(Exit::General)? as usize;
        match (context.ram.get_mut(start + kept..start + length), text) {
            (Some([place]), &[byte]) => *place = byte,
            (Some(place), _) => place.copy_from_slice(text),
            (None, _) => {}
        }
        self.spend_on_bytes(length);
        Ok(())
    }

    #[inline(always)]
    fn spend_on_bytes(&mut self, bytes: usize) {
        let operations = 1 + bytes / BYTES_AN_OPERATION;
        self.horizon += operations as i64;
        *self.context.spent += operations as u64;
    }
}
