//! The determinant of LU factors, and a bound on how far their product is from the matrix.
//!
//! In any order of summation |P·(A + Δ) − L·U| ≤ γ·(|A| + |L|·|U|), where Δ holds the changes to
//! pivots (Higham, "Accuracy and Stability of Numerical Algorithms", Theorem 9.3). An entry meets
//! at most n products, 3n sums and 9 units in its division, and is given to within 8 units. So
//! γ = 2·(4n + 17) units will do. The diagonal of U is taken as one over the stored reciprocals.

use matvec_core::engine::log2_sum;

use super::Pivoting;
use crate::FixedFloat;

/// What the LU factors of the diagonal blocks of a matrix add up to. The type of the numbers must
/// not underflow, and the factors must not be symmetric ones.
pub struct Census<T> {
    /// One over the determinant of the factors, to within one unit for each pivot.
    pub reciprocal: T,
    order: usize,
    /// A bound on the number of products that make up L·U, and so on the entries of A.
    terms: f64,
    /// No entry of A, L or U, and no enlarged pivot, exceeds 2 to these powers.
    log2_entries: i64,
    log2_enlarged: Option<i64>,
}

impl<T: FixedFloat> Census<T> {
    /// Starts for a matrix whose entries are at most 2 in magnitude.
    pub fn empty() -> Self {
        Self {
            reciprocal: T::from_f64(1.0),
            order: 0,
            terms: 0.0,
            log2_entries: 1,
            log2_enlarged: None,
        }
    }

    /// Adds a block of order one by its `reciprocal`.
    pub fn add_pivot(&mut self, reciprocal: T) {
        self.add_front(&[reciprocal], 1, 1, &[0], &Pivoting::by_size());
    }

    /// Adds the `factors` of a front of this `order`, which start with its pivot rows.
    pub(crate) fn add_front(
        &mut self,
        factors: &[T],
        order: usize,
        stride: usize,
        swaps: &[u32],
        pivoting: &Pivoting,
    ) {
        for (place, value) in factors.iter().enumerate() {
            let pivot = place / (stride + 1);
            let mut exponent = value.exponent().unwrap_or(0);
            if place % (stride + 1) == 0 && pivot < swaps.len() {
                let is_swapped = swaps[pivot] as usize != pivot;
                self.reciprocal = self.reciprocal * &if is_swapped { -*value } else { *value };
                exponent = 1 - exponent;
            }
            self.log2_entries = self.log2_entries.max(exponent);
        }
        self.order += swaps.len();
        self.terms += swaps.len() as f64 * (order as f64).powi(2);
        self.log2_enlarged = self.log2_enlarged.max(pivoting.log2_enlarged());
    }

    /// Returns log₂ of a bound on the sum of the magnitudes of all entries of P·A − L·U.
    pub fn log2_backward_error(&self) -> f64 {
        let n = self.order as f64;
        let units = 2.0 * (4.0 * n + 17.0) * 2.0 * self.terms;
        let rounding = units.log2() + 2.0 * self.log2_entries as f64 - T::BITS as f64;
        // A pivot that is enlarged changes by less than twice its new value.
        self.log2_enlarged.map_or(rounding, |log2| log2_sum(rounding, n.log2() + log2 as f64 + 1.0))
    }
}
