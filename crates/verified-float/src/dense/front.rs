//! The elimination of the leading unknowns of a dense matrix, by panels of pivots.
//!
//! In the multifrontal method such a matrix is a *front*. Only its first rows are complete, so only
//! those can be exchanged. A pivot that would still cause too much growth is enlarged, which is
//! static pivoting (Li and Demmel, "Making Sparse Gaussian Elimination Scalable by Static
//! Pivoting"). The matrix is taken to be scaled to a norm of about one.

use std::ops::Range;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use matvec_core::Error;
use matvec_core::engine::Context;

use super::product::{PackedPanel, subtract_scaled};
use crate::FixedFloat;

/// A square matrix by rows, of which the first `swaps.len()` unknowns are to be eliminated.
pub(crate) struct Front<'a, T> {
    pub(crate) entries: &'a mut [T],
    pub(crate) order: usize,
    pub(crate) stride: usize,
    /// It is set to the row that each pivot row was exchanged with.
    pub(crate) swaps: &'a mut [u32],
    pub(crate) pivoting: &'a Pivoting,
}

/// How pivots are found.
pub(crate) enum Pivoting {
    /// The largest candidate is taken. This holds the exponent of the largest pivot that was
    /// enlarged.
    BySize(AtomicI64),
    /// Each pivot is minus the sum of the rest of its row. One that is zero gets the reciprocal
    /// zero.
    ByRowSum,
    /// Each pivot is the diagonal entry of a symmetric matrix. One that is zero is replaced by the
    /// unit of rounding.
    Diagonal,
}

impl Pivoting {
    pub(crate) fn by_size() -> Self {
        Self::BySize(AtomicI64::new(i64::MIN))
    }

    /// Returns an e such that every enlarged pivot is below 2ᵉ, if there is one.
    pub(crate) fn log2_enlarged(&self) -> Option<i64> {
        let Self::BySize(exponent) = self else { return None };
        Some(exponent.load(Relaxed)).filter(|&exponent| exponent > i64::MIN)
    }

    /// Returns the reciprocal of the pivot that starts a `row`.
    #[inline(always)]
    fn reciprocal<T: FixedFloat>(&self, row: &[T], outside: T) -> T {
        let pivot = match self {
            Self::BySize(largest) => enlargement(row, outside).map_or(row[0], |exponent| {
                largest.fetch_max(exponent + 1, Relaxed);
                T::from_f64(1.0).scaled(exponent)
            }),
            Self::ByRowSum => row[1..].iter().fold(T::ZERO, |sum, entry| sum - entry),
            Self::Diagonal if row[0] == T::ZERO => T::from_f64(1.0).scaled(-(T::BITS as i64)),
            Self::Diagonal => row[0],
        };
        if pivot == T::ZERO { T::ZERO } else { T::from_f64(1.0) / &pivot }
    }
}

/// Returns log₂ of the growth that is tolerated. It loses as many bits as the change that avoids
/// it.
fn growth_limit<T: FixedFloat>() -> i64 {
    T::BITS as i64 / 2
}

#[inline(always)]
fn largest<T: FixedFloat>(values: impl Iterator<Item = T>) -> T {
    values
        .fold(T::ZERO, |most, value| if value.size_key() > most.size_key() { value } else { most })
}

