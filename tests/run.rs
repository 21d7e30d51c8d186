//! `lineten run` as a shell sees it, its recordings, and the command's own documentation.

pub mod support;

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use support::shell::{command, folder_with, lineten, succeed};

/// Starts a program, and closes its output once it has printed a line.
fn started(folder: &std::path::Path) -> (Child, impl BufRead) {
    let mut child = command(folder, "run --dialect x16 main.bas")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    output.read_line(&mut String::new()).unwrap();
    (child, output)
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = folder_with("repeat:print 1:until 0");
    let (child, output) = started(folder.path());
    drop(output);
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), vec![]));
}

#[test]
fn ctrl_c_breaks_even_machine_code() {
    let folder = folder_with("print 1:doke &400,&fe80:a=sys(&400)");
    let (child, _output) = started(folder.path());
    let pid = rustix::process::Pid::from_child(&child);
    rustix::process::kill_process(pid, rustix::process::Signal::INT).unwrap();
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
}

#[test]
fn waiting_for_a_key_after_the_last_is_a_failure() {
    let (status, printed) = lineten(folder_with("input a").path(), "run main.bas");
    assert!(status == 1 && printed.contains("input has ended"), "{printed}");
}

#[test]
fn frames_are_the_same_every_time_and_take_their_machine_time() {
    let folder = folder_with("repeat:t=timer():repeat:n=n+1:until timer()<>t:print timer();n:until 0");
    let [first, second] = [(); 2].map(|()| succeed(folder.path(), "run --dialect x16 --frames 4 main.bas"));
    assert_eq!(first, second);
    assert_eq!(first.lines().map(|line| &line[..2]).collect::<Vec<_>>(), [" 1", " 2", " 3"]);
}

#[test]
fn a_delay_loop_takes_the_originals_time_at_authentic_speed() {
    let folder = folder_with("10 TIME=0:FOR I%=1 TO 10000:NEXT:PRINT TIME");
    let printed = succeed(folder.path(), "run --dialect bbc --speed authentic --frames 600 main.bas");
    // 370 cycles a round at 2 MHz are 185 centiseconds, and a quarter either way will do.
    assert!((139..=231).contains(&printed.trim().parse::<u32>().unwrap()), "{printed}");
}

#[test]
fn a_note_that_outlasts_the_program_is_recorded_at_its_pitch() {
    let folder = folder_with("sound at 1181 time 10");
    succeed(folder.path(), "run --dialect x16 --frames 600 --wav out.wav main.bas");
    let wav = fs::read(folder.path().join("out.wav")).unwrap();
    assert_eq!((&wav[..4], &wav[40..44]), (&b"RIFF"[..], &(wav.len() as u32 - 44).to_le_bytes()[..]));
    let left: Vec<_> = wav[44..].chunks(4).map(|sample| i16::from_le_bytes([sample[0], sample[1]])).collect();
    let cycles = left.windows(2).filter(|pair| pair[0] < 0 && pair[1] > 0).count();
    assert!((425..=455).contains(&cycles), "{cycles} cycles in a second");
}

#[test]
fn a_gif_has_a_frame_for_each_change_and_keeps_time() {
    let folder = folder_with("for i=1 to 3:print i:repeat until timer()>=i*30:next");
    succeed(folder.path(), "run --dialect x16 --frames 600 --gif out.gif main.bas");
    let decoder = gif::Decoder::new(File::open(folder.path().join("out.gif")).unwrap()).unwrap();
    let delays: Vec<_> = decoder.into_iter().map(|frame| frame.unwrap().delay).collect();
    assert_eq!(delays, [50, 50, 149]);
}

#[test]
fn a_recording_never_overwrites_the_program() {
    let folder = folder_with("print 1");
    assert_eq!(lineten(folder.path(), "run --gif main.bas main.bas").0, 2);
    assert_eq!(fs::read_to_string(folder.path().join("main.bas")).unwrap(), "print 1");
}

#[test]
fn the_help_the_manual_page_and_the_completions_name_every_command() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in ["--help", "man", "completions bash", "completions zsh", "completions fish"] {
        let printed = succeed(folder.path(), arguments);
        for word in ["console", "watch", "serve", "check", "convert", "screenshot", "dialect"] {
            assert!(printed.contains(word), "{arguments} lacks {word}");
        }
    }
}
