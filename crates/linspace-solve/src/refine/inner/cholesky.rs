//! Sparse Cholesky factors of a matrix that row weights make symmetric and definite, by `faer`.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SparseColMat;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, amd};
use faer::{Conj, MatMut, Par, Side};
use matvec_core::Error;
use matvec_core::engine::Context;

use super::sparse::{Order, by_columns};
use super::{Estimate, FactorPlan, Inner};
use crate::cost;
use crate::problem::Problem;
use crate::refine::scaled::Scaled;

pub(in crate::refine) struct CholeskyPlan {
    order: Order,
    estimate: Estimate,
}

struct Cholesky {
    symbolic: SymbolicCholesky<u32>,
    values: Vec<f64>,
    work: f64,
}

/// The weight of each row, with the sign that makes the diagonal positive.
fn weights<'a>(scaled: &'a Scaled<'_>) -> impl Iterator<Item = f64> + 'a {
    scaled.symmetriser.iter().flatten().map(|weight| weight.copysign(scaled.diagonal[0]))
}

fn upper_triangle(scaled: &Scaled<'_>) -> SparseColMat<u32, f64> {
    let (mut scratch, mut weights) = (Vec::new(), weights(scaled));
    by_columns(scaled.order(), scaled.entries, |i, take| {
        let weight = weights.next().unwrap_or(0.0);
        let terms = scaled.row(i, &mut scratch).filter(|&(j, value)| j <= i && value != 0.0);
        terms.for_each(|(j, value)| take(j, weight * value));
    })
}

impl CholeskyPlan {
    /// The plan, if the matrix looks definite and its factors fit in `room`.
    pub(in crate::refine) fn new(
        problem: &Problem<'_>,
        scaled: &Scaled<'_>,
        room: usize,
    ) -> Result<Option<Self>, Error> {
        let (n, entries) = (scaled.order(), scaled.entries);
        let ordering = amd::order_scratch::<u32>(n, entries);
        // The triangle, its permuted copy, and a dozen vectors.
        let scratch = 24 * entries + 128 * n + 1024 + ordering.size_bytes();
        if scaled.symmetriser.is_none() || entries >= 1 << 28 || scratch > room {
            return Ok(None);
        }
        problem.context.note(scratch);
        problem.context.advance(cost::ORDERING_TERM * entries as f64)?;
        let (mut order, mut memory) = (Order::new(n), MemBuffer::new(ordering));
        let (a, stack) = (upper_triangle(scaled), MemStack::new(&mut memory));
        let Ok(counts) =
            amd::order(&mut order.0, &mut order.1, a.symbolic(), Default::default(), stack)
        else {
            return Ok(None);
        };
        // There is a division for each entry below the diagonal, and the count is an upper bound.
        let fill = counts.n_div + n as f64;
        let estimate = Estimate {
            factor_work: cost::SPARSE_TERM * counts.n_mult_subs_ldl + 30.0 * fill,
            solve_work: 3.0 * fill + 20.0 * n as f64,
            bytes: scratch.saturating_add((12.0 * fill) as usize),
        };
        Ok((estimate.bytes <= room && fill < f64::from(1 << 30))
            .then_some(Self { order, estimate }))
    }
}

impl<'a> FactorPlan<'a> for CholeskyPlan {
    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn factor(
        self: Box<Self>,
        scaled: &Scaled<'_>,
        context: &Context,
    ) -> Result<Option<Box<dyn Inner + 'a>>, Error> {
        let a = upper_triangle(scaled);
        // Supernodes would call the matrix product, whose buffers know no budget.
        let supernodal_flop_ratio_threshold = SupernodalThreshold::FORCE_SIMPLICIAL;
        let parameters =
            CholeskySymbolicParams { supernodal_flop_ratio_threshold, ..Default::default() };
        let order = SymmetricOrdering::Custom(self.order.view());
        let Ok(symbolic) =
            factorize_symbolic_cholesky(a.symbolic(), Side::Upper, order, parameters)
        else {
            return Ok(None);
        };
        context.advance(0.0)?;
        let mut values = vec![0.0; symbolic.len_val()];
        let mut memory = MemBuffer::new(
            symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()),
        );
        let stack = MemStack::new(&mut memory);
        let is_definite = symbolic
            .factorize_numeric_llt(
                &mut values,
                a.as_ref(),
                Side::Upper,
                Default::default(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_ok();
        context.advance(self.estimate.factor_work)?;
        let cholesky = Cholesky { symbolic, values, work: self.estimate.solve_work };
        Ok(is_definite.then(|| Box::new(cholesky) as Box<dyn Inner>))
    }
}

impl Inner for Cholesky {
    fn solve(
        &mut self,
        scaled: &Scaled<'_>,
        (b, x): (&mut [f64], &mut [f64]),
        _tolerance: f64,
        context: &Context,
    ) -> Result<f64, Error> {
        x.iter_mut()
            .zip(b.iter().zip(weights(scaled)))
            .for_each(|(x, (b, weight))| *x = b * weight);
        let mut memory = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let x = MatMut::from_column_major_slice_mut(x, b.len(), 1);
        let factors = LltRef::new(&self.symbolic, &self.values);
        factors.solve_in_place_with_conj(Conj::No, x, Par::Seq, MemStack::new(&mut memory));
        context.advance(self.work).map(|()| self.work)
    }

    fn likely_work(&self) -> f64 {
        self.work
    }
}
