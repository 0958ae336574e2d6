//! The time and peak resident memory of one program.
//!
//! A child's peak starts at its parent's, and xtask may have held a large matrix. So a fresh copy
//! of xtask, the hidden command `measure`, starts the program and reports on it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::process::{self, Ended};

const BYTES_PER_MAXRSS_UNIT: f64 = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };

#[derive(clap::Args)]
pub(crate) struct Options {
    limit: f64,
    directory: PathBuf,
    program: OsString,
    #[arg(last = true)]
    arguments: Vec<OsString>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let mut command = Command::new(&options.program);
    let ended = process::run(command.args(&options.arguments), options.limit, &options.directory)?;
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let bytes = usage.max_rss() as f64 * BYTES_PER_MAXRSS_UNIT;
    let processor = (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6;
    println!("{}", serde_json::to_string(&(ended.status, ended.seconds, bytes / 1e6, processor))?);
    Ok(())
}

/// As [`process::run`], and also returns the peak in megabytes.
pub(crate) fn measure(command: &Command, limit: f64, directory: &Path) -> Result<(Ended, f64)> {
    measure_usage(command, limit, directory).map(|(ended, usage)| (ended, usage.megabytes))
}

/// What a program has taken of the machine.
#[derive(Clone, Copy)]
pub(crate) struct Usage {
    /// The peak of its resident memory.
    pub(crate) megabytes: f64,
    /// Its time on the processor, which other programs disturb less than the wall time.
    pub(crate) processor_seconds: f64,
}

/// Does what [`process::run`] does, and also returns the usage.
pub(crate) fn measure_usage(
    command: &Command,
    limit: f64,
    directory: &Path,
) -> Result<(Ended, Usage)> {
    let mut launcher = Command::new(std::env::current_exe()?);
    launcher.arg("measure").arg(limit.to_string()).arg(directory);
    launcher.arg(command.get_program()).arg("--").args(command.get_args());
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => launcher.env(name, value),
            None => launcher.env_remove(name),
        };
    }
    let (status, seconds, megabytes, processor_seconds) =
        serde_json::from_str(&process::output(&mut launcher)?)?;
    Ok((Ended::new(status, seconds, directory), Usage { megabytes, processor_seconds }))
}
