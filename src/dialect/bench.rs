//! What the dialects' own tests share: a machine without a workstation, and random runs of words.

use std::time::Duration;

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use tempfile::TempDir;

use super::{Diagnostic, Dialect, Ending, Interpreter, Listing, Response};
use crate::ir::Origin;
use crate::machine::{Disk, Machine};
use crate::vm::{Stop, Vm, Wait};
use crate::workstation::stream::plain_text;

/// The operations between two ticks.
const SLICE: u64 = 2000;

/// The most operations that a program may take to end.
const BUDGET: u64 = 200_000_000;

/// A wait for a later moment than this stops the run.
const PATIENCE: Duration = Duration::from_secs(2);

/// A machine with an empty disk, whose time passes only while its program waits.
pub struct Bench {
    pub vm: Vm,
    pub interpreter: Box<dyn Interpreter>,
    pub folder: TempDir,
    transcript: String,
}

impl Bench {
    pub fn new(dialect: &dyn Dialect, program: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let (mut vm, mut interpreter) = dialect.power_on(Disk::new(folder.path().to_owned()));
        interpreter.set_listing(&mut vm.core, Listing::from_text(program));
        Self { vm, interpreter, folder, transcript: String::new() }
    }

    /// A bench that is about to run the first statement. `None` if the program is refused.
    pub fn started(dialect: &dyn Dialect, program: &str) -> Option<Self> {
        let mut bench = Self::new(dialect, program);
        let entry = bench.interpreter.start(&mut bench.vm.core).ok()?;
        bench.vm.start_at(entry);
        Some(bench)
    }

    /// A bench whose program has run until it ended, paused or wanted a key.
    pub fn run(dialect: &dyn Dialect, program: &str) -> Self {
        let mut bench = Self::new(dialect, program);
        bench.type_line("RUN");
        bench
    }

    pub fn machine(&mut self) -> &mut Machine {
        &mut self.vm.core.machine
    }

    pub fn type_line(&mut self, line: &str) -> &mut Self {
        match self.interpreter.command(&mut self.vm.core, line.as_bytes(), Origin::Direct) {
            Response::Run(entry) => {
                self.vm.start_at(entry);
                self.go_on();
            }
            Response::Refused(faults) => faults.iter().for_each(|fault| self.note_error(&fault.message)),
            Response::Prompt | Response::Silent => {}
        }
        self
    }

    pub fn run_for(&mut self, operations: u64) -> Stop {
        let Self { vm, interpreter, .. } = self;
        let deadline = vm.operations() + operations;
        loop {
            match vm.run(&mut **interpreter, deadline.min(vm.operations() + SLICE)) {
                Stop::Budget if vm.operations() < deadline => {}
                Stop::Wait(Wait::Until(moment) | Wait::KeyOrUntil(moment)) if moment < PATIENCE => {
                    vm.core.machine.advance(moment.saturating_sub(vm.core.machine.now()));
                }
                stop => return stop,
            }
            let fault = interpreter.tick(&mut vm.core).err();
            if let Some(stop) = fault.and_then(|fault| vm.raise(&mut **interpreter, fault)) {
                return stop;
            }
        }
    }

    /// Runs until the program ends, pauses or wants a key.
    pub fn go_on(&mut self) -> &mut Self {
        match self.run_for(BUDGET) {
            Stop::End => self.interpreter.finish(&mut self.vm.core, Ending::Finished),
            Stop::Error(failure) => {
                let message = self.interpreter.message(&self.vm.core, &failure);
                self.interpreter.finish(&mut self.vm.core, Ending::Failed(&failure));
                self.note_error(&message);
            }
            Stop::Budget => panic!("the program does not end"),
            Stop::Wait(_) | Stop::Statement => {}
        }
        self
    }

    fn note_error(&mut self, message: &str) {
        self.transcript = format!("{}!{message}", self.output());
    }

    /// What has been printed since the last call, with any error's message after `!`.
    pub fn output(&mut self) -> String {
        std::mem::take(&mut self.transcript) + &plain_text(&self.machine().text.take_output())
    }
}

/// The faults of a program that imports nothing.
pub fn check(dialect: &dyn Dialect, program: &str) -> Vec<Diagnostic> {
    dialect.check(&Listing::from_text(program), &Disk::new("no-such-folder".into()))
}

/// Seeded runs of one to sixteen words, about half of them keywords.
pub fn word_runs<Word: Copy>(keywords: &[Word], others: &[Word]) -> Vec<Vec<Word>> {
    let mut random = StdRng::seed_from_u64(1);
    let run = |_| {
        let length = random.random_range(1..=16);
        let word = |_| *if random.random() { keywords } else { others }.choose(&mut random).unwrap();
        (0..length).map(word).collect()
    };
    (0..2000).map(run).collect()
}
