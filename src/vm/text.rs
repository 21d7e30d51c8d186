//! Strings in memory, and the cases of the instructions on them that the inner loop leaves.

use std::ops::Range;

use super::general::Thread;
use super::op::{Reg, TextOp};
use super::value::TEXT;
use super::{Core, Runtime};
use crate::ir::{Fault, Format};

/// Copying this many bytes counts as one operation.
pub(super) const BYTES_AN_OPERATION: usize = 32;

/// The bytes of a string that a slice takes.
#[inline(always)]
pub(super) fn part(length: usize, skip: i32, count: i32) -> Range<usize> {
    let (skip, count) = (skip.max(0) as usize, count.max(0) as usize);
    skip.min(length)..(skip + count).min(length)
}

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
    pub(super) fn text(&mut self, op: TextOp) -> Result<(), Fault> {
        match op {
            TextOp::Load { to, append, address, format } => {
                let text = self.loaded(address, format);
                self.put(to, append, &text)
            }
            TextOp::LoadSlice { to, append, address, skip, count } => {
                let text = self.loaded(address, Format::Text);
                self.put(to, append, &text[part(text.len(), self.word(skip) as i32, self.word(count) as i32)])
            }
            TextOp::Store { from, address, format } => {
                let address = self.word(address);
                self.core.store_text(self.runtime, address, format, &self.texts[usize::from(from)])
            }
            TextOp::Append { from, address } => {
                let mut text = self.loaded(address, Format::Text);
                text.extend_from_slice(&self.texts[usize::from(from)]);
                if text.len() > self.core.rules.max_text_length {
                    return Err(Fault::TextTooLong);
                }
                let address = self.word(address);
                self.core.store_text(self.runtime, address, Format::Text, &text)
            }
            // What is left is a number where a string must be.
            _ => Err(Fault::TypeMismatch),
        }
    }

    pub(super) fn join(&mut self, to: Reg, left: Reg, right: Reg) -> Result<(), Fault> {
        let joined = [left, right].map(|register| &self.texts[usize::from(register)][..]).concat();
        self.texts[usize::from(to)].clear();
        self.put(to, true, &joined)
    }

    fn loaded(&self, address: Reg, format: Format) -> Vec<u8> {
        let mut text = Vec::new();
        self.core.load_text(self.runtime, self.word(address), format, &mut text);
        text
    }

    fn put(&mut self, to: Reg, append: bool, bytes: &[u8]) -> Result<(), Fault> {
        self.core.registers[to] = TEXT;
        self.core.spend(bytes.len() as u64);
        let text = &mut self.texts[usize::from(to)];
        if !append {
            text.clear();
        } else if text.len() + bytes.len() > self.core.rules.max_text_length {
            text.clear();
            return Err(Fault::TextTooLong);
        }
        text.extend_from_slice(bytes);
        Ok(())
    }
}
