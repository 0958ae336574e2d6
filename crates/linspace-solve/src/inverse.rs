//! The inverse, as a solve for each of its rows or columns with one prepared matrix: Theorem 4.2 of
//! Eberly, Giesbrecht, Giorgi, Storjohann and Villard where the route is that of block projections.

use std::io;

use matvec_core::engine::{Context, square_order, transposed, unit_columns};
use matvec_core::{Answer, Error, Options, Report, Transposable};

use crate::layout::Layout;
use crate::{Number, Solution, Solver};

/// A⁻¹, or the rows of it that [`Options::entries`] names, as accurate as any solution.
///
/// ```
/// use linspace_solve::{Matrix, Options, inverse};
/// let a = Matrix::from_rows([[1, 2], [0, 4]])?;
/// assert_eq!(inverse(&a, &Options::new().exact())?.value[(0, 1)].to_string(), "-1/2");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn inverse(a: &dyn Transposable, options: &Options) -> Result<Answer<Solution>, Error> {
    let (n, mut entries) = (a.shape().1, Vec::new());
    let report = inverse_into(a, &options.clone().column_major(false), |_, _, entry| {
        entries.push(entry);
        Ok(())
    })?;
    Ok(report.with(Solution::new(entries.len().checked_div(n).unwrap_or(0), n, entries)))
}

/// Like [`inverse`], but passes each entry to `sink` with its row and column, and keeps none. They
/// arrive row by row, unless [`Options::column_major`] is set.
pub fn inverse_into(
    a: &dyn Transposable,
    options: &Options,
    mut sink: impl FnMut(usize, usize, Number) -> io::Result<()>,
) -> Result<Report, Error> {
    let (n, context) = (square_order(a)?, &Context::new(options)?);
    let (layout, allowance) =
        (Layout::new(n, n, context.settings())?, context.allowance(n, a.profile().entry_bits));
    let child = || context.child(context.room(allowance)).with(|own| own.column_major(true));
    let rows = (0..layout.rows).map(|k| layout.row(k));
    let solved = if layout.column_major {
        let (identity, _held) = unit_columns(n, 0..n, allowance, context)?;
        Solver::within(a, child().with(|own| own.entries(rows)))?.solve_into(&identity, sink)?
    } else {
        let (units, _held) = unit_columns(n, rows, allowance, context)?;
        let (transpose, _copy) = transposed(a, context.room(allowance), context)?;
        let send = |column, k, entry| sink(layout.row(k), column, entry);
        Solver::within(&*transpose, child())?.solve_into(&units, send)?
    };
    context.conclude(solved.method)
}
