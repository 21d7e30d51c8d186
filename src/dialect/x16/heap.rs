//! Where variables, arrays and strings lie in the CPU's memory.
//!
//! ```text
//! $0800  a to z, then the empty string
//! $5000  the program, then variables, arrays and `alloc` blocks upward
//! $9F00  strings, downward
//! ```
//!
//! A string variable points at a length byte, which the characters follow. The byte before that says
//! how many characters the block has room for. A program may overwrite any of it, so nothing that is
//! read from RAM is trusted to stay in bounds.

use std::ops::Range;

use super::error::{Message, out_of_memory};
use super::saved::PAGE;
use crate::ir::BasicError;

pub const HIGHEST_INDEX: i32 = 8191;
pub const DESCRIPTOR_SIZE: usize = 2;

/// The home of `a`.
pub const LETTERS: u32 = 0x0800;

const EMPTY_STRING: usize = LETTERS as usize + 26 * 4;
const TOP: usize = 0x9F00;

/// No more of a program than this is copied to `page`, so that a long one still has room for its data.
pub const PROGRAM_SPACE: usize = 8192;

/// The room and the length of a string.
const HEADER: usize = 2;

/// The characters that a new block has room for beyond its string, which may grow.
const SLACK: usize = 8;

#[derive(Clone, Debug)]
pub struct Heap {
    program_end: usize,
    /// The lowest free address.
    next: usize,
    /// The lowest address that strings use.
    floor: usize,
    /// The string variables and arrays.
    descriptors: Vec<Range<usize>>,
}

impl Heap {
    /// An empty heap above these tokenised lines.
    pub fn above(program: &[u8], ram: &mut [u8]) -> Self {
        let program_end = usize::from(PAGE) + program.len() + 1;
        ram[usize::from(PAGE)..program_end - 1].copy_from_slice(program);
        ram[program_end - 1] = 0;
        ram[EMPTY_STRING] = 0;
        Self { program_end, next: program_end, floor: TOP, descriptors: Vec::new() }
    }

    pub fn clear(&mut self) {
        (self.next, self.floor) = (self.program_end, TOP);
        self.descriptors.clear();
    }

    pub fn free(&self) -> usize {
        self.floor - self.next
    }

    /// Takes a block, whose bytes stay as they are.
    pub fn take(&mut self, size: usize, ram: &mut [u8]) -> Result<Range<usize>, BasicError> {
        self.make_room(size, ram)?;
        self.next += size;
        Ok(self.next - size..self.next)
    }

    /// Takes a block of empty strings.
    pub fn take_strings(&mut self, count: usize, ram: &mut [u8]) -> Result<Range<usize>, BasicError> {
        let block = self.take(count.saturating_mul(DESCRIPTOR_SIZE), ram)?;
        block.clone().step_by(DESCRIPTOR_SIZE).for_each(|descriptor| point(ram, descriptor, EMPTY_STRING));
        self.descriptors.push(block.clone());
        Ok(block)
    }

    /// Changes a string's length, if its block has the room, and gives the address of its characters.
    #[inline]
    pub fn resize(&self, descriptor: usize, length: usize, ram: &mut [u8]) -> Option<usize> {
        let at = pointer(ram, descriptor);
        (at > self.floor && at + length < TOP && length <= usize::from(ram[at - 1])).then(|| {
            ram[at] = length as u8;
            at + 1
        })
    }

    /// Makes the descriptor stand for a copy of `text`, and says whether that took a compaction.
    pub fn store(&mut self, descriptor: usize, text: &[u8], ram: &mut [u8]) -> Result<bool, BasicError> {
        let Some(start) = self.resize(descriptor, text.len(), ram) else {
            return self.store_anew(descriptor, text, ram);
        };
        ram[start..start + text.len()].copy_from_slice(text);
        Ok(false)
    }

    fn store_anew(&mut self, descriptor: usize, text: &[u8], ram: &mut [u8]) -> Result<bool, BasicError> {
        if text.len() > usize::from(u8::MAX) {
            return Err(Message::TextTooLong.hint("a string variable holds at most 255 characters"));
        } else if text.is_empty() {
            point(ram, descriptor, EMPTY_STRING);
            return Ok(false);
        }
        let compacted = self.make_room(HEADER + text.len(), ram)?;
        let room = (text.len() + SLACK).min(u8::MAX.into()).min(self.free() - HEADER);
        self.add_block(descriptor, text, room, ram);
        Ok(compacted)
    }

    fn add_block(&mut self, descriptor: usize, text: &[u8], room: usize, ram: &mut [u8]) {
        self.floor -= HEADER + room;
        ram[self.floor] = room as u8;
        write(ram, self.floor + 1, text);
        point(ram, descriptor, self.floor + 1);
    }

    /// Says whether the strings had to be compacted.
    fn make_room(&mut self, size: usize, ram: &mut [u8]) -> Result<bool, BasicError> {
        if size <= self.free() {
            return Ok(false);
        }
        let descriptors = self.descriptors.iter().flat_map(|block| block.clone().step_by(DESCRIPTOR_SIZE));
        let live: Vec<(usize, Vec<u8>)> = descriptors
            .filter(|&descriptor| (self.floor..TOP).contains(&pointer(ram, descriptor)))
            .map(|descriptor| (descriptor, load(descriptor, ram).to_vec()))
            .collect();
        let needed: usize = live.iter().map(|(_, text)| HEADER + text.len()).sum();
        if needed.saturating_add(size) > TOP - self.next {
            return Err(out_of_memory());
        }
        self.floor = TOP;
        live.iter().for_each(|(descriptor, text)| self.add_block(*descriptor, text, text.len(), ram));
        Ok(true)
    }
}

/// Where the characters of a descriptor's string are.
#[inline]
pub fn extent(descriptor: usize, ram: &[u8]) -> Range<usize> {
    let at = pointer(ram, descriptor);
    ram.get(at).map_or(0..0, |&length| at + 1..ram.len().min(at + 1 + usize::from(length)))
}

/// The string that a descriptor stands for.
pub fn load(descriptor: usize, ram: &[u8]) -> &[u8] {
    &ram[extent(descriptor, ram)]
}

#[inline]
fn pointer(ram: &[u8], descriptor: usize) -> usize {
    u16::from_le_bytes([ram[descriptor], ram[descriptor + 1]]).into()
}

fn point(ram: &mut [u8], descriptor: usize, at: usize) {
    ram[descriptor..descriptor + DESCRIPTOR_SIZE].copy_from_slice(&(at as u16).to_le_bytes());
}

#[inline]
fn write(ram: &mut [u8], at: usize, text: &[u8]) {
    ram[at] = text.len() as u8;
    ram[at + 1..][..text.len()].copy_from_slice(text);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_survive_compaction_until_memory_is_really_full() {
        let ram = &mut vec![0; 0x10000][..];
        let mut heap = Heap::above(&[], ram);
        let strings: Vec<_> = heap.take_strings(100, ram).unwrap().step_by(DESCRIPTOR_SIZE).collect();
        for length in 1..=190 {
            for (fill, &descriptor) in (0..).zip(&strings) {
                assert_eq!(load(descriptor, ram), vec![fill; length - 1]);
                heap.store(descriptor, &vec![fill; length], ram).unwrap();
            }
        }
        assert!(heap.take(500, ram).is_ok());
        assert_eq!(heap.take(500, ram), Err(out_of_memory()));
        assert_eq!(load(strings[7], ram), [7; 190]);
    }
}
