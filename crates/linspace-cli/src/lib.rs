//! The `linspace` command. It parses, calls a library and prints; docs/cli.md is its reference.
//!
//! Results go to standard output or a file as they arrive, and everything else to standard error.
//!
//! This library lets the Python package ship the command. It is not a part of the API, and may
//! change in any release.

#![doc(hidden)]

mod commands;
mod console;
mod entries;
mod failure;
mod input;
mod job;
mod long_run;
mod modulus;
mod names;
mod options;
mod output;
mod signals;
mod spectrum;
mod structured;
mod system;

use std::ffi::OsString;

use clap::Parser;

use commands::Command;
use failure::{Failure, Status};
use options::Common;
pub use output::{plot_pattern, plot_values};

const EPILOGUE: &str = "`linspace COMMAND --help` shows a command's options and examples.\n\n\
                        Exit status: 0 answered; 1 no such answer; 2 bad usage, input or output; \
                        3 over a limit or the budget; 130 or 143 interrupted.";

/// Linear algebra that is right whatever the condition number, in little memory
#[derive(Parser)]
#[command(name = "linspace", version, after_help = EPILOGUE)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

/// Runs the command and returns its exit status. It takes over the signals and the threads of the
/// process, and may end it, so it can be called only once.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli { command, common } = Cli::parse_from(arguments);
    input::take_decimals_as_doubles(common.doubles);
    signals::listen();
    job::join();
    let outcome = command.run(&common);
    console::end_progress();
    if matches!(outcome, Ok(_) | Err(Failure::Error(Status::NoSuchAnswer, _))) {
        common.long_run.finish();
    }
    let (status, report, error) = match outcome {
        Ok(report) => (0, report, None),
        Err(Failure::Negative(report)) => (Status::NoSuchAnswer as u8, Some(report), None),
        Err(Failure::ClosedPipe) => (0, None, None),
        Err(Failure::Error(Status::Interrupted, _)) => {
            (signals::status(), None, Some(common.long_run.farewell()))
        }
        Err(Failure::Error(status, message)) => (status as u8, None, Some(message)),
    };
    if job::is_first() {
        error.iter().for_each(|error| console::say(format_args!("error: {error}")));
        report.filter(|_| !common.quiet).into_iter().for_each(console::say);
    }
    job::leave(status, error.as_deref(), common.quiet);
    status
}
