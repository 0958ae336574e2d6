//! Runs the `linspace` binary as a user would.

mod answers;
mod examples;
mod files;
mod harness;
mod refusals;
#[cfg(unix)]
mod unix;
