//! `lineten check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::setup::{CliError, Setup};
use crate::dialect::Severity;
use crate::workstation::stream::{Status, printable};
use crate::workstation::{Program, Workstation};

/// Checks every file, even after one that cannot be read, and gives the worst status.
pub fn check(setup: &Setup, files: &[PathBuf]) -> Result<Status, CliError> {
    let mut worst = Status::Success;
    for path in files {
        let status = match setup.open(path) {
            Ok(program) => report(path, &program)?,
            Err(error) => super::complain(&error),
        };
        worst = std::cmp::max_by_key(worst, status, |&status| status as u8);
    }
    Ok(worst)
}

fn report(path: &Path, program: &Program) -> io::Result<Status> {
    let faults = Workstation::check(program.loaded.dialect, &program.loaded.listing, &program.disk);
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    for fault in &faults {
        let file = fault.module.as_ref().map_or(path.to_owned(), |module| path.with_file_name(module));
        let at = fault.position.unwrap_or_default();
        let kind = if fault.severity == Severity::Warning { "warning: " } else { "" };
        write!(
            stdout,
            "{}:{}:{}: {kind}{}",
            file.display(),
            at.row + 1,
            at.column + 1,
            printable(&fault.message)
        )?;
        match &fault.hint {
            Some(hint) => writeln!(stdout, " ({})", printable(hint))?,
            None => writeln!(stdout)?,
        }
    }
    stdout.flush()?;
    if faults.iter().all(|fault| fault.severity == Severity::Warning) {
        return Ok(Status::Success);
    }
    io::stderr().write_all(program.subject().note_on_guess().unwrap_or_default().as_bytes())?;
    Ok(Status::Fault)
}
