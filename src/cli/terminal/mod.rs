//! The local terminal.

mod device;

use std::io::{self, IsTerminal};
use std::panic::{self, AssertUnwindSafe};
use std::time::Instant;

pub use device::Alarm;
use device::{Device, Happening, die_of};

use crate::tui::session::{Application, Session};
use crate::tui::terminal::Modes;
use crate::workstation::stream::Status;

/// Whether a full screen can be shown.
pub fn is_interactive() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// Shows an application until it quits. If the process must end sooner, the application hears of it first.
pub fn run_full_screen(application: &mut dyn Application, modes: Modes, alarm: Alarm) -> io::Result<Status> {
    let mut device = Device::open(alarm)?;
    let ending = panic::catch_unwind(AssertUnwindSafe(|| drive(&mut device, application, modes)));
    if !application.has_quit() {
        application.hang_up();
    }
    let signal = ending.unwrap_or_else(|panic| panic::resume_unwind(panic))?;
    drop(device);
    signal.map_or(Ok(Status::Success), |signal| die_of(signal))
}

/// Gives the signal that ended the session, unless the application quit.
fn drive(device: &mut Device, application: &mut dyn Application, modes: Modes) -> io::Result<Option<i32>> {
    let mut out = Vec::new();
    device.leave_with(Modes::leave());
    let mut session = Session::open(device.capabilities(), modes, device.size(), Instant::now(), &mut out);
    loop {
        let wake = session.turn(application, Instant::now(), Some(&mut out));
        device.send(&mut out);
        if application.has_quit() {
            leave(device, &session);
            return Ok(None);
        }
        for happening in device.wait(wake)? {
            match happening {
                Happening::Input(bytes) => session.receive(&bytes, application, Instant::now()),
                Happening::Resized => session.resize(device.size()),
                Happening::Resumed => {
                    out.extend(modes.enter().bytes());
                    session.resize(device.size());
                }
                Happening::Interrupted => return Ok(Some(signal_hook::consts::SIGINT)),
                Happening::Ended(signal) => return Ok(Some(signal)),
            }
        }
    }
}

/// Leaves the full screen in good order.
fn leave(device: &mut Device, session: &Session) {
    device.send(&mut Modes::leave().into());
    device.leave_with("");
    if session.terminal().answers {
        device.drain_answers();
    }
}
