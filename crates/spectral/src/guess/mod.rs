//! Whole spectra in less memory than the dense solver takes: guess in floating point, certify, and
//! raise the precision if that fails.
//!
//! Lanczos's process without a basis finds the distinct eigenvalues, and `eigenspaces` their
//! multiplicities. Where that fails, multiple eigenvalues are parted by a perturbation. The guesses
//! then come from the matrix itself if it is tridiagonal, and otherwise from Lanczos's process with
//! or without its basis. Only `perturbed`, `relation`, `nullity` and [`Tolerance::is_met`] are
//! trusted.

mod eigenspaces;
mod nullity;
mod perturbed;
mod plan;
mod reduction;
mod relation;
mod ritz;

use matvec_core::Error;
use matvec_core::engine::Words;
use verified_float::real::Real;
use verified_float::{DoubleDouble, FixedFloat, Float};

use self::eigenspaces::Outcome;
pub(crate) use self::perturbed::is_tridiagonal;
use crate::operand::{Spectrum, SymmetricOperand};
use crate::paper::random_diagonal;
use crate::products::{DOUBLE_BITS, Products};
use crate::tolerance::Tolerance;

/// How many precisions beyond that of a [`DoubleDouble`] are tried, each twice the last.
const LONG_ATTEMPTS: usize = 3;
/// The most steps for each row without a basis, and that if a basis would fit too.
const MAX_STEPS: usize = 100;
const TRIAL_STEPS: usize = 5;

type Found<'a> = Option<Box<dyn Spectrum + 'a>>;

/// One attempt at one precision.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    operand: &'a SymmetricOperand<'a>,
    tolerance: Tolerance,
    bits: usize,
}

/// What the attempts so far have shown.
#[derive(Default)]
struct History {
    /// Some attempt has fitted the budget.
    has_fitted: bool,
    /// Some eigenvalue has more copies than can be held.
    needs_parting: bool,
}

/// The spectrum, unless no precision proves it within the budget.
pub(crate) fn certify<'a>(
    operand: &'a SymmetricOperand<'a>,
    tolerance: Tolerance,
) -> Result<Found<'a>, Error> {
    // A run of n multiple eigenvalues is parted by about 1/n³ of the perturbation at the closest.
    let log2_order = (operand.order().max(1) as f64).log2();
    let log2_overlap = tolerance.log2_overlap.unwrap_or(0.0);
    let at_least = 10.0 - tolerance.log2_radius(&Real::ONE).min(log2_overlap - log2_order);
    let at_most = 24.0 - tolerance.log2_error - log2_overlap + 3.0 * log2_order;

    let at = |bits| Attempt { operand, tolerance, bits };
    let (mut found, history) = (None, &mut History::default());
    if at_least <= DOUBLE_BITS as f64 {
        found = at(DOUBLE_BITS).run::<f64>(history)?;
    }
    if found.is_none() && at_least <= DoubleDouble::BITS as f64 {
        found = at(DoubleDouble::BITS).run::<DoubleDouble>(history)?;
    }
    for doublings in 0..LONG_ATTEMPTS {
        if found.is_none() {
            history.needs_parting |= doublings > 0;
            found = at((at_most as usize).max(127) << doublings).run::<Real>(history)?;
        }
    }
    Ok(found)
}

impl<'a> Attempt<'a> {
    fn run<T: Float + 'a>(self, history: &mut History) -> Result<Found<'a>, Error> {
        let Self { operand, tolerance, bits } = self;
        let (n, context) = (operand.order(), operand.context);
        let least = self.result_bytes::<T>() + plan::least_numbers(operand) * T::bytes(bits);
        // A first failure to fit is a refusal: the search of the paper is for what cannot be
        // guessed.
        if least > operand.steady_room(bits) {
            let refusal =
                context.refusal(least * operand.shares, operand.room(bits) * operand.shares);
            return if history.has_fitted { Ok(None) } else { Err(refusal) };
        }
        history.has_fitted = true;
        let diagonal = || random_diagonal(n, tolerance.perturbation(), context);
        let has_reduction = is_tridiagonal(operand) || reduction::basis_fits::<T>(self);
        if !is_tridiagonal(operand) && !history.needs_parting {
            let steps = n * if has_reduction { TRIAL_STEPS } else { MAX_STEPS };
            match eigenspaces::certify::<T>(self, None, steps)? {
                Outcome::Proven(spectrum) => return Ok(Some(spectrum)),
                Outcome::TooManyCopies => history.needs_parting = true,
                Outcome::Unproven => {}
            }
        }
        if has_reduction {
            return reduction::certify::<T>(self, diagonal());
        }
        // Doubles are too short to part the copies.
        if history.needs_parting
            && bits > DOUBLE_BITS
            && let Outcome::Proven(spectrum) =
                eigenspaces::certify::<T>(self, Some(diagonal()), n * MAX_STEPS)?
        {
            return Ok(Some(spectrum));
        }
        Ok(None)
    }

    /// Returns the bytes of the enclosures, the values, and one vector on its way out in three
    /// forms, with those that a black box takes on all threads.
    fn result_bytes<T: Float>(self) -> usize {
        let Self { operand, bits, .. } = self;
        let scratch = operand.context.threads() * Products::<T>::scratch_bytes(operand, bits);
        (3 * operand.order() + 3 * operand.length()) * Real::bytes(bits) + scratch
    }

    /// Returns how many numbers fit beside the results, on one thread and on all.
    fn numbers<T: Float>(self) -> [usize; 2] {
        // Only the steps may use what a linear budget gains with the precision.
        let bits = if self.bits <= 128 { 0 } else { self.bits };
        [self.operand.steady_room(bits), self.operand.room(bits)]
            .map(|room| room.saturating_sub(self.result_bytes::<T>()) / T::bytes(self.bits))
    }
}

/// Returns a random start. Entries of one size give a vector that is concentrated on one row a fair
/// share.
fn random_vector<T: Float>(n: usize, bits: usize, words: &mut Words) -> Vec<T> {
    let one = T::power(-64, bits);
    let entries = (0..n).map(|_| (words.word() as i64) as f64);
    entries.map(|x| one.times(x + 2e19f64.copysign(x))).collect()
}
