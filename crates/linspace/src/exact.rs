//! The exact invariants of an integer or rational matrix: determinant, rank, nullspace, echelon
//! form, Smith normal form, and characteristic and minimal polynomial. A few digits of the determinant, or of
//! its logarithm, can take far less time than all of them.

use std::io;

pub use intmat_det::{characteristic_polynomial, minimal_polynomial};
pub use linspace_solve::{
    LogDeterminant, determinant, log_determinant, rank, rank_profile, rounded_determinant, rref,
    smith_form,
};

use crate::{Answer, BigInt, Error, Operator, Options, Prediction, Report};

/// Returns a basis of the nullspace of A, which proves the rank. Each vector has integer entries
/// with no common factor. It is a basis over Q, and may span less than the integer kernel. It is held outside the memory budget.
pub fn nullspace(a: &dyn Operator, options: &Options) -> Result<Answer<Vec<Vec<BigInt>>>, Error> {
    linspace_solve::nullspace_basis(a, options)
}

/// Passes the vectors of [`nullspace`] to `sink`, or the first `limit` of them, and keeps none. One
/// vector must fit the memory budget.
pub fn nullspace_into(
    a: &dyn Operator,
    limit: Option<usize>,
    options: &Options,
    sink: impl FnMut(&[BigInt]) -> io::Result<()>,
) -> Result<Report, Error> {
    linspace_solve::nullspace(a, limit, options, sink)
}

/// Predicts the time and memory that each multi-modular method takes for the [`determinant`].
pub fn predict_determinant(a: &dyn Operator, options: &Options) -> Result<Vec<Prediction>, Error> {
    intmat_det::predict(a, options)
}
