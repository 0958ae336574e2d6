//! Conversions of a [`Solution`](crate::Solution) to the matrices of other crates, in `f64`.

#[cfg(feature = "nalgebra")]
mod to_nalgebra {
    use nalgebra::{DMatrix, DVector};

    use crate::{Error, Number, Solution};

    /// Rounds each entry as [`Number::to_f64`] does.
    impl From<&Solution> for DMatrix<f64> {
        fn from(solution: &Solution) -> Self {
            let values = solution.column_iter().flatten().map(Number::to_f64);
            Self::from_vec(solution.rows(), solution.columns(), values.collect())
        }
    }

    /// Rounds each entry as [`Number::to_f64`] does. It fails unless there is exactly one column.
    impl TryFrom<&Solution> for DVector<f64> {
        type Error = Error;

        fn try_from(solution: &Solution) -> Result<Self, Error> {
            match solution.columns() {
                1 => Ok(Self::from_vec(solution.iter().map(Number::to_f64).collect())),
                columns => {
                    Err(Error::Invalid(format!("a solution of {columns} columns is not a vector")))
                }
            }
        }
    }
}

#[cfg(feature = "sprs")]
mod to_sprs {
    use sprs::{CsMat, TriMat};

    use crate::Solution;

    /// Stores the nonzero entries by rows, each rounded as [`crate::Number::to_f64`] does.
    impl From<&Solution> for CsMat<f64> {
        fn from(solution: &Solution) -> Self {
            let mut triplets = TriMat::new((solution.rows(), solution.columns()));
            for (row, entries) in solution.row_iter().enumerate() {
                for (column, entry) in entries.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
                    triplets.add_triplet(row, column, entry.to_f64());
                }
            }
            triplets.to_csr()
        }
    }
}
