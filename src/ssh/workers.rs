//! The threads that serve users, and the limits on memory and on detached machines.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use super::locked;
use super::log::log;
use crate::settings::ServerSettings;
use crate::workstation::Wake;

/// The parsers' limits on nesting suit a main thread's 8 MB, and an overflow would end every session.
const STACK_SIZE: usize = 16 << 20;

/// Why a session cannot start or go on. It is shown to the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the server is short of memory; try again later")]
    Memory,
    #[error("the server is stopping")]
    Stopping,
    #[error("this session has stopped because of a fault in lineten")]
    Panic,
}

/// A machine that waits for its user. Those that are least worth keeping sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Detached {
    pub is_member: bool,
    pub since: Instant,
}

#[derive(Default)]
struct Entry {
    thread: Option<Thread>,
    detached: Option<Detached>,
    is_dismissed: bool,
}

#[derive(Default)]
struct Roll {
    entries: HashMap<u64, Entry>,
    next_id: u64,
    is_stopping: bool,
}

pub struct Workers {
    roll: Mutex<Roll>,
    most_detached: usize,
    detached_lifetime: Duration,
    memory_limit: u64,
}

/// A thread's place on the roll.
pub struct Worker {
    workers: Arc<Workers>,
    id: u64,
}

impl Workers {
    pub fn new(settings: &ServerSettings) -> Self {
        Self {
            roll: Mutex::default(),
            most_detached: settings.detached_machines,
            detached_lifetime: settings.detached_lifetime(),
            memory_limit: settings.memory_bytes(),
        }
    }

    pub fn start(self: &Arc<Self>, work: impl FnOnce(&Worker) + Send + 'static) -> Result<Thread, Refusal> {
        let worker = self.enrol().inspect_err(|refusal| log(format_args!("refused a session: {refusal}")))?;
        let builder = thread::Builder::new().name("session".into()).stack_size(STACK_SIZE);
        let handle = builder.spawn(move || {
            worker.update(|entry| entry.thread = Some(thread::current()));
            work(&worker);
        });
        let handle = handle.inspect_err(|error| log(format_args!("cannot start a thread: {error}")));
        Ok(handle.map_err(|_| Refusal::Memory)?.thread().clone())
    }

    fn enrol(self: &Arc<Self>) -> Result<Worker, Refusal> {
        let is_short = self.is_short_of_memory();
        let mut roll = locked(&self.roll);
        if roll.is_stopping {
            return Err(Refusal::Stopping);
        } else if is_short && !roll.entries.is_empty() {
            // With no session open, what looks used is only kept by the allocator for the next.
            return Err(Refusal::Memory);
        }
        let id = roll.next_id;
        roll.next_id += 1;
        roll.entries.insert(id, Entry::default());
        Ok(Worker { workers: Arc::clone(self), id })
    }

    pub fn count(&self) -> usize {
        locked(&self.roll).entries.len()
    }

    /// Dismisses the detached machines that are too old or too many, and one more if memory is short.
    pub fn review(&self) {
        let for_memory = usize::from(self.is_short_of_memory());
        let mut roll = locked(&self.roll);
        let kept = roll.entries.values_mut().filter(|entry| !entry.is_dismissed);
        let mut waiting: Vec<_> = kept.filter_map(|entry| Some((entry.detached?, entry))).collect();
        waiting.sort_by_key(|(detached, _)| *detached);
        let surplus = waiting.len().saturating_sub(self.most_detached).max(for_memory);
        for (rank, (detached, entry)) in waiting.into_iter().enumerate() {
            if rank < surplus || detached.since.elapsed() >= self.detached_lifetime {
                entry.dismiss();
            }
        }
    }

    pub fn dismiss_all(&self) {
        let mut roll = locked(&self.roll);
        roll.is_stopping = true;
        roll.entries.values_mut().for_each(Entry::dismiss);
    }

    fn is_short_of_memory(&self) -> bool {
        resident_bytes().is_some_and(|used| used > self.memory_limit)
    }
}

impl Entry {
    fn dismiss(&mut self) {
        self.is_dismissed = true;
        self.thread.iter().for_each(Thread::unpark);
    }
}

impl Worker {
    /// Whether the thread is to save and end. It is unparked when this comes true.
    pub fn is_dismissed(&self) -> bool {
        locked(&self.workers.roll).entries.get(&self.id).is_none_or(|entry| entry.is_dismissed)
    }

    pub fn detach(&self, detached: Detached) {
        self.update(|entry| entry.detached = Some(detached));
        self.workers.review();
    }

    /// A user who comes back at the last moment is in time, unless the server is stopping.
    pub fn attach(&self) {
        let mut roll = locked(&self.workers.roll);
        let is_dismissed = roll.is_stopping;
        roll.entries.insert(self.id, Entry { thread: Some(thread::current()), detached: None, is_dismissed });
    }

    /// Does some work, and keeps a panic in it from going further.
    pub fn shield<T>(&self, work: impl FnOnce() -> T) -> Result<T, Refusal> {
        catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
            log(format_args!("session {} panicked", self.id));
            Refusal::Panic
        })
    }

    fn update(&self, change: impl FnOnce(&mut Entry)) {
        locked(&self.workers.roll).entries.get_mut(&self.id).map(change);
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        locked(&self.workers.roll).entries.remove(&self.id);
    }
}

/// Sleeps until a machine has more to do, or the thread is unparked.
pub fn sleep_until(wake: Wake) {
    match wake {
        Wake::Now => {}
        Wake::At(moment) => thread::park_timeout(moment.saturating_duration_since(Instant::now())),
        Wake::OnInput => thread::park(),
    }
}

/// The memory that the process holds, on a system that tells.
fn resident_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<u64>().ok()? << 10)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    fn workers(settings: &str) -> Arc<Workers> {
        Arc::new(Workers::new(&toml::from_str(settings).unwrap()))
    }

    #[test]
    fn guests_and_then_the_oldest_make_room_for_other_detached_machines() {
        let (workers, start) = (workers("detached_machines = 2"), Instant::now());
        let machines = [(true, 0), (false, 1), (true, 2), (true, 3)].map(|(is_member, age)| {
            let worker = workers.enrol().unwrap();
            worker.detach(Detached { is_member, since: start + Duration::from_secs(age) });
            (worker, workers.roll.lock().unwrap().entries[&0].is_dismissed)
        });
        assert_eq!(machines.each_ref().map(|(_, oldest_gone)| *oldest_gone), [false, false, false, true]);
        assert_eq!(machines.map(|(worker, _)| worker.is_dismissed()), [true, true, false, false]);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_shortage_of_memory_keeps_new_sessions_out_and_closes_detached_ones() {
        let workers = workers("memory_mb = 1");
        let first = workers.enrol().unwrap();
        assert_eq!(workers.enrol().err(), Some(Refusal::Memory));
        workers.review();
        assert!(!first.is_dismissed());
        first.detach(Detached { is_member: true, since: Instant::now() });
        assert!(first.is_dismissed());
    }

    #[test]
    fn a_panic_is_reported_to_its_own_session() {
        let (sender, receiver) = mpsc::channel();
        let work = move |worker: &Worker| sender.send(worker.shield::<()>(|| panic!("on purpose"))).unwrap();
        workers("").start(work).unwrap();
        assert_eq!(receiver.recv(), Ok(Err(Refusal::Panic)));
    }
}
