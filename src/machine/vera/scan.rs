//! The scan's progress down the screen, and the interrupts that it raises.

use std::time::Duration;

use super::Vera;

const LINES_A_FRAME: u64 = 525;
const LINES_A_SECOND: u128 = 60 * LINES_A_FRAME as u128;

/// Machine time starts at this line, so that vertical syncs fall on whole sixtieths of a second.
const VSYNC_LINE: u64 = 480;

/// How far reading the scan line may take it ahead of the clock: the sleep of a program that polls.
const MAX_CREEP: u64 = LINES_A_FRAME.div_ceil(4);

/// A set of VERA's interrupts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interrupts(pub u8);

impl Interrupts {
    pub const VSYNC: Self = Self(1);
    pub const LINE: Self = Self(2);
    pub const SPRITE_COLLISION: Self = Self(4);

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone, Default)]
pub(super) struct Scan {
    /// Lines since power-on, by the clock, and as a program last saw them.
    lines: u64,
    lines_seen: u64,
    enabled: u8,
    raised: u8,
    interrupt_line: u16,
    collisions: u8,
    /// The picture's revision that `collisions` is for.
    collisions_revision: u64,
}

impl Scan {
    pub fn line(&self) -> u16 {
        ((self.lines_seen + VSYNC_LINE) % LINES_A_FRAME).min(511) as u16
    }

    /// Moves on a line. The clock stands still within a slice, so a loop that waits for one
    /// particular line would otherwise miss it.
    pub fn creep(&mut self) {
        self.lines_seen = (self.lines_seen + 1).min(self.lines + MAX_CREEP);
    }

    pub fn enable_register(&self) -> u8 {
        self.enabled | ((self.line() >> 8) << 6 | (self.interrupt_line >> 8) << 7) as u8
    }

    pub fn set_enable_register(&mut self, byte: u8) {
        self.enabled = byte & 15;
        self.interrupt_line = self.interrupt_line & 0xFF | u16::from(byte >> 7) << 8;
    }

    pub fn set_interrupt_line(&mut self, low_byte: u8) {
        self.interrupt_line = self.interrupt_line & 0x100 | u16::from(low_byte);
    }

    pub fn status_register(&self) -> u8 {
        self.raised | self.collisions << 4
    }

    pub fn reset(&mut self) {
        *self = Self { lines: self.lines, lines_seen: self.lines_seen, ..Self::default() };
    }

    /// The count of lines at which the scan next reaches a line of the screen.
    fn next_visit(&self, line: u64) -> u64 {
        let current = (self.lines + VSYNC_LINE) % LINES_A_FRAME;
        self.lines + 1 + (line + LINES_A_FRAME - current - 1) % LINES_A_FRAME
    }
}

impl Vera {
    pub(in crate::machine) fn scan_until(&mut self, now: Duration) {
        let lines = (now.as_nanos() * LINES_A_SECOND / 1_000_000_000) as u64;
        if lines >= self.scan.next_visit(self.scan.interrupt_line.into()) {
            self.scan.raised |= Interrupts::LINE.0;
        }
        if lines >= self.scan.next_visit(VSYNC_LINE) {
            if self.scan.collisions_revision != self.revision {
                (self.scan.collisions, self.scan.collisions_revision) = (self.collisions(), self.revision);
            }
            self.scan.raised |= Interrupts::VSYNC.0;
            if self.scan.collisions != 0 {
                self.scan.raised |= Interrupts::SPRITE_COLLISION.0;
            }
        }
        self.scan.lines = lines;
        self.scan.lines_seen = self.scan.lines_seen.max(lines);
    }

    /// Those that are enabled and raised. The CPU is interrupted while there are any.
    #[inline]
    pub fn pending_interrupts(&self) -> Interrupts {
        Interrupts(self.scan.enabled & self.scan.raised)
    }

    pub fn acknowledge(&mut self, interrupts: Interrupts) {
        self.scan.raised &= !interrupts.0;
    }

    /// The first moment at which an enabled interrupt may be raised, if any is enabled.
    pub fn next_interrupt(&self) -> Option<Duration> {
        let scan = &self.scan;
        let at_vsync = Interrupts::VSYNC.0 | Interrupts::SPRITE_COLLISION.0;
        let sources = [(at_vsync, VSYNC_LINE), (Interrupts::LINE.0, scan.interrupt_line.into())];
        let enabled = sources.into_iter().filter(|(bits, _)| scan.enabled & bits != 0);
        let lines = enabled.map(|(_, line)| scan.next_visit(line)).min()?;
        Some(Duration::from_nanos((u128::from(lines) * 1_000_000_000).div_ceil(LINES_A_SECOND) as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::time_of_frame;

    #[test]
    fn interrupts_come_when_they_are_due_and_stay_until_acknowledged() {
        let mut vera = Vera::default();
        vera.scan.set_enable_register(Interrupts::VSYNC.0 | Interrupts::LINE.0);
        vera.scan.set_interrupt_line(100);
        vera.scan_until(vera.next_interrupt().unwrap());
        assert_eq!((vera.scan.line(), vera.pending_interrupts()), (100, Interrupts::LINE));
        assert_eq!(vera.next_interrupt(), Some(time_of_frame(1)));
        vera.scan_until(time_of_frame(1));
        vera.acknowledge(Interrupts::LINE);
        assert_eq!(vera.pending_interrupts(), Interrupts::VSYNC);
    }
}
