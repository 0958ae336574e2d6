//! The factors for one batch of primes.
//!
//! A block is L·U with the pivots on the diagonal of L and ones on that of U. The rest of U and the
//! reciprocals of the pivots are stored negated, so that every kernel only adds products.

mod dense;
mod pivots;
mod solve;
mod sparse;
mod tile;

pub(crate) use pivots::{Pivots, WAVE, negate_and_invert};
pub(crate) use solve::check_lengths;
pub(crate) use sparse::Factors;
