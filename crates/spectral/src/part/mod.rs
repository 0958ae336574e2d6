//! A part of the spectrum of a large pencil (A, M), with the proof that none of it is missed.
//!
//! `subspace` guesses the eigenpairs, by subspace iteration with the Chebyshev filters of `filter`.
//! `polish` refines them and encloses as many eigenvalues near them. `count` bounds the number of
//! eigenvalues in the window, from the inertia of sparse factors or from products alone. If that
//! number is the number found, each has its place. The memory is O(n·K) for K values, beside the
//! factors if they fit.

mod count;
mod filter;
mod pencil;
mod polish;
mod search;
mod shifted;
mod subspace;

use std::ops::Range;

use matvec_core::{BigRational, Error};
use verified_float::real::{self, Real};

use self::search::Search;
use crate::dense;
use crate::operand::{Spectrum, SymmetricOperand, unless_refused};
use crate::tolerance::Tolerance;

/// Up to this order the whole spectrum stands in for a part whose vectors do not fit.
const SMALL_ORDER: usize = 2000;
/// Doubles hold the vectors while the condition number of M is below 2 to this power.
const MAX_LOG2_SPREAD: f64 = 200.0;
/// A linear budget counts each row once for so many values that are asked for.
const VALUES_PER_WEIGHT: usize = 4;
/// An interval is taken to hold so many values until more is known.
const LIKELY_COUNT: usize = 10;

/// Which eigenvalues are wanted.
#[derive(Clone)]
pub(crate) enum Part {
    All,
    Lowest(usize),
    Highest(usize),
    Between([BigRational; 2]),
}

impl Part {
    /// Returns how many values are wanted, if that is given.
    pub(crate) fn count(&self) -> Option<usize> {
        match *self {
            Self::Lowest(count) | Self::Highest(count) => Some(count),
            _ => None,
        }
    }

    /// Refuses to give more than the `total` of the `values` that there are.
    pub(crate) fn check(&self, total: usize, values: &str) -> Result<(), Error> {
        match self.count().filter(|&count| count > total) {
            Some(count) => Err(Error::Invalid(format!(
                "{count} {values} are asked for, but the matrix has {total}"
            ))),
            None => Ok(()),
        }
    }

    /// Returns the sum of the cubes of the orders of the components up to which a dense solver is
    /// faster than a search with vectors of this `length`.
    pub(crate) fn dense_work_limit(&self, length: usize) -> f64 {
        let count = self.count().unwrap_or(LIKELY_COUNT) as f64;
        match self {
            Self::All => f64::INFINITY,
            _ => 1e7 + 100.0 * length as f64 * count * (count + 30.0),
        }
    }

    /// Returns the places of this part among ascending `values` of the scaled problem, which hold
    /// it and are each within the error.
    pub(crate) fn range(
        &self,
        operand: &SymmetricOperand<'_>,
        tolerance: Tolerance,
        values: &[Real],
    ) -> Range<usize> {
        match self {
            Self::All => 0..values.len(),
            Self::Lowest(count) => 0..*count,
            Self::Highest(count) => values.len() - count..values.len(),
            Self::Between(ends) => {
                let bits = (operand.log2_spread() - tolerance.log2_error) as usize + 16;
                let [low, high] = ends
                    .each_ref()
                    .map(|end| real::from_public(end, bits) >> operand.value_exponent());
                let error =
                    real::from_double((tolerance.log2_error - tolerance.log2_error.floor()).exp2())
                        << tolerance.log2_error.floor() as isize;
                let (low, high) = (low - &error, high + error);
                values.partition_point(|value| *value < low)
                    ..values.partition_point(|value| *value <= high)
            }
        }
    }
}

/// Returns consecutive eigenvalues that hold the `part`, unless only the whole spectrum will serve.
pub(crate) fn certify<'a>(
    operand: &'a SymmetricOperand<'a>,
    tolerance: Tolerance,
    part: &Part,
) -> Result<Option<Box<dyn Spectrum + 'a>>, Error> {
    let n = operand.order();
    if let Some(spectrum) =
        unless_refused(dense::certify(operand, tolerance, part.dense_work_limit(n)))?
    {
        return Ok(Some(spectrum));
    }
    if operand.log2_spread() > MAX_LOG2_SPREAD {
        return Ok(None);
    }
    match Search::run(operand, tolerance, part) {
        Err(Error::OverBudget { .. }) if n <= SMALL_ORDER => Ok(None),
        Err(Error::Stalled(_)) => {
            if n > SMALL_ORDER {
                operand.context.tell(
                    "the wanted values are too many, or too close to others, to be found alone; the \
                     whole spectrum is computed, in a time that grows with the cube of the order",
                );
            }
            Ok(None)
        }
        outcome => outcome.map(Some),
    }
}

/// The error by which a search gives up.
const STALLED: Error = Error::Stalled("the search for a part of the spectrum");

/// The eigenvalues that a search is for, which are those with the least keys.
#[derive(Clone, Copy)]
struct Window {
    /// The key of a value is its distance from this, or else the value itself.
    centre: Option<f64>,
    /// At least so many are wanted, and all whose key is at most the `limit`.
    count: usize,
    limit: f64,
}

impl Window {
    fn lowest(count: usize) -> Self {
        Self { centre: None, count, limit: f64::NEG_INFINITY }
    }

    fn below(limit: f64) -> Self {
        Self { centre: None, count: 0, limit }
    }

    /// Returns a window that holds the interval from `low` to `high`.
    fn around(low: f64, high: f64) -> Self {
        let centre = low.midpoint(high);
        Self { centre: Some(centre), count: 0, limit: (high - centre).max(centre - low).next_up() }
    }

    fn key(self, value: f64) -> f64 {
        self.centre.map_or(value, |centre| (value - centre).abs())
    }
}
