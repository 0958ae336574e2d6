//! The shortest linear recurrence of a sequence in each lane, in quadratic time and linear space.

use std::array::from_fn;

use ff_lanes::{Batch, LANES, Lanes, with_field};
use matvec_core::Error;
use matvec_core::engine::Context;

/// The work of one coefficient in one step, in stored entries of a product.
pub(crate) const TERM_WORK: f64 = 2.5;

/// A monic polynomial in each lane.
pub(crate) struct Polynomials {
    /// Each lane's coefficients from its leading one down, then zeros.
    descending: Vec<Lanes>,
    pub(crate) degrees: [usize; LANES],
}

impl Polynomials {
    /// Each lane's f(0).
    pub(crate) fn constant_terms(&self) -> Lanes {
        let mut constants = Lanes::ZERO;
        for (lane, &degree) in self.degrees.iter().enumerate() {
            constants.copy_lane(lane, self.descending[degree]);
        }
        constants
    }

    /// The coefficients, highest first, of g = (f(0) − f)/(x·f(0)). If f(A) = 0 then g(A) = A⁻¹.
    pub(crate) fn inverse_polynomial(&self, batch: &Batch) -> Vec<Lanes> {
        let length = self.descending.len() - 1;
        let mut aligned = vec![Lanes::ZERO; length];
        for (lane, &degree) in self.degrees.iter().enumerate() {
            let pairs = aligned[length - degree..].iter_mut().zip(&self.descending);
            pairs.for_each(|(aligned, &coefficient)| aligned.copy_lane(lane, coefficient));
        }
        batch.scale(-batch.inverse(self.constant_terms()), &mut aligned);
        aligned
    }
}

/// The minimal polynomial of each lane's sequence, if that has at least twice as many terms as
/// the polynomial's degree.
///
/// Lanes may disagree on when the recurrence grows, so that decision is a mask, not a branch.
pub(crate) fn minimal_polynomials(
    batch: &Batch,
    mut sequence: Vec<Lanes>,
    context: &Context,
) -> Result<Polynomials, Error> {
    let terms = sequence.len();
    sequence.reverse();
    let mut current = Vec::with_capacity(terms / 2 + 1);
    current.push(Lanes::ONE);
    let mut degrees = [0; LANES];
    // The recurrence before the last growth, times x for each step since. Its start moves down.
    let mut previous = vec![Lanes::ZERO; terms + 2];
    previous[terms + 1] = Lanes::ONE;
    let mut previous_reciprocal = Lanes::ONE;

    for step in 0..terms {
        context.advance(TERM_WORK * current.len() as f64)?;
        let discrepancy = batch.dot(&current, &sequence[terms - 1 - step..][..current.len()]);
        if discrepancy.is_zero() {
            continue;
        }
        let factor = -batch.mul(discrepancy, previous_reciprocal);
        let previous = &mut previous[terms - step..];
        let grows = from_fn(|lane| !discrepancy.zeros()[lane] && 2 * degrees[lane] <= step);
        if grows == [false; LANES] {
            batch.add_scaled(factor, &previous[..current.len()], &mut current);
            continue;
        }
        let reciprocal = batch.inverse(discrepancy);
        for lane in (0..LANES).filter(|&lane| grows[lane]) {
            degrees[lane] = step + 1 - degrees[lane];
            previous_reciprocal.copy_lane(lane, reciprocal);
            current.resize(current.len().max(degrees[lane] + 1), Lanes::ZERO);
        }
        let grows = Lanes::indicator(grows);
        with_field!(batch, |field| for (current, previous) in current.iter_mut().zip(previous) {
            let (old, shifted) = (*current, *previous);
            *current = field.mul_add(factor, shifted, old);
            *previous = field.select(grows, old, shifted);
        });
    }
    Ok(Polynomials { descending: current, degrees })
}
