//! The cost model of this crate, in units of one narrow entry of a product modulo a batch.
//!
//! The routes modulo primes state their own costs in the same unit. The figures are rough fits to
//! profiles with AVX-512; they choose routes and feed progress, and no answer depends on them.

use ff_lanes::Isa;
use matvec_core::engine::Context;
use verified_float::FixedFloat;

/// What a unit of lifting weighs beside one of refinement, most of which is not in lanes. The
/// processes of a job, and the runs that share a checkpoint, must choose alike whatever their
/// processors.
pub(crate) fn lifting_weight(context: &Context) -> f64 {
    /// Fitted to the predictions and the times of both with AVX2.
    const IN_NARROW_REGISTERS: f64 = 1.7;
    if is_alone(context) && Isa::best().name() == "avx512" { 1.0 } else { IN_NARROW_REGISTERS }
}

/// Returns whether a run is neither shared among processes nor saved.
pub(crate) fn is_alone(context: &Context) -> bool {
    context.team().size() == 1 && !context.saves().are_kept()
}

/// A row of a lifting step beyond the solve: two changes of basis, projections, digits.
pub(crate) const LIFTING_ROW: f64 = 70.0;
/// A limb of an entry of the right-hand side in such a step, and what all its rows share.
pub(crate) const STREAM_TERM: f64 = 8.0;
pub(crate) const STREAM_LIMB: f64 = 800.0;

/// A stored term of a floating-point product.
pub(crate) const FLOAT_TERM: f64 = 1.0;
/// A stored term, and a row, of an exact residual.
pub(crate) const RESIDUAL_TERM: f64 = 2.5;
pub(crate) const RESIDUAL_ROW: f64 = 100.0;
/// A stored term while the matrix is equilibrated.
pub(crate) const SCALING_TERM: f64 = 30.0;
/// A stored term while it is ordered and copied for a floating factorisation.
pub(crate) const ORDERING_TERM: f64 = 150.0;
/// A multiply-add of a dense factorisation in doubles.
pub(crate) const DENSE_TERM: f64 = <f64 as FixedFloat>::TERM_WORK;
/// A byte of memory that is written for the first time, which takes a page fault now and then.
pub(crate) const FRESH_BYTE: f64 = 2.0;
/// The bits that a step of refinement gains as a rule.
pub(crate) const STEP_BITS: f64 = 38.0;

/// Less work than this does not repay handing it to other threads.
pub(crate) const PARALLEL: f64 = 2e4;

/// A row of one solve modulo a prime of 22 bits, beyond its entries.
pub(crate) const SHORT_SOLVE_ROW: f64 = 8.0;
/// Eight limbs of a digit in long integers: their conversions and their projections.
pub(crate) const POWER_ROW: f64 = 400.0;
/// Drawing the prime and making the tables of a lifting modulo its power.
pub(crate) const POWER_SETUP: f64 = 2e5;
/// The heap of a multiplication or a division of long integers, as a multiple of their product.
pub(crate) const PRODUCT_SCRATCH: usize = 12;

/// Returns the work of a product of a dense matrix of so many `bytes` with a vector. It is that of
/// reading them, from the cache or from memory.
pub(crate) fn streamed(bytes: usize) -> f64 {
    const CACHE_BYTES: usize = 16 << 20;
    0.018 * bytes as f64 + 0.025 * bytes.saturating_sub(CACHE_BYTES) as f64
}

/// Returns the work of a product of integers of so many bits. The longer is cut into pieces like
/// the shorter, which are multiplied by the school method, Toom's, or transforms.
pub(crate) fn product(first_bits: f64, second_bits: f64) -> f64 {
    let [first, second] = [first_bits, second_bits].map(|bits| (bits / 64.0).max(1.0));
    let words = first.min(second);
    let per_word = match words {
        ..32.0 => 2.0 + 0.8 * words,
        _ => (5.0 * words.sqrt()).min(14.0 * words.log2()),
    };
    50.0 + first.max(second) * per_word
}

/// Drawing a batch of primes.
pub(crate) const DRAWING: f64 = 1e5;

/// Returns the work of Chinese remaindering to so many `bits`. Each batch goes through all so far.
pub(crate) fn remaindering(bits: f64) -> f64 {
    bits * bits / 400.0
}

/// Returns the work of rational reconstruction from so many bits.
pub(crate) fn reconstruction(bits: f64) -> f64 {
    60.0 * bits + 100.0 * product(bits, bits)
}

/// Returns the work of vector rational reconstruction from so many bits.
pub(crate) fn vector_reconstruction(bits: f64) -> f64 {
    2e5 + 300.0 * bits + 400.0 * product(bits, bits)
}

/// Returns the work of one among many products of integers of so many bits, in lanes.
pub(crate) fn product_in_lanes(bits: f64) -> f64 {
    product(bits, bits).min(2000.0 + 0.035 * bits * bits.max(2.0).log2())
}

/// So many products of its length turn an entry into a result.
pub(crate) const CONVERSION: f64 = 4.0;
/// So many multiply it by another integer and reduce it modulo a third.
pub(crate) const RESCALING: f64 = 3.5;

/// An exact residual of a stored matrix of order `n`.
pub(crate) fn residual(terms: usize, n: usize) -> f64 {
    RESIDUAL_TERM * terms as f64 + RESIDUAL_ROW * n as f64
}
