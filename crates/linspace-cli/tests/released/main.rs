//! Replays the runs in `recorded/`, which were recorded from the command of the released commit.
//!
//! Never edit this folder to suit a change. A failure here is a script of a user's that breaks.
//!
//! The recordings hold only what the docs promise. Times, memory figures and the names of routes
//! are masked, and new JSON keys and new notes on standard error are allowed.

mod pattern;
mod recording;

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use recording::Case;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");

/// Runs `case` in a new copy of `inputs/`, and describes the first way in which it differs.
fn replay(case: &Case) -> Result<(), String> {
    let scratch = TempDir::new().unwrap();
    let path = |name: &str| scratch.path().join(name);
    for input in fs::read_dir(Path::new(FOLDER).join("inputs")).unwrap() {
        let input = input.unwrap();
        fs::copy(input.path(), scratch.path().join(input.file_name())).unwrap();
    }
    let status = Command::new(env!("CARGO_BIN_EXE_linspace"))
        .args(case.arguments.split_whitespace())
        .current_dir(scratch.path())
        .env_remove("CLICOLOR_FORCE")
        .stdin(case.stdin.map_or(Stdio::null(), |name| File::open(path(name)).unwrap().into()))
        .stdout(File::create(path("stdout")).unwrap())
        .stderr(File::create(path("stderr")).unwrap())
        .status()
        .unwrap();
    let read = |name: &str| fs::read_to_string(path(name)).map_err(|e| format!("{name}: {e}"));
    if status.code() != Some(case.status) {
        return Err(format!("{status}, where {} was recorded\n{}", case.status, read("stderr")?));
    }
    for output in &case.outputs {
        let mut actual = read(output.file)?;
        if output.file == "stderr" {
            actual = actual.split_inclusive('\n').filter(|l| !l.starts_with("note:")).collect();
        }
        if !(output.matches)(&output.pattern, &actual) {
            return Err(format!("{} is\n{actual}but was\n{}", output.file, output.pattern));
        }
    }
    Ok(())
}

fn replay_all(topic: &str) {
    let text = fs::read_to_string(format!("{FOLDER}/recorded/{topic}.txt")).unwrap();
    let cases = recording::parse(&text);
    assert!(!cases.is_empty(), "nothing is recorded");
    let failures = Vec::from_iter(cases.iter().filter_map(|case| {
        replay(case).err().map(|difference| format!("$ linspace {}\n{difference}", case.arguments))
    }));
    assert!(failures.is_empty(), "the released command differs:\n\n{}", failures.join("\n"));
}

#[test]
fn systems() {
    replay_all("systems");
}

#[test]
fn ranks() {
    replay_all("ranks");
}

#[test]
fn polynomials() {
    replay_all("polynomials");
}

#[test]
fn spectra() {
    replay_all("spectra");
}

#[test]
fn applications() {
    replay_all("applications");
}

#[test]
fn files() {
    replay_all("files");
}

#[test]
fn options() {
    replay_all("options");
}

#[test]
fn refusals() {
    replay_all("refusals");
}
