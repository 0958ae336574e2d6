//! A bound on ‖Â⁻¹‖∞, which also shows that Â is not singular.
//!
//! *By a positive vector.* Turn the rows so that the diagonal is positive. If no other entry is,
//! and Â·v ≥ 1 for some v > 0, then Â is an M-matrix: its inverse has no negative entry, so
//! ‖Â⁻¹‖∞ = ‖Â⁻¹·1‖∞ ≤ ‖v‖∞. This is a proof.
//!
//! *By random vectors.* Let u minimise σ = ‖Âᵀu‖₁ subject to ‖u‖₁ = 1. Then σ is 1/‖Â⁻¹‖∞, or
//! zero if Â is singular. For any g and z with ‖g − Â·z‖∞ ≤ ½, |uᵀg| ≤ σ·‖z‖∞ + ½. Draw the entries
//! of g uniformly from 2ᵇ consecutive integers. Some |uᵢ| is at least 1/n, so whatever the other
//! entries are, at most 2n + 1 values of gᵢ give |uᵀg| < 1. Unless that happens for every g drawn,
//! ‖Â⁻¹‖∞ ≤ 2·max ‖z‖∞.

use dashu_int::IBig;
use matvec_core::Error;

use super::iteration::Iteration;
use super::pace::Pace;
use super::system::{Step, System, bit_length};

/// The entries of a random vector have at most so many bits, which one word supplies.
pub(super) const MAX_ENTRY_BITS: u32 = 62;

/// The random vectors of one trial of an inner solver.
#[derive(Clone, Copy)]
pub(super) struct Probes {
    count: u32,
    /// The bits b of an entry.
    entry_bits: u32,
    /// The chance that any trial accepts a wrong bound.
    log2_failure: f64,
}

impl Probes {
    /// Chooses the fewest vectors, from three on, that keep to a failure bound for order `n`.
    pub(super) fn new(n: usize, log2_allowed: f64) -> Self {
        /// At most sixteen inner solvers are tried on one matrix.
        const LOG2_TRIALS: u32 = 4;
        // A vector fails with a chance of (2n + 1)/2ᵇ, and n is below 2³².
        let order_bits = (2 * n as u64 + 1).next_power_of_two().ilog2();
        let needed = (-log2_allowed).ceil() as u32 + LOG2_TRIALS;
        let count = needed.div_ceil(MAX_ENTRY_BITS - order_bits).max(3);
        let each = needed.div_ceil(count);
        let log2_failure = f64::from(LOG2_TRIALS) - f64::from(count * each);
        Self { count, entry_bits: order_bits + each, log2_failure }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Bound {
    /// ‖Â⁻¹‖∞ is at most 2 to this power,
    pub(super) log2_inverse: i64,
    /// except with this probability.
    pub(super) log2_failure: f64,
}

/// The bits that finding the bound takes, and then those that its slack adds to each solve.
pub(super) fn likely_bits(n: usize, has_m_pattern: bool) -> (f64, f64) {
    let probes = Probes::new(n, -65.0);
    let bits = f64::from(probes.entry_bits);
    if has_m_pattern { (16.0, 16.0) } else { (f64::from(probes.count) * bits, bits + 8.0) }
}

/// The bound, unless `pace` gives up. The solves that follow will take `later` bits.
pub(super) fn find(
    system: &dyn System,
    probes: Probes,
    pace: &mut Pace<'_>,
    later: f64,
) -> Result<Option<Bound>, Error> {
    if system.has_m_pattern()
        && let Some(bound) = by_positive_vector(system, pace, later)?
    {
        return Ok(Some(bound));
    }
    by_random_vectors(system, probes, pace, later)
}

fn by_positive_vector(
    system: &dyn System,
    pace: &mut Pace<'_>,
    later: f64,
) -> Result<Option<Bound>, Error> {
    let twos = |i: usize| {
        IBig::from(2 * system.diagonal()[i].signum() as i8) << system.row_exponents()[i] as usize
    };
    let mut iteration = Iteration::new(system, twos);
    let Some(step) = pace.step(&mut iteration, 4.0, later)? else { return Ok(None) };
    let mut log2_inverse = log2_digits(&iteration, step.lift);
    let mut is_positive = iteration.digits.iter().all(|&v| v > 0);
    if iteration.is_within_a_solve() {
        // A long solution is the sum of its digits.
        let mut v =
            Vec::from_iter(iteration.digits.iter().map(|&digit| IBig::from(digit) << step.lift));
        while iteration.is_within_a_solve() && iteration.log2_residual() > Some(0) {
            let Some(Step { deepen, lift, .. }) = pace.step(&mut iteration, 4.0, later)? else {
                return Ok(None);
            };
            for (v, &digit) in v.iter_mut().zip(&iteration.digits) {
                *v = (std::mem::take(v) << deepen) + (IBig::from(digit) << lift);
            }
        }
        log2_inverse = v.iter().map(bit_length).max().unwrap_or(0) - iteration.depth;
        is_positive = v.iter().all(|v| *v > IBig::ZERO);
    }
    let is_proof = is_positive && iteration.log2_residual() <= Some(0);
    Ok(is_proof.then_some(Bound { log2_inverse, log2_failure: f64::NEG_INFINITY }))
}

fn by_random_vectors(
    system: &dyn System,
    probes: Probes,
    pace: &mut Pace<'_>,
    later: f64,
) -> Result<Option<Bound>, Error> {
    let bits = probes.entry_bits;
    let mut words = pace.context.words();
    let mut log2_solutions = 0;
    for probes_left in (0..probes.count).rev() {
        let entry = |i: usize| {
            IBig::from(words.word() as i64 >> (64 - bits)) << system.row_exponents()[i] as usize
        };
        let mut iteration = Iteration::new(system, entry);
        pace.begin_vector();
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
    Ok(Some(Bound { log2_inverse: log2_solutions + 1, log2_failure: probes.log2_failure }))
}

/// A bound on log₂ of what the last step added to the solution.
fn log2_digits(iteration: &Iteration<'_>, lift: usize) -> i64 {
    i64::from(iteration.width) + 1 + lift as i64 - iteration.depth
}
