//! LU of each diagonal block, dense or sparse, and substitution between the blocks.

use std::ops::Range;

use faer::sparse::SparseColMat;
use ff_plan::BlockForm;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::dense::Dense;
use super::sparse::{Order, Sparse, by_columns};
use super::{Estimate, FactorPlan, Inner};
use crate::cost;
use crate::problem::Problem;
use crate::refine::scaled::Scaled;

pub(in crate::refine) struct BlockPlan<'a> {
    form: &'a BlockForm,
    /// For each block larger than 1 × 1: the order of its columns, unless it is dense.
    orders: Vec<Option<Order>>,
    estimate: Estimate,
}

enum Factors {
    Dense(Dense),
    Sparse(Box<Sparse>),
}

struct BlockLu<'a> {
    form: &'a BlockForm,
    /// 1/entry for each 1 × 1 block.
    reciprocals: Vec<f64>,
    factors: Vec<Factors>,
    /// C·x, and the unknowns of one block.
    widened: Vec<f64>,
    local: Vec<f64>,
    work: f64,
}

/// One diagonal block of Â.
struct View<'a> {
    scaled: &'a Scaled<'a>,
    form: &'a BlockForm,
    positions: Range<usize>,
}

impl View<'_> {
    /// A bound on its entries.
    fn entries(&self) -> usize {
        let rows = self.form.rows()[self.positions.clone()].iter();
        rows.map(|&row| self.scaled.matrix.low_plane(row as usize).limbs().len()).sum()
    }

    fn row(&self, i: usize, scratch: &mut Vec<(f64, u64)>, take: &mut dyn FnMut(usize, f64)) {
        let row = self.form.rows()[self.positions.start + i] as usize;
        for (column, value) in self.scaled.row(row, scratch) {
            let position = self.form.positions()[column] as usize;
            if self.positions.contains(&position)
                && (value != 0.0 || position == self.positions.start + i)
            {
                take(position - self.positions.start, value);
            }
        }
    }

    fn transposed(&self, scratch: &mut Vec<(f64, u64)>) -> SparseColMat<u32, f64> {
        by_columns(self.positions.len(), self.entries(), |i, take| self.row(i, scratch, take))
    }
}

impl<'a> BlockPlan<'a> {
    /// The cheaper kind of factors for each block, if they fit in `room` beside the others.
    pub(in crate::refine) fn new(
        problem: &Problem<'_>,
        scaled: &Scaled<'_>,
        form: &'a BlockForm,
        room: usize,
    ) -> Result<Option<Self>, Error> {
        let large = || form.blocks().filter(|block| block.len() > 1);
        let each = size_of::<Option<Order>>() + size_of::<Factors>() + size_of::<Sparse>();
        let bytes = 56 * scaled.order() + large().count() * each + 256;
        let mut total = Estimate { factor_work: 0.0, solve_work: scaled.product_work(), bytes };
        if bytes > room {
            return Ok(None);
        }
        let mut orders = Vec::with_capacity(large().count());
        let (mut scratch, mut scratch_bytes) = (Vec::new(), 0);
        for positions in large() {
            let (n, view) = (positions.len(), View { scaled, form, positions });
            let left = room - total.bytes;
            let dense = Some(Dense::estimate(n, problem.context.threads()));
            let dense = dense.filter(|dense| dense.bytes <= left - scratch_bytes);
            let (entries, mut best) = (view.entries(), dense.map(|dense| (None, dense)));
            let (ordering, needed) =
                (cost::ORDERING_TERM * entries as f64, Sparse::scratch_bytes(n, entries));
            if entries < 1 << 28
                && needed <= left
                && dense.is_none_or(|dense| dense.factor_work > 3.0 * ordering)
            {
                problem.context.note(total.bytes + needed);
                problem.context.advance(ordering)?;
                let work = |estimate: &Estimate| estimate.factor_work + 8.0 * estimate.solve_work;
                if let Some((order, sparse)) = Sparse::order(&view.transposed(&mut scratch))
                    && sparse.bytes <= left - needed.max(scratch_bytes)
                    && dense.is_none_or(|dense| work(&sparse) < work(&dense))
                {
                    (best, scratch_bytes) =
                        (Some((Some(order), sparse)), needed.max(scratch_bytes));
                }
            }
            let Some((order, estimate)) = best else { return Ok(None) };
            orders.push(order);
            total.factor_work += estimate.factor_work;
            total.solve_work += estimate.solve_work;
            total.bytes += estimate.bytes;
        }
        total.bytes += scratch_bytes;
        Ok(Some(Self { form, orders, estimate: total }))
    }
}

impl<'a> FactorPlan<'a> for BlockPlan<'a> {
    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn factor(
        self: Box<Self>,
        scaled: &Scaled<'_>,
        context: &Context,
    ) -> Result<Option<Box<dyn Inner + 'a>>, Error> {
        let Self { form, orders, estimate } = *self;
        let mut reciprocals = Vec::with_capacity(form.block_count() - orders.len());
        let (mut factors, mut scratch) = (Vec::with_capacity(orders.len()), Vec::new());
        let mut orders = orders.into_iter();
        for positions in form.blocks() {
            let (n, view) = (positions.len(), View { scaled, form, positions });
            if n == 1 {
                view.row(0, &mut scratch, &mut |_, value| reciprocals.push(value.recip()));
            } else if let Some(order) = orders.next().flatten() {
                let Some(sparse) = Sparse::new(&view.transposed(&mut scratch), order) else {
                    return Ok(None);
                };
                factors.push(Factors::Sparse(Box::new(sparse)));
                context.advance(estimate.factor_work * n as f64 / form.order() as f64)?;
            } else {
                let fill =
                    |i, row: &mut [f64]| view.row(i, &mut scratch, &mut |j, value| row[j] = value);
                factors.push(Factors::Dense(Dense::new(n, fill, context)?));
            }
        }
        let (widened, local) = (vec![0.0; form.order()], vec![0.0; form.largest_block()]);
        Ok(Some(Box::new(BlockLu {
            form,
            reciprocals,
            factors,
            widened,
            local,
            work: estimate.solve_work,
        })))
    }
}

impl Inner for BlockLu<'_> {
    fn solve(
        &mut self,
        scaled: &Scaled<'_>,
        (b, x): (&mut [f64], &mut [f64]),
        _tolerance: f64,
        context: &Context,
    ) -> Result<f64, Error> {
        // With zeros for the unknowns to come, a row yields just its part in earlier blocks.
        self.widened.fill(0.0);
        let (mut reciprocals, mut factors) = (self.reciprocals.iter(), self.factors.iter());
        for block in self.form.blocks() {
            let local = &mut self.local[..block.len()];
            for (right, &row) in local.iter_mut().zip(&self.form.rows()[block.clone()]) {
                let known = if block.start > 0 {
                    scaled.row_times(row as usize, &self.widened)
                } else {
                    0.0
                };
                *right = b[row as usize] - known;
            }
            match if block.len() > 1 { factors.next() } else { None } {
                Some(Factors::Dense(dense)) => dense.solve(local),
                Some(Factors::Sparse(sparse)) => sparse.solve(local),
                None => local[0] *= reciprocals.next().unwrap_or(&f64::NAN),
            }
            for (&value, &column) in local.iter().zip(&self.form.columns()[block]) {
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
