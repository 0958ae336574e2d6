//! The numeric factorisation of a [`Plan`], row by row into patterns that are known.
//!
//! A row is scattered into a dense vector, the rows of U that it meets are added to it, and it is
//! gathered again. The pivots of a wave share one inversion.

use std::mem::take;

use ff_lanes::{Batch, Field, LIMB_BITS, Lanes, LimbMatrix, Simd, Sum, with_field};
use matvec_core::Error;
use matvec_core::engine::Context;

use super::dense::Tail;
use super::{Pivots, WAVE, negate_and_invert};
use crate::analysis::{Plan, Step};
use crate::ticker::Ticker;
use crate::{BlockForm, cost};

/// The factors of the blocks of a plan. Without `keep_lower`, only what the determinant needs.
pub(crate) struct Factors<'a> {
    pub(super) matrix: &'a LimbMatrix,
    positions: &'a [u32],
    pub(super) plan: &'a Plan,
    pub(super) batch: Batch,
    keep_lower: bool,
    /// Each entry times −1/pivot of its column, so that a row of a solve waits for no scaling.
    pub(super) lower: Vec<Lanes>,
    pub(super) upper: Vec<Lanes>,
    /// −1/pivot for each step with a sparse pivot.
    pub(super) reciprocals: Vec<Lanes>,
    pub(super) tails: Vec<Tail>,
    /// A value for each slot of a block. While factoring it is zero between rows.
    pub(super) work: Vec<Lanes>,
    /// Room for a solve with the largest tail.
    pub(super) tail_work: Vec<Lanes>,
}

impl<'a> Factors<'a> {
    /// The heap of the finished factors in a box, and the most while they are made.
    pub(crate) fn bytes(plan: &Plan, keep_lower: bool) -> (usize, usize) {
        let largest = plan.tails().max().unwrap_or(0);
        let mut values = plan.upper.len() + plan.largest_block();
        let mut tails = Tail::bytes(largest, false);
        if keep_lower {
            values += plan.lower.len() + plan.steps.len() + largest;
            let each = |t| Tail::bytes(t, true).saturating_add(size_of::<Tail>());
            tails = plan.tails().map(each).fold(0, usize::saturating_add);
        }
        let kept = tails.saturating_add(values * Lanes::BYTES + size_of::<Self>());
        let waves = 2 * WAVE.min(plan.schedule.len()) * Lanes::BYTES;
        let panel = if largest > 0 { Tail::scratch_bytes(largest) } else { 0 };
        (kept, kept.saturating_add(waves.max(panel)))
    }

