//! Telling a program that only polls from one that works, so that waiting costs no CPU.

/// A loop that polls less often than once in this many operations is doing something else too.
const OPERATIONS_A_POLL: u64 = 400;

/// What the latest slices left the variables as. There are several, since a slice may end anywhere in
/// a loop that sets and resets a variable.
#[derive(Default)]
pub(super) struct IdleDetector {
    checksums: [u64; 4],
    polling: bool,
}

impl IdleDetector {
    /// Whether the last slice polled, so that the next should be short.
    pub fn is_polling(&self) -> bool {
        self.polling
    }

    /// Whether a slice did nothing but find that the clock and the keys had not changed.
    pub fn judge(&mut self, operations: u64, polls: u32, checksum: impl FnOnce() -> u64) -> bool {
        self.polling = polls > 0;
        if u64::from(polls) * OPERATIONS_A_POLL < operations.max(1) {
            return false;
        }
        let checksum = checksum();
        let unchanged = self.checksums.contains(&checksum);
        if !unchanged {
            self.checksums.rotate_right(1);
            self.checksums[0] = checksum;
        }
        unchanged
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_dense_polling_that_changes_nothing_is_idle() {
        let mut detector = IdleDetector::default();
        assert!(!detector.judge(2000, 100, || 7));
        assert!(detector.judge(2000, 100, || 7));
        assert!(!detector.judge(2000, 1, || 7));
        assert!(!detector.judge(2000, 100, || 8));
    }
}
