//! Runs the `linspace` binary as a user would.

mod answers;
mod applications;
mod chains;
mod checks;
mod convert;
mod examples;
mod files;
mod harness;
mod inverses;
#[cfg(unix)]
mod long_runs;
mod manners;
mod numpy;
mod programs;
mod ranks;
mod refusals;
mod routes;
mod spectra;
mod structured;
#[cfg(unix)]
mod unix;
mod version_1;