    /// Factors the blocks. The factors are complete only if some lane of `pivots` stays sound.
    pub(crate) fn new(
        (matrix, form, plan): (&'a LimbMatrix, &'a BlockForm, &'a Plan),
        (batch, keep_lower): (Batch, bool),
        pivots: &mut Pivots,
        context: &Context,
    ) -> Result<Self, Error> {
        let kept = |length| if keep_lower { length } else { 0 };
        let mut factors = Self {
            matrix,
            positions: form.positions(),
            plan,
            batch,
            keep_lower,
            lower: vec![Lanes::ZERO; kept(plan.lower.len())],
            upper: vec![Lanes::ZERO; plan.upper.len()],
            reciprocals: vec![Lanes::ZERO; kept(plan.steps.len())],
            tails: Vec::with_capacity(kept(plan.tails().count())),
            work: vec![Lanes::ZERO; plan.largest_block()],
            tail_work: vec![Lanes::ZERO; kept(plan.tails().max().unwrap_or(0))],
        };
        let mut ticker = Ticker::new(context);
        factors.factor_waves(pivots, &mut ticker)?;
        factors.factor_tails(pivots, &mut ticker)?;
        ticker.flush()?;
        Ok(factors)
    }

    fn factor_waves(&mut self, pivots: &mut Pivots, ticker: &mut Ticker<'_>) -> Result<(), Error> {
        let (plan, batch) = (self.plan, self.batch);
        let room = || vec![Lanes::ZERO; WAVE.min(plan.schedule.len())];
        let (mut diagonal, mut prefixes) = (room(), room());
        let mut start = 0;
        for &end in &plan.wave_ends {
            let wave = &plan.schedule[start..end as usize];
            start = end as usize;
            let mut needs_reciprocals = self.keep_lower;
            for (&index, pivot) in wave.iter().zip(&mut diagonal) {
                let step = &plan.steps[index as usize];
                ticker.tick(self.reduce_row(step))?;
                let row = &mut self.upper[step.upper.range()];
                for (value, &slot) in row.iter_mut().zip(step.upper.of(&plan.upper)) {
                    *value = take(&mut self.work[slot as usize]);
                }
                *pivot = pivots.admit(take(&mut self.work[(index - step.home) as usize]), row);
                needs_reciprocals |= !row.is_empty();
            }
            let diagonal = &mut diagonal[..wave.len()];
            pivots.product = batch.mul(pivots.product, batch.product(diagonal));
            if pivots.is_settled() {
                break;
            }
            if needs_reciprocals {
                negate_and_invert(&batch, diagonal, &mut prefixes);
                with_field!(
                    batch,
                    |field| for (&index, &reciprocal) in wave.iter().zip(&*diagonal) {
                        for value in &mut self.upper[plan.steps[index as usize].upper.range()] {
                            *value = field.mul(reciprocal, *value);
                        }
                        if self.keep_lower {
                            self.reciprocals[index as usize] = reciprocal;
                        }
                    }
                );
                ticker.tick(cost::INVERSION)?;
            }
        }
        Ok(())
    }

    fn factor_tails(&mut self, pivots: &mut Pivots, ticker: &mut Ticker<'_>) -> Result<(), Error> {
        let (plan, batch, keep_lower) = (self.plan, self.batch, self.keep_lower);
        for part in plan.parts.iter().filter(|part| part.tail > 0) {
            if pivots.is_settled() {
                break;
            }
            let sparse = part.sparse as usize;
            let fetch = |i: usize, columns: &[u32], row: &mut [Lanes]| {
                let work = self.reduce_row(&plan.steps[part.start as usize + sparse + i]);
                for (value, &column) in row.iter_mut().zip(columns) {
                    *value = take(&mut self.work[sparse + column as usize]);
                }
                work
            };
            let tail =
                Tail::factor(&batch, (part.tail as usize, keep_lower), fetch, pivots, ticker)?;
            if keep_lower {
                self.tails.push(tail);
            }
        }
        Ok(())
    }

    /// Loads a row into `work`, eliminates the sparse pivots before it and takes out its part of L.
    /// Returns the work done.
    fn reduce_row(&mut self, step: &Step) -> f64 {
        const RUN: usize = Sum::<()>::RESIDUE_TERMS;
        let (plan, batch) = (self.plan, self.batch);
        let (steps, pattern) = (&plan.steps[step.home as usize..], step.lower.of(&plan.lower));
        let mut done = cost::FACTOR_ROW;
        with_field!(batch, |field| {
            self.load(field, step);
            let (upper, work) = ((&plan.upper[..], &self.upper[..]), &mut self.work[..]);
            // A row that meets one pivot of a run meets all the later ones before its own.
            let mut rest = pattern;
            while let Some(&k) = rest.first() {
                let (k, run) = (k as usize, &steps[k as usize..]);
                let (taken, each) = match rest.len().min(run[0].run.into()) {
                    RUN.. => (add_run::<_, RUN>(field, k, run, upper, work), cost::RUN_TERM),
                    4.. => (add_run::<_, 4>(field, k, run, upper, work), cost::RUN_TERM),
                    3 => (add_run::<_, 3>(field, k, run, upper, work), cost::RUN_TERM),
                    2 => (add_run::<_, 2>(field, k, run, upper, work), cost::RUN_TERM),
                    _ => (add_run::<_, 1>(field, k, run, upper, work), cost::SPARSE_TERM),
                };
                done += each * (taken * run[0].upper.range().len()) as f64;
                rest = &rest[taken..];
            }
            for (index, &slot) in step.lower.range().zip(pattern) {
                let multiplier = take(&mut work[slot as usize]);
                if self.keep_lower {
                    let reciprocal = self.reciprocals[(step.home + slot) as usize];
                    self.lower[index] = field.mul(multiplier, reciprocal);
                }
            }
        });
        done + cost::FACTOR_ENTRY * (pattern.len() + step.upper.range().len()) as f64
    }

    /// Adds the entries that a row has in its own block to `work`.
    #[inline(always)]
    fn load<S: Simd>(&mut self, field: Field<S>, step: &Step) {
        let slots = &self.plan.slots[step.home as usize..];
        let start = self.plan.first as u32 + step.home;
        let mut weight = Lanes::ONE;
        for plane in self.matrix.planes(step.row as usize) {
            for (&column, &limb) in plane.columns().iter().zip(plane.limbs()) {
                // Stored zeros may lie to the right of the block.
                if limb != 0.0
                    && let Some(j) = self.positions[column as usize].checked_sub(start)
                {
                    let value = &mut self.work[slots[j as usize] as usize];
                    *value = field.mul_add(field.splat(limb), weight, *value);
                }
            }
            weight = field.mul(weight, field.splat((1u64 << LIMB_BITS) as f64));
        }
    }
}

/// Eliminates the `N` pivots from slot `k` on, which are a run, from `work`. Returns `N`.
#[inline(always)]
fn add_run<S: Simd, const N: usize>(
    field: Field<S>,
    k: usize,
    run: &[Step],
    (slots, values): (&[u32], &[Lanes]),
    work: &mut [Lanes],
) -> usize {
    let shared = run[N - 1].upper.of(slots);
    let (mut multipliers, mut rows) = ([Lanes::ZERO; N], [values; N]);
    for a in 0..N {
        let (within, beyond) = run[a].upper.of(values).split_at(N - 1 - a);
        (multipliers[a], rows[a]) = (work[k + a], &beyond[..shared.len()]);
        for (target, &value) in work[k + a + 1..].iter_mut().zip(within) {
            *target = field.mul_add(multipliers[a], value, *target);
        }
    }
    for (j, &slot) in shared.iter().enumerate() {
        let target = &mut work[slot as usize];
        if N == 1 {
            *target = field.mul_add(multipliers[0], rows[0][j], *target);
        } else {
            let mut sum = field.sum();
            for a in 0..N {
                sum.add(multipliers[a], rows[a][j]);
            }
            *target = sum.plus(*target);
        }
    }
    N
}
