//! Determinant, rank, nullspace, Smith form and polynomials of a matrix, over Q or modulo a prime.

use std::io;

use linspace::{Accuracy, Answer, BigInt, BigRational, exact, modular};
use pyo3::prelude::*;

use super::mapped;
use crate::job::Stream;
use crate::numbers::{Numbers, Ratio};
use crate::operand::Operand;
use crate::run::Run;

fn integer(residue: u64) -> Ratio {
    (residue.into(), BigInt::ONE)
}

#[pyfunction]
pub(crate) fn determinant(py: Python<'_>, a: Operand, run: &Run) -> PyResult<Ratio> {
    let (operator, prime) = (a.operator(py, run)?, run.prime);
    run.answer_sized(py, a.is_tiny(), move |options| match prime {
        Some(prime) => Ok(mapped(modular::determinant(&*operator, prime, options)?, integer)),
        None => Ok(mapped(exact::determinant(&*operator, options)?, BigRational::into_raw)),
    })
}

#[pyfunction]
pub(crate) fn rounded_determinant(py: Python<'_>, a: Operand, run: &Run) -> PyResult<String> {
    let a = a.operator(py, run)?;
    run.answer(py, move |options| {
        Ok(mapped(exact::rounded_determinant(&*a, options)?, |value| value.to_string()))
    })
}

/// Returns the sign, and the logarithm of the magnitude unless that is zero.
#[pyfunction]
pub(crate) fn log_determinant(
    py: Python<'_>,
    a: Operand,
    run: &Run,
) -> PyResult<(i8, Option<String>)> {
    let a = a.operator(py, run)?;
    let found = run.answer(py, move |options| exact::log_determinant(&*a, options))?;
    Ok((found.sign, found.log.map(|log| log.to_string())))
}

#[pyfunction]
pub(crate) fn rank(py: Python<'_>, a: Operand, run: &Run) -> PyResult<usize> {
    let (operator, prime) = (a.operator(py, run)?, run.prime);
    run.answer_sized(py, a.is_tiny(), move |options| match prime {
        Some(prime) => modular::rank(&*operator, prime, options),
        None => exact::rank(&*operator, options),
    })
}

/// Streams a basis of the nullspace, or its first `count` vectors.
#[pyfunction]
pub(crate) fn nullspace(
    py: Python<'_>,
    a: Operand,
    count: Option<usize>,
    run: &Run,
) -> PyResult<Stream> {
    let (a, prime) = (a.operator(py, run)?, run.prime);
    run.stream(py, move |options, emit| match prime {
        Some(prime) => {
            modular::nullspace_into(&*a, prime, count, options, |x| emit(Numbers::residues(x)))
        }
        None => exact::nullspace_into(&*a, count, options, |x| {
            emit(Numbers::integers(x).map_err(io::Error::other)?)
        }),
    })
}

/// Returns the entries of the reduced row echelon form row by row, and its pivot columns.
#[pyfunction]
pub(crate) fn rref(py: Python<'_>, a: Operand, run: &Run) -> PyResult<(Numbers, Vec<usize>)> {
    let prime = run.prime;
    run.answer(py, move |options| {
        let a = a.stored()?;
        let Answer { value: form, report, .. } = match prime {
            Some(prime) => modular::rref(&a, prime, options)?,
            None => exact::rref(&a, options)?,
        };
        let mut entries = vec![BigRational::default(); a.rows() * a.columns()];
        let mut pivots = Vec::new();
        for (i, j, value) in form.triplets() {
            pivots.extend((i == pivots.len()).then_some(j));
            entries[i * a.columns() + j] = value;
        }
        let residue = |entry: &BigRational| u64::try_from(entry.numer()).unwrap_or(0);
        let numbers = match prime {
            Some(_) => Numbers::residues(&Vec::from_iter(entries.iter().map(residue))),
            None => Numbers::rounded(&entries, Accuracy::Exact)?,
        };
        Ok(report.with((numbers, pivots)))
    })
}

#[pyfunction]
pub(crate) fn rank_profile(py: Python<'_>, a: Operand, run: &Run) -> PyResult<Vec<usize>> {
    let prime = run.prime;
    run.answer(py, move |options| match prime {
        Some(prime) => modular::rank_profile(&*a.stored()?, prime, options),
        None => exact::rank_profile(&*a.stored()?, options),
    })
}

/// Returns each invariant factor with its multiplicity.
#[pyfunction]
pub(crate) fn smith_form(py: Python<'_>, a: Operand, run: &Run) -> PyResult<Vec<(BigInt, usize)>> {
    run.answer(py, move |options| exact::smith_form(&*a.stored()?, options))
}

/// Returns the `minimal` or the characteristic polynomial, constant term first.
#[pyfunction]
pub(crate) fn matrix_polynomial(
    py: Python<'_>,
    a: Operand,
    minimal: bool,
    run: &Run,
) -> PyResult<Vec<Ratio>> {
    let (a, prime) = (a.operator(py, run)?, run.prime);
    run.answer(py, move |options| {
        let Some(prime) = prime else {
            let found = match minimal {
                true => exact::minimal_polynomial(&*a, options)?,
                false => exact::characteristic_polynomial(&*a, options)?,
            };
            return Ok(mapped(found, |all| all.into_iter().map(BigRational::into_raw).collect()));
        };
        let found = match minimal {
            true => modular::minimal_polynomial(&*a, prime, options)?,
            false => modular::characteristic_polynomial(&*a, prime, options)?,
        };
        Ok(mapped(found, |all| all.into_iter().map(integer).collect()))
    })
}
