//! Reduction to tridiagonal form by panels of reflections (Dongarra, Sorensen and Hammarling,
//! "Block Reduction of Matrices to Condensed Forms for Eigenvalue Computations").

use matvec_core::Error;
use matvec_core::engine::Context;

use crate::Float;
use crate::float::{add_combination, add_scaled, dot};
use crate::product::{Shape, add_product};

/// So many reflections are found before the rest of the matrix is updated.
const PANEL: usize = 32;
/// So many are applied to the eigenvectors at once.
pub(super) const BLOCK: usize = 120;
/// From this order on, a product with the rest is cut in so many shares for the threads.
const SHARED_ORDER: usize = 400;
const SHARES: usize = 4;
/// The square of a length that counts as zero beside a norm of one.
const NEGLIGIBLE: f64 = 1e-40;

/// The reflections I − v·vᵀ. Row j of the matrix has its v beyond the diagonal.
pub(super) struct Reflections {
    matrix: Vec<f64>,
    order: usize,
    /// The steps whose v is not zero.
    steps: Vec<usize>,
}

impl Reflections {
    /// Returns the reflections, and the diagonal and the entries beside it that they leave.
    pub(super) fn reduce(
        mut matrix: Vec<f64>,
        n: usize,
        context: &Context,
    ) -> Result<(Self, Vec<f64>, Vec<f64>), Error> {
        let (mut diagonal, mut beside, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        // The rest of the matrix still lacks −v·wᵀ − w·vᵀ for each of these pairs.
        let mut pending: Vec<[Vec<f64>; 2]> = Vec::new();
        for j in 0..n {
            let (row, rest) = matrix[j * n..].split_at_mut(n);
            for [v, w] in &pending {
                add_combination([&-w[j], &-v[j]], [&v[j..], &w[j..]], &mut row[j..]);
            }
            diagonal.push(row[j]);
            row[..=j].fill(0.0);
            let Some((head, tail)) = row[j + 1..].split_first_mut() else { break };
            let square = dot(tail, tail);
            if square < NEGLIGIBLE {
                beside.push(*head);
            } else {
                let length = (*head * *head + square).sqrt().copysign(*head);
                beside.push(-length);
                *head += length;
                let scale = (length * *head).sqrt().recip();
                row[j + 1..].iter_mut().for_each(|entry| *entry *= scale);
                let mut w = times_rest(rest, row, j + 1, context)?;
                let (v, own) = (&row[j + 1..], &mut w[j + 1..]);
                for pair in &pending {
                    let [x, y] = [&pair[0][j + 1..], &pair[1][j + 1..]];
                    add_combination([&-dot(y, v), &-dot(x, v)], [x, y], own);
                }
                add_scaled(&(-0.5 * dot(own, v)), v, own);
                pending.push([row.to_vec(), w]);
                steps.push(j);
            }
            if pending.len() == PANEL {
                let first = j + 1;
                let shape = Shape {
                    stride: n,
                    first,
                    columns: n - first,
                    depth: 2 * PANEL,
                    is_upper: true,
                };
                let left = |i: usize, k: usize| -pending[k / 2][k % 2][first + i];
                let right = |k: usize, i: usize| pending[k / 2][1 - k % 2][first + i];
                add_product(rest, shape, left, right, context)?;
                pending.clear();
            }
            context.advance(1.0)?;
        }
        Ok((Self { matrix, order: n, steps }, diagonal, beside))
    }

    /// Turns the `rows`, which are eigenvectors of the tridiagonal matrix, into those of the given.
    pub(super) fn apply(&self, rows: &mut [f64], context: &Context) -> Result<(), Error> {
        let n = self.order;
        for steps in self.steps.rchunks(BLOCK) {
            let (first, count) = (steps[0] + 1, steps.len());
            let vs = Vec::from_iter(steps.iter().map(|&j| &self.matrix[j * n..][first..n]));
            // The reflections, the last one first, subtract Σ (z·uₜ)·vₜ from a row z.
            let mut us = vec![Vec::new(); count];
            for t in (0..count).rev() {
                let mut u = vs[t].to_vec();
                (t + 1..count).for_each(|s| add_scaled(&-dot(vs[s], vs[t]), &us[s], &mut u));
                us[t] = u;
            }
            let mut parts = vec![0.0; n * count];
            let shape = Shape {
                stride: count,
                first: 0,
                columns: count,
                depth: n - first,
                is_upper: false,
            };
            add_product(
                &mut parts,
                shape,
                |i, k| rows[i * n + first + k],
                |k, t| us[t][k],
                context,
            )?;
            let shape =
                Shape { stride: n, first, columns: n - first, depth: count, is_upper: false };
            add_product(rows, shape, |i, t| -parts[i * count + t], |t, j| vs[t][j], context)?;
            context.advance(count as f64)?;
        }
        Ok(())
    }
}

/// Returns the product of x with the symmetric matrix whose upper triangle is in these `rows`, from
/// the row and the column `first` on. Each entry is read once.
fn times_rest(rows: &[f64], x: &[f64], first: usize, context: &Context) -> Result<Vec<f64>, Error> {
    let n = x.len();
    let count = if n - first < SHARED_ORDER { 1 } else { SHARES };
    // The shares are stretches of rows with equal areas.
    let edge =
        |k: usize| n - ((n - first) as f64 * (1.0 - k as f64 / count as f64).sqrt()) as usize;
    let mut shares = context.map(0..count, |k| {
        let k = if first.is_multiple_of(2) { k } else { (k ^ 1) % count };
        let mut y = vec![0.0; n];
        f64::run(
            #[inline(always)]
            || {
                // Every other product runs backwards, and so begins with rows that are still
                // cached.
                let (start, end) = (edge(k), edge(k + 1));
                for step in 0..end - start {
                    let i = if first.is_multiple_of(2) { start + step } else { end - 1 - step };
                    let row = &rows[(i - first) * n..][i..n];
                    let sum = dot_and_add(&row[1..], &x[i + 1..], x[i], &mut y[i + 1..]);
                    y[i] += row[0] * x[i] + sum;
                }
            },
        );
        Ok(y)
    })?;
    let mut y = shares.swap_remove(0);
    shares.iter().for_each(|share| add_scaled(&1.0, share, &mut y));
    Ok(y)
}

/// Returns the product of `row` with x, and adds `factor` times `row` to y.
#[inline(always)]
fn dot_and_add(row: &[f64], x: &[f64], factor: f64, y: &mut [f64]) -> f64 {
    const SUMS: usize = 16;
    let ((rows, row_rest), (xs, x_rest)) = (row.as_chunks::<SUMS>(), x.as_chunks::<SUMS>());
    let (ys, y_rest) = y.as_chunks_mut::<SUMS>();
    let mut sums = [0.0; SUMS];
    for ((row, x), y) in rows.iter().zip(xs).zip(ys) {
        let (row, x, mut own) = (*row, *x, *y);
        for k in 0..SUMS {
            sums[k] = row[k].mul_add(x[k], sums[k]);
            own[k] = row[k].mul_add(factor, own[k]);
        }
        *y = own;
    }
    let mut total = sums.iter().sum();
    for ((entry, x), y) in row_rest.iter().zip(x_rest).zip(y_rest) {
        total = entry.mul_add(*x, total);
        *y = entry.mul_add(factor, *y);
    }
    total
}
