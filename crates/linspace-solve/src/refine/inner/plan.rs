//! The choice between dense and sparse factors for each diagonal block, and what they will take.

use std::ops::Range;
use std::sync::Arc;

use ff_plan::BlockForm;
use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::dense::{DenseLu, Estimate};
use verified_float::krylov::FloatOperator;
use verified_float::sparse::{Analysis, Ordering, Pattern, Symmetry, pair_weak_unknowns};

use super::Inner;
use super::factors::{BlockFactors, Factors};
use super::square::Arrangement;
use crate::cost;
use crate::refine::equilibrate;
use crate::refine::scaled::Scaled;

/// How one diagonal block is factored.
pub(super) enum BlockPlan {
    Dense,
    Sparse(Arc<Analysis>, Symmetry),
}

/// An order of elimination for each diagonal block, with its estimate.
pub(in crate::refine) struct FactorPlan<'a> {
    pub(super) arrangement: Arrangement<'a>,
    /// One plan for each block larger than 1 × 1.
    pub(super) blocks: Vec<BlockPlan>,
    /// What the factors take beyond the plan itself.
    pub(in crate::refine) estimate: Estimate,
    /// The heap of the plan.
    pub(in crate::refine) bytes: usize,
}

/// Returns the work of factors that are used for a few solves.
fn total_work(estimate: &Estimate) -> f64 {
    estimate.factor_work + 8.0 * estimate.solve_work
}

impl<'a> FactorPlan<'a> {
    /// Takes the cheaper kind of factors for each block, if they fit in `room` beside the others.
    pub(in crate::refine) fn new(
        scaled: &Scaled<'_>,
        form: &'a BlockForm,
        room: usize,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let n = scaled.order();
        let large = || form.blocks().filter(|block| block.len() > 1);
        let bytes = Arrangement::ROW_BYTES * n + large().count() * size_of::<BlockPlan>() + 256;
        // A solve keeps two vectors, the entries of 1 × 1 blocks, and the scales of symmetric ones.
        let vectors = 48 * n + large().count() * size_of::<Factors>() + 256;
        if bytes + vectors > room {
            return Ok(None);
        }
        context.note(bytes + vectors);
        let mut plan = Self {
            arrangement: Arrangement::new(scaled, form),
            blocks: Vec::with_capacity(large().count()),
            estimate: Estimate {
                factor_work: 0.0,
                solve_work: scaled.product_work(),
                bytes: vectors,
            },
            bytes,
        };
        for block in large() {
            let left = room - plan.bytes - plan.estimate.bytes;
            let dense = Some(DenseLu::<f64>::estimate(block.len(), context.threads()));
            let dense = dense.filter(|dense| dense.bytes <= left);
            let to_beat = dense.as_ref().map_or(f64::INFINITY, total_work);
            let sparse = plan.plan_sparse(scaled, block, left, to_beat, context)?;
            let Some((own, estimate)) = sparse.or(dense.map(|dense| (BlockPlan::Dense, dense)))
            else {
                return Ok(None);
            };
            if let BlockPlan::Sparse(analysis, _) = &own {
                plan.bytes += analysis.bytes();
            }
            plan.blocks.push(own);
            plan.estimate.factor_work += estimate.factor_work;
            plan.estimate.solve_work += estimate.solve_work;
            plan.estimate.bytes += estimate.bytes;
        }
        Ok(Some(plan))
    }

    /// Orders one `block`, unless sparse factors would pass the `room` or the work `to_beat`.
    fn plan_sparse(
        &mut self,
        scaled: &Scaled<'_>,
        block: Range<usize>,
        room: usize,
        to_beat: f64,
        context: &Context,
    ) -> Result<Option<(BlockPlan, Estimate)>, Error> {
        let n = block.len();
        let entries = self.arrangement.entries(scaled, block.clone());
        let ordering_work = cost::ORDERING_TERM * entries as f64;
        let scratch = 8 * entries + 4 * n + Ordering::scratch_bytes(n, entries);
        let scratch = scratch.max(equilibrate::ROW_BYTES * scaled.order());
        if entries >= Pattern::MAX_ENTRIES || scratch > room || to_beat < 3.0 * ordering_work {
            return Ok(None);
        }
        let taken = self.bytes + self.estimate.bytes;
        context.note(taken + scratch);
        let keeps_diagonal = self.arrangement.arrange(scaled, block.clone(), context)?;
        let is_symmetric = keeps_diagonal && self.arrangement.is_symmetric;
        let symmetry = if is_symmetric { Symmetry::Symmetric } else { Symmetry::General };
        let (pattern, sizes) = self.arrangement.pattern(scaled, block);
        let partners =
            if keeps_diagonal { pair_weak_unknowns(&pattern, &sizes) } else { Vec::new() };
        drop(sizes);
        context.advance(ordering_work)?;
        // The analysis takes time in proportion to the fill, so a hopeless order is not analysed.
        let is_hopeful = |ordering: &Ordering| {
            4.0 * ordering.fill <= room as f64 && cost::DENSE_TERM * ordering.terms < to_beat
        };
        let analysis = Ordering::new(&pattern, &partners)
            .filter(is_hopeful)
            .and_then(|ordering| Analysis::new(&pattern, ordering, symmetry, room - scratch));
        let Some(analysis) = analysis else { return Ok(None) };
        context.note(taken + scratch + analysis.bytes());
        let mut estimate = analysis.estimate::<f64>(context.threads());
        estimate.bytes = estimate.bytes.saturating_add(8 * entries);
        let wins = estimate.bytes <= room - analysis.bytes() && total_work(&estimate) < to_beat;
        Ok(wins.then(|| (BlockPlan::Sparse(Arc::new(analysis), symmetry), estimate)))
    }

    /// Computes the factors.
    pub(in crate::refine) fn factor(
        self,
        scaled: &Scaled<'_>,
        context: &Context,
    ) -> Result<Box<dyn Inner + 'a>, Error> {
        Ok(Box::new(BlockFactors::new(self, scaled, context)?))
    }
}
