//! One input, on which linspace and the peers are timed and their answers compared.
//!
//! linspace is timed as a whole process, which reads the input and prints to a file. A peer times
//! only its solver, on integer entries that it has already loaded.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use nix::libc::SIGALRM;
use tempfile::TempDir;

use super::answers::{Answer, Answers, read_lines};
use super::peers::Peer;
use super::sweep::{Sweep, Trial};
use super::timing::{Run, Timing};
use crate::measure::measure;
use crate::process::Ended;
use crate::system::{Files, System};

/// How many evenly spaced entries of a solution are compared.
const COMPARED: usize = 5;
/// What a peer gets beyond its limit, to start and to load the input.
pub(super) const LOADING_SECONDS: f64 = 120.0;
const OVER_BUDGET: i32 = 3;

/// What linspace is asked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    Digits(usize),
    Exact,
    Determinant,
}

impl Question {
    pub(super) const DEFAULT: Self = Self::Digits(17);

    fn words(self) -> String {
        match self {
            Self::Digits(digits) => format!("solve --digits {digits}"),
            Self::Exact => "solve --exact".into(),
            Self::Determinant => "det".into(),
        }
    }
}

pub(super) struct Case<'a> {
    pub(super) name: String,
    pub(super) n: usize,
    pub(super) solutions: Answers,
    determinants: Answers,
    sweep: &'a Sweep<'a>,
    directory: TempDir,
    ours: Files,
    theirs: Files,
    /// The entries to compare, counted from 1.
    compared: Vec<usize>,
    first_entry_only: bool,
    /// The seconds for all repeats of one command, unless they are the usual ones.
    repeat_seconds: Option<f64>,
}

impl<'a> Case<'a> {
    /// linspace gets the `original` files, if the system came from any.
    pub(super) fn new(
        sweep: &'a Sweep<'a>,
        name: String,
        system: &System,
        original: Option<Files>,
    ) -> Result<Self> {
        let n = system.order();
        let directory = TempDir::new_in(sweep.scratch())?;
        let theirs = system.write(&directory.path().join("system"))?;
        let mut compared = Vec::from_iter((0..COMPARED).map(|k| 1 + k * (n - 1) / (COMPARED - 1)));
        compared.dedup();
        Ok(Self {
            name,
            n,
            solutions: Answers::default(),
            determinants: Answers::default(),
            sweep,
            directory,
            ours: original.unwrap_or_else(|| theirs.clone()),
            theirs,
            compared,
            first_entry_only: false,
            repeat_seconds: None,
        })
    }

    /// Makes every solve ask for `--entries 1`.
    pub(super) fn first_entry_only(self) -> Self {
        Self { compared: vec![1], first_entry_only: true, ..self }
    }

    /// Repeats each command only for so many `seconds`.
    pub(super) fn repeated_for(self, seconds: f64) -> Self {
        Self { repeat_seconds: Some(seconds), ..self }
    }

    /// Times linspace with `flags`, which are separated by spaces.
    pub(super) fn linspace(&mut self, question: Question, flags: &str) -> Result<Timing> {
        self.linspace_within(question, flags, f64::INFINITY)
    }

    pub(super) fn linspace_within(
        &mut self,
        question: Question,
        flags: &str,
        cap: f64,
    ) -> Result<Timing> {
        let is_determinant = question == Question::Determinant;
        let words = format!("{} {flags}", question.words());
        let mut command = self.sweep.linspace()?;
        command.args(words.split_whitespace()).arg(&self.ours.matrix);
        if !is_determinant {
            command.args(&self.ours.rhs).args(self.first_entry_only.then_some("--entries=1"));
        }
        let (wanted, length) = match is_determinant || self.first_entry_only {
            true => (vec![1], 1),
            false => (self.compared.clone(), self.n),
        };
        let digits = if let Question::Digits(digits) = question { Some(digits) } else { None };

        let source = format!("linspace {}", words.trim());
        let limit = cap.min(self.sweep.time_limit());
        self.time(&source, &command, limit, |case, ended, megabytes| {
            match ended.status {
                None => return Ok(Timing::Over(limit)),
                Some(OVER_BUDGET) if flags.contains("--method") => {
                    return Ok(Timing::Absent("declined"));
                }
                status => ensure!(status == Some(0), "{}", ended.describe()),
            }
            let values = read_lines(&ended.stdout, &wanted, length)?;
            case.answers(is_determinant).add(Answer { source: source.clone(), values, digits })?;
            let message = ended.message();
            let (route, _) = message.split_once(',').context("its report names no route")?;
            Ok(Timing::Finished(Run { seconds: ended.seconds, megabytes, solver: route.into() }))
        })
    }

    pub(super) fn peer(&mut self, peer: Peer) -> Result<Timing> {
        self.peer_within(peer, f64::INFINITY)
    }

    pub(super) fn peer_within(&mut self, peer: Peer, cap: f64) -> Result<Timing> {
        let Some(mut command) = self.sweep.drivers.command(peer.driver) else {
            return Ok(Timing::NOT_RUN);
        };
        let limit = cap.min(self.sweep.time_limit());
        command.arg(peer.task).arg(limit.to_string()).args(self.theirs.paths());
        command.args(self.compared.iter().map(usize::to_string));

        self.time(peer.name, &command, limit + LOADING_SECONDS, |case, ended, megabytes| {
            if ended.status == Some(128 + SIGALRM) {
                return Ok(Timing::Over(limit));
            }
            if ended.status != Some(0) {
                eprintln!("{}: {}", peer.name, ended.describe());
                case.sweep.remark(format!("{} failed on {}.", peer.name, case.name));
                return Ok(Timing::Absent("failed"));
            }
            let printed = fs::read_to_string(&ended.stdout)?;
            let mut lines = printed.lines();
            let seconds = lines.next().context("it printed nothing")?.parse()?;
            let values = lines.map(str::parse).collect::<Result<_>>()?;
            let answer = Answer { source: peer.name.into(), values, digits: peer.digits };
            case.answers(peer.task == "det").add(answer)?;
            Ok(Timing::Finished(Run { seconds, megabytes, solver: peer.name.into() }))
        })
    }

    fn answers(&mut self, is_determinant: bool) -> &mut Answers {
        if is_determinant { &mut self.determinants } else { &mut self.solutions }
    }

    /// Runs `command` repeatedly. An error from `interpret` is a fault, and the sweep goes on.
    fn time(
        &mut self,
        source: &str,
        command: &Command,
        limit: f64,
        interpret: impl Fn(&mut Self, Ended, f64) -> Result<Timing>,
    ) -> Result<Timing> {
        let sweep = self.sweep;
        let label = format!("{}, {source}", self.name);
        let mut trial = Trial::new(&label, command, limit);
        trial.repeat_seconds = self.repeat_seconds.unwrap_or(trial.repeat_seconds);
        sweep.best_of(trial, || {
            let (ended, megabytes) = measure(command, limit, self.directory.path())?;
            Ok(interpret(self, ended, megabytes).unwrap_or_else(|error| {
                self.sweep.fault(format!("{}, {source}: {error:#}", self.name));
                Timing::Absent("FAULT")
            }))
        })
    }
}
