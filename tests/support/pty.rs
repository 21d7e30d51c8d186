//! The real binary on a pseudo-terminal, with a model of the screen.

use std::num::NonZeroU16;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::path::Path;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::termios::{LocalModes, tcgetattr};

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub const CELL_WIDTH: u16 = 10;
pub const CELL_HEIGHT: u16 = 20;

/// What the terminal says it is. The second is for one that shows sixel.
const ATTRIBUTES: [&str; 2] = ["\x1b[?62;22c", "\x1b[?62;4;22c"];

/// A running process and its terminal, which answers queries as a real one does.
pub struct Pty {
    master: Option<(Box<dyn MasterPty + Send>, OwnedFd)>,
    child: Box<dyn Child + Send + Sync>,
    parser: vt100::Parser,
    /// Every byte that the process has written.
    pub output: Vec<u8>,
    unsent: Vec<u8>,
    /// Set it before the first wait.
    pub has_sixel: bool,
}

/// A call of the binary in `home`, which holds its settings and recovery files too.
pub fn command(home: &Path, arguments: &[&str]) -> CommandBuilder {
    let mut command = CommandBuilder::new(super::binary());
    command.args(arguments);
    command.cwd(home);
    command.env_clear();
    command.env("HOME", home);
    command.env("TERM", "xterm-256color");
    command.env("COLORTERM", "truecolor");
    command
}

fn window(columns: u16, rows: u16) -> (PtySize, NonZeroU16, NonZeroU16) {
    let size =
        PtySize { rows, cols: columns, pixel_width: columns * CELL_WIDTH, pixel_height: rows * CELL_HEIGHT };
    (size, rows.try_into().unwrap(), columns.try_into().unwrap())
}

impl Pty {
    pub fn spawn(command: CommandBuilder, columns: u16, rows: u16) -> Self {
        let (size, rows, columns) = window(columns, rows);
        let pair = native_pty_system().openpty(size).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        // SAFETY: the master owns this descriptor, and outlives the borrow.
        let borrowed = unsafe { BorrowedFd::borrow_raw(pair.master.as_raw_fd().unwrap()) };
        let descriptor = borrowed.try_clone_to_owned().unwrap();
        rustix::io::ioctl_fionbio(&descriptor, true).unwrap();
        let parser = vt100::Parser::new(rows, columns, 0);
        let master = Some((pair.master, descriptor));
        Self { master, child, parser, output: Vec::new(), unsent: Vec::new(), has_sixel: false }
    }

    pub fn send(&mut self, keys: &str) {
        self.unsent.extend(keys.bytes());
        self.wait_until("the keys to be taken", |pty| pty.unsent.is_empty());
    }

    pub fn resize(&mut self, columns: u16, rows: u16) {
        let (size, rows, columns) = window(columns, rows);
        self.parser.set_size(rows, columns);
        self.master.as_ref().unwrap().0.resize(size).unwrap();
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    /// The screen's rows, each ended by a line feed.
    pub fn text(&self) -> String {
        self.screen().rows(0, self.screen().size().1.get()).map(|row| row + "\n").collect()
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(text, |pty| pty.text().contains(text));
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what:?}:\n{}", self.text());
            self.exchange();
        }
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        self.wait_until("the exit", |pty| pty.child.try_wait().unwrap().is_some());
        while self.exchange() {}
        self.child.wait().unwrap()
    }

    /// Whether the terminal is as a shell expects to find it.
    pub fn is_restored(&self) -> bool {
        let modes = tcgetattr(&self.master.as_ref().unwrap().1).unwrap().local_modes;
        let screen = self.screen();
        modes.contains(LocalModes::ECHO | LocalModes::ICANON | LocalModes::ISIG)
            && !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    }

    pub fn process_id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Sends a signal, named as for `kill`.
    pub fn signal(&self, name: &str) {
        let call = format!("kill -s {name} {}", self.process_id());
        assert!(std::process::Command::new("sh").args(["-c", &call]).status().unwrap().success());
    }

    /// Closes the terminal.
    pub fn hang_up(&mut self) {
        self.master = None;
    }

    /// Passes bytes both ways for a moment, and says whether any came.
    fn exchange(&mut self) -> bool {
        let moment = Duration::from_millis(5);
        let mut buffer = vec![0; 1 << 16];
        let count = self.master.as_ref().map(|(_, descriptor)| {
            let written = rustix::io::write(descriptor, &self.unsent).unwrap_or_default();
            self.unsent.drain(..written);
            let _ =
                poll(&mut [PollFd::new(descriptor, PollFlags::IN)], Timespec::try_from(moment).ok().as_ref());
            rustix::io::read(descriptor, &mut buffer[..])
        });
        match count {
            Some(Ok(count @ 1..)) => {
                self.take(&buffer[..count]);
                return true;
            }
            Some(Err(Errno::AGAIN)) => {}
            _ => std::thread::sleep(moment),
        }
        false
    }

    fn take(&mut self, bytes: &[u8]) {
        self.parser.process(bytes);
        for &byte in bytes {
            self.output.push(byte);
            if self.output.ends_with(b"\x1b[5n") {
                self.unsent.extend(b"\x1b[0n");
            } else if self.output.ends_with(b"\x1b[c") {
                self.unsent.extend(ATTRIBUTES[usize::from(self.has_sixel)].bytes());
            }
        }
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            self.signal("KILL");
            let _ = self.child.wait();
        }
    }
}
