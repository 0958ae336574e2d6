//! Names the columns that make the normal equations singular.
//!
//! A leading square of G is singular when its columns are dependent, so bisection finds the first
//! column k that depends on those before it. That square has one kernel vector z with zₖ = 1, and
//! (G + eₖeₖᵀ)·z = eₖ. The support of z is the columns that take part.

use matvec_core::{Error, Matrix};

use super::normal::Normal;

/// Turns "singular" into "collinear", and leaves other errors as they are.
pub(super) fn explain(normal: &Normal<'_>, error: Error) -> Error {
    let Error::Singular(_) = error else { return error };
    // The names rest on the tests that find them, as well as on the first verdict.
    match dependency(normal).and_then(|found| Ok((found, normal.context.certainty()?))) {
        Ok(((column, others), certainty)) => {
            let name = |term| normal.design.name(term);
            Error::collinear(name(column), others.into_iter().map(name).collect(), certainty)
        }
        Err(Error::Cancelled) => Error::Cancelled,
        Err(_) => error,
    }
}

fn dependency(normal: &Normal<'_>) -> Result<(usize, Vec<usize>), Error> {
    let (mut independent, mut dependent) = (0, normal.design.terms());
    while independent + 1 < dependent {
        let middle = independent.midpoint(dependent);
        match support(normal, middle, false) {
            Ok(_) => independent = middle,
            Err(Error::Singular(_)) => dependent = middle,
            Err(error) => return Err(error),
        }
    }
    let mut others = support(normal, dependent, true)?;
    others.pop();
    Ok((independent, others))
}

/// Where the last column of the inverse of a leading square is not zero.
fn support(normal: &Normal<'_>, order: usize, is_raised: bool) -> Result<Vec<usize>, Error> {
    let (last, mut found) = (Matrix::from_triplets(order, 1, [(order - 1, 0, 1)])?, Vec::new());
    normal.with_leading(order, is_raised, |square| {
        let answer = linspace_solve::engine::support_within(square, &last, &normal.child())?;
        found.extend((0..order).filter(|&j| answer.value[j]));
        Ok(answer.report)
    })?;
    Ok(found)
}
