//! The instructions on strings.
//!
//! Each temporary has a buffer that is used again and again, so a string costs no allocation.

use std::ops::Range;

use super::general::Thread;
use super::image::Datum;
use super::op::{Reg, TextOp};
use super::value::{TEXT, int_bits, truth_bits};
use super::{Core, Runtime};
use crate::ir::{Fault, Format};

/// Copying this many bytes counts as one operation.
const BYTES_AN_OPERATION: usize = 32;

impl Core {
    pub(super) fn load_text(&self, runtime: &dyn Runtime, address: u32, format: Format, text: &mut Vec<u8>) {
        match format {
            Format::TextUpTo(terminator) => {
                let longest = self.rules.max_text_length.min(self.machine.ram.len());
                text.extend(self.peek_bytes(address, longest as u32).take_while(|&byte| byte != terminator));
            }
            // A variable that does not exist has no descriptor.
            _ if address == 0 => {}
            _ => runtime.load_text(self, address, text),
        }
    }

    pub(super) fn store_text(
        &mut self,
        runtime: &mut dyn Runtime,
        address: u32,
        format: Format,
        text: &[u8],
    ) -> Result<(), Fault> {
        self.spend((text.len() / BYTES_AN_OPERATION) as u64);
        let Format::TextUpTo(terminator) = format else {
            return runtime.store_text(self, address, text);
        };
        self.write_bytes(address, text);
        self.write(address.wrapping_add(text.len() as u32), terminator);
        Ok(())
    }
}

impl Thread<'_> {
    #[inline]
    pub(super) fn text(&mut self, op: TextOp) -> Result<(), Fault> {
        match op {
            TextOp::Constant { to, append, datum } => {
                if let Some(Datum::Text(bytes)) = self.image.data.get(datum as usize) {
                    buffer(self.texts, to, append).extend_from_slice(bytes);
                }
                self.made(to, append)
            }
            TextOp::Load { to, append, address, format } => {
                let address = self.core.registers[address] as u32;
                self.core.load_text(self.runtime, address, format, buffer(self.texts, to, append));
                self.made(to, append)
            }
            TextOp::Copy { to, from, .. } if self.core.registers[from] != TEXT => {
                self.core.registers[to] = self.core.registers[from];
                Ok(())
            }
            TextOp::Copy { to, append, from } => self.copy(to, append, from, |length| 0..length),
            TextOp::Character { to, append, from } => {
                buffer(self.texts, to, append).push(self.core.registers[from] as u8);
                self.made(to, append)
            }
            TextOp::Slice { to, append, from, skip, count } => {
                let (skip, count) = (self.count(skip), self.count(count));
                self.copy(to, append, from, |length| skip.min(length)..(skip + count).min(length))
            }
            TextOp::Tail { to, append, from, count } => {
                let count = self.count(count);
                self.copy(to, append, from, |length| length.saturating_sub(count)..length)
            }
            TextOp::Store { from, address, format } => {
                let address = self.core.registers[address] as u32;
                self.core.store_text(self.runtime, address, format, &self.texts[usize::from(from)])
            }
            TextOp::Length { to, from } => {
                self.core.registers[to] = self.texts[usize::from(from)].len() as u64;
                Ok(())
            }
            TextOp::FirstByte { to, from } => {
                self.core.registers[to] =
                    int_bits(self.texts[usize::from(from)].first().map_or(-1, |&byte| byte.into()));
                Ok(())
            }
            TextOp::Compare { to, left, right, relation } => {
                let ordering = self.texts[usize::from(left)].cmp(&self.texts[usize::from(right)]);
                self.core.registers[to] = truth_bits(relation.holds(ordering));
                Ok(())
            }
            TextOp::RequireText { from } if self.core.registers[from] == TEXT => Ok(()),
            TextOp::RequireText { .. } => Err(Fault::TypeMismatch),
        }
    }

    fn count(&self, register: Reg) -> usize {
        (self.core.registers[register] as i32).max(0) as usize
    }

    #[inline]
    fn copy(
        &mut self,
        to: Reg,
        append: bool,
        from: Reg,
        part: impl FnOnce(usize) -> Range<usize>,
    ) -> Result<(), Fault> {
        if let Ok([target, source]) = self.texts.get_disjoint_mut([usize::from(to), usize::from(from)]) {
            if !append {
                target.clear();
            }
            match source[part(source.len())] {
                [byte] => target.push(byte),
                ref bytes => target.extend_from_slice(bytes),
            }
        }
        self.made(to, append)
    }

    #[inline]
    fn made(&mut self, to: Reg, joined: bool) -> Result<(), Fault> {
        self.core.registers[to] = TEXT;
        let text = &mut self.texts[usize::from(to)];
        self.core.spend((text.len() / BYTES_AN_OPERATION) as u64);
        if joined && text.len() > self.core.rules.max_text_length {
            text.clear();
            return Err(Fault::TextTooLong);
        }
        Ok(())
    }
}

#[inline]
fn buffer(texts: &mut [Vec<u8>], register: Reg, append: bool) -> &mut Vec<u8> {
    let text = &mut texts[usize::from(register)];
    if !append {
        text.clear();
    }
    text
}
