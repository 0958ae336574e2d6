//! A basis of the nullspace over Q, collected in memory.

use crate::{Answer, BigInt, Error, Operator, Options, nullspace};

/// Returns a basis of the nullspace of A, which proves the rank. Each vector has integer entries
/// with no common factor.
///
/// The basis is held outside the memory budget. [`nullspace`] passes on one vector at a time.
///
/// ```
/// use linspace_solve::{Matrix, Options, nullspace_basis};
/// let basis = nullspace_basis(&Matrix::from_rows([[2, 3]])?, &Options::new())?.value;
/// assert_eq!(basis, [[(-3).into(), 2.into()]]);
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn nullspace_basis(
    a: &dyn Operator,
    options: &Options,
) -> Result<Answer<Vec<Vec<BigInt>>>, Error> {
    let mut basis = Vec::new();
    let report = nullspace(a, None, options, |vector| {
        basis.push(vector.to_vec());
        Ok(())
    })?;
    Ok(report.with(basis))
}
