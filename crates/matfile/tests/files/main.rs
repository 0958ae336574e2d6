//! Files that are read, written and refused.

mod boeing;
mod common;
mod conventions;
mod cplex;
mod dense;
mod formats;
mod long;
mod npy;
mod numbers;
mod programs;
mod refusals;
mod round_trip;
mod tables;
