//! Matrices, operators and budgets.

mod budget;
mod common;
mod construction;
mod operators;
mod primes;
mod values;
