//! `--checkpoint`, and the part of a process in a job. docs/long-runs.md describes both.

use std::path::{Path, PathBuf};
use std::time::Duration;

use linspace::{Checkpoint, Options};

use crate::failure::Failure;
use crate::input::is_standard_stream;
use crate::output::are_apart;
use crate::{console, job, signals};

const SERVED: &str =
    "the exact det and solve over the rationals, and solve, rank and nullspace with --modulus";

#[derive(clap::Args)]
#[command(next_help_heading = "Long runs")]
pub(crate) struct LongRun {
    /// Save the state to FILE at intervals and when interrupted; the same command resumes from it
    #[arg(long, global = true, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Save every SECONDS [default: a twentieth of the time so far, from 1 to 600]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    checkpoint_interval: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("it must be a number of seconds, such as 30 or 0.5")
}

impl LongRun {
    /// Call it when the work is about to begin: from here on, a signal waits for a save.
    pub(crate) fn apply(&self, mut options: Options) -> Options {
        if let Some(cluster) = job::cluster() {
            options = options.cluster(cluster);
        }
        let Some(mut checkpoint) = self.checkpoint.as_ref().map(Checkpoint::new) else {
            return options;
        };
        if let Some(interval) = self.checkpoint_interval {
            checkpoint = checkpoint.every(interval);
        }
        signals::wait_for_saves();
        options.checkpoint(checkpoint).cancel_when(signals::have_come)
    }

    /// Fails if `work` is to be saved or shared, which it cannot be.
    pub(crate) fn refuse(&self, work: &str) -> Result<(), Failure> {
        let what = match (&self.checkpoint, job::cluster()) {
            (Some(_), _) => "saved to a checkpoint",
            (_, Some(_)) => "shared among processes",
            _ => return Ok(()),
        };
        Err(Failure::bad_input(format_args!("{work} cannot be {what}; that serves {SERVED}")))
    }

    /// The checkpoint is removed at the end, so it must not be where the `result` goes.
    pub(crate) fn check_apart_from(&self, result: Option<&Path>) -> Result<(), Failure> {
        match self.checkpoint.as_deref() {
            None if self.checkpoint_interval.is_some() => {
                Err(Failure::bad_input("--checkpoint-interval needs --checkpoint FILE"))
            }
            Some(path) if is_standard_stream(path) || !are_apart(result, &[Some(path)]) => {
                Err(Failure::bad_input("the checkpoint needs a file of its own"))
            }
            _ => Ok(()),
        }
    }

    /// Removes the checkpoint, once the answer is out.
    pub(crate) fn finish(&self) {
        let Some(path) = self.checkpoint.as_ref().filter(|_| job::is_first()) else { return };
        if let Err(cause) = Checkpoint::new(path).remove() {
            console::say(format_args!("note: cannot remove {}: {cause}", path.display()));
        }
    }

    /// What an interrupted run says.
    pub(crate) fn farewell(&self) -> String {
        let Some(path) = &self.checkpoint else { return "interrupted".into() };
        format!("interrupted; the same command resumes from {}", path.display())
    }
}
