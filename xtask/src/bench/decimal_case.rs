//! One input with decimal entries, on which linspace is timed beside SciPy's sparse LU.
//!
//! SciPy's answers may be wrong, so they are returned and not checked. A command that fails or runs
//! out of time shows as such in its cell, and the suite goes on.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use nix::libc::SIGALRM;
use tempfile::TempDir;
use workloads::DecimalSystem;

use super::accuracy::Accuracy;
use super::case::LOADING_SECONDS;
use super::peers::Driver;
use super::sweep::{Sweep, Trial};
use super::timing::{Run, Timing};
use crate::measure::measure;
use crate::process::Ended;

/// The seconds after which a run is stopped, unless a suite or `--time-limit` says otherwise.
pub(super) const USUAL_LIMIT: f64 = 60.0;
/// The seconds for all repeats of a command, so that one that takes over a second runs once.
const REPEAT_SECONDS: f64 = 2.0;

pub(super) struct DecimalCase<'a> {
    pub(super) name: String,
    pub(super) n: usize,
    sweep: &'a Sweep<'a>,
    directory: TempDir,
    limit: f64,
}

/// A timing, and the answer if the solver finished.
pub(super) struct Outcome {
    pub(super) timing: Timing,
    pub(super) printed: String,
}

impl Outcome {
    pub(super) const NOT_RUN: Self = Self { timing: Timing::NOT_RUN, printed: String::new() };

    pub(super) fn accuracy(&self, reference: &Self) -> Option<Accuracy> {
        Accuracy::of(&self.printed, &reference.printed)
    }
}

impl<'a> DecimalCase<'a> {
    /// Writes the files of a system, unless the filters leave it out. Runs on it are stopped after
    /// `limit` seconds.
    pub(super) fn new(
        sweep: &'a Sweep<'a>,
        name: String,
        limit: f64,
        generate: impl FnOnce() -> DecimalSystem,
    ) -> Result<Option<Self>> {
        // The order is known only once the system is generated.
        let system = sweep.selects(&name, 0).then(generate);
        let Some(system) = system.filter(|system| sweep.selects(&name, system.order())) else {
            return Ok(None);
        };
        let directory = TempDir::new_in(sweep.scratch())?;
        system.write(&directory.path().join("system"))?;
        let limit = sweep.options.time_limit.unwrap_or(limit.min(sweep.time_limit()));
        Ok(Some(Self { name, n: system.order(), sweep, directory, limit }))
    }

    fn files(&self) -> [PathBuf; 2] {
        ["system.mtx", "system.b.mtx"].map(|name| self.directory.path().join(name))
    }

    /// Times linspace with the arguments `words`, which are separated by spaces, and the files.
    pub(super) fn linspace(&self, words: &str) -> Result<Outcome> {
        let mut command = self.sweep.linspace()?;
        let file_count = if words == "solve" { 2 } else { 1 };
        command.args(words.split(' ')).args(&self.files()[..file_count]);
        let label = format!("{}, linspace {words}", self.name);
        self.time(Trial::new(&label, &command, self.limit), |ended, megabytes| {
            let run = Run { seconds: ended.seconds, megabytes, solver: ended.route() };
            Ok((run, fs::read_to_string(&ended.stdout)?))
        })
    }

    /// Times a `task` of `scipy_lu.py`. The memory is what it takes beyond Python and its imports.
    pub(super) fn scipy(&self, task: &str) -> Result<Outcome> {
        let driver = || self.sweep.drivers.command(Driver::ScipyLu);
        let (Some(mut idle), Some(mut command)) = (driver(), driver()) else {
            return Ok(Outcome::NOT_RUN);
        };
        let (_, imports) = measure(idle.arg("version"), LOADING_SECONDS, self.directory.path())?;
        command.arg(task).arg(self.limit.to_string()).args(self.files());
        let label = format!("{}, SciPy {task}", self.name);
        self.time(Trial::new(&label, &command, self.limit + LOADING_SECONDS), |ended, peak| {
            let printed = fs::read_to_string(&ended.stdout)?;
            let (seconds, answer) = printed.split_once('\n').context("SciPy printed nothing")?;
            let megabytes = (peak - imports).max(0.0);
            Ok((
                Run { seconds: seconds.parse()?, megabytes, solver: "SciPy".into() },
                answer.into(),
            ))
        })
    }

    /// `interpret` takes a process that succeeded and its peak megabytes to figures and an answer.
    fn time(
        &self,
        trial: Trial,
        interpret: impl Fn(&Ended, f64) -> Result<(Run, String)>,
    ) -> Result<Outcome> {
        const ALARM: i32 = 128 + SIGALRM;
        let mut printed = String::new();
        let timing =
            self.sweep.best_of(Trial { repeat_seconds: REPEAT_SECONDS, ..trial }, || {
                let (ended, megabytes) =
                    measure(trial.command, trial.limit, self.directory.path())?;
                Ok(match ended.status {
                    Some(0) => {
                        let (run, answer) = interpret(&ended, megabytes)?;
                        printed = answer;
                        Timing::Finished(run)
                    }
                    None | Some(ALARM) => Timing::Over(self.limit),
                    Some(_) => {
                        eprintln!("{}: {}", trial.label, ended.describe());
                        Timing::Absent("failed")
                    }
                })
            })?;
        Ok(Outcome { timing, printed })
    }
}
