//! Exact copies of the matrices of other crates.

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
