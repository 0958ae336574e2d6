//! The Smith form of a sparse matrix from that of the Schur complement of its pivots of ±1.

use ff_plan::UnitPivots;
use matvec_core::engine::Context;
use matvec_core::{BigInt, Error, Matrix, Method};
use num_traits::One;

use super::{NonzeroFactors, by_minors, is_smooth};
use crate::singular::{Modular, rank_within};

/// With fewer such pivots, the matrix is taken as it is.
const FEW_PIVOTS: usize = 32;
/// log₂ of a bound on the number of primes below [`SMALL`](super::SMALL), of which there are 172.
const LOG2_SMALL_PRIMES: f64 = 7.5;

/// Returns the nonzero invariant factors, unless the pivots are too few, or their complement is too
/// large or has entries that are too long.
pub(super) fn by_unit_pivots(
    a: &Matrix,
    peers: usize,
    context: &Context,
) -> Result<Option<NonzeroFactors>, Error> {
    if !matches!(context.settings().method, Method::Auto | Method::Elimination) {
        return Ok(None);
    }
    let room = || Modular::new(a, context).room();
    let Some(pivots) = UnitPivots::new(a.numerators(), peers, room() / 2, context)? else {
        return Ok(None);
    };
    if pivots.count() < FEW_PIVOTS.max(a.rows().min(a.columns()) / 4) {
        return Ok(None);
    }
    let found = rank_within(a, &context.child(room()))?;
    let (ones, method) = (pivots.count(), found.report.method);
    let rank = found.value.checked_sub(ones).ok_or(Error::Unlucky("the rank"))?;
    let mut factors = Vec::new();
    if rank > 0 {
        let Some((complement, _held)) = pivots.complement(rank, room() / 2)? else {
            return Ok(None);
        };
        let is_sampled = pivots.is_sampled(rank);
        let log2_failure = pivots.log2_failure();
        drop(pivots);
        factors = match by_minors(&complement, peers, &context.child(room())) {
            Err(Error::OverBudget { .. }) => return Ok(None),
            found => found?.factors,
        };
        // A sample can only add primes. The chance for that is bounded for small ones alone.
        let last = factors.last().map_or(&BigInt::ONE, |last| &last.0);
        let count: usize = factors.iter().map(|factor| factor.1).sum();
        if count != rank || is_sampled && !is_smooth(last) {
            return Ok(None);
        }
        if is_sampled && !last.is_one() {
            context.add_failure(log2_failure + LOG2_SMALL_PRIMES);
        }
    }
    match factors.first_mut().filter(|first| first.0.is_one()) {
        Some(first) => first.1 += ones,
        None => factors.insert(0, (BigInt::ONE, ones)),
    }
    Ok(Some(NonzeroFactors { factors, method }))
}
