//! The state of one suite's run: settings, programs, and what has gone wrong so far.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;
use workloads::Family;

use super::Options;
use super::baseline::{self, Comparison};
use super::case::Case;
use super::peers::{Driver, Drivers};
use super::timing::{Run, Timing};
use crate::corpus::spectra::parse_all;
use crate::measure::measure;
use crate::{process, project, workload};

/// A command to be timed repeatedly.
#[derive(Clone, Copy)]
pub(super) struct Trial<'a> {
    /// Its name in the log, and in the table of `--baseline`.
    pub(super) label: &'a str,
    pub(super) command: &'a Command,
    /// The seconds after which one run is killed.
    pub(super) limit: f64,
    /// The seconds for all repeats together. `--quick` allows half a second instead.
    pub(super) repeat_seconds: f64,
}

impl<'a> Trial<'a> {
    pub(super) fn new(label: &'a str, command: &'a Command, limit: f64) -> Self {
        Self { label, command, limit, repeat_seconds: 10.0 }
    }
}

pub(super) struct Sweep<'a> {
    pub(super) options: &'a Options,
    pub(super) drivers: Drivers,
    scratch: TempDir,
    linspace: OnceCell<PathBuf>,
    faults: RefCell<Vec<String>>,
    remarks: RefCell<Vec<String>>,
    comparisons: RefCell<Vec<Comparison>>,
}

impl<'a> Sweep<'a> {
    pub(super) fn new(options: &'a Options) -> Result<Self> {
        Ok(Self {
            options,
            drivers: Drivers::new(project::build_directory("peers")?),
            scratch: project::scratch()?,
            linspace: OnceCell::new(),
            faults: RefCell::default(),
            remarks: RefCell::default(),
            comparisons: RefCell::default(),
        })
    }

    /// `full`, or `quick` under `--quick`.
    pub(super) fn choose<T>(&self, full: T, quick: T) -> T {
        if self.options.quick { quick } else { full }
    }

    pub(super) fn time_limit(&self) -> f64 {
        self.options.time_limit.unwrap_or(self.choose(300.0, 5.0))
    }

    pub(super) fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    pub(super) fn data(&self) -> Result<&Path> {
        self.options.data.as_deref().context("the suite needs --data DIR")
    }

    /// The fastest of as many `attempt`s at a `trial` as there is time for. With `--baseline`, a
    /// command of linspace takes turns with that binary, so that both meet the same load.
    pub(super) fn best_of(
        &self,
        trial: Trial,
        mut attempt: impl FnMut() -> Result<Timing>,
    ) -> Result<Timing> {
        let Trial { label, command, limit, repeat_seconds } = trial;
        let is_linspace = self.linspace.get().is_some_and(|path| path == command.get_program());
        let program = self.options.baseline.as_ref().filter(|_| is_linspace);
        let budget = self.choose(repeat_seconds, 0.5) * if program.is_some() { 2.0 } else { 1.0 };
        let mut baseline: Option<Timing> = None;
        let timing = Timing::best_of(budget, || {
            // The baseline goes first, so that it overwrites no result. It gets no second chance.
            if let Some(program) = program
                && baseline.as_ref().is_none_or(|best| best.run().is_some())
            {
                let latest = baseline::rerun(program, command, limit, self.scratch())?;
                baseline = baseline.take().into_iter().chain([latest]).reduce(Timing::faster);
            }
            attempt()
        })?;
        eprintln!("{label}: {timing}");
        if let Some(baseline) = baseline {
            let comparison = Comparison { label: label.into(), ours: timing.clone(), baseline };
            self.comparisons.borrow_mut().push(comparison);
        }
        Ok(timing)
    }

    /// Returns the time of the baseline on the latest command of linspace.
    pub(super) fn latest_baseline(&self) -> Timing {
        self.comparisons.borrow().last().map_or(Timing::NOT_RUN, |latest| latest.baseline.clone())
    }

    pub(super) fn take_comparisons(&self) -> Vec<Comparison> {
        self.comparisons.take()
    }

    /// Times a whole process that must end with `status`, and gives what the fastest run printed.
    pub(super) fn time(
        &self,
        label: &str,
        command: &Command,
        status: i32,
    ) -> Result<(Timing, String)> {
        self.time_trial(Trial::new(label, command, self.time_limit()), status)
    }

