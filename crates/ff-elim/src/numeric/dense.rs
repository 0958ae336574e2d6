//! LU of a dense tail of order t with column pivoting, in t³/3 products.
//!
//! Rows arrive a panel at a time and are finished before the next panel comes. So U is read once
//! for each panel, and a determinant stores U alone.

use std::array::from_fn;

use ff_lanes::{Batch, Field, Lanes, Simd, Sum, with_field};
use matvec_core::Error;

use super::Pivots;
use super::tile::{COLUMNS, DEPTH, Packs, ROWS};
use crate::cost;
use crate::ticker::Ticker;

/// The rows of a panel. One call of the kernel brings its last rows up to date with the others.
const HEIGHT: usize = DEPTH + ROWS;
/// The rows that a solve reads side by side.
const GROUP: usize = 4;

/// The entries of a strict triangle of order `t`.
fn triangle(t: usize) -> usize {
    t * t.saturating_sub(1) / 2
}

/// The rows of U found so far, each from just after its diagonal.
pub(super) struct Upper {
    order: usize,
    values: Vec<Lanes>,
}

impl Upper {
    #[inline(always)]
    pub(super) fn order(&self) -> usize {
        self.order
    }

    #[inline(always)]
    fn start(&self, k: usize) -> usize {
        k * self.order - triangle(k + 1)
    }

    #[inline(always)]
    pub(super) fn row(&self, k: usize) -> &[Lanes] {
        &self.values[self.start(k)..self.start(k + 1)]
    }

    /// Swaps column `a` with a later column `b`, in the `a` rows found so far.
    fn swap_columns(&mut self, a: usize, b: usize) {
        for k in 0..a {
            let start = self.start(k);
            self.values.swap(start + a - k - 1, start + b - k - 1);
        }
    }
}

/// The factors of a tail.
pub(super) struct Tail {
    upper: Upper,
    /// Each row of L, with −1/pivot in place of its pivot. Empty for a determinant.
    lower: Vec<Lanes>,
    /// The column of the tail at each pivot.
    columns: Vec<u32>,
}

impl Tail {
    /// The heap of the factors.
    pub(super) fn bytes(t: usize, keep_lower: bool) -> usize {
        let entries = if keep_lower { t * t } else { triangle(t) };
        entries.saturating_mul(Lanes::BYTES).saturating_add(4 * t)
    }

    /// The further heap of [`factor`](Self::factor).
    pub(super) fn scratch_bytes(t: usize) -> usize {
        let (height, stride) = Self::panel_shape(t);
        height * stride * Lanes::BYTES + Packs::bytes(height, t)
    }

    /// An odd stride spreads a column over the sets of the cache.
    fn panel_shape(t: usize) -> (usize, usize) {
        (t.next_multiple_of(ROWS).min(HEIGHT), t.next_multiple_of(COLUMNS) + COLUMNS + 1)
    }

    /// Factors the matrix whose row i, with its columns in a given order, `fetch` writes. It ends
    /// early once `pivots` is settled.
    pub(super) fn factor(
        batch: &Batch,
        (t, keep_lower): (usize, bool),
        mut fetch: impl FnMut(usize, &[u32], &mut [Lanes]) -> f64,
        pivots: &mut Pivots,
        ticker: &mut Ticker<'_>,
    ) -> Result<Self, Error> {
        let mut tail = Self {
            upper: Upper { order: t, values: Vec::with_capacity(triangle(t)) },
            lower: Vec::with_capacity(if keep_lower { triangle(t + 1) } else { 0 }),
            columns: (0..t as u32).collect(),
        };
        let (height, stride) = Self::panel_shape(t);
        let (mut panel, mut packs) = (vec![Lanes::ZERO; height * stride], Packs::new(height, t));
        for top in (0..t).step_by(height) {
            // Rows that pad the last group hold stale residues, which nothing reads.
            let count = height.min(t - top);
            let panel = &mut panel[..count.next_multiple_of(ROWS) * stride];
            for (r, row) in panel.chunks_mut(stride).take(count).enumerate() {
                ticker.tick(fetch(top + r, &tail.columns, &mut row[..t]))?;
            }
            for k in (0..top).step_by(DEPTH) {
                let range = k..top.min(k + DEPTH);
                ticker.tick(cost::DENSE_TERM * (count * range.len() * (t - k)) as f64)?;
                packs.eliminate(batch, (&tail.upper, range), (panel, stride));
            }
            for r in 0..count {
                let rest = &mut panel[r * stride..];
                if r % ROWS == 0 && r > 0 {
                    let group = &mut rest[..ROWS * stride];
                    packs.eliminate(batch, (&tail.upper, top..top + r), (group, stride));
                }
                let reciprocal = tail.pivot(batch, top + r, (rest, stride), pivots);
                if keep_lower {
                    tail.lower.extend_from_slice(&rest[..top + r]);
                    tail.lower.push(reciprocal);
                }
                if pivots.is_settled() {
                    return Ok(tail);
                }
                ticker.tick(cost::INVERSION + cost::FACTOR_ENTRY * t as f64)?;
            }
        }
        Ok(tail)
    }

