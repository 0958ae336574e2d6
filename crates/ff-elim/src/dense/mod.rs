//! Dense elimination modulo one prime: a PLUQ decomposition by blocks of rows, which reveals both
//! rank profiles (Dumas, Pernet and Sultan, "Fast Computation of the Rank Profile Matrix and the
//! Generalized Bruhat Decomposition").
//!
//! A block is cleared by the blocks before it, and then brought to reduced echelon form by
//! recursion on its halves. So the diagonal blocks of U are identities, and all the work is in one
//! kernel, a matrix product. P and Q are lists of pivots, L is not kept, and neither are rows that
//! vanish: rank r and width n take r·n words and O(r·n) operations for each row.

mod bits;
mod floats;
mod longs;
mod packing;
mod product;
mod square;

use std::ops::Range;

use ff_lanes::Isa;
use matvec_core::Error;
use matvec_core::engine::Context;

pub(crate) use self::bits::Bits;
pub(crate) use self::floats::Floats;
pub(crate) use self::longs::Longs;
use self::packing::PivotRows;
pub(crate) use self::packing::{CacheLine, Packing, with_packing};
pub use self::square::{DenseSquare, FLOAT_PRIME_BITS};

/// A pivot: its row among all that were added, its column, and its value.
#[derive(Clone, Copy)]
pub(crate) struct Pivot {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) value: u64,
}

/// An echelon form of the rows that have been added. Each pivot is the first entry of its row.
pub(crate) struct DenseEchelon<P: Packing> {
    packing: P,
    width: usize,
    pub(crate) stride: usize,
    pub(crate) rows_added: usize,
    /// The pivots in the order of their rows, and their columns alone.
    pub(crate) pivots: Vec<Pivot>,
    columns: Vec<u32>,
    /// The pivot rows of each block that has any.
    panels: Vec<Vec<P::Word>>,
}

impl<P: Packing> DenseEchelon<P> {
    pub(crate) fn new(packing: P, width: usize) -> Self {
        let (pivots, columns, panels) = Default::default();
        Self {
            packing,
            width,
            stride: packing.stride(width),
            rows_added: 0,
            pivots,
            columns,
            panels,
        }
    }

    /// Returns a bound on the heap with this `rank`, while a `block` of so many rows is added.
    pub(crate) fn bytes(&self, rank: usize, block: usize, threads: usize) -> usize {
        let row = self.stride * size_of::<P::Word>() + 4 * size_of::<Pivot>();
        let panel =
            self.panels.iter().map(|panel| panel.len() / self.stride).fold(block, usize::max);
        let targets = if rank > 0 { panel } else { block };
        (rank + block).saturating_mul(row)
            + self.packing.scratch_bytes(targets, panel, self.width, threads)
    }

    /// Returns the work of adding so many `rows` at this `rank`.
    pub(crate) fn work(&self, rank: usize, rows: usize) -> f64 {
        /// Each entry is loaded, and reduced at each level of the recursion.
        const ENTRY_WORK: f64 = 4.0;
        let terms = rank as f64 * (self.width as f64 - rank as f64 / 2.0);
        rows as f64 * (self.packing.term_work() * terms + ENTRY_WORK * self.stride as f64)
    }

    /// Adds a `block` of at most [`Packing::BLOCK_ROWS`] rows.
    pub(crate) fn add(&mut self, mut block: Vec<P::Word>, context: &Context) -> Result<(), Error> {
        for rows in pivot_rows(&self.panels, &self.columns, self.stride) {
            self.packing.clear(&mut block, rows, context)?;
            context.advance(0.0)?;
        }
        let rank = self.reduce(&mut block, context)?;
        block.truncate(rank * self.stride);
        block.shrink_to_fit();
        self.panels.extend((rank > 0).then_some(block));
        Ok(())
    }

