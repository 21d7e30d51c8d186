//! `lineten run` and `lineten console`.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::args::RunArguments;
use super::setup::{CliError, Setup};
use super::streams::{Attachment, Streams};
use crate::machine::Disk;
use crate::workstation::stream::{Status, conclude_console};
use crate::workstation::{Front, Options, State, Wake, Workstation};

const FRAMES_A_SECOND: u32 = 60;

pub fn run(setup: &Setup, arguments: &RunArguments) -> Result<Status, CliError> {
    let program = setup.open(&arguments.file)?;
    let mut workstation = program.workstation(setup.settings.speed);
    if let Some(frames) = arguments.frames {
        workstation.run();
        run_frames(&mut workstation, &mut Streams::new()?.without_end(), frames)?;
    } else {
        workstation.set_calendar_from_host();
        workstation.run();
        attend(&mut workstation, &mut Streams::new()?)?;
    }
    let status = report(program.conclude(&mut workstation));
    if let Some(path) = &arguments.screenshot {
        screenshot(&workstation, path)?;
    }
    Ok(status)
}

pub fn console(setup: &Setup, banner: bool) -> Result<Status, CliError> {
    let disk = Disk::new(setup.disk_folder(None));
    let front = Front::Console { banner };
    let mut workstation = Workstation::new(Options {
        dialect: setup.usual_dialect(),
        disk,
        speed: setup.settings.speed,
        front,
    });
    workstation.set_calendar_from_host();
    attend(&mut workstation, &mut Streams::new()?)?;
    Ok(report(conclude_console(&mut workstation)))
}

/// Keeps a workstation going, in real time, until it ends.
fn attend(workstation: &mut Workstation, attachment: &mut dyn Attachment) -> io::Result<()> {
    let mut wake = Wake::Now;
    while workstation.state() != State::Ended {
        attachment.listen(workstation, wake)?;
        wake = workstation.advance(Instant::now());
        attachment.show(workstation)?;
    }
    attachment.show(workstation)
}

fn run_frames(workstation: &mut Workstation, attachment: &mut dyn Attachment, frames: u32) -> io::Result<()> {
    for frame in 1..=frames {
        attachment.listen(workstation, Wake::Now)?;
        workstation.advance_unclocked(Duration::from_secs(frame.into()) / FRAMES_A_SECOND);
        attachment.show(workstation)?;
        if workstation.state() == State::Ended {
            break;
        }
    }
    Ok(())
}

fn report((status, message): (Status, String)) -> Status {
    // There is nobody left to tell if standard error has gone.
    let _ = io::stderr().write_all(message.as_bytes());
    status
}

fn screenshot(workstation: &Workstation, path: &Path) -> Result<(), CliError> {
    let mut frame = crate::machine::Frame::default();
    workstation.picture().render(&mut frame);
    crate::media::encode_png(&frame)
        .and_then(|png| std::fs::write(path, png))
        .map_err(|error| CliError::file(path, error))
}
