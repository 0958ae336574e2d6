//! The dense kernel: eliminates a few pivots from a panel of rows.
//!
//! The multipliers and a strip of U are packed so that they stay in the nearest caches. A tile of
//! 4 × 2 sums stays in registers, and is reduced once for every seven products.

use std::ops::Range;

use ff_lanes::{Batch, Field, Lanes, Simd, Sum, with_field};

use super::dense::Upper;

/// The rows of a tile. A panel has a multiple of them.
pub(super) const ROWS: usize = 4;
/// The columns of a tile. A panel's rows have room for a whole tile at their end.
pub(super) const COLUMNS: usize = 2;
/// The most pivots in one call.
pub(super) const DEPTH: usize = 4 * RUN;
const RUN: usize = Sum::<()>::RESIDUE_TERMS;
/// The most tiles across a strip. Its rows are then long enough for the processor to fetch ahead.
const STRIP: usize = 16;

/// Room for the packed operands.
pub(super) struct Packs {
    multipliers: Vec<[[Lanes; ROWS]; DEPTH]>,
    strip: Vec<[[Lanes; COLUMNS]; DEPTH]>,
}

impl Packs {
    /// A strip of a tail of order `t` takes at most about a quarter of the room of its panel.
    fn tiles(t: usize) -> usize {
        t.div_ceil(4 * COLUMNS).min(STRIP)
    }

    pub(super) fn bytes(height: usize, t: usize) -> usize {
        (height + Self::tiles(t) * COLUMNS) * DEPTH * Lanes::BYTES
    }

    pub(super) fn new(height: usize, t: usize) -> Self {
        Self {
            multipliers: vec![[[Lanes::ZERO; ROWS]; DEPTH]; height / ROWS],
            strip: vec![[[Lanes::ZERO; COLUMNS]; DEPTH]; Self::tiles(t)],
        }
    }

    /// Eliminates `pivots` from the rows of `panel`, and leaves the multipliers in their columns.
    pub(super) fn eliminate(
        &mut self,
        batch: &Batch,
        (upper, pivots): (&Upper, Range<usize>),
        (panel, stride): (&mut [Lanes], usize),
    ) {
        let (first, depth, widest) = (pivots.start, pivots.len(), self.strip.len() * COLUMNS);
        let mut rows: [&[Lanes]; DEPTH] = [&[]; DEPTH];
        rows.iter_mut().zip(pivots.clone()).for_each(|(row, k)| *row = upper.row(k));
        with_field!(batch, |field| {
            for d in 0..depth {
                let column = &mut self.strip.as_flattened_mut().as_flattened_mut()[..d];
                for (m, value) in column.iter_mut().enumerate() {
                    *value = rows[m][d - m - 1];
                }
                for (group, left) in panel.chunks_mut(ROWS * stride).zip(&mut self.multipliers) {
                    let corner = &mut group[first + d..];
                    tile::<_, 1>(field, &left[..d], column.as_chunks().0, corner, stride);
                    for r in 0..ROWS {
                        left[d][r] = corner[r * stride];
                    }
                }
            }
            for start in (pivots.end..upper.order()).step_by(widest) {
                let width = (upper.order() - start).min(widest);
                for (m, row) in rows[..depth].iter().enumerate() {
                    for (j, &value) in row[start - (first + m + 1)..][..width].iter().enumerate() {
                        self.strip[j / COLUMNS][m][j % COLUMNS] = value;
                    }
                }
                // With an odd width, stale residues are added to the spare column of the panel.
                for (group, left) in panel.chunks_mut(ROWS * stride).zip(&self.multipliers) {
                    for (t, right) in self.strip[..width.div_ceil(COLUMNS)].iter().enumerate() {
                        let corner = &mut group[start + t * COLUMNS..];
                        tile(field, &left[..depth], &right[..depth], corner, stride);
                    }
                }
            }
        });
    }
}

/// Adds Σₘ leftₘ·rightₘᵀ to the tile at the start of `corner`.
#[inline(always)]
fn tile<S: Simd, const WIDTH: usize>(
    field: Field<S>,
    left: &[[Lanes; ROWS]],
    right: &[[Lanes; WIDTH]],
    corner: &mut [Lanes],
    stride: usize,
) {
    for (left, right) in left.chunks(RUN).zip(right.chunks(RUN)) {
        let mut sums = [[field.sum(); WIDTH]; ROWS];
        for (left, right) in left.iter().zip(right) {
            for r in 0..ROWS {
                for c in 0..WIDTH {
                    sums[r][c].add(left[r], right[c]);
                }
            }
        }
        for r in 0..ROWS {
            let row = &mut corner[r * stride..][..WIDTH];
            for c in 0..WIDTH {
                row[c] = sums[r][c].plus(row[c]);
            }
        }
    }
}
