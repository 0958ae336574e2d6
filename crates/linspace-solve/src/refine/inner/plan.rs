//! The choice between dense and sparse factors for each diagonal block, and what they will take.

use std::ops::Range;
use std::sync::Arc;

use ff_plan::BlockForm;
use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::dense::{DenseLu, Estimate};
use verified_float::krylov::FloatOperator;
use verified_float::sparse::{Analysis, Ordering, Pattern, Symmetry, pair_weak_unknowns};
use verified_float::{FixedFloat, Holds};

use super::factors::Factors;
use super::square::Arrangement;
use crate::cost;
use crate::problem::Problem;
use crate::refine::equilibrate;
use crate::refine::scaled::Scaled;

/// How one diagonal block is factored.
pub(super) enum BlockPlan {
    Dense { order: usize },
    Sparse { analysis: Arc<Analysis>, symmetry: Symmetry, entries: usize },
}

impl BlockPlan {
    fn estimate<F: FixedFloat>(&self, threads: usize) -> Estimate {
        match self {
            Self::Dense { order } => DenseLu::<F>::estimate(*order, threads),
            Self::Sparse { analysis, entries, .. } => {
                let own = analysis.estimate::<F>(threads);
                Estimate { bytes: own.bytes.saturating_add(entries * size_of::<F>()), ..own }
            }
        }
    }

    fn bytes(&self) -> usize {
        if let Self::Sparse { analysis, .. } = self { analysis.bytes() } else { 0 }
    }

    /// Returns the work of factors in doubles that are used for a few solves.
    fn total_work(&self, threads: usize) -> f64 {
        let estimate = self.estimate::<f64>(threads);
        estimate.factor_work + 8.0 * estimate.solve_work + cost::FRESH_BYTE * estimate.bytes as f64
    }
}

/// An order of elimination for each diagonal block. It serves every precision.
pub(in crate::refine) struct FactorPlan<'a> {
    pub(in crate::refine) scaled: Arc<Scaled<'a>>,
    pub(super) arrangement: Arc<Arrangement<'a>>,
    /// One plan for each block larger than 1 × 1.
    pub(super) blocks: Vec<BlockPlan>,
    /// The heap of the plan.
    pub(in crate::refine) bytes: usize,
    threads: usize,
}

impl<'a> FactorPlan<'a> {
    /// Takes the cheaper kind of factors for each block, of those that fit if any do. It has
    /// symmetric ones only if that is the `symmetry` allowed. Returns nothing if the plan itself
    /// does not fit.
    pub(in crate::refine) fn new(
        scaled: &Arc<Scaled<'a>>,
        form: &'a BlockForm,
        symmetry: Symmetry,
        problem: &Problem<'_>,
    ) -> Result<Option<Self>, Error> {
        let threads = problem.context.threads();
        let large = || form.blocks().filter(|block| block.len() > 1);
        let mut bytes = Arrangement::ROW_BYTES * scaled.order()
            + large().count() * size_of::<BlockPlan>()
            + 256;
        if !problem.admits(bytes + 16 * scaled.order()) {
            return Ok(None);
        }
        let mut arrangement = Arrangement::new(scaled, form);
        arrangement.is_symmetric &= symmetry == Symmetry::Symmetric;
        let mut blocks = Vec::with_capacity(large().count());
        let mut left = problem.widest_room().saturating_sub(bytes + 48 * scaled.order());
        for block in large() {
            let _held = problem.context.hold(bytes);
            let need =
                |own: &BlockPlan| own.estimate::<f64>(threads).bytes.saturating_add(own.bytes());
            let dense = BlockPlan::Dense { order: block.len() };
            let to_beat =
                if need(&dense) <= left { dense.total_work(threads) } else { f64::INFINITY };
            let rank = |own: &BlockPlan| (need(own).max(left), own.total_work(threads));
            let own = match plan_sparse(scaled, &mut arrangement, block, to_beat, problem)? {
                Some(sparse) if rank(&sparse) < rank(&dense) => sparse,
                // Dense factors of a sparse block would say nothing of the memory that it needs.
                None if to_beat.is_infinite()
                    && 8 * scaled.entries < form.largest_block().pow(2) =>
                {
                    return Ok(None);
                }
                _ => dense,
            };
            left = left.saturating_sub(need(&own));
            bytes += own.bytes();
            blocks.push(own);
        }
        Ok(Some(Self {
            scaled: Arc::clone(scaled),
            arrangement: Arc::new(arrangement),
            blocks,
            bytes,
            threads,
        }))
    }

