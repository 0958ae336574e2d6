//! The shortest linear recurrence of a sequence in each lane, in quadratic time and linear space.

use std::array::from_fn;

use ff_lanes::{Batch, LANES, Lanes, with_field};
use matvec_core::Error;
use matvec_core::engine::Context;

/// The work of one coefficient in one step, in stored entries of a product.
pub const TERM_WORK: f64 = 2.5;

/// Returns the minimal polynomial of each lane's sequence, if that has at least twice as many terms
/// as the polynomial's degree.
///
/// Lanes may disagree on when the recurrence grows, so that decision is a mask, not a branch.
pub(crate) fn berlekamp_massey_in_lanes(
    batch: &Batch,
    mut sequence: Vec<Lanes>,
    context: &Context,
) -> Result<Vec<Lanes>, Error> {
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
    // So far each lane has its leading coefficient first, and zeros after its constant term.
    for (lane, degree) in degrees.into_iter().enumerate() {
        for k in 0..degree.div_ceil(2) {
            let [high, low] = [current[k], current[degree - k]];
            current[k].copy_lane(lane, low);
            current[degree - k].copy_lane(lane, high);
        }
    }
    Ok(current)
}
