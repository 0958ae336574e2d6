//! Runs other programs, with a time limit where they may not end.

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait_timeout::ChildExt;

/// A program that has ended, and the files that hold what it printed.
pub(crate) struct Ended {
    /// The exit status as a shell gives it: 128 + the number for a signal. `None` if it ran out
    /// of time.
    pub(crate) status: Option<i32>,
    pub(crate) seconds: f64,
    pub(crate) stdout: PathBuf,
    stderr: PathBuf,
}

impl Ended {
    /// For a program whose output is in `directory`.
    pub(crate) fn new(status: Option<i32>, seconds: f64, directory: &Path) -> Self {
        Self { status, seconds, stdout: directory.join("stdout"), stderr: directory.join("stderr") }
    }

    /// What it wrote to standard error, on one line.
    pub(crate) fn message(&self) -> String {
        let bytes = fs::read(&self.stderr).unwrap_or_default();
        String::from_utf8_lossy(&bytes).trim().replace('\n', " ")
    }

    /// The route in linspace's report, which is the last line to state the seed.
    pub(crate) fn route(&self) -> String {
        let text = fs::read_to_string(&self.stderr).unwrap_or_default();
        let report = text.lines().rfind(|line| line.contains(", seed ")).unwrap_or_default();
        report.split(',').next().unwrap_or_default().into()
    }

    /// How it ended, for an error message.
    pub(crate) fn describe(&self) -> String {
        match self.status {
            Some(status) => format!("exit status {status} ({})", self.message()),
            None => format!("no answer after {:.0} s", self.seconds),
        }
    }
}

/// Runs `command` with its output in files of `directory`, and kills it after `limit` seconds.
pub(crate) fn run(command: &mut Command, limit: f64, directory: &Path) -> Result<Ended> {
    let files = Ended::new(None, 0.0, directory);
    command.stdin(Stdio::null());
    command.stdout(File::create(&files.stdout)?).stderr(File::create(&files.stderr)?);
    let limit = Duration::try_from_secs_f64(limit)?;

    let begun = Instant::now();
    let mut child = command.spawn().with_context(|| cannot_start(command))?;
    let status = child.wait_timeout(limit)?;
    let seconds = begun.elapsed().as_secs_f64();
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    let status = status.and_then(|status| status.code().or(status.signal().map(|n| 128 + n)));
    Ok(Ended { status, seconds, ..files })
}

/// The trimmed standard output of a command that has to succeed.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| cannot_start(command))?;
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.success(),
        "{} failed: {}",
        command.get_program().display(),
        message.trim()
    );
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
}

/// Parses a time limit on the command line.
pub(crate) fn parse_limit(text: &str) -> Result<f64> {
    let seconds = text.parse()?;
    ensure!((0.001..=1e7).contains(&seconds), "expected seconds from 0.001 to 1e7");
    Ok(seconds)
}

fn cannot_start(command: &Command) -> String {
    format!("cannot start {}", command.get_program().display())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_an_exit_from_a_signal_and_a_timeout() {
        let directory = tempfile::tempdir().unwrap();
        let shell = |script, limit| {
            run(Command::new("sh").args(["-c", script]), limit, directory.path()).unwrap()
        };
        assert_eq!(shell("echo why >&2; exit 3", 60.0).describe(), "exit status 3 (why)");
        assert_eq!(shell("kill -ALRM $$", 60.0).status, Some(142));
        assert_eq!(shell("exec sleep 60", 0.01).status, None);
    }
}