    /// Does the same within the limits of a `trial`.
    pub(super) fn time_trial(&self, trial: Trial, status: i32) -> Result<(Timing, String)> {
        let Trial { label, command, limit, .. } = trial;
        let mut fastest = (f64::INFINITY, String::new());
        let timing = self.best_of(trial, || {
            let (ended, megabytes) = measure(command, limit, self.scratch())?;
            if ended.status.is_none() {
                return Ok(Timing::Over(limit));
            }
            ensure!(ended.status == Some(status), "{label}: {}", ended.describe());
            if ended.seconds < fastest.0 {
                fastest = (ended.seconds, std::fs::read_to_string(ended.stdout)?);
            }
            Ok(Timing::Finished(Run { seconds: ended.seconds, megabytes, solver: String::new() }))
        })?;
        Ok((timing, fastest.1))
    }

    /// A driver's own time for a `task` on two files, and the first `count` numbers of its answer.
    pub(super) fn time_driver(
        &self,
        driver: Driver,
        task: &str,
        files: [&Path; 2],
        count: usize,
    ) -> Result<(Timing, Vec<f64>)> {
        let (timing, printed) = self.time_driver_text(driver, task, files, count)?;
        Ok((timing, parse_all(printed.lines())?))
    }

    /// The same with the answer as it is printed.
    pub(super) fn time_driver_text(
        &self,
        driver: Driver,
        task: &str,
        [a, b]: [&Path; 2],
        count: usize,
    ) -> Result<(Timing, String)> {
        let Some(mut command) = self.drivers.command(driver) else {
            return Ok((Timing::NOT_RUN, String::new()));
        };
        command
            .args([task, &self.time_limit().to_string()])
            .args([a, b])
            .args((1..=count).map(|k| k.to_string()));
        let (mut timing, printed) = self.time(&format!("a peer's {task}"), &command, 0)?;
        let (seconds, answer) = printed.split_once('\n').unwrap_or_default();
        if let Timing::Finished(run) = &mut timing {
            run.seconds = seconds.parse()?;
        }
        Ok((timing, answer.into()))
    }

    /// Whether the filters keep an input.
    pub(super) fn selects(&self, name: &str, n: usize) -> bool {
        let Options { max_n, only, .. } = self.options;
        max_n.is_none_or(|max| n <= max) && only.as_ref().is_none_or(|text| name.contains(text))
    }

    /// A generated input, unless the filters leave it out.
    pub(super) fn generate(&self, family: Family, n: usize) -> Result<Option<Case<'_>>> {
        let name = format!("{} {n}", family.name());
        if !self.selects(&name, n) {
            return Ok(None);
        }
        Case::new(self, name, &family.generate(n, workload::SEED).into(), None).map(Some)
    }

    /// The binary under test, built on first use.
    pub(super) fn linspace(&self) -> Result<Command> {
        if self.linspace.get().is_none() {
            let path = project::linspace()?;
            self.linspace.get_or_init(|| path);
        }
        Ok(Command::new(self.linspace.get().expect("it was just set")))
    }

    /// Records a wrong or missing answer, which fails the run.
    pub(super) fn fault(&self, message: String) {
        eprintln!("FAULT: {message}");
        self.faults.borrow_mut().push(message);
    }

    /// Records a sentence that readers of the figures need.
    pub(super) fn remark(&self, sentence: String) {
        self.remarks.borrow_mut().push(sentence);
    }

    pub(super) fn into_faults(self) -> Vec<String> {
        self.faults.into_inner()
    }

    /// The paragraph that says how, on what and with which versions the figures were taken.
    pub(super) fn provenance(&self, command: &str) -> String {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let ask = |path| process::output(Command::new(path).arg("--version")).ok();
        let own = self.linspace.get().and_then(ask);
        let versions = Vec::from_iter(own.into_iter().chain(self.drivers.versions()));
        let mut summary = format!("`{command}` on {cores} cores of {}.", processor());
        if !versions.is_empty() {
            summary += &format!(" {}.", versions.join("; "));
        }
        [vec![summary], self.remarks.borrow().clone()].concat().join("\n")
    }
}

fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut pairs = info.lines().filter_map(|line| line.split_once(':'));
        pairs.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    match (field("model name"), field("cpu family"), field("model")) {
        (Some(name), Some(family), Some(model)) => {
            let vectors = if super::peers::has_avx512() { ", AVX-512" } else { "" };
            format!("{name} (family {family}, model {model}{vectors})")
        }
        _ => format!("an {} processor", std::env::consts::ARCH),
    }
}
