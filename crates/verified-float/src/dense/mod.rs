//! Dense LU with partial pivoting, in n² numbers and one packed panel.

mod census;
mod front;
mod product;

use matvec_core::Error;
use matvec_core::engine::Context;

pub use self::census::Census;
pub(crate) use self::front::{Front, Pivoting};
pub(crate) use self::product::{dot, subtract_scaled};
use crate::{FixedFloat, Holds};

/// What a factorisation is expected to take. The bytes are a bound, scratch included.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub factor_work: f64,
    pub solve_work: f64,
    pub bytes: usize,
}

impl Estimate {
    /// Returns the work of one entry of the factors in a solve.
    pub fn solve_term<T: FixedFloat>() -> f64 {
        0.4 + (2.0 * T::TERM_WORK).min(T::TERM_WORK + 12.0)
    }
}

/// The factors P·A = L·U of a dense matrix.
pub struct DenseLu<T> {
    /// L and U by rows, with the reciprocals of the pivots on the diagonal.
    rows: Vec<T>,
    swaps: Vec<u32>,
    pivoting: Pivoting,
}

/// Returns the distance between rows of `n` entries that keeps them in different sets of the cache.
pub(crate) fn stride(n: usize) -> usize {
    if n < 128 { n } else { (n.div_ceil(8) | 1) * 8 }
}

/// Returns how many numbers the scratch of a front of order `n` with so many `pivots` takes.
pub(crate) fn scratch_length<T: FixedFloat>(n: usize, pivots: usize) -> usize {
    2 * pivots.min(T::PANEL + 1) * (stride(n) + 8)
}

impl<T: FixedFloat> DenseLu<T> {
    pub fn estimate(n: usize, threads: usize) -> Estimate {
        let order = n as f64;
        let scratch = if n <= T::PANEL { 0 } else { scratch_length::<T>(n, n) };
        let length = n.saturating_mul(stride(n)).saturating_add(scratch);
        let per_entry = order * T::TERM_WORK / 3.0 / threads as f64 + 20.0 + 8.0 * T::TERM_WORK;
        Estimate {
            factor_work: order * order * per_entry,
            solve_work: Estimate::solve_term::<T>() * order * order + 10.0 * order,
            bytes: length.saturating_mul(size_of::<T>()).saturating_add(4 * n),
        }
    }

    /// Factors the matrix of order `n` whose rows `fill` writes over zeros.
    pub fn new(
        n: usize,
        mut fill: impl FnMut(usize, &mut [T]),
        context: &Context,
    ) -> Result<Self, Error> {
        let stride = stride(n);
        let mut lu = Self {
            rows: vec![T::ZERO; n * stride],
            swaps: vec![0; n],
            pivoting: Pivoting::by_size(),
        };
        lu.rows.chunks_mut(stride.max(1)).enumerate().for_each(|(i, row)| fill(i, row));
        Front {
            entries: &mut lu.rows,
            order: n,
            stride,
            swaps: &mut lu.swaps,
            pivoting: &lu.pivoting,
        }
        .factor_lu(context)?;
        context.advance(Self::estimate(n, context.threads()).factor_work)?;
        Ok(lu)
    }

    /// Adds these factors to a `census`.
    pub fn count_in(&self, census: &mut Census<T>) {
        let n = self.swaps.len();
        census.add_front(&self.rows, n, stride(n), &self.swaps, &self.pivoting);
    }

    /// Replaces x by A⁻¹·x.
    pub fn solve<X: Holds<T>>(&self, x: &mut [X]) {
        let stride = stride(x.len());
        X::run(
            #[inline(always)]
            || {
                solve_lower(&self.rows, stride, &self.swaps, 0, x);
                solve_upper(&self.rows, stride, x.len(), x);
            },
        );
    }
}

/// Applies the `swaps`, which count their rows from `origin`, and then L⁻¹ to the first entries of
/// x.
#[inline(always)]
pub(crate) fn solve_lower<F: Copy, T: Holds<F>>(
    rows: &[F],
    stride: usize,
    swaps: &[u32],
    origin: usize,
    x: &mut [T],
) {
    for (i, &other) in swaps.iter().enumerate() {
        x.swap(i, other as usize - origin);
    }
    for i in 1..swaps.len() {
        x[i] = x[i] - &dot(&rows[i * stride..][..i], x);
    }
}

/// Solves for the first `count` entries of x with those rows of U, given the entries after them.
#[inline(always)]
pub(crate) fn solve_upper<F: Copy, T: Holds<F>>(
    rows: &[F],
    stride: usize,
    count: usize,
    x: &mut [T],
) {
    for i in (0..count).rev() {
        let row = &rows[i * stride..][..x.len()];
        x[i] = (x[i] - &dot(&row[i + 1..], &x[i + 1..])) * &T::lift(row[i]);
    }
}
