//! Runs the `linspace` binary as a user would.

mod answers;
mod applications;
mod examples;
mod files;
mod harness;
mod ranks;
mod refusals;
mod routes;
mod spectra;
mod structured;
#[cfg(unix)]
mod unix;
