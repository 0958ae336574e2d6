//! Eigenvalues of symmetric matrices and singular values of any, with proven error bounds.
//!
//! The error ε is absolute, and is set by [`Options::tolerance`]. [`Eigenproblem`] and
//! [`SvdProblem`] ask for a part of a large spectrum, and the first also takes a mass matrix.

use std::io;

pub use spectral::{
    Eigenpairs, Eigenproblem, SingularTriplets, SvdProblem, condition_number, eigenvalues,
    nearest_eigenvalue, singular_values, smallest_singular_value,
};

use crate::{Answer, Error, Number, Operator, Options, Report, Transposable};

/// Returns all eigenvalues and eigenvectors of a symmetric matrix, which are held outside the
/// memory budget.
///
/// Each value λ is within ε, its vector v has ‖A·v − λ·v‖₂ ≤ ε, and each entry of VᵀV − I is at
/// most ε and 10⁻⁹ in magnitude.
pub fn eigenpairs(a: &dyn Operator, options: &Options) -> Result<Answer<Eigenpairs>, Error> {
    spectral::eigenpairs(a, options)
}

/// Passes each eigenvalue of [`eigenpairs`] with its vector to `sink`, ascending, and keeps none.
pub fn eigenpairs_into(
    a: &dyn Operator,
    options: &Options,
    sink: impl FnMut(Number, &[Number]) -> io::Result<()>,
) -> Result<Report, Error> {
    spectral::eigendecompose(a, options, sink)
}

/// Returns the thin singular value decomposition, which is held outside the memory budget.
///
/// The 2-norms of A·V − U·Σ and Aᵀ·U − V·Σ are at most ε, and those of UᵀU − I and VᵀV − I are at
/// most ε and 10⁻⁹.
pub fn svd(a: &dyn Transposable, options: &Options) -> Result<Answer<SingularTriplets>, Error> {
    spectral::singular_triplets(a, options)
}

/// Passes each singular value of [`svd`] with its left and its right vector to `sink`, descending,
/// and keeps none.
pub fn svd_into(
    a: &dyn Transposable,
    options: &Options,
    sink: impl FnMut(Number, &[Number], &[Number]) -> io::Result<()>,
) -> Result<Report, Error> {
    spectral::svd(a, options, sink)
}
