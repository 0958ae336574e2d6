//! The time of each kind of step, in units of one narrow entry of a product.
//!
//! The figures are fitted to timings of grids, dense matrices and matrices of the SuiteSparse
//! collection with AVX-512, where the unit is about 0.6 ns.

use ff_lanes::Lanes;

/// A multiply-add with a lone sparse pivot.
pub(crate) const SPARSE_TERM: f64 = 2.0;
/// A multiply-add within a run of sparse pivots that share a pattern.
pub(crate) const RUN_TERM: f64 = 1.0;
/// A multiply-add in the dense kernel.
pub(crate) const DENSE_TERM: f64 = 0.7;
/// Allocating, loading, scaling and storing an entry of the factors.
pub(crate) const FACTOR_ENTRY: f64 = 25.0;
/// What a row of the factors takes whatever its length.
pub(crate) const FACTOR_ROW: f64 = 60.0;
/// One call of `Batch::inverse`.
pub(crate) const INVERSION: f64 = 1000.0;

/// A stored term of a row that is loaded, or multiplied through a map of its columns.
pub(crate) const MAPPED_TERM: f64 = 2.5;
/// What a row takes in a solve whatever its length.
pub(crate) const SOLVE_ROW: f64 = 20.0;

/// Starting the route of one block: its generator, its allocations and a few inversions.
pub(crate) const BLOCK_SETUP: f64 = 5000.0;
/// Calling the inverse of one block.
pub(crate) const BLOCK_SOLVE: f64 = 100.0;

/// A visit to an entry in Markowitz's search or update.
pub(crate) const MARKOWITZ_TERM: f64 = 3.0;
/// Finding and sorting an entry of the factors' pattern.
pub(crate) const SYMBOLIC_ENTRY: f64 = 20.0;
/// An entry or a row of the input to the minimum degree ordering.
pub(crate) const ORDERING_ENTRY: f64 = 60.0;

/// Streaming `entries` entries of the factors through a solve, from the cache or from memory.
pub(crate) fn streaming(entries: usize) -> f64 {
    const LAST_LEVEL_CACHE: usize = 16 << 20;
    entries as f64 * if entries <= LAST_LEVEL_CACHE / Lanes::BYTES { 1.5 } else { 3.0 }
}

/// Factoring a dense matrix of order `n`.
pub(crate) fn dense(n: usize) -> f64 {
    let n = n as f64;
    n * (n * (n * DENSE_TERM / 3.0 + FACTOR_ENTRY) + INVERSION)
}
