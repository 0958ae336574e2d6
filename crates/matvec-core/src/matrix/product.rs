//! The exact product of two stored matrices, row by row as in Gustavson's method.
//!
//! It takes one multiplication of integers for each pair of nonzeros that meet, and the memory of
//! the result.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use crate::integers::{lcm, lowest_terms};
use crate::{Error, Matrix, MatrixBuilder};

impl Matrix {
    /// Returns the exact product of this matrix and `right`, stored. For an operator that never
    /// forms the entries of a product, see [`Product`](crate::Product).
    ///
    /// ```
    /// use matvec_core::Matrix;
    /// let a = Matrix::from_rows([[2, 1], [1, 3]])?;
    /// assert_eq!(a.times(&Matrix::column([0.5, 2.0])?)?, Matrix::column([3.0, 6.5])?);
    /// # Ok::<(), matvec_core::Error>(())
    /// ```
    pub fn times(&self, right: &Self) -> Result<Self, Error> {
        if self.columns() != right.rows() {
            return Err(Error::Invalid(format!(
                "the left factor has {} columns, but the right one has {} rows",
                self.columns(),
                right.rows()
            )));
        }
        let mut builder = MatrixBuilder::new(self.rows(), right.columns())?;
        for row in 0..self.rows() {
            // The rows of `right` that this row combines are put over one denominator.
            let combined = self.numerators.pattern(row);
            let common = combined.fold(BigInt::ONE, |common, k| lcm(common, right.denominator(k)));
            let mut sums = BTreeMap::<usize, BigInt>::new();
            for (k, numerator) in self.numerators.row(row) {
                let factor = &common / right.denominator(k) * numerator;
                for (column, entry) in right.numerators.row(k) {
                    *sums.entry(column).or_default() += entry * &factor;
                }
            }
            let denominator = common * self.denominator(row);
            for (column, sum) in sums.into_iter().filter(|(_, sum)| !sum.is_zero()) {
                builder.add(row, column, lowest_terms(sum, denominator.clone()))?;
            }
        }
        builder.build()
    }
}
