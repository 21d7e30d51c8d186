//! Measuring processes, for the benchmarks. Declare it `pub`, since no one of them uses all of it.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// What a process printed and used.
pub struct Finished {
    pub output: String,
    pub cpu: Duration,
    pub elapsed: Duration,
    pub peak_kilobytes: u64,
}

/// Runs a command with no input. It must succeed.
#[expect(clippy::zombie_processes, reason = "wait4 reaps it, and unlike Child::wait tells what it used")]
pub fn run(command: &mut Command) -> Finished {
    let start = Instant::now();
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().expect("the program starts");
    let mut output = Vec::new();
    child.stdout.take().unwrap().read_to_end(&mut output).unwrap();
    let mut status = 0;
    // SAFETY: all zeros are a valid `rusage`, and both pointers are to locals that outlive the call.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut usage);
        usage
    };
    assert_eq!(status, 0, "{command:?} failed");
    let time = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    Finished {
        output: String::from_utf8_lossy(&output).into_owned(),
        cpu: time(usage.ru_utime) + time(usage.ru_stime),
        elapsed: start.elapsed(),
        peak_kilobytes: usage.ru_maxrss as u64,
    }
}

/// The CPU time that a live process has used, with that of its threads that have ended.
pub fn cpu_so_far(process: u32) -> Duration {
    let (mut clock, mut time) = (0, libc::timespec { tv_sec: 0, tv_nsec: 0 });
    // SAFETY: both calls only write to the locals that they are given.
    let failed = unsafe {
        libc::clock_getcpuclockid(process as libc::pid_t, &raw mut clock) != 0
            || libc::clock_gettime(clock, &raw mut time) != 0
    };
    assert!(!failed, "process {process} has no CPU clock");
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The sample that a share of them do not exceed.
pub fn percentile(mut samples: Vec<Duration>, percent: usize) -> Duration {
    samples.sort();
    samples[(samples.len() - 1) * percent / 100]
}

pub fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

/// One of the benchmark programs, in one dialect.
pub struct Program {
    pub name: String,
    pub path: PathBuf,
    /// What it prints.
    pub value: String,
}

pub fn programs(dialect: &str) -> Vec<Program> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs").join(dialect);
    let expected = fs::read_to_string(folder.join("expected.txt")).unwrap_or_default();
    let program = |(name, value): (&str, &str)| Program {
        name: name.to_owned(),
        path: folder.join(format!("{name}.bas")),
        value: value.to_owned(),
    };
    expected.lines().filter_map(|line| line.split_once(' ')).map(program).collect()
}