    /// Brings `rows` to reduced echelon form with the pivot rows first, and returns their number.
    fn reduce(&mut self, rows: &mut [P::Word], context: &Context) -> Result<usize, Error> {
        let Self { packing, stride, .. } = *self;
        if rows.len() == stride {
            return Ok(usize::from(self.take_pivot(rows)));
        }
        let (known, half) = (self.columns.len(), (rows.len() / stride).next_power_of_two() / 2);
        let (top, bottom) = rows.split_at_mut(half * stride);
        let upper = self.reduce(top, context)?;
        let top = &mut top[..upper * stride];
        packing.clear(
            bottom,
            PivotRows { words: top, stride, pivots: &self.columns[known..] },
            context,
        )?;
        let lower = self.reduce(bottom, context)?;
        let pivots = &self.columns[known + upper..];
        packing.clear(top, PivotRows { words: bottom, stride, pivots }, context)?;
        if upper < half {
            rows.copy_within(half * stride..(half + lower) * stride, upper * stride);
        }
        Ok(upper + lower)
    }

    /// Takes the first entry out of a `row` that is not zero, and divides the rest by it.
    fn take_pivot(&mut self, row: &mut [P::Word]) -> bool {
        let packing = self.packing;
        self.rows_added += 1;
        let Some(column) = packing.leading(row) else { return false };
        let value = packing.get(row, column);
        let reciprocal = packing.prime().inverse(value).unwrap_or(0);
        packing.set(row, column, 0);
        Isa::best().run(
            #[inline(always)]
            || packing.scale(row, column, reciprocal),
        );
        self.pivots.push(Pivot { row: self.rows_added - 1, column, value });
        self.columns.push(column as u32);
        true
    }

    /// Clears each row by the later ones, which gives the reduced echelon form.
    pub(crate) fn substitute_back(&mut self, context: &Context) -> Result<(), Error> {
        let mut end = self.columns.len();
        for k in (0..self.panels.len()).rev() {
            let (earlier, later) = self.panels.split_at_mut(k + 1);
            for rows in pivot_rows(later, &self.columns[end..], self.stride) {
                self.packing.clear(&mut earlier[k], rows, context)?;
                context.advance(0.0)?;
            }
            end -= earlier[k].len() / self.stride;
        }
        Ok(())
    }
}

/// Returns the rows of each panel with their pivots, which follow one another in `columns`.
fn pivot_rows<'a, W>(
    panels: &'a [Vec<W>],
    mut columns: &'a [u32],
    stride: usize,
) -> impl Iterator<Item = PivotRows<'a, W>> {
    panels.iter().map(move |words| {
        let pivots = columns.split_off(..words.len() / stride).unwrap_or_default();
        PivotRows { words, stride, pivots }
    })
}

/// A reduced echelon form in any packing.
pub(crate) trait Reduced: Send + Sync {
    /// Returns the entry at each pivot of the vector on which all rows vanish, and which has these
    /// other entries.
    fn complete(&self, free: &[(usize, u64)]) -> Vec<(usize, u64)>;

    /// Returns the entries of the row of pivot k in these `columns`, which have no pivots.
    fn row(&self, k: usize, columns: Range<usize>) -> Vec<u64>;
}

impl<P: Packing> Reduced for DenseEchelon<P> {
    fn complete(&self, free: &[(usize, u64)]) -> Vec<(usize, u64)> {
        let (packing, prime) = (self.packing, self.packing.prime());
        let value = |row: &[P::Word]| match *free {
            [(j, minus_one)] if minus_one == prime.get() - 1 => packing.get(row, j),
            _ => {
                let term =
                    |sum, &(j, x): &(usize, u64)| prime.accumulate(sum, packing.get(row, j), x);
                prime.sub(0, prime.reduce_wide(free.iter().fold(0, term)))
            }
        };
        let mut entries = Vec::with_capacity(self.columns.len());
        for rows in pivot_rows(&self.panels, &self.columns, self.stride) {
            let pivots = rows.pivots.iter().map(|&column| column as usize);
            entries.extend(pivots.zip(rows.words.chunks(self.stride).map(value)));
        }
        entries
    }

    fn row(&self, k: usize, columns: Range<usize>) -> Vec<u64> {
        let row = self.panels.iter().flat_map(|panel| panel.chunks(self.stride)).nth(k);
        row.map_or(Vec::new(), |row| columns.map(|j| self.packing.get(row, j)).collect())
    }
}
