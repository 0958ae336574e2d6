//! Runs the `linspace` binary as a user would.

mod answers;
mod examples;
mod files;
mod harness;
mod refusals;
mod routes;
#[cfg(unix)]
mod unix;
