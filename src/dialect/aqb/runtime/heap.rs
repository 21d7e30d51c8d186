//! The heap in the machine's RAM, and its collector.
//!
//! A program can see and keep any address, so nothing ever moves, and any four bytes that could be
//! a pointer into a block keep that block. The bookkeeping is outside RAM, where no wild pointer
//! can reach it.

use std::collections::BTreeMap;
use std::ops::Range;

const ALIGNMENT: u32 = 4;
/// At least so many bytes are handed out between collections.
const LEAST_ALLOWANCE: u32 = 128 << 10;
/// A request up to this size gives up the gaps that are too small for it, so that the search for
/// room takes constant time on average.
const SMALL_REQUEST: u32 = 256;

/// What a block holds, and who frees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Text or numbers.
    Plain,
    /// Something that may point to other blocks.
    Linked,
    /// An ALLOCATE block, which stays until DEALLOCATE.
    Manual,
}

#[derive(Clone, Copy, Debug)]
struct Block {
    start: u32,
    end: u32,
    kind: Kind,
}

#[derive(Clone, Debug, Default)]
pub struct Heap {
    span: Range<u32>,
    collectable: Vec<Block>,
    /// The end of each manual block, by its start.
    manual: BTreeMap<u32, u32>,
    /// The free stretches as of the last collection, highest first.
    gaps: Vec<Range<u32>>,
    /// The bytes that may be handed out before the next collection.
    allowance: u32,
}

impl Heap {
    pub fn new(span: Range<u32>) -> Self {
        let span = span.start.next_multiple_of(ALIGNMENT)..span.end / ALIGNMENT * ALIGNMENT;
        Self { gaps: vec![span.clone()], span, allowance: LEAST_ALLOWANCE, ..Self::default() }
    }

    pub fn capacity(&self) -> u32 {
        self.span.len() as u32
    }

    pub fn is_collection_due(&self) -> bool {
        self.allowance == 0
    }

    /// Takes room without collecting. The bytes are as they were left.
    #[inline]
    pub fn take(&mut self, size: u32, kind: Kind) -> Option<u32> {
        let size = size.max(1).checked_next_multiple_of(ALIGNMENT)?;
        let index = self.gaps.iter().rposition(|gap| gap.len() >= size as usize)?;
        if size <= SMALL_REQUEST {
            self.gaps.truncate(index + 1);
        }
        let start = self.gaps[index].start;
        let end = start + size;
        self.gaps[index].start = end;
        self.allowance = self.allowance.saturating_sub(size);
        if kind == Kind::Manual {
            self.manual.insert(start, end);
        } else {
            self.collectable.push(Block { start, end, kind });
        }
        Some(start)
    }

    /// Gives up a manual block. Any other address is ignored.
    pub fn release(&mut self, start: u32) {
        self.manual.remove(&start);
    }

    pub fn gap_sizes(&self) -> impl Iterator<Item = u32> {
        self.gaps.iter().map(|gap| gap.len() as u32)
    }

    /// Frees what cannot be reached from the values, the areas of RAM or the manual blocks. Gives
    /// a measure of the work done.
    pub fn collect(
        &mut self,
        ram: &[u8],
        values: impl Iterator<Item = u32>,
        mut areas: Vec<Range<u32>>,
    ) -> u64 {
        let manual = self.manual.iter().map(|(&start, &end)| Block { start, end, kind: Kind::Manual });
        let mut blocks = std::mem::take(&mut self.collectable);
        areas.extend(manual.clone().map(|block| block.start..block.end));
        blocks.extend(manual);
        blocks.sort_by_key(|block| block.start);

        let mut kept: Vec<bool> = blocks.iter().map(|block| block.kind == Kind::Manual).collect();
        let mut reach = |address: u32, areas: &mut Vec<Range<u32>>| {
            if !self.span.contains(&address) {
                return;
            }
            let index = blocks.partition_point(|block| block.end <= address);
            if let Some(block) = blocks.get(index).filter(|block| block.start <= address)
                && !std::mem::replace(&mut kept[index], true)
                && block.kind == Kind::Linked
            {
                areas.push(block.start..block.end);
            }
        };
        values.for_each(|value| reach(value, &mut areas));
        let mut scanned = 0;
        while let Some(area) = areas.pop() {
            scanned += area.len();
            // Records have no padding at their end, so in an array a pointer may lie at any offset.
            for bytes in ram.get(area.start as usize..area.end as usize).unwrap_or_default().array_windows() {
                reach(u32::from_be_bytes(*bytes), &mut areas);
            }
        }

        let work = (4 * blocks.len() + scanned) as u64;
        let mut kept = kept.into_iter();
        blocks.retain(|_| kept.next() == Some(true));
        self.find_gaps(&blocks);
        blocks.retain(|block| block.kind != Kind::Manual);
        self.collectable = blocks;
        let in_use = self.capacity() - self.gap_sizes().sum::<u32>();
        self.allowance = LEAST_ALLOWANCE.max(in_use).max(scanned as u32);
        work
    }

    fn find_gaps(&mut self, blocks: &[Block]) {
        let starts = [self.span.start].into_iter().chain(blocks.iter().map(|block| block.end));
        let ends = blocks.iter().map(|block| block.start).chain([self.span.end]);
        self.gaps = starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect();
        self.gaps.reverse();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_can_be_reached_stays_and_the_rest_is_used_again() {
        let (mut heap, mut ram) = (Heap::new(0x100..0x140), vec![0; 0x140]);
        let [garbage, text, node, manual] =
            [Kind::Plain, Kind::Plain, Kind::Linked, Kind::Manual].map(|kind| heap.take(16, kind).unwrap());
        assert_eq!(heap.take(1, Kind::Plain), None);
        ram[node as usize + 1..][..4].copy_from_slice(&(text + 5).to_be_bytes());

        heap.collect(&ram, [node].into_iter(), Vec::new());
        assert_eq!((heap.take(16, Kind::Plain), heap.take(1, Kind::Plain)), (Some(garbage), None));

        heap.release(manual);
        heap.collect(&ram, [].into_iter(), Vec::new());
        assert_eq!(heap.gap_sizes().collect::<Vec<_>>(), [64]);
    }
}
