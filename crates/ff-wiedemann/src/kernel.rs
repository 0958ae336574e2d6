//! The public functions for the rank and the kernel of a matrix of any shape over F_p.
//!
//! They take products with the matrix and its transpose, and a few vectors of memory. The
//! algorithms and their proofs are in `singular`.

use std::cell::Cell;
use std::io;

use matvec_core::engine::Context;
use matvec_core::{Answer, Error, Method, Options, Prime, Report, Transposable};

use crate::singular;
use crate::view::View;

/// Returns the rank of A modulo `prime`. It is never too high, and the report bounds the
/// probability that it is too low.
///
/// ```
/// use ff_wiedemann::{Matrix, Options, Prime, rank};
/// let a = Matrix::from_rows([[1, 2, 3], [4, 5, 6]])?;
/// assert_eq!(rank(&a, Prime::new(3).unwrap(), &Options::new())?.value, 1);
/// # Ok::<(), ff_wiedemann::Error>(())
/// ```
pub fn rank(a: &dyn Transposable, prime: Prime, options: &Options) -> Result<Answer<usize>, Error> {
    let context = &Context::new(options)?;
    let rank = singular::rank(&View::new(a, prime, context)?, a)?;
    Ok(context.conclude(Method::Wiedemann)?.with(rank))
}

/// Returns a basis of the kernel of A modulo `prime`, which proves the rank.
///
/// The basis is held outside the memory budget. [`kernel_basis`] passes on one vector at a time.
pub fn kernel(
    a: &dyn Transposable,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<Vec<u64>>>, Error> {
    let mut basis = Vec::new();
    let report = kernel_basis(a, prime, None, options, |vector| {
        basis.push(vector.to_vec());
        Ok(())
    })?;
    Ok(report.with(basis))
}

/// Passes a basis of the kernel of A modulo `prime` to `sink`, or its first `limit` vectors, and
/// keeps none. Each vector is checked, and a whole basis proves the rank.
pub fn kernel_basis(
    a: &dyn Transposable,
    prime: Prime,
    limit: Option<usize>,
    options: &Options,
    mut sink: impl FnMut(&[u64]) -> io::Result<()>,
) -> Result<Report, Error> {
    let has_sent = Cell::new(false);
    let mut send = |_pivot, vector: Vec<u64>| {
        has_sent.set(true);
        Ok(sink(&vector)?)
    };
    let find = |context: &Context| {
        let mut view = View::new(a, prime, context)?;
        singular::kernel_basis(&mut view, a, limit.unwrap_or(usize::MAX), &mut send)?;
        context.conclude(Method::Wiedemann)
    };
    Context::new(options)?.reproducibly(|| !has_sent.get(), find)
}