    /// Finishes row `i`, the first of `rows`, which lacks only the pivots of its own group. Returns
    /// −1/pivot.
    fn pivot(
        &mut self,
        batch: &Batch,
        i: usize,
        (rows, stride): (&mut [Lanes], usize),
        pivots: &mut Pivots,
    ) -> Lanes {
        let t = self.upper.order;
        for k in i - i % ROWS..i {
            batch.add_scaled(rows[k], self.upper.row(k), &mut rows[k + 1..t]);
        }
        let chosen = i + pivots.choose(&rows[i..t]);
        if chosen != i {
            rows.chunks_mut(stride).for_each(|row| row.swap(i, chosen));
            self.upper.swap_columns(i, chosen);
            self.columns.swap(i, chosen);
            pivots.product = -pivots.product;
        }
        let (pivot, rest) = (rows[i], &mut rows[i + 1..t]);
        let pivot = pivots.admit(pivot, rest);
        pivots.product = batch.mul(pivots.product, pivot);
        let reciprocal = -batch.inverse(pivot);
        with_field!(batch, |field| for value in rest.iter_mut() {
            *value = field.mul(reciprocal, *value);
        });
        self.upper.values.extend_from_slice(rest);
        reciprocal
    }

    /// Replaces −b by the solution x, both in `values`.
    ///
    /// Rows go in groups: their sums overlap in the processor, each unknown is loaded once for all
    /// of them, and several streams come from memory faster than one.
    #[inline(always)]
    pub(super) fn solve<S: Simd>(&self, field: Field<S>, values: &mut [Lanes], y: &mut [Lanes]) {
        let t = values.len();
        let y = &mut y[..t];
        for top in (0..t).step_by(GROUP) {
            // The last row stands in for those that a short group lacks.
            let indices: [_; GROUP] = from_fn(|r| (top + r).min(t - 1));
            let rows = indices.map(|i| &self.lower[triangle(i + 1)..][..=i]);
            let sums = dots::<_, false>(field, indices.map(|i| values[i]), rows, &y[..top]);
            for (i, (row, mut sum)) in (top..t).zip(rows.into_iter().zip(sums)) {
                for k in top..i {
                    sum = field.mul_add(row[k], y[k], sum);
                }
                y[i] = field.mul(sum, row[i]);
            }
        }
        for end in (1..=t).rev().step_by(GROUP) {
            let indices: [_; GROUP] = from_fn(|r| end.saturating_sub(r + 1));
            let rows = indices.map(|i| &self.upper.row(i)[end - i - 1..]);
            let sums = dots::<_, true>(field, indices.map(|i| y[i]), rows, &y[end..]);
            for (i, mut sum) in (0..end).rev().zip(sums) {
                for (&value, &known) in self.upper.row(i).iter().zip(&y[i + 1..end]).rev() {
                    sum = field.mul_add(value, known, sum);
                }
                (y[i], values[self.columns[i] as usize]) = (sum, sum);
            }
        }
    }
}

/// `totals` plus the product of the start of each row with `known`. Read in the direction of the
/// sweep, the newest unknowns come last.
#[inline(always)]
fn dots<S: Simd, const BACKWARDS: bool>(
    field: Field<S>,
    mut totals: [Lanes; GROUP],
    rows: [&[Lanes]; GROUP],
    known: &[Lanes],
) -> [Lanes; GROUP] {
    const RUN: usize = Sum::<()>::RESIDUE_TERMS;
    let length = known.len();
    let rows = rows.map(|row| &row[..length]);
    for first in (0..length).step_by(RUN) {
        let mut sums = [field.sum(); GROUP];
        for k in first..length.min(first + RUN) {
            let k = if BACKWARDS { length - 1 - k } else { k };
            for r in 0..GROUP {
                sums[r].add(rows[r][k], known[k]);
            }
        }
        for r in 0..GROUP {
            totals[r] = sums[r].plus(totals[r]);
        }
    }
    totals
}
