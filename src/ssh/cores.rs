//! Sharing the processor's cores among users.
//!
//! Each machine has a thread, and works in turns of a few milliseconds. Left to the system, twenty busy
//! threads would make every key wait behind them. So only as many take a turn as there are cores, and the
//! user who has had the least time goes next. One who has had less than the busy ones does not queue at
//! all, and one with input waiting may borrow a little from their next turns.

use std::cell::Cell;
use std::sync::Mutex;
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use super::locked;

/// The most time that a user can save up by being idle.
const CREDIT: Duration = Duration::from_millis(30);

/// How far a user may get ahead of the others in order to answer input.
const LOAN: Duration = Duration::from_millis(50);

/// No turn waits longer than this, even if every core is held by a turn that does not end.
const PATIENCE: Duration = Duration::from_secs(1);

thread_local! {
    /// How much of this thread's processor time has been put down to its user.
    static CHARGED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// The time that one user's machines have had, on the scale of [`Queue::level`].
#[derive(Default)]
pub struct Share(Mutex<Duration>);

pub struct Cores(Mutex<Queue>);

struct Queue {
    cores: usize,
    running: usize,
    /// The time that had been used by whoever last came to the head of the queue.
    level: Duration,
    /// Least served first.
    waiting: Vec<(Duration, Thread)>,
}

/// The use of a core. It is given up, and charged for, when this is dropped.
pub struct Turn<'a> {
    cores: &'a Cores,
    share: &'a Share,
}

impl Cores {
    pub fn new(cores: usize) -> Self {
        Self(Mutex::new(Queue { cores, running: 0, level: Duration::ZERO, waiting: Vec::new() }))
    }

    /// Waits for a turn. Whatever makes `has_input` true must also unpark this thread.
    pub fn take_turn<'a>(&'a self, share: &'a Share, mut has_input: impl FnMut() -> bool) -> Turn<'a> {
        let (me, deadline) = (thread::current(), Instant::now() + PATIENCE);
        let used = {
            let level = locked(&self.0).level;
            let mut used = locked(&share.0);
            *used = level.saturating_sub(CREDIT).max(*used);
            *used
        };
        loop {
            let (is_urgent, now) = (has_input(), Instant::now());
            if locked(&self.0).try_start(&me, used, is_urgent, now >= deadline) {
                return Turn { cores: self, share };
            }
            thread::park_timeout(deadline - now);
        }
    }
}

impl Queue {
    /// Starts a turn if it may, and otherwise leaves the thread in the queue.
    fn try_start(&mut self, me: &Thread, used: Duration, is_urgent: bool, is_overdue: bool) -> bool {
        let place = self.waiting.iter().position(|(_, thread)| thread.id() == me.id()).unwrap_or_else(|| {
            let place = self.waiting.partition_point(|(other, _)| *other <= used);
            self.waiting.insert(place, (used, me.clone()));
            place
        });
        let is_next = place == 0 && self.running < self.cores;
        let allowance = if is_urgent { LOAN } else { Duration::ZERO };
        let starts = is_next || is_overdue || used < self.level + allowance;
        if starts {
            if is_next {
                self.level = self.level.max(used);
            }
            self.waiting.remove(place);
            self.running += 1;
        }
        self.call_next();
        starts
    }

    fn call_next(&self) {
        if let Some((_, thread)) = self.waiting.first().filter(|_| self.running < self.cores) {
            thread.unpark();
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let total = processor_time();
        *locked(&self.share.0) += total.saturating_sub(CHARGED.replace(total));
        let mut queue = locked(&self.cores.0);
        queue.running -= 1;
        queue.call_next();
    }
}

/// The time for which this thread has had a core. By the wall clock, a user would pay for every wait on a
/// file or on another process, and then sit out many turns.
fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes only to `time`, which is valid for it.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEVEL: Duration = Duration::from_secs(1);
    const TURN: Duration = Duration::from_millis(4);

    /// One core, which is taken.
    fn full_queue() -> Queue {
        Queue { cores: 1, running: 1, level: LEVEL, waiting: Vec::new() }
    }

    fn any_thread() -> Thread {
        thread::spawn(thread::current).join().unwrap()
    }

    #[test]
    fn the_least_served_goes_next() {
        let (mut queue, greedy, modest) = (full_queue(), any_thread(), any_thread());
        assert!(!queue.try_start(&greedy, LEVEL + 2 * TURN, false, false));
        assert!(!queue.try_start(&modest, LEVEL + TURN, false, false));
        queue.running -= 1;
        assert!(!queue.try_start(&greedy, LEVEL + 2 * TURN, false, false));
        assert!(queue.try_start(&modest, LEVEL + TURN, false, false));
        assert_eq!(queue.level, LEVEL + TURN);
    }

    #[test]
    fn idle_users_and_keys_do_not_queue_but_a_flood_of_keys_does() {
        let starts = |used, is_urgent| full_queue().try_start(&any_thread(), used, is_urgent, false);
        assert!(starts(LEVEL - CREDIT, false));
        assert!(starts(LEVEL + TURN, true));
        assert!(!starts(LEVEL + LOAN, true));
    }
}
