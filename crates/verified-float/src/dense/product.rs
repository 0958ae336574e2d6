//! The kernels of dense elimination: the product that updates what lies beyond a panel of pivots,
//! and operations on rows.

use std::array::from_fn;

use matvec_core::Error;
use matvec_core::engine::Context;

use crate::fixed::{Holds, STRIP, TILE_ROWS};
use crate::{DoubleDouble, FixedFloat};

/// No panel is deeper than this.
pub(super) const MAX_DEPTH: usize = 50;

/// Less work than this does not repay handing it to other threads.
const PARALLEL_WORK: f64 = 1e5;

/// The rows of a panel, from some column on, packed for the product.
pub(super) struct PackedPanel<T: FixedFloat> {
    strips: Vec<T::Strip>,
    depth: usize,
    columns: std::ops::Range<usize>,
}

impl<T: FixedFloat> PackedPanel<T> {
    pub(super) fn new(rows: &[T], stride: usize, columns: std::ops::Range<usize>) -> Self {
        let depth = rows.len() / stride;
        let mut strips = Vec::with_capacity(depth * columns.len().div_ceil(STRIP));
        for first in columns.clone().step_by(STRIP) {
            for row in rows.chunks(stride) {
                let part = &row[first..columns.end];
                let padded = || from_fn(|j| part.get(j).copied().unwrap_or(T::ZERO));
                strips.push(T::pack(part.first_chunk().copied().unwrap_or_else(padded)));
            }
        }
        Self { strips, depth, columns }
    }

    /// Subtracts from the i-th of the `rows` the rows of the panel, the k-th of them times
    /// `multiplier(i, row, k)`. If it `is_triangular`, row i may skip the panel's first i columns.
    pub(super) fn subtract_from(
        &self,
        rows: &mut [T],
        stride: usize,
        is_triangular: bool,
        multiplier: impl Fn(usize, &[T], usize) -> T + Sync,
        context: &Context,
    ) -> Result<(), Error> {
        let height = rows.len() / stride;
        let update = |first: usize, rows: &mut [T]| {
            let mut left = [[T::ZERO; TILE_ROWS]; MAX_DEPTH];
            for (top, rows) in (first..).step_by(TILE_ROWS).zip(rows.chunks_mut(TILE_ROWS * stride))
            {
                for (i, row) in rows.chunks(stride).enumerate() {
                    (0..self.depth).for_each(|k| left[k][i] = multiplier(top + i, row, k));
                }
                let skipped = if is_triangular { top / STRIP } else { 0 };
                self.update_tiles(&left[..self.depth], skipped, rows, stride);
            }
        };
        let work = (height * self.columns.len() * self.depth) as f64 * T::TERM_WORK;
        if work < PARALLEL_WORK || context.threads() == 1 {
            update(0, rows);
            return Ok(());
        }
        let share = height.div_ceil(8 * context.threads()).next_multiple_of(TILE_ROWS);
        let job = |(k, rows)| {
            update(k * share, rows);
            context.advance(0.0)
        };
        context.map(rows.chunks_mut(share * stride).enumerate(), job).map(drop)
    }

    fn update_tiles(&self, left: &[[T; TILE_ROWS]], skipped: usize, rows: &mut [T], stride: usize) {
        if left.as_flattened().iter().all(|factor| *factor == T::ZERO) {
            return;
        }
        let strips = self.strips.chunks(self.depth).zip(self.columns.clone().step_by(STRIP));
        T::run(
            #[inline(always)]
            || {
                for (right, column) in strips.skip(skipped) {
                    let tile = T::tile(left, right);
                    for (row, sums) in rows.chunks_mut(stride).zip(&tile) {
                        let part = &mut row[column..self.columns.end];
                        match part.first_chunk_mut::<STRIP>() {
                            Some(whole) => (0..STRIP).for_each(|j| whole[j] = whole[j] - &sums[j]),
                            None => part.iter_mut().zip(sums).for_each(|(x, sum)| *x = *x - sum),
                        }
                    }
                }
            },
        );
    }
}

/// Runs a loop over numbers `T`. It stays in line where its caller's vector instructions serve it,
/// and for longer numbers it is compiled once.
#[inline(always)]
fn run_loop<T: FixedFloat, R>(body: impl FnOnce() -> R) -> R {
    #[inline(never)]
    fn called<R>(body: impl FnOnce() -> R) -> R {
        body()
    }
    if T::BITS > DoubleDouble::BITS { called(body) } else { body() }
}

/// Subtracts `factor`·x from y, as far as both go.
#[inline(always)]
pub(crate) fn subtract_scaled<F: Copy, T: Holds<F>>(y: &mut [T], factor: T, x: &[F]) {
    if factor != T::ZERO {
        let factor = -factor;
        run_loop::<T, _>(
            #[inline(always)]
            || {
                for (y, x) in y.iter_mut().zip(x) {
                    *y = T::fused(&T::lift(*x), &factor, *y);
                }
            },
        );
    }
}

/// Returns Σ aᵢ·xᵢ as far as `a` goes.
#[inline(always)]
pub(crate) fn dot<F: Copy, T: Holds<F>>(a: &[F], x: &[T]) -> T {
    run_loop::<T, _>(
        #[inline(always)]
        || dot_in_strips(a, x),
    )
}

/// Keeps several sums side by side, if the vector instructions can hold them.
#[inline(always)]
fn dot_in_strips<F: Copy, T: Holds<F>>(a: &[F], x: &[T]) -> T {
    let in_strips = if T::BITS > DoubleDouble::BITS { 0 } else { a.len() / STRIP * STRIP };
    let (runs, rest) = (a[..in_strips].as_chunks::<STRIP>().0, &a[in_strips..]);
    let (x_runs, x_rest) = (x[..in_strips].as_chunks::<STRIP>().0, &x[in_strips..a.len()]);
    let mut total = T::ZERO;
    if !runs.is_empty() {
        let mut sums = [T::ZERO; STRIP];
        for (a, x) in runs.iter().zip(x_runs) {
            for k in 0..STRIP {
                sums[k] = T::fused(&T::lift(a[k]), &x[k], sums[k]);
            }
        }
        for k in 0..STRIP / 2 {
            total = total + &(sums[k] + &sums[k + STRIP / 2]);
        }
    }
    for (a, x) in rest.iter().zip(x_rest) {
        total = T::fused(&T::lift(*a), x, total);
    }
    total
}
