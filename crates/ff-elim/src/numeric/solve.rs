//! Block forward substitution with the factors: one pass over them and the coupled rows.

use ff_lanes::{Field, Lanes, Simd, with_field};
use matvec_core::Error;
use matvec_core::engine::{Context, Inverse};

use super::Factors;
use crate::analysis::Step;

/// Refuses vectors that are not of length `n`.
pub(crate) fn check_lengths(n: usize, b: &[Lanes], x: &[Lanes]) -> Result<(), Error> {
    if (b.len(), x.len()) == (n, n) {
        return Ok(());
    }
    let (b, x) = (b.len(), x.len());
    Err(Error::Invalid(format!("the matrix has order {n}, but b has {b} entries and x has {x}")))
}

impl Inverse for Factors<'_> {
    fn solve(&mut self, b: &[Lanes], x: &mut [Lanes], context: &Context) -> Result<bool, Error> {
        let (matrix, plan, batch) = (self.matrix, self.plan, self.batch);
        check_lengths(plan.steps.len(), b, x)?;
        // With zeros for the unknowns to come, a stored row yields just its part in earlier blocks.
        if plan.parts.len() > 1 {
            x.fill(Lanes::ZERO);
        }
        let mut tails = self.tails.iter();
        with_field!(batch, |field| for part in &plan.parts {
            let (steps, sparse) = (&plan.steps[part.steps()], part.sparse as usize);
            let reciprocals = &self.reciprocals[part.steps()][..sparse];
            let y = &mut self.work[..steps.len()];
            for (i, step @ &Step { row, lower, .. }) in steps.iter().enumerate() {
                let mut sum = -b[row as usize];
                if step.coupled {
                    sum = field.add(sum, matrix.times(&batch, x).get(field, row as usize));
                }
                let (slots, values) = (lower.of(&plan.lower), lower.of(&self.lower));
                y[i] = gather::<_, false>(field, sum, slots, values, y);
            }
            if part.tail > 0
                && let Some(tail) = tails.next()
            {
                tail.solve(field, &mut y[sparse..], &mut self.tail_work);
            }
            for (i, &Step { column, upper, .. }) in steps.iter().enumerate().rev() {
                let (slots, values) = (upper.of(&plan.upper), upper.of(&self.upper));
                let start = if i < sparse { field.mul(y[i], reciprocals[i]) } else { y[i] };
                y[i] = gather::<_, true>(field, start, slots, values, y);
                x[column as usize] = y[i];
            }
        });
        context.advance(plan.solve_work)?;
        Ok(true)
    }
}

/// `start` + Σ valuesₖ·y[slotsₖ]. Read in the direction of the sweep, the factor is one stream.
#[inline(always)]
fn gather<S: Simd, const BACKWARDS: bool>(
    field: Field<S>,
    start: Lanes,
    slots: &[u32],
    values: &[Lanes],
    y: &[Lanes],
) -> Lanes {
    if slots.is_empty() {
        return start;
    }
    let values = &values[..slots.len()];
    field.dot(
        start,
        slots.len(),
        #[inline(always)]
        |k| {
            let k = if BACKWARDS { slots.len() - 1 - k } else { k };
            (values[k], y[slots[k] as usize])
        },
    )
}
