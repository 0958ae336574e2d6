//! What all batches of an elimination share: the pivots, the patterns of the factors, a schedule.
//!
//! Each diagonal block gets *sparse pivots*, which are fixed here and proven nonzero over the
//! rationals, and then a dense *tail*, where each batch finds its own pivots. Whatever makes a
//! block singular is thus left to its tail.

mod buckets;
mod local;
mod markowitz;
mod minimum_degree;
mod symbolic;

use std::ops::Range;

use ff_lanes::LimbMatrix;

use crate::limits::{Ledger, Stop};
use crate::numeric::WAVE;
use crate::pattern::{sort_is_odd, stored_terms};
use crate::{BlockForm, Goal, cost};
use local::Local;

/// A tail takes an inversion for each pivot, while small sparse blocks share theirs.
const SMALLEST_TAIL: usize = 24;
/// A block of this density is all tail.
const DENSE_BLOCK: f64 = 0.6;

/// The analysis of some consecutive blocks.
pub(crate) struct Plan {
    /// The position in the block form of the first step.
    pub(crate) first: usize,
    pub(crate) parts: Vec<Part>,
    pub(crate) steps: Vec<Step>,
    /// The *slot* of the column at each position from `first` on: its step, counted in its block.
    pub(crate) slots: Vec<u32>,
    /// The slots of each step's row of L outside the tail, ascending.
    pub(crate) lower: Vec<u32>,
    /// The slots of each sparse pivot's row of U, ascending, without the diagonal.
    pub(crate) upper: Vec<u32>,
    /// The steps of the sparse pivots, in *waves*. A row needs only rows of earlier waves.
    pub(crate) schedule: Vec<u32>,
    pub(crate) wave_ends: Vec<u32>,
    /// Whether the pivot order within the blocks changes the sign of the determinant.
    pub(crate) odd: bool,
    pub(crate) solve_work: f64,
}

/// The steps of one block.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(crate) start: u32,
    pub(crate) sparse: u32,
    pub(crate) tail: u32,
}

impl Part {
    pub(crate) fn steps(&self) -> Range<usize> {
        self.start as usize..(self.start + self.sparse + self.tail) as usize
    }
}

/// One row of the factors.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) row: u32,
    pub(crate) column: u32,
    /// The first step of its block.
    pub(crate) home: u32,
    pub(crate) lower: Span,
    pub(crate) upper: Span,
    /// For how many steps from this one each row of U is the next pivot and then the next row.
    pub(crate) run: u8,
    /// Whether the row has entries in earlier blocks.
    pub(crate) coupled: bool,
}

/// Where a row lies in the slots or the values of a factor.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    #[inline(always)]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline(always)]
    pub(crate) fn of<T>(self, all: &[T]) -> &[T] {
        &all[self.range()]
    }
}

/// The rows and columns of one block in the order of elimination.
struct Order {
    rows: Vec<u32>,
    columns: Vec<u32>,
}

impl Order {
    fn clear(&mut self) {
        self.rows.clear();
        self.columns.clear();
    }
}

impl Plan {
    pub(crate) fn new(
        matrix: &LimbMatrix,
        form: &BlockForm,
        blocks: Range<usize>,
        goal: &Goal,
        ledger: &mut Ledger<'_>,
    ) -> Result<Self, Stop> {
        let blocks = blocks.map(|index| form.block(index));
        let (n, largest) = blocks.clone().fold((0, 0), |(n, m), b| (n + b.len(), b.len().max(m)));
        let mut plan = Self {
            first: blocks.clone().next().map_or(0, |block| block.start),
            parts: ledger.empty(blocks.len())?,
            steps: ledger.empty(n)?,
            slots: ledger.filled(0, n)?,
            lower: Vec::new(),
            upper: Vec::new(),
            schedule: Vec::new(),
            wave_ends: Vec::new(),
            odd: false,
            solve_work: 0.0,
        };
        ledger.committed.0 = ledger.held;
        let mut order = Order { rows: ledger.empty(largest)?, columns: ledger.empty(largest)? };
        for positions in blocks {
            let start = plan.steps.len();
            let block = Local { matrix, form, positions };
            let sparse = match block.order() {
                1 => plan.append_single(&block),
                _ => plan.append_block(&block, goal, &mut order, ledger)?,
            };
            let tail = (block.order() - sparse) as u32;
            let part = Part { start: start as u32, sparse: sparse as u32, tail };
            plan.parts.push(part);
            let steps = &plan.steps[start..];
            let work: f64 = steps.iter().map(|step| plan.row_work(step)).sum();
            ledger.committed.1 += work + cost::dense(tail as usize);
            let kept =
                |step: &Step| goal.kept_bytes(step.lower.range().len(), step.upper.range().len());
            ledger.committed.0 += steps.iter().map(kept).sum::<usize>();
            ledger.spend(cost::SYMBOLIC_ENTRY)?;
        }
        ledger.free(order.rows);
        ledger.free(order.columns);
        plan.find_waves(ledger)?;
        let terms = |step: &Step| stored_terms(matrix, step.row) as f64;
        ledger.committed.1 += cost::MAPPED_TERM * plan.steps.iter().map(terms).sum::<f64>();
        let coupling: f64 = plan.steps.iter().filter(|step| step.coupled).map(terms).sum();
        plan.solve_work = cost::streaming(plan.entries()) + cost::SOLVE_ROW * n as f64 + coupling;
        Ok(plan)
    }

