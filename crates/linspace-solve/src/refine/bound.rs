//! A bound on ‖Â⁻¹‖∞, which also shows that Â is not singular.
//!
//! *By a positive vector.* Turn the rows so that the diagonal is positive. If no other entry is,
//! and Â·v ≥ 1 for some v > 0, then Â is an M-matrix: its inverse has no negative entry, so
//! ‖Â⁻¹‖∞ = ‖Â⁻¹·1‖∞ ≤ ‖v‖∞. This is a proof.
//!
//! *By random vectors.* Let u minimise σ = ‖Âᵀu‖₁ subject to ‖u‖₁ = 1. Then σ is 1/‖Â⁻¹‖∞, or zero
//! if Â is singular. For any g and z with ‖g − Â·z‖∞ ≤ ½, |uᵀg| ≤ σ·‖z‖∞ + ½. Draw the entries of g
//! uniformly from 2ᵇ consecutive integers. Some |uᵢ| is at least 1/n, so whatever the other entries
//! are, at most 2n + 1 values of gᵢ give |uᵀg| < 1. Unless that happens for every g drawn,
//! ‖Â⁻¹‖∞ ≤ 2·max ‖z‖∞.

use dashu_int::IBig;
use matvec_core::Error;

use super::iteration::Iteration;
use super::pace::Pace;
use super::scaled::Scaled;

/// Three vectors that each fail once in 2²³.
const PROBES: u32 = 3;
const PROBE_BITS: u32 = 23;

/// The chance that any of up to eight trials of inner solvers accepts a wrong bound.
const LOG2_FAILURE: f64 = 3.0 - (PROBES * PROBE_BITS) as f64;

#[derive(Clone, Copy)]
pub(super) struct Bound {
    /// ‖Â⁻¹‖∞ is at most 2 to this power,
    pub(super) log2_inverse: i64,
    /// except with this probability.
    pub(super) log2_failure: f64,
}

/// b, with (2n + 1)/2ᵇ ≤ 2^−[`PROBE_BITS`]. It is at most 55.
pub(super) fn entry_bits(n: usize) -> u32 {
    PROBE_BITS + (2 * n as u64 + 1).next_power_of_two().ilog2()
}

/// The bits that finding the bound takes, and then those that its slack adds to each solve.
pub(super) fn likely_bits(n: usize, has_m_pattern: bool) -> (f64, f64) {
    let bits = f64::from(entry_bits(n));
    if has_m_pattern { (16.0, 16.0) } else { (f64::from(PROBES) * bits, bits + 8.0) }
}

/// The bound, unless `pace` gives up. The solves that follow will take `later` bits.
pub(super) fn find(
    scaled: &Scaled<'_>,
    pace: &mut Pace<'_>,
    later: f64,
) -> Result<Option<Bound>, Error> {
    if scaled.has_m_pattern
        && let Some(bound) = by_positive_vector(scaled, pace, later)?
    {
        return Ok(Some(bound));
    }
    by_random_vectors(scaled, pace, later)
}

fn by_positive_vector(
    scaled: &Scaled<'_>,
    pace: &mut Pace<'_>,
    later: f64,
) -> Result<Option<Bound>, Error> {
    let twos = |i: usize| {
        IBig::from(2 * scaled.diagonal[i].signum() as i8) << scaled.row_exponents[i] as usize
    };
    let mut iteration = Iteration::new(scaled, twos);
    let Some(step) = pace.step(&mut iteration, 4.0, later)? else { return Ok(None) };
    let is_proof = iteration.log2_residual() <= Some(0) && iteration.digits.iter().all(|&v| v > 0);
    let log2_inverse = log2_digits(&iteration, step.lift);
    Ok(is_proof.then_some(Bound { log2_inverse, log2_failure: f64::NEG_INFINITY }))
}

fn by_random_vectors(
    scaled: &Scaled<'_>,
    pace: &mut Pace<'_>,
    later: f64,
) -> Result<Option<Bound>, Error> {
    let (bits, mut words) = (entry_bits(scaled.order()), pace.context.words());
    let mut log2_solutions = 0;
    for probes_left in (0..PROBES).rev() {
        let entry = |i: usize| {
            IBig::from(words.word() as i64 >> (64 - bits)) << scaled.row_exponents[i] as usize
        };
        let mut iteration = Iteration::new(scaled, entry);
        // Only a source that is not random gives a vector so small.
        if iteration.log2_residual() <= Some(0) {
            return Ok(None);
        }
        let (mut largest, mut steps) = (0, 0u32);
        while let Some(exponent @ 0..) = iteration.log2_residual() {
            let later = later + f64::from(probes_left * bits);
            let Some(step) = pace.step(&mut iteration, exponent as f64 + 3.0, later)? else {
                return Ok(None);
            };
            (largest, steps) = (log2_digits(&iteration, step.lift).max(largest), steps + 1);
        }
        log2_solutions = log2_solutions.max(largest + i64::from(steps.next_power_of_two().ilog2()));
    }
    Ok(Some(Bound { log2_inverse: log2_solutions + 1, log2_failure: LOG2_FAILURE }))
}

/// A bound on log₂ of what the last step added to the solution.
fn log2_digits(iteration: &Iteration<'_>, lift: usize) -> i64 {
    i64::from(iteration.width) + 1 + lift as i64 - iteration.depth
}
