//! Eigendecompositions and singular value decompositions, collected in memory.

use std::vec::IntoIter;

use linspace_solve::{Number, Solution};
use matvec_core::{Answer, Error, Operator, Options, Transposable};

use crate::{Eigenproblem, SvdProblem};

/// The eigendecomposition A = V·Λ·Vᵀ of a symmetric matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Eigenpairs {
    /// The eigenvalues ascend, and each is repeated as often as its multiplicity.
    pub values: Vec<Number>,
    /// Column k of this matrix V is the unit eigenvector of value k.
    pub vectors: Solution,
}

/// The thin singular value decomposition A = U·Σ·Vᵀ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SingularTriplets {
    /// The singular values descend, and are as many as the shorter side of A.
    pub values: Vec<Number>,
    /// Column k of this matrix U is the left singular vector of value k.
    pub left: Solution,
    /// Column k of this matrix V is the right singular vector of value k.
    pub right: Solution,
}

/// Returns all eigenvalues and eigenvectors of a symmetric matrix, within the bounds that
/// [`eigendecompose`](crate::eigendecompose) states. The result is held outside the memory budget.
///
/// ```
/// use spectral::{Matrix, Options, eigenpairs};
/// let pairs = eigenpairs(&Matrix::diagonal([5, 2])?, &Options::new())?.value;
/// assert!((pairs.values[0].to_f64() - 2.0).abs() < 1e-12);
/// assert!((pairs.vectors[(1, 0)].to_f64() - 1.0).abs() < 1e-9);
/// # Ok::<(), spectral::Error>(())
/// ```
pub fn eigenpairs(a: &dyn Operator, options: &Options) -> Result<Answer<Eigenpairs>, Error> {
    Eigenproblem::new(a).pairs(options)
}

impl Eigenproblem<'_> {
    /// Returns the eigenvalues with their vectors, within the bounds that [`eigendecompose`]
    /// states. The result is held outside the memory budget.
    ///
    /// [`eigendecompose`]: crate::eigendecompose
    pub fn pairs(&self, options: &Options) -> Result<Answer<Eigenpairs>, Error> {
        let mut values = Vec::new();
        let mut vectors = Vec::new();
        let report = self.pairs_into(options, |value, vector| {
            values.push(value);
            vectors.push(vector.to_vec());
            Ok(())
        })?;
        Ok(report.with(Eigenpairs { values, vectors: from_columns(self.a.shape().0, vectors) }))
    }
}

/// Returns all singular values with their left and right vectors, within the bounds that
/// [`svd`](crate::svd) states. The result is held outside the memory budget.
pub fn singular_triplets(
    a: &dyn Transposable,
    options: &Options,
) -> Result<Answer<SingularTriplets>, Error> {
    SvdProblem::new(a).triplets(options)
}

impl SvdProblem<'_> {
    /// Returns the singular values with their vectors, within the bounds that [`svd`](crate::svd)
    /// states. The result is held outside the memory budget.
    pub fn triplets(&self, options: &Options) -> Result<Answer<SingularTriplets>, Error> {
        let mut values = Vec::new();
        let mut left = Vec::new();
        let mut right = Vec::new();
        let report = self.triplets_into(options, |value, u, v| {
            values.push(value);
            left.push(u.to_vec());
            right.push(v.to_vec());
            Ok(())
        })?;
        let (rows, columns) = self.a.shape();
        let left = from_columns(rows, left);
        let right = from_columns(columns, right);
        Ok(report.with(SingularTriplets { values, left, right }))
    }
}

/// Sets vectors of length `rows` side by side.
fn from_columns(rows: usize, columns: Vec<Vec<Number>>) -> Solution {
    let mut columns: Vec<IntoIter<Number>> = columns.into_iter().map(Vec::into_iter).collect();
    let mut entries = Vec::with_capacity(rows * columns.len());
    for _ in 0..rows {
        entries.extend(columns.iter_mut().filter_map(Iterator::next));
    }
    Solution::new(rows, columns.len(), entries)
}