    fn append_single(&mut self, block: &Local<'_>) -> usize {
        let (row, position) = (block.row(0), block.positions.start);
        self.steps.push(Step {
            row,
            column: block.form.columns()[position],
            home: self.steps.len() as u32,
            lower: Span::default(),
            upper: Span::default(),
            run: 1,
            coupled: block.form.is_coupled(block.matrix, row, position),
        });
        1
    }

    /// Orders a block and appends its steps. Returns the number of sparse pivots.
    fn append_block(
        &mut self,
        block: &Local<'_>,
        goal: &Goal,
        order: &mut Order,
        ledger: &mut Ledger<'_>,
    ) -> Result<usize, Stop> {
        let n = block.order();
        let entries: usize = (0..n as u32).map(|i| block.pattern(i).count()).sum();
        ledger.spend(cost::COUNTED_ENTRY * entries as f64)?;
        if n >= SMALLEST_TAIL && entries as f64 >= DENSE_BLOCK * (n as f64).powi(2) {
            order.clear();
            order.rows.extend(0..n as u32);
            order.columns.extend(0..n as u32);
            return symbolic::append_steps(block, (order, Some(0)), goal, self, ledger);
        }
        ledger.foresee(goal.least_bytes(entries), cost::FACTOR_ENTRY * entries as f64)?;
        if n >= SMALLEST_TAIL
            && minimum_degree::minimum_degree(block, entries, goal, order, ledger)?
        {
            let lengths = (self.steps.len(), self.lower.len(), self.upper.len());
            let sparse = symbolic::append_steps(block, (order, None), goal, self, ledger)?;
            if symbolic::pivots_hold(block, (order, sparse), self, ledger)? {
                return Ok(sparse);
            }
            self.steps.truncate(lengths.0);
            self.lower.truncate(lengths.1);
            self.upper.truncate(lengths.2);
        }
        let sparse = markowitz::markowitz(block, entries, goal, order, ledger)?;
        symbolic::append_steps(block, (order, Some(sparse)), goal, self, ledger)?;
        self.odd ^= sort_is_odd(&mut order.rows) ^ sort_is_odd(&mut order.columns);
        Ok(sparse)
    }

    /// Sorts the sparse pivots by the length of the longest chain of rows that each waits for.
    fn find_waves(&mut self, ledger: &mut Ledger<'_>) -> Result<(), Stop> {
        let mut levels = ledger.filled(0u32, self.steps.len())?;
        self.schedule = ledger.empty(self.parts.iter().map(|part| part.sparse as usize).sum())?;
        for part in &self.parts {
            for step in part.start..part.start + part.sparse {
                let needed = self.steps[step as usize].lower.of(&self.lower).iter();
                let level = needed.map(|&k| levels[(part.start + k) as usize] + 1).max();
                levels[step as usize] = level.unwrap_or(0);
                self.schedule.push(step);
            }
        }
        self.schedule.sort_unstable_by_key(|&step| (levels[step as usize], step));
        let same_level = |a: &u32, b: &u32| levels[*a as usize] == levels[*b as usize];
        let mut end = 0;
        for wave in self.schedule.chunk_by(same_level).flat_map(|level| level.chunks(WAVE)) {
            end += wave.len() as u32;
            ledger.reserve(&mut self.wave_ends, 1)?;
            self.wave_ends.push(end);
        }
        ledger.free(levels);
        ledger.committed.1 += cost::INVERSION * self.wave_ends.len() as f64;
        Ok(())
    }

    /// The work of eliminating the sparse pivots from one row.
    fn row_work(&self, step: &Step) -> f64 {
        let term_work = |&k: &u32| {
            let pivot = &self.steps[(step.home + k) as usize];
            let each = if pivot.run > 1 { cost::RUN_TERM } else { cost::SPARSE_TERM };
            each * pivot.upper.range().len() as f64
        };
        let entries = step.lower.range().len() + step.upper.range().len();
        let terms: f64 = step.lower.of(&self.lower).iter().map(term_work).sum();
        terms + cost::FACTOR_ENTRY * entries as f64 + cost::FACTOR_ROW
    }

    /// The entries of L and U together.
    pub(crate) fn entries(&self) -> usize {
        let tails: usize = self.tails().map(|t| t * t).sum();
        self.lower.len() + self.upper.len() + self.schedule.len() + tails
    }

    pub(crate) fn largest_block(&self) -> usize {
        self.parts.iter().map(|part| part.steps().len()).max().unwrap_or(0)
    }

    /// The order of each tail.
    pub(crate) fn tails(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().map(|part| part.tail as usize).filter(|&tail| tail > 0)
    }
}
