//! Conversions between [`Matrix`](crate::Matrix) and the matrices of other crates: exact on the way
//! in, and rounded to `f64` on the way out.

#[cfg(feature = "nalgebra")]
mod from_nalgebra {
    use nalgebra::{Dim, RawStorage};

    use crate::{Entry, Error, Matrix};

    impl<T: Entry + Clone, R: Dim, C: Dim, S: RawStorage<T, R, C>>
        TryFrom<&nalgebra::Matrix<T, R, C, S>> for Matrix
    {
        type Error = Error;

        fn try_from(matrix: &nalgebra::Matrix<T, R, C, S>) -> Result<Self, Error> {
            Self::from_fn(matrix.nrows(), matrix.ncols(), |row, column| &matrix[(row, column)])
        }
    }
}

#[cfg(feature = "sprs")]
mod from_sprs {
    use std::ops::Deref;

    use sprs::{CsMatBase, SpIndex};

    use crate::{Entry, Error, Matrix};

    impl<T, I, P, Pointers, Indices, Values> TryFrom<&CsMatBase<T, I, Pointers, Indices, Values, P>>
        for Matrix
    where
        T: Entry + Clone,
        I: SpIndex,
        P: SpIndex,
        Pointers: Deref<Target = [P]>,
        Indices: Deref<Target = [I]>,
        Values: Deref<Target = [T]>,
    {
        type Error = Error;

        fn try_from(matrix: &CsMatBase<T, I, Pointers, Indices, Values, P>) -> Result<Self, Error> {
            // `CsMatBase::iter` keeps the outer index in `I`, which need only hold the inner one.
            let triplets = matrix.outer_iterator().enumerate().flat_map(|(outer, vector)| {
                let (indices, values) = vector.into_raw_storage();
                indices.iter().zip(values).map(move |(inner, value)| match matrix.is_csr() {
                    true => (outer, inner.index(), value),
                    false => (inner.index(), outer, value),
                })
            });
            Self::from_triplets(matrix.rows(), matrix.cols(), triplets)
        }
    }
}

#[cfg(feature = "nalgebra")]
mod to_nalgebra {
    use nalgebra::DMatrix;
    use num_traits::ToPrimitive;

    use crate::{Error, Matrix};

    /// Rounds each entry to the nearest `f64`, which is infinite or zero beyond their range. It
    /// fails if the dense matrix cannot be allocated.
    impl TryFrom<&Matrix> for DMatrix<f64> {
        type Error = Error;

        fn try_from(matrix: &Matrix) -> Result<Self, Error> {
            let rows = matrix.rows();
            let columns = matrix.columns();
            let length = rows.saturating_mul(columns);
            let mut values = Vec::new();
            values.try_reserve_exact(length).map_err(|_| {
                Error::TooLarge(format!(
                    "a dense {rows} × {columns} matrix does not fit the memory"
                ))
            })?;
            values.resize(length, 0.0);
            for (row, column, value) in matrix.triplets() {
                values[column * rows + row] = value.to_f64().unwrap_or(f64::NAN);
            }
            Ok(Self::from_vec(rows, columns, values))
        }
    }
}

#[cfg(feature = "sprs")]
mod to_sprs {
    use num_traits::ToPrimitive;
    use sprs::{CsMat, TriMat};

    use crate::{Matrix, Operator};

    /// Stores the nonzero entries by rows, each rounded to the nearest `f64`, which is infinite or
    /// zero beyond their range.
    impl From<&Matrix> for CsMat<f64> {
        fn from(matrix: &Matrix) -> Self {
            let mut triplets = TriMat::new(matrix.shape());
            for (row, column, value) in matrix.triplets() {
                triplets.add_triplet(row, column, value.to_f64().unwrap_or(f64::NAN));
            }
            triplets.to_csr()
        }
    }
}
