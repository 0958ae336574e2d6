//! `cargo xtask`: maintenance commands, one module each.
//!
//! They know the product only as the `linspace` binary, and share no code with it.

mod bench;
mod compat;
mod corpus;
mod fraction;
mod install;
mod measure;
mod process;
mod project;
mod reader;
mod system;
mod workload;

use std::process::ExitCode;

use clap::Parser;

/// Maintenance commands. Set LINSPACE to test that binary instead of a fresh release build.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time linspace beside other solvers, and rewrite the tables and plots in the docs
    Bench(bench::Options),
    /// Check that the libraries keep every public item of the released commit
    Compat,
    /// Check linspace's answers on a directory of public matrices
    Corpus(corpus::Options),
    /// Check that the command installs, and that each library can be used alone
    Install,
    /// Write one of the benchmark systems as Matrix Market files
    Workload(workload::Options),
    #[command(hide = true)]
    Measure(measure::Options),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Compat => compat::run(),
        Task::Corpus(options) => corpus::run(&options),
        Task::Install => install::run(),
        Task::Workload(options) => workload::run(&options),
        Task::Measure(options) => measure::run(&options),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    ExitCode::FAILURE
}
