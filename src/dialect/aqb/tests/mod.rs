//! What the original has no recording of: the prompt, the debugger, the collector and the picture.

mod devices;
mod language;
mod robustness;

use super::Aqb;
use crate::dialect::{Dialect, Ending, Interpreter, Listing, Response};
use crate::ir::{Label, Origin};
use crate::machine::{Disk, Machine, TextEvent};
use crate::vm::{Stop, Vm, Wait};

/// The most operations that one run may take.
const BUDGET: u64 = 200_000_000;

/// A machine whose time passes only while its program waits.
struct Bench {
    vm: Vm,
    interpreter: Box<dyn Interpreter>,
    _folder: tempfile::TempDir,
}

impl Bench {
    fn new(program: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (mut vm, mut interpreter) = Aqb.power_on(Disk::new(folder.path().to_owned()));
        interpreter.set_listing(&mut vm.core, Listing::from_text(program));
        Self { vm, interpreter, _folder: folder }
    }

    /// A bench whose program has run until it ended, paused or wanted a key.
    fn run(program: &str) -> Self {
        let mut bench = Self::new(program);
        bench.type_line("RUN");
        bench
    }

    fn machine(&mut self) -> &mut Machine {
        &mut self.vm.core.machine
    }

    fn type_line(&mut self, line: &str) -> &mut Self {
        match self.interpreter.command(&mut self.vm.core, line.as_bytes(), Origin::Direct) {
            Response::Run(entry) => self.enter(entry),
            Response::Refused(faults) => {
                faults.iter().for_each(|fault| self.interpreter.report(&mut self.vm.core, &fault.message))
            }
            Response::Prompt | Response::Silent => {}
        }
        self
    }

    fn enter(&mut self, entry: Label) {
        self.vm.start_at(entry);
        self.go_on();
    }

    fn go_on(&mut self) -> &mut Self {
        let deadline = self.vm.operations() + BUDGET;
        loop {
            match self.vm.run(&mut *self.interpreter, deadline) {
                Stop::Wait(Wait::Until(moment) | Wait::KeyOrUntil(moment)) if moment.as_secs() < 2 => {
                    let delay = moment - self.machine().now();
                    self.machine().advance(delay);
                    self.interpreter.tick(&mut self.vm.core).unwrap();
                    continue;
                }
                Stop::End => self.interpreter.finish(&mut self.vm.core, Ending::Finished),
                Stop::Error(failure) => {
                    self.interpreter.finish(&mut self.vm.core, Ending::Failed(&failure));
                    self.interpreter.report(&mut self.vm.core, &failure.error.message);
                }
                Stop::Budget => panic!("the program does not end"),
                Stop::Wait(_) | Stop::Statement => {}
            }
            return self;
        }
    }

    /// What has been printed since the last call.
    fn output(&mut self) -> String {
        let plain = |event| match event {
            TextEvent::Text(text) => text,
            TextEvent::NewLine => "\n".to_owned(),
            _ => String::new(),
        };
        self.machine().text.take_output().into_iter().map(plain).collect()
    }
}

fn output(program: &str) -> String {
    Bench::run(program).output()
}
