//! Dense LU with partial pivoting, by panels, in n² doubles and one packed panel.
//!
//! The matrix product of `faer` keeps buffers of the size of the caches on every thread that has
//! run it, which no budget could then hold to.

use ff_lanes::Isa;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::Estimate;
use super::krylov::dot;
use crate::cost;

/// The columns of a panel, and the rows and columns of the tile that stays in registers.
const PANEL: usize = 48;
const TILE: (usize, usize) = (4, 16);

pub(super) struct Dense {
    n: usize,
    /// L and U by rows, each padded with zeros to a whole number of tiles.
    rows: Vec<f64>,
    /// The row that was exchanged with each.
    pivots: Vec<u32>,
}

fn stride(n: usize) -> usize {
    // An odd number of tiles keeps the rows in different sets of the cache.
    if n <= PANEL { n } else { (n.div_ceil(TILE.1) | 1) * TILE.1 }
}

impl Dense {
    pub(super) fn estimate(n: usize, threads: usize) -> Estimate {
        let order = n as f64;
        let panels = if n <= PANEL { 0 } else { 2 * PANEL };
        Estimate {
            factor_work: order * order * (order * cost::DENSE_TERM / 3.0 / threads as f64 + 20.0),
            solve_work: 0.5 * order * order + 10.0 * order,
            bytes: (n + panels).saturating_mul(stride(n) * size_of::<f64>()).saturating_add(4 * n),
        }
    }

    /// Factors the matrix whose rows `fill` writes over zeros.
    pub(super) fn new(
        n: usize,
        mut fill: impl FnMut(usize, &mut [f64]),
        context: &Context,
    ) -> Result<Self, Error> {
        let stride = stride(n);
        let mut dense = Self { n, rows: vec![0.0; n * stride], pivots: Vec::with_capacity(n) };
        dense.rows.chunks_mut(stride).enumerate().for_each(|(i, row)| fill(i, row));
        for first in (0..n).step_by(PANEL) {
            let end = n.min(first + PANEL);
            Isa::best().run(
                #[inline(always)]
                || dense.factor_panel(first, end),
            );
            if end < n {
                dense.update_below(first, end, context)?;
            }
            context.advance(((n - first).pow(2) * (end - first)) as f64 * cost::DENSE_TERM)?;
        }
        Ok(dense)
    }

    /// Eliminates within the columns `first..end`, and finishes those rows of U.
    #[inline(always)]
    fn factor_panel(&mut self, first: usize, end: usize) {
        let (n, stride) = (self.n, stride(self.n));
        let mut best = (first..n).fold(first, |best, i| {
            if self.rows[i * stride + first].abs() > self.rows[best * stride + first].abs() {
                i
            } else {
                best
            }
        });
        for k in first..end {
            self.pivots.push(best as u32);
            let (above, below) = self.rows.split_at_mut((k + 1) * stride);
            let (done, pivot) = above.split_at_mut(k * stride);
            if best > k {
                pivot.swap_with_slice(&mut below[(best - k - 1) * stride..][..stride]);
            }
            for (j, earlier) in (first..).zip(done[first * stride..].chunks(stride)) {
                let factor = pivot[j];
                if factor != 0.0 {
                    subtract(&mut pivot[end..], factor, &earlier[end..]);
                }
            }
            let (reciprocal, mut largest) = (pivot[k].recip(), -1.0);
            best = k + 1;
            for (i, row) in (k + 1..).zip(below.chunks_mut(stride)) {
                if row[k] != 0.0 {
                    row[k] *= reciprocal;
                    let factor = row[k];
                    subtract(&mut row[k + 1..end], factor, &pivot[k + 1..end]);
                }
                if k + 1 < end && row[k + 1].abs() > largest {
                    (best, largest) = (i, row[k + 1].abs());
                }
            }
        }
    }

    /// Subtracts the product of the panel's columns of L and rows of U from the rest.
    fn update_below(&mut self, first: usize, end: usize, context: &Context) -> Result<(), Error> {
        let stride = stride(self.n);
        let (above, below) = self.rows.split_at_mut(end * stride);
        let pack = |column: usize| -> [[f64; TILE.1]; PANEL] {
            std::array::from_fn(|k| {
                std::array::from_fn(|j| above[(first + k) * stride + column + j])
            })
        };
        let packed = Vec::from_iter((end..stride).step_by(TILE.1).map(pack));
        let parts = if self.n - end < 4 * PANEL { 1 } else { 4 * context.threads() };
        let share = (self.n - end).div_ceil(parts).next_multiple_of(TILE.0);
        context.map(below.chunks_mut(share * stride), |rows| {
            Isa::best().run(
                #[inline(always)]
                || {
                    for rows in rows.chunks_mut(TILE.0 * stride) {
                        update_rows(rows, stride, first, &packed);
                    }
                },
            );
            Ok(())
        })?;
        Ok(())
    }

    pub(super) fn solve(&self, x: &mut [f64]) {
        self.pivots.iter().enumerate().for_each(|(i, &other)| x.swap(i, other as usize));
        let rows = self.rows.chunks(stride(self.n)).enumerate();
        for (i, row) in rows.clone() {
            x[i] -= dot([&row[..i], x]);
        }
        for (i, row) in rows.rev() {
            x[i] = (x[i] - dot([&x[i + 1..], &row[i + 1..]])) / row[i];
        }
    }
}

#[inline(always)]
fn subtract(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y -= factor * x;
    }
}

/// Updates up to a tile's height of rows, from the panel that starts at column `first`.
#[inline(always)]
fn update_rows(rows: &mut [f64], stride: usize, first: usize, packed: &[[[f64; TILE.1]; PANEL]]) {
    let mut factors = [[0.0; TILE.0]; PANEL];
    for (i, row) in rows.chunks(stride).enumerate() {
        factors.iter_mut().zip(&row[first..]).for_each(|(factors, &entry)| factors[i] = entry);
    }
    if factors.as_flattened().iter().all(|&factor| factor == 0.0) {
        return;
    }
    for (column, upper) in (first + PANEL..).step_by(TILE.1).zip(packed) {
        let mut sums = [[0.0; TILE.1]; TILE.0];
        for (factors, upper) in factors.iter().zip(upper) {
            for i in 0..TILE.0 {
                for j in 0..TILE.1 {
                    sums[i][j] += factors[i] * upper[j];
                }
            }
        }
        for (row, sums) in rows.chunks_mut(stride).zip(&sums) {
            subtract(&mut row[column..][..TILE.1], 1.0, sums);
        }
    }
}
