//! Bounds on the norm of a rational matrix, as logarithms.

use matvec_core::engine::log2_magnitude;
use matvec_core::{Matrix, Operator};

/// Covers the error of each logarithm, and the rounding of sums of up to 2³¹ terms.
const MARGIN: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(crate) struct Norms {
    /// The 2-norm is at most 2 to this power. If the matrix is stored, so is that of its
    /// magnitudes, which is at most √(‖A‖₁·‖A‖∞).
    pub(crate) exponent: isize,
    /// log₂ of the longest row of a stored matrix, which is at most its 2-norm, or else of the
    /// bound that a black box states. Zero for a zero matrix.
    pub(crate) log2_size: f64,
    /// The most terms in a row and in a column of a stored matrix, and twice its most planes.
    pub(crate) terms: usize,
}

impl Norms {
    pub(crate) fn of(a: &dyn Operator) -> Self {
        if let Some(matrix) = a.entries() {
            return Self::of_entries(matrix);
        }
        let least = a.denominators().iter().map(|d| log2_magnitude(d) - MARGIN).reduce(f64::min);
        let log2_size = a.log2_norm().max(0.0) - least.unwrap_or(0.0);
        // ‖A‖₂ ≤ √rows·‖A‖∞.
        let exponent =
            (log2_size + (a.shape().0.max(1) as f64).log2() / 2.0 + MARGIN).ceil() as isize;
        Self { exponent, log2_size, terms: 0 }
    }

    /// Returns the scale of the eigenvalues of a pencil of this matrix and a `mass` matrix. Its
    /// exponent is no bound.
    pub(crate) fn over(self, mass: Self) -> Self {
        let log2_size = self.log2_size - mass.log2_size - 2.0 * MARGIN;
        Self { exponent: log2_size.ceil() as isize, log2_size, terms: 0 }
    }

    fn of_entries(matrix: &Matrix) -> Self {
        let (numerators, mut values) = (matrix.numerators(), Vec::new());
        let mut logarithms = |i: usize| {
            numerators.approximate_row(i, &mut values);
            let below = matrix.denominators().get(i).map_or(0.0, log2_magnitude);
            Vec::from_iter(values.iter().map(|&(m, e)| m.abs().log2() + e as f64 - below))
        };
        let top = (0..matrix.rows()).flat_map(&mut logarithms).fold(f64::NEG_INFINITY, f64::max);
        let top = if top.is_finite() { top } else { 0.0 };

        let mut columns = vec![(0.0, 0); matrix.columns()];
        let (mut row_sum, mut row_squares, mut row_terms) = (1.0f64, 1.0f64, 0);
        for i in 0..matrix.rows() {
            let (mut sum, mut squares, planes) = (0.0, 0.0, numerators.planes(i).count());
            for (&j, log2) in numerators.low_plane(i).columns().iter().zip(logarithms(i)) {
                let (size, column) = ((log2 - top).exp2(), &mut columns[j as usize]);
                (sum, squares) = (sum + size, squares + size * size);
                *column = (column.0 + size, column.1 + planes);
            }
            (row_sum, row_squares) = (row_sum.max(sum), row_squares.max(squares));
            row_terms = row_terms.max(numerators.low_plane(i).columns().len() + 4 * planes);
        }
        let column =
            columns.iter().fold((1.0f64, 0), |most, own| (most.0.max(own.0), most.1.max(own.1)));
        Self {
            exponent: (top + (row_sum * column.0).log2() / 2.0 + MARGIN).ceil() as isize,
            log2_size: top + row_squares.log2() / 2.0 - MARGIN,
            terms: row_terms + column.1,
        }
    }
}
