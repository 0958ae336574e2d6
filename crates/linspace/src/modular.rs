//! Linear algebra over the field F_p, for any prime below 2⁶³. Residues lie in `0..p`.
//!
//! A stored matrix is eliminated if that fits the budget and is predicted to be faster. Otherwise,
//! and for a black box, Wiedemann's method gives the answer in linear space.

use std::io;

use ff_plan::field;
pub use ff_plan::field::{
    Solved, characteristic_polynomial, determinant, inverse_generators, minimal_polynomial, rank,
    rank_profile, rref, solve, solve_any,
};

use crate::{Answer, Error, Matrix, Operator, Options, Prime, Report, Transposable};

/// Passes each column of A⁻¹·B modulo `prime` to `sink`, and keeps none. A is prepared once.
pub fn solve_into(
    a: &dyn Operator,
    b: &Matrix,
    prime: Prime,
    options: &Options,
    sink: impl FnMut(&[u64]) -> io::Result<()>,
) -> Result<Report, Error> {
    field::solve_columns(a, b, prime, options, sink)
}

/// Returns the rows of A⁻¹ modulo `prime`, which are held outside the memory budget.
pub fn inverse(
    a: &dyn Transposable,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<Vec<u64>>>, Error> {
    collect(|sink| inverse_into(a, prime, options, sink))
}

/// Passes each row of A⁻¹ modulo `prime` to `sink`, and keeps none.
pub fn inverse_into(
    a: &dyn Transposable,
    prime: Prime,
    options: &Options,
    sink: impl FnMut(&[u64]) -> io::Result<()>,
) -> Result<Report, Error> {
    field::inverse(a, prime, options, sink)
}

/// Returns a basis of the nullspace of A modulo `prime`, which proves the rank. The basis is held
/// outside the memory budget.
pub fn nullspace(
    a: &dyn Transposable,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<Vec<u64>>>, Error> {
    collect(|sink| nullspace_into(a, prime, None, options, sink))
}

/// Passes the vectors of [`nullspace`] to `sink`, or the first `limit` of them, and keeps none.
pub fn nullspace_into(
    a: &dyn Transposable,
    prime: Prime,
    limit: Option<usize>,
    options: &Options,
    sink: impl FnMut(&[u64]) -> io::Result<()>,
) -> Result<Report, Error> {
    field::kernel_basis(a, prime, limit, options, sink)
}

type VectorSink<'a> = dyn FnMut(&[u64]) -> io::Result<()> + 'a;

/// Keeps each vector that `run` passes to its sink.
fn collect(
    run: impl FnOnce(&mut VectorSink<'_>) -> Result<Report, Error>,
) -> Result<Answer<Vec<Vec<u64>>>, Error> {
    let mut vectors = Vec::new();
    let report = run(&mut |vector| {
        vectors.push(vector.to_vec());
        Ok(())
    })?;
    Ok(report.with(vectors))
}