impl<T: FixedFloat> Front<'_, T> {
    /// Factors P·F = L·U as far as the pivots go, and leaves the Schur complement in the rest. The
    /// diagonal gets the reciprocals of the pivots.
    pub(crate) fn factor_lu(&mut self, context: &Context) -> Result<(), Error> {
        let Self { order, stride, .. } = *self;
        let pivots = self.swaps.len();
        for first in (0..pivots).step_by(T::PANEL) {
            let end = pivots.min(first + T::PANEL);
            T::run(
                #[inline(always)]
                || self.factor_panel(first..end, pivots, order, 0),
            );
            let (above, below) = self.entries.split_at_mut(end * stride);
            if end < order {
                let panel = PackedPanel::new(&above[first * stride..], stride, end..order);
                panel.subtract_from(below, stride, false, |_, row, k| row[first + k], context)?;
            }
            if pivots > T::PANEL {
                context.advance(0.0)?;
            }
        }
        Ok(())
    }

    /// Eliminates within the columns of the `panel` in the first `height` rows, and finishes the
    /// panel's rows of U. Pivots come from the first `candidates` rows, and an exchange moves the
    /// columns from `moved` on.
    #[inline(always)]
    fn factor_panel(
        &mut self,
        panel: Range<usize>,
        candidates: usize,
        height: usize,
        moved: usize,
    ) {
        let Self { order, stride, .. } = *self;
        for k in panel.clone() {
            let column = |rows: Range<usize>| rows.map(|i| self.entries[i * stride + k]);
            let is_by_size = matches!(self.pivoting, Pivoting::BySize(_));
            let keys = column(k..if is_by_size { candidates } else { k }).map(T::size_key).zip(k..);
            let best = keys.reduce(|best, next| if next.0 > best.0 { next } else { best });
            let best = best.map_or(k, |best| best.1);
            let outside = largest(column(candidates..height));
            self.swaps[k] = best as u32;

            let (above, below) = self.entries[..height * stride].split_at_mut((k + 1) * stride);
            let (done, row) = above.split_at_mut(k * stride);
            if best > k {
                let other = &mut below[(best - k - 1) * stride..];
                row[moved..order].swap_with_slice(&mut other[moved..order]);
            }
            for (j, earlier) in (panel.start..).zip(done[panel.start * stride..].chunks(stride)) {
                let factor = row[j];
                subtract_scaled(&mut row[panel.end..order], factor, &earlier[panel.end..]);
            }
            let reciprocal = self.pivoting.reciprocal(&row[k..order], outside);
            row[k] = reciprocal;
            for other in below.chunks_mut(stride) {
                let factor = other[k] * &reciprocal;
                other[k] = factor;
                subtract_scaled(&mut other[k + 1..panel.end], factor, &row[k + 1..]);
            }
        }
    }

    /// Factors a symmetric front, of which the upper triangle is given, as Wᵀ·D·W. Each diagonal
    /// block of D is one of the `panels`, and is left as its own LU factors, beside its rows of W.
    pub(crate) fn factor_symmetric(
        &mut self,
        panels: impl Iterator<Item = Range<usize>>,
        context: &Context,
    ) -> Result<(), Error> {
        let Self { order, stride, .. } = *self;
        for panel in panels {
            let rows = panel.start * stride..panel.end * stride;
            for i in panel.clone() {
                (panel.start..i)
                    .for_each(|j| self.entries[i * stride + j] = self.entries[j * stride + i]);
            }
            let original = self.entries[rows.clone()].to_vec();
            let solve = |front: &mut Self| {
                T::run(
                    #[inline(always)]
                    || front.solve_panel(panel.clone(), &original),
                )
            };
            if solve(self) > Some(growth_limit::<T>()) {
                // A shift of the whole diagonal block keeps it symmetric.
                self.entries[rows.clone()].copy_from_slice(&original);
                let shift = T::from_f64(1.0).scaled(-growth_limit::<T>());
                panel.clone().for_each(|i| {
                    self.entries[i * stride + i] = self.entries[i * stride + i] + &shift
                });
                solve(self);
            }
            let (above, below) = self.entries.split_at_mut(rows.end);
            if panel.end < order {
                let packed = PackedPanel::new(&above[rows.start..], stride, panel.end..order);
                let multiplier = |i: usize, _: &[T], k: usize| original[k * stride + panel.end + i];
                packed.subtract_from(below, stride, true, multiplier, context)?;
            }
            if self.swaps.len() > T::PANEL {
                context.advance(0.0)?;
            }
        }
        Ok(())
    }

    /// Factors a symmetric front, of which the upper triangle is given, as Wᵀ·D·W with a diagonal
    /// D. The diagonal gets the reciprocals of the pivots, beside the rows of W.
    pub(crate) fn factor_ldl(&mut self, context: &Context) -> Result<(), Error> {
        let Self { order, stride, pivoting, .. } = *self;
        let pivots = self.swaps.len();
        for first in (0..pivots).step_by(T::PANEL) {
            let end = pivots.min(first + T::PANEL);
            let (above, below) = self.entries.split_at_mut(end * stride);
            let panel = &mut above[first * stride..];
            // These are the rows of D·W.
            let mut unscaled = Vec::with_capacity(panel.len());
            T::run(
                #[inline(always)]
                || {
                    for k in first..end {
                        let (done, rest) = panel.split_at_mut((k - first) * stride);
                        let row = &mut rest[..stride];
                        for (earlier, own) in done.chunks(stride).zip(unscaled.chunks(stride)) {
                            let own: &[T] = own;
                            subtract_scaled(&mut row[k..order], own[k], &earlier[k..]);
                        }
                        unscaled.extend_from_slice(row);
                        let reciprocal = pivoting.reciprocal(&row[k..order], T::ZERO);
                        row[k..order].iter_mut().for_each(|entry| *entry = *entry * &reciprocal);
                        row[k] = reciprocal;
                    }
                },
            );
            if end < order {
                let multiplier = |i: usize, _: &[T], k: usize| unscaled[k * stride + end + i];
                let packed = PackedPanel::new(panel, stride, end..order);
                packed.subtract_from(below, stride, true, multiplier, context)?;
            }
            if pivots > T::PANEL {
                context.advance(0.0)?;
            }
        }
        Ok(())
    }

    /// Turns the rows [D R] of a `panel`, of which `original` is a copy, into the factors of D
    /// beside W = D⁻¹·R. Returns log₂ of the largest term on the diagonal of Rᵀ·W.
    #[inline(always)]
    fn solve_panel(&mut self, panel: Range<usize>, original: &[T]) -> Option<i64> {
        let Self { order, stride, .. } = *self;
        self.factor_panel(panel.clone(), panel.end, panel.end, panel.start);
        let mut growth = T::ZERO;
        for k in panel.clone().rev() {
            let (above, below) = self.entries[..panel.end * stride].split_at_mut((k + 1) * stride);
            let (square, rest) = above[k * stride..][..order].split_at_mut(panel.end);
            for (&factor, later) in square[k + 1..].iter().zip(below.chunks(stride)) {
                subtract_scaled(rest, factor, &later[panel.end..]);
            }
            rest.iter_mut().for_each(|entry| *entry = *entry * &square[k]);
            let before = &original[(k - panel.start) * stride + panel.end..];
            growth = largest(rest.iter().zip(before).map(|(w, r)| *w * r).chain([growth]));
        }
        growth.exponent()
    }
}

/// Returns log₂ of what replaces the first entry of a pivot `row`, if that is zero or too small
/// beside the largest entry of its column `outside` the rows that could be exchanged.
#[inline(always)]
fn enlargement<T: FixedFloat>(row: &[T], outside: T) -> Option<i64> {
    let own = row[0].exponent();
    if outside.exponent() > own
        && let Some((column, row)) = outside.exponent().zip(largest(row.iter().copied()).exponent())
        && own < Some(column + row - growth_limit::<T>())
    {
        return Some(column + row - growth_limit::<T>());
    }
    own.is_none().then_some(-(T::BITS as i64))
}
