//! A crowded server on loopback: how soon keys are echoed, and what a user costs.
//!
//! Run it with `cargo bench --bench ssh_load`. Every user is a real OpenSSH client with a key of its own.
//! It takes under a minute, and fails if a target is missed.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::io::Write;
use std::process::{Child, Command, ExitCode};
use std::thread;
use std::time::{Duration, Instant};

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use support::pty::Pty;
use support::server::{HOST, Server, User};

/// Of all the users, one does not read, and some are in endless loops, of whom some print as they go.
const USERS: usize = 100;
const LOOPING: usize = 20;
const PRINTING: usize = 4;

const TYPING_TIME: Duration = Duration::from_secs(20);
const KEY_INTERVAL: Duration = Duration::from_millis(250);

const ECHO_TARGET: Duration = Duration::from_millis(50);
const MEGABYTES_TARGET: f64 = 10.0;

const RUN: &str = "\x1b[15~";
const SHOW_EDITOR: &str = "\x1b1";
const SHOW_CONSOLE: &str = "\x1b2";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Editing,
    Counting,
    Printing,
}

/// A user of the full screen, who types in the editor whatever their program is doing.
struct Typist {
    screen: Pty,
    activity: Activity,
    echoes: Vec<Duration>,
}

impl Typist {
    fn log_in(user: &User, activity: Activity) -> Self {
        let statement = if activity == Activity::Printing { "PRINT N" } else { "N=N+1" };
        let mut screen = user.screen();
        screen.send(&format!(
            "{SHOW_EDITOR}\x1b[200~10 PRINT 111*111\n20 {statement}:GOTO 20\n30 REM ECHO\x1b[201~"
        ));
        screen.wait_for("ECHO");
        Self { screen, activity, echoes: Vec::new() }
    }

    fn start_program(&mut self) {
        if self.activity != Activity::Editing {
            self.screen.send(RUN);
            self.screen.wait_for(if self.activity == Activity::Printing { " 0 " } else { "12321" });
            self.screen.send(SHOW_EDITOR);
        }
    }

    /// Types a letter and rubs it out, over and over, and times each until the screen shows it.
    /// Each key falls anywhere in its interval, since people do not type in step.
    fn type_from(&mut self, start: Instant, mut random: StdRng) {
        for stroke in 0..TYPING_TIME.div_duration_f32(KEY_INTERVAL) as u32 {
            self.pass_time_until(start + KEY_INTERVAL * stroke + KEY_INTERVAL.mul_f32(random.random()));
            let (is_letter, pressed) = (stroke % 2 == 0, Instant::now());
            self.screen.send(if is_letter { "Z" } else { "\x7f" });
            // To read whole screens while waiting would take the cores that the server needs.
            let mut seen = 0;
            self.screen.wait_until("the echo", |pty| {
                let is_new = std::mem::replace(&mut seen, pty.output.len()) != seen;
                is_new && shows_letter(pty) == is_letter
            });
            self.echoes.push(pressed.elapsed());
        }
    }

    fn pass_time_until(&mut self, moment: Instant) {
        if self.activity == Activity::Printing {
            self.screen.wait_until("the next key", |_| Instant::now() >= moment);
        } else {
            thread::sleep(moment.saturating_duration_since(Instant::now()));
        }
    }

    /// Breaks the loop, and asks how often it went round.
    fn count(&mut self) -> f64 {
        self.screen.send(&format!("{SHOW_CONSOLE}\x03"));
        self.screen.send("PRINT \"{\"+\"{\";N;\"}\"\r");
        let read = |pty: &Pty| pty.text().split_once("{{")?.1.split_once('}')?.0.trim().parse().ok();
        self.screen.wait_until("the count", |pty| read(pty).is_some());
        read(&self.screen).unwrap_or_default()
    }
}

/// The typing is in the top left corner of the screen.
fn shows_letter(pty: &Pty) -> bool {
    pty.screen().rows(0, 24).take(5).any(|row| row.contains("ECHOZ"))
}

/// A client that prints without end into a pipe that nobody empties.
fn stall(user: &User) -> Child {
    let mut client = user.client("ssh", &[HOST, "console"]).spawn().unwrap();
    writeln!(client.stdin.as_mut().unwrap(), "10 PRINT \"{}\":GOTO 10\nRUN", "#".repeat(70)).unwrap();
    client
}

fn resident_megabytes(server: &Server) -> f64 {
    let report = Command::new("ps").args(["-o", "rss=", "-p", &server.process_id().to_string()]).output();
    String::from_utf8_lossy(&report.unwrap().stdout).trim().parse::<f64>().unwrap() * 1024.0 / 1e6
}

fn each_at_once(typists: &mut [Typist], work: impl Fn(usize, &mut Typist) + Sync) {
    thread::scope(|scope| {
        for (index, typist) in typists.iter_mut().enumerate() {
            let work = &work;
            scope.spawn(move || work(index, typist));
        }
    });
}

/// Prints the echo times of some of the users, and gives their 99th percentile.
fn report_echoes(who: &str, typists: &[Typist]) -> Duration {
    let mut echoes: Vec<Duration> = typists.iter().flat_map(|typist| typist.echoes.clone()).collect();
    echoes.sort();
    let [median, high, worst] =
        [50, 99, 100].map(|percent| echoes[(echoes.len() * percent).div_ceil(100) - 1]);
    println!(
        "echo, {who}: median {median:.1?}, 99th percentile {high:.1?}, worst {worst:.1?} ({} keys)",
        echoes.len()
    );
    high
}

fn main() -> ExitCode {
    let server = Server::start(&[], "");
    let mut stalled = stall(&server.member("stalled"));
    let activities = (0..USERS - 1).map(|index| match index {
        0..PRINTING => Activity::Printing,
        PRINTING..LOOPING => Activity::Counting,
        _ => Activity::Editing,
    });
    let log_in = |(index, activity)| Typist::log_in(&server.member(&format!("user{index}")), activity);
    let mut typists: Vec<Typist> = activities.enumerate().map(log_in).collect();
    each_at_once(&mut typists, |_, typist| typist.start_program());
    let start = Instant::now() + KEY_INTERVAL;
    each_at_once(&mut typists, |index, typist| typist.type_from(start, StdRng::seed_from_u64(index as u64)));
    let megabytes = resident_megabytes(&server);

    let cores = thread::available_parallelism().map_or(1, usize::from);
    println!(
        "{USERS} users, {LOOPING} in endless loops and 1 not reading; server and clients share {cores} cores"
    );
    let echo = report_echoes("all users", &typists);
    report_echoes("those in loops", &typists[..LOOPING]);
    let each = megabytes / USERS as f64;
    println!("memory: {megabytes:.0} MB resident, {each:.1} MB a user");
    let counts: Vec<f64> = thread::scope(|scope| {
        let asks: Vec<_> =
            typists[PRINTING..LOOPING].iter_mut().map(|typist| scope.spawn(|| typist.count())).collect();
        asks.into_iter().map(|ask| ask.join().unwrap()).collect()
    });
    let [least, most] = [f64::min, f64::max].map(|pick| counts.iter().copied().fold(counts[0], pick));
    println!(
        "fairness: the slowest counting loop did {:.0}% of the work of the fastest",
        100.0 * least / most
    );

    stalled.kill().unwrap();
    stalled.wait().unwrap();
    if echo < ECHO_TARGET && each < MEGABYTES_TARGET {
        return ExitCode::SUCCESS;
    }
    eprintln!(
        "missed: the targets are {ECHO_TARGET:?} at the 99th percentile and {MEGABYTES_TARGET} MB a user"
    );
    ExitCode::FAILURE
}
