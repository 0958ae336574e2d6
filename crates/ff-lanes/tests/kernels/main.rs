//! Every kernel on every instruction set, against big integers, at the extremes of its range.
//!
//! A new kernel needs a test here that runs it on each batch of `common::batches`.

mod common;
mod field;
mod matrices;
mod primes;
mod transforms;
mod vectors;
