//! The factors of each diagonal block, dense or sparse, and substitution between the blocks.

use std::ops::Range;

use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::dense::DenseLu;
use verified_float::sparse::{SparseFactors, Symmetry};

use super::Inner;
use super::plan::{BlockPlan, FactorPlan};
use super::square::Arrangement;
use crate::refine::scaled::Scaled;

/// The factors of one block larger than 1 × 1.
pub(super) enum Factors {
    Dense(DenseLu<f64>),
    /// For a symmetric block, with the factors by which each row and column was scaled.
    Sparse(SparseFactors<f64>, Vec<(f64, f64)>),
}

impl Factors {
    fn new(
        plan: BlockPlan,
        scaled: &Scaled<'_>,
        arrangement: &Arrangement<'_>,
        block: Range<usize>,
        context: &Context,
    ) -> Result<Self, Error> {
        let mut scratch = Vec::new();
        let BlockPlan::Sparse(analysis, symmetry) = plan else {
            let fill = |i, row: &mut [f64]| {
                arrangement.row(scaled, &block, i, &mut scratch, |j, value| row[j] = value)
            };
            return DenseLu::new(block.len(), fill, context).map(Self::Dense);
        };
        let unknowns =
            if symmetry == Symmetry::Symmetric { &arrangement.rows[block.clone()] } else { &[] };
        let scales = Vec::from_iter(unknowns.iter().map(|&i| scaled.balancing(i as usize)));
        let mut values = Vec::with_capacity(arrangement.entries(scaled, block.clone()));
        for i in 0..block.len() {
            arrangement.row(scaled, &block, i, &mut scratch, |j, value| {
                values.push(scales.get(i).map_or(value, |own| own.0 * value * scales[j].1));
            });
        }
        Ok(Self::Sparse(SparseFactors::new(analysis, &values, context)?, scales))
    }

    fn solve(&self, x: &mut [f64]) {
        match self {
            Self::Dense(dense) => dense.solve(x),
            Self::Sparse(sparse, scales) => {
                x.iter_mut().zip(scales).for_each(|(x, scale)| *x *= scale.0);
                sparse.solve(x);
                x.iter_mut().zip(scales).for_each(|(x, scale)| *x *= scale.1);
            }
        }
    }
}

/// An approximate inverse of a block triangular matrix.
pub(super) struct BlockFactors<'a> {
    arrangement: Arrangement<'a>,
    /// 1/entry for each 1 × 1 block.
    reciprocals: Vec<f64>,
    factors: Vec<Factors>,
    /// C·x, and the unknowns of one block.
    widened: Vec<f64>,
    local: Vec<f64>,
    work: f64,
}

impl<'a> BlockFactors<'a> {
    pub(super) fn new(
        plan: FactorPlan<'a>,
        scaled: &Scaled<'_>,
        context: &Context,
    ) -> Result<Self, Error> {
        let FactorPlan { arrangement, blocks, estimate, .. } = plan;
        let form = arrangement.form;
        let mut reciprocals = Vec::with_capacity(form.block_count() - blocks.len());
        let mut factors = Vec::with_capacity(blocks.len());
        let mut plans = blocks.into_iter();
        let mut scratch = Vec::new();
        for block in form.blocks() {
            match if block.len() > 1 { plans.next() } else { None } {
                Some(plan) => {
                    factors.push(Factors::new(plan, scaled, &arrangement, block, context)?)
                }
                None => arrangement.row(scaled, &block, 0, &mut scratch, |_, value| {
                    reciprocals.push(value.recip())
                }),
            }
        }
        let widened = vec![0.0; form.order()];
        let local = vec![0.0; form.largest_block()];
        Ok(Self { arrangement, reciprocals, factors, widened, local, work: estimate.solve_work })
    }
}

impl Inner for BlockFactors<'_> {
    fn solve(
        &mut self,
        scaled: &Scaled<'_>,
        b: &mut [f64],
        x: &mut [f64],
        _tolerance: f64,
        context: &Context,
    ) -> Result<f64, Error> {
        let Arrangement { form, rows, columns, .. } = &self.arrangement;
        // With zeros for the unknowns to come, a row yields just its part in earlier blocks.
        self.widened.fill(0.0);
        let mut reciprocals = self.reciprocals.iter();
        let mut factors = self.factors.iter();
        for block in form.blocks() {
            let local = &mut self.local[..block.len()];
            for (right, &row) in local.iter_mut().zip(&rows[block.clone()]) {
                let known = if block.start > 0 {
                    scaled.row_times(row as usize, &self.widened)
                } else {
                    0.0
                };
                *right = b[row as usize] - known;
            }
            match if block.len() > 1 { factors.next() } else { None } {
                Some(factors) => factors.solve(local),
                None => local[0] *= reciprocals.next().unwrap_or(&f64::NAN),
            }
            for (&value, &column) in local.iter().zip(&columns[block]) {
                x[column as usize] = value;
                self.widened[column as usize] = scaled.widen(column as usize, value);
            }
        }
        context.advance(self.work).map(|()| self.work)
    }

    fn likely_work(&self) -> f64 {
        self.work
    }
}
