//! The `linspace` command. It parses, calls a library and prints; docs/cli.md is its reference.
//!
//! Results go to standard output or a file as they arrive, and everything else to standard error.

mod commands;
mod console;
mod entries;
mod failure;
mod input;
mod modulus;
mod names;
mod options;
mod output;
mod spectrum;
mod structured;
mod system;

use std::process::{self, ExitCode};

use clap::Parser;

use commands::Command;
use failure::{Failure, Status};
use options::Common;

const EPILOGUE: &str = "`linspace COMMAND --help` shows a command's options and examples.\n\n\
                        Exit status: 0 answered; 1 no such answer; 2 bad usage, input or output; \
                        3 over a limit or the budget; 130 interrupted.";

/// Linear algebra that is right whatever the condition number, in little memory
#[derive(Parser)]
#[command(name = "linspace", version, after_help = EPILOGUE)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    // Without a handler Ctrl-C still ends the process, so failing to set one is no reason to stop.
    let _ = ctrlc::set_handler(interrupted);
    #[cfg(unix)]
    survive_size_limit();
    let outcome = command.run(&common);
    console::end_progress();
    let (report, status) = match outcome {
        Ok(report) => (report, 0),
        Err(Failure::Negative(report)) => (Some(report), Status::NoSuchAnswer as u8),
        Err(Failure::ClosedPipe) => (None, 0),
        Err(Failure::Error(status, message)) => {
            console::say(format_args!("error: {message}"));
            (None, status as u8)
        }
    };
    report.filter(|_| !common.quiet).into_iter().for_each(console::say);
    ExitCode::from(status)
}

/// Makes a write beyond `ulimit -f` fail as on a full disk. The signal would leave a draft behind.
#[cfg(unix)]
fn survive_size_limit() {
    use nix::sys::signal::{SigSet, Signal};
    // The threads that are started later inherit this.
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
}

/// Runs on a thread of its own. It ends the process and does not ask the work to stop, because the
/// work may be waiting on a pipe or be deep inside one long multiplication.
fn interrupted() {
    let _no_more_files = output::abandon_drafts();
    console::end_progress();
    process::exit(Status::Interrupted as i32);
}
