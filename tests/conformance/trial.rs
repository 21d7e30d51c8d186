//! Running one case on the real binary.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;
use std::process::Command;

use crate::case::{self, Case};
use crate::support::binary;

/// Runs a case with these extra arguments, and says what is wrong with the result.
pub fn run(case: &Case, arguments: &[&str]) -> Result<(), String> {
    let home = tempfile::tempdir().unwrap();
    let (disk, keys, shot) =
        (home.path().join("disk"), home.path().join("keys"), home.path().join("shot.png"));
    fs::create_dir(&disk).unwrap();
    case.files().for_each(|(name, bytes)| fs::write(disk.join(name), bytes).unwrap());
    fs::write(&keys, case.section("console").or(case.section("input")).unwrap_or("")).unwrap();
    let mut command = Command::new(binary());
    command.args(if case.section("console").is_some() {
        ["console", "--no-banner"]
    } else {
        ["run", "main.bas"]
    });
    let frame = case.named("frame").next().map(|(name, _)| name);
    if frame.is_some() {
        command.arg("--screenshot").arg(&shot);
    }
    command.args(arguments).current_dir(&disk).env("HOME", home.path()).env("XDG_CONFIG_HOME", home.path());
    let output = command.stdin(File::open(&keys).unwrap()).output().unwrap();
    let (printed, complaint) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));

    if let Some(expected) = case.section("output").filter(|expected| trimmed(expected) != trimmed(&printed)) {
        return Err(format!("printed\n{printed}\ninstead of\n{expected}\n{complaint}"));
    }
    if let Some(name) = frame {
        let expected = case::folder(case.dialect).join("frames").join(name);
        return if pixels(&shot) == pixels(&expected) {
            Ok(())
        } else {
            Err(format!("the picture is not {name}"))
        };
    }
    let first_line = complaint.lines().next().unwrap_or("").trim_end();
    match (case.section("error").map(str::trim_end), output.status.code()) {
        (None, Some(0)) | (Some("*"), Some(1)) => Ok(()),
        (Some(expected), Some(1)) if expected == first_line => Ok(()),
        (expected, status) => Err(format!("ended with {status:?} and\n{complaint}\ninstead of {expected:?}")),
    }
}

fn trimmed(text: &str) -> Vec<&str> {
    text.trim_end_matches([' ', '\n']).split('\n').map(|line| line.trim_end_matches(' ')).collect()
}

/// A picture's colours, at VERA's four bits a channel.
fn pixels(path: &Path) -> Vec<u8> {
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path).unwrap()));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let samples = reader.next_frame(&mut bytes).unwrap().color_type.samples();
    bytes
        .chunks(samples)
        .flat_map(|pixel| [0, 1, 2].map(|channel| pixel[channel.min(samples - 1)] >> 4))
        .collect()
}
