//! Files that are read, written and refused.

mod common;
mod formats;
mod numbers;
mod programs;
mod refusals;
mod round_trip;
mod tables;