    pub(in crate::refine) fn order(&self) -> usize {
        self.scaled.order()
    }

    /// Returns what factors in `F` for vectors in `T` take beyond the plan itself.
    pub(in crate::refine) fn estimate<F: FixedFloat, T: Holds<F>>(&self) -> Estimate {
        // There are three vectors, a row of entries, and the reciprocal or the scales of each row.
        let vectors = 3 * (size_of::<T>() + size_of::<F>()) * self.order();
        let mut total = Estimate {
            factor_work: (10.0 + F::TERM_WORK) * self.scaled.terms as f64,
            solve_work: self.scaled.product_work(),
            bytes: vectors + self.blocks.len() * size_of::<Factors<F>>() + 256,
        };
        for own in self.blocks.iter().map(|block| block.estimate::<F>(self.threads)) {
            total.factor_work += own.factor_work;
            total.solve_work += own.solve_work;
            total.bytes = total.bytes.saturating_add(own.bytes);
        }
        if T::BITS > F::BITS {
            // A product with a double takes one pass over the words of the other factor.
            total.solve_work *= size_of::<T>() as f64 / 6.0;
        }
        total
    }
}

/// Orders one `block`, unless its analysis would not fit or its factors would pass the work
/// `to_beat`.
fn plan_sparse(
    scaled: &Scaled<'_>,
    arrangement: &mut Arrangement<'_>,
    block: Range<usize>,
    to_beat: f64,
    problem: &Problem<'_>,
) -> Result<Option<BlockPlan>, Error> {
    let context: &Context = problem.context;
    let entries = arrangement.entries(scaled, block.clone());
    let ordering_work = cost::ORDERING_TERM * entries as f64;
    let scratch = 8 * entries + 4 * block.len() + Ordering::scratch_bytes(block.len(), entries);
    let scratch = scratch.max(equilibrate::ROW_BYTES * scaled.order());
    if entries >= Pattern::MAX_ENTRIES
        || to_beat < 3.0 * ordering_work
        || !problem.makes_room(scratch)
    {
        return Ok(None);
    }
    context.expect("ordering", 3.0 * ordering_work);
    let keeps_diagonal = arrangement.arrange(scaled, block.clone(), context)?;
    let symmetry = if keeps_diagonal && arrangement.is_symmetric {
        Symmetry::Symmetric
    } else {
        Symmetry::General
    };
    let (pattern, sizes) = arrangement.pattern(scaled, block);
    let partners = if keeps_diagonal { pair_weak_unknowns(&pattern, &sizes) } else { Vec::new() };
    drop(sizes);
    context.advance(ordering_work)?;
    // The analysis takes time in proportion to the fill, so a hopeless order is not analysed.
    let is_hopeful = |ordering: &Ordering| {
        ordering.fill <= 4.0 * problem.widest_room() as f64
            && cost::DENSE_TERM * ordering.terms < to_beat
    };
    let analysis = Ordering::new(&pattern, &partners)
        .filter(is_hopeful)
        .and_then(|ordering| {
            Analysis::new(&pattern, ordering, symmetry, problem.widest_room() - scratch)
        })
        .filter(|analysis| problem.makes_room(scratch + analysis.bytes()));
    Ok(analysis.map(|analysis| BlockPlan::Sparse {
        analysis: Arc::new(analysis),
        symmetry,
        entries,
    }))
}
