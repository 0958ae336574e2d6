//! Upper bounds on the norms and minors of a structured integer matrix, as logarithms, from its
//! vectors alone.
//!
//! Sums are taken in integers. [`log2_magnitude`] errs upward by 10⁻⁴, which also covers the
//! rounding of the few operations on its results.

use matvec_core::BigInt;
use matvec_core::engine::log2_magnitude;
use num_traits::Signed;

use crate::toeplitz::Pair;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    /// The largest sum of magnitudes in a row, and in a column.
    pub(crate) row_sum: f64,
    pub(crate) column_sum: f64,
    pub(crate) minors: f64,
    pub(crate) entry: f64,
}

/// Zero counts as one, so that a product over lines bounds the minors of every order.
pub(crate) fn log2(integer: &BigInt) -> f64 {
    log2_magnitude(integer).max(0.0)
}

/// The sum of the magnitudes, and that of the squares.
fn sums(line: &[BigInt]) -> (BigInt, BigInt) {
    (line.iter().map(Signed::abs).sum(), line.iter().map(|x| x * x).sum())
}

/// The largest 1-norm and the product of the 2-norms of all runs of `length` values.
fn of_windows(values: &[BigInt], length: usize) -> (f64, f64) {
    let (mut sum, mut squares) = sums(&values[..length - 1]);
    let (mut largest, mut product) = (0.0, 0.0);
    for (leaving, entering) in values.iter().zip(&values[length - 1..]) {
        sum += entering.abs();
        squares += entering * entering;
        (largest, product) = (log2(&sum).max(largest), product + log2(&squares) / 2.0);
        sum -= leaving.abs();
        squares -= leaving * leaving;
    }
    (largest, product)
}

impl Bounds {
    /// Each row and each column is a run of the diagonals.
    pub(crate) fn of_diagonals((rows, columns): (usize, usize), diagonals: &[BigInt]) -> Self {
        let (row_sum, by_rows) = of_windows(diagonals, columns);
        let (column_sum, by_columns) = of_windows(diagonals, rows);
        let entry = diagonals.iter().map(log2).fold(0.0, f64::max);
        Self { row_sum, column_sum, minors: by_rows.min(by_columns), entry }
    }

    /// A line of L(g)·L(h)ᵀ is part of a convolution of parts of g and h. By Young's inequality its
    /// 1-norm is at most ‖g‖₁‖h‖₁, its 2-norm ‖g‖₁‖h‖₂ or ‖g‖₂‖h‖₁, and each entry ‖g‖₂‖h‖₂.
    pub(crate) fn of_pairs((rows, columns): (usize, usize), pairs: &[Pair<BigInt>]) -> Self {
        let [mut sum, mut length, mut entry] = [BigInt::ZERO; 3];
        for pair in pairs {
            let [(g1, g2), (h1, h2)] = pair.each_ref().map(|vector| sums(vector));
            let (g2, h2) = (g2.sqrt() + 1, h2.sqrt() + 1);
            sum += &g1 * &h1;
            length += BigInt::min(g1 * &h2, h1 * &g2);
            entry += g2 * h2;
        }
        let (sum, minors) = (log2(&sum), rows.min(columns) as f64 * log2(&length));
        Self { row_sum: sum, column_sum: sum, minors, entry: log2(&entry) }
    }

    /// Each row holds the coefficients of f or of g, and each column some of both.
    pub(crate) fn of_sylvester(f: &[BigInt], g: &[BigInt]) -> Self {
        let ((f1, f2), (g1, g2)) = (sums(f), sums(g));
        Self {
            row_sum: log2(&f1).max(log2(&g1)),
            column_sum: log2(&(f1 + g1)),
            minors: ((g.len() - 1) as f64 * log2(&f2) + (f.len() - 1) as f64 * log2(&g2)) / 2.0,
            entry: f.iter().chain(g).map(log2).fold(0.0, f64::max),
        }
    }

    /// From a bound on the entries of each row.
    pub(crate) fn of_rows(entries: &[f64], columns: usize) -> Self {
        let [height, width] = [entries.len(), columns].map(|count| log2(&count.into()));
        let entry = entries.iter().copied().fold(0.0, f64::max);
        let minors = entries.iter().map(|entry| entry + width / 2.0).sum();
        let whole = Self { row_sum: entry + width, column_sum: entry + height, minors, entry };
        whole.of_part(columns)
    }

    /// For a submatrix that has no minor above this `order`.
    pub(crate) fn of_part(self, order: usize) -> Self {
        Self { minors: self.minors.min(order as f64 * self.row_sum), ..self }
    }

    pub(crate) fn transposed(self) -> Self {
        Self { row_sum: self.column_sum, column_sum: self.row_sum, ..self }
    }
}
