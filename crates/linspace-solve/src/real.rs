//! Solves for vectors in floating point, for the crates that iterate with them.

use matvec_core::engine::{from_fast, to_fast};
use matvec_core::{Error, Matrix, Report};
use verified_float::real::{Real, from_fraction, to_integers};

use crate::Solver;

/// Returns the solution for `b`, to the digits of `solver` and then so many `bits`.
pub fn solve_real(
    solver: &mut Solver<'_>,
    b: &[Real],
    bits: usize,
) -> Result<(Vec<Real>, Report), Error> {
    let (integers, exponent) = to_integers(b);
    let (b, mut x) = (
        Matrix::column(integers.into_iter().map(|entry| from_fast(&entry)))?,
        Vec::with_capacity(b.len()),
    );
    let report = solver.solve_into(&b, |_, _, entry| {
        let (above, below) = entry.to_parts();
        x.push(from_fraction(to_fast(&above), to_fast(&below), bits) << exponent);
        Ok(())
    })?;
    Ok((x, report))
}
