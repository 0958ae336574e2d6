//! The time of each kind of step, in units of one narrow entry of a product.
//!
//! The figures for an elimination are fits to the times of its analysis, factorisation and solve on
//! one core of an AMD EPYC with AVX-512, with the unit taken as 0.75 ns, for 16 matrices of order
//! 479 to 13,436: a grid, a dense and a random matrix, and 13 from public collections. Only those
//! totals were timed, not the steps one by one. The figures for memory traffic, for
//! [`Block`](crate::Block) products and for [`Substitution`](crate::Substitution) are estimates.

use ff_lanes::Lanes;

/// A multiply-add with a lone sparse pivot.
pub(crate) const SPARSE_TERM: f64 = 2.5;
/// A multiply-add within a run of sparse pivots that share a pattern.
pub(crate) const RUN_TERM: f64 = 1.7;
/// A multiply-add in the dense kernel.
pub(crate) const DENSE_TERM: f64 = 1.5;
/// Loading, scaling and storing an entry of the factors, with its share of a fresh page.
pub(crate) const FACTOR_ENTRY: f64 = 60.0;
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

/// Counting an entry of a block.
pub(crate) const COUNTED_ENTRY: f64 = 1.3;
/// A visit to an entry in Markowitz's search or update.
pub(crate) const MARKOWITZ_TERM: f64 = 4.2;
/// Finding and sorting an entry of the factors' pattern.
pub(crate) const SYMBOLIC_ENTRY: f64 = 20.0;
/// An entry or a row of the input to the minimum degree ordering.
pub(crate) const ORDERING_ENTRY: f64 = 60.0;

/// Streaming `entries` entries of the factors through a solve, from the cache or from memory.
pub(crate) fn streaming(entries: usize) -> f64 {
    /// A core's own cache, and the part of a shared one that a solve can count on.
    const CACHE_BYTES: [usize; 2] = [1 << 20, 12 << 20];
    let [beyond_own, beyond_all] = CACHE_BYTES.map(|b| entries.saturating_sub(b / Lanes::BYTES));
    1.5 * entries as f64 + 2.0 * beyond_own as f64 + 1.5 * beyond_all as f64
}

/// Factoring a dense matrix of order `n`.
pub(crate) fn dense(n: usize) -> f64 {
    let n = n as f64;
    n * (n * (n * DENSE_TERM / 3.0 + FACTOR_ENTRY) + INVERSION)
}
