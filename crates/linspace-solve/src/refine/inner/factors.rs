//! The factors of each diagonal block, dense or sparse, and substitution between the blocks.

use std::ops::Range;
use std::sync::Arc;

use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::dense::{Census, DenseLu};
use verified_float::sparse::{SparseFactors, Symmetry};
use verified_float::{FixedFloat, Holds};

use super::plan::{BlockPlan, FactorPlan};
use super::square::Arrangement;
use crate::refine::scaled::Scaled;

/// The factors of one block larger than 1 × 1.
pub(super) enum Factors<F> {
    Dense(DenseLu<F>),
    /// For a symmetric block, with the factors by which each row and column was scaled.
    Sparse(SparseFactors<F>, Vec<(F, F)>),
}

impl<F: FixedFloat> Factors<F> {
    fn new(
        own: &BlockPlan,
        plan: &FactorPlan<'_>,
        block: Range<usize>,
        context: &Context,
    ) -> Result<Self, Error> {
        let FactorPlan { scaled, arrangement, .. } = plan;
        let mut scratch = Vec::new();
        let BlockPlan::Sparse { analysis, symmetry, entries } = own else {
            let fill = |i, row: &mut [F]| {
                arrangement.row(scaled, &block, i, &mut scratch, |j, value| row[j] = value)
            };
            return DenseLu::new(block.len(), fill, context).map(Self::Dense);
        };
        let unknowns =
            if *symmetry == Symmetry::Symmetric { &arrangement.rows[block.clone()] } else { &[] };
        let scales = Vec::from_iter(unknowns.iter().map(|&i| scaled.balancing::<F>(i as usize)));
        let mut values = Vec::with_capacity(*entries);
        for i in 0..block.len() {
            arrangement.row(scaled, &block, i, &mut scratch, |j, value: F| {
                values.push(scales.get(i).map_or(value, |own| own.0 * &value * &scales[j].1));
            });
        }
        Ok(Self::Sparse(SparseFactors::new(Arc::clone(analysis), &values, context)?, scales))
    }

    fn solve<T: Holds<F>>(&self, x: &mut [T]) {
        match self {
            Self::Dense(dense) => dense.solve(x),
            Self::Sparse(sparse, scales) => {
                x.iter_mut().zip(scales).for_each(|(x, scale)| *x = T::lift(scale.0) * x);
                sparse.solve(x);
                x.iter_mut().zip(scales).for_each(|(x, scale)| *x = T::lift(scale.1) * x);
            }
        }
    }
}

/// An approximate inverse of a block triangular matrix, with factors in `F` for vectors in `T`.
pub(in crate::refine) struct BlockFactors<'a, F, T> {
    pub(super) scaled: Arc<Scaled<'a>>,
    arrangement: Arc<Arrangement<'a>>,
    /// 1/entry for each 1 × 1 block.
    reciprocals: Vec<F>,
    factors: Vec<Factors<F>>,
    /// The unknowns of one block.
    local: Vec<T>,
    /// The work of a solve.
    pub(super) work: f64,
}

impl<'a, F: FixedFloat, T: Holds<F>> BlockFactors<'a, F, T> {
    pub(in crate::refine) fn new(plan: &FactorPlan<'a>, context: &Context) -> Result<Self, Error> {
        let FactorPlan { scaled, arrangement, blocks, .. } = plan;
        let form = arrangement.form;
        let mut reciprocals = Vec::with_capacity(form.block_count() - blocks.len());
        let mut factors = Vec::with_capacity(blocks.len());
        let mut plans = blocks.iter();
        let mut scratch = Vec::new();
        for block in form.blocks() {
            match if block.len() > 1 { plans.next() } else { None } {
                Some(own) => factors.push(Factors::new(own, plan, block, context)?),
                None => arrangement.row(scaled, &block, 0, &mut scratch, |_, value: F| {
                    reciprocals.push(F::from_f64(1.0) / &value);
                }),
            }
        }
        Ok(Self {
            scaled: Arc::clone(scaled),
            arrangement: Arc::clone(arrangement),
            reciprocals,
            factors,
            local: vec![T::ZERO; form.largest_block()],
            work: plan.estimate::<F, T>().solve_work,
        })
    }

    /// Sets x to about Â⁻¹·b.
    pub(super) fn solve(&mut self, b: &[T], x: &mut [T], context: &Context) -> Result<(), Error> {
        let Arrangement { form, rows, columns, .. } = &*self.arrangement;
        // With zeros for the unknowns to come, a row yields just its part in earlier blocks.
        x.fill(T::ZERO);
        let mut reciprocals = self.reciprocals.iter();
        let mut factors = self.factors.iter();
        for block in form.blocks() {
            let local = &mut self.local[..block.len()];
            for (right, &row) in local.iter_mut().zip(&rows[block.clone()]) {
                *right = b[row as usize];
                if block.start > 0 {
                    *right = *right - &self.scaled.row_times_in(row as usize, x);
                }
            }
            match if block.len() > 1 { factors.next() } else { None } {
                Some(factors) => factors.solve(local),
                None => {
                    local[0] = reciprocals.next().map_or(T::ZERO, |own| T::lift(*own) * &local[0])
                }
            }
            local.iter().zip(&columns[block]).for_each(|(&value, &j)| x[j as usize] = value);
        }
        context.advance(self.work)
    }

    /// Returns the census of factors that are not symmetric, with the sign of the determinant of Â.
    pub(in crate::refine) fn census(&self) -> Census<F> {
        let mut census = Census::empty();
        self.reciprocals.iter().for_each(|&reciprocal| census.add_pivot(reciprocal));
        for factors in &self.factors {
            match factors {
                Factors::Dense(dense) => dense.count_in(&mut census),
                Factors::Sparse(sparse, _) => sparse.count_in(&mut census),
            }
        }
        if self.arrangement.is_odd() {
            census.reciprocal = -census.reciprocal;
        }
        census
    }
}
