//! `lineten completions` and `lineten man`.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use super::args::Arguments;
use super::setup::CliError;
use crate::workstation::stream::Status;

pub fn completions(shell: Shell) -> Result<Status, CliError> {
    // The generator panics if it cannot write, so it is given memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "lineten", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Success)
}

/// One page, with a section for each command.
pub fn man_page() -> Result<Status, CliError> {
    let (command, mut page) = (Arguments::command(), Vec::new());
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let name = format!("lineten {}", subcommand.get_name());
        let part = clap_mangen::Man::new(subcommand.clone().bin_name(&name).disable_help_flag(true));
        let mut section = Vec::new();
        part.render_synopsis_section(&mut section)?;
        part.render_description_section(&mut section)?;
        part.render_options_section(&mut section)?;
        let section = String::from_utf8_lossy(&section);
        writeln!(page, ".SH \"{}\"", name.to_uppercase())?;
        for line in section.lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    writeln!(
        page,
        ".SH EXAMPLES\n.nf\n{}\n.fi",
        examples.trim_start_matches("Examples:\n").replace('-', "\\-")
    )?;
    io::stdout().write_all(&page)?;
    Ok(Status::Success)
}
