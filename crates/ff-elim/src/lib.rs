//! Block triangular form, and elimination modulo batches of primes within a budget.

mod block_form;
mod components;
mod matching;
mod pattern;
mod ticker;

pub use block_form::{BlockForm, Structure};
