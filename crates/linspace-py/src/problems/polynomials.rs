//! Problems on polynomials, whose coefficients are listed constant term first.

use linspace::polynomials::{self, Polynomial};
use pyo3::prelude::*;

use crate::numbers::Ratio;
use crate::run::Run;
use crate::scalars::Vector;

fn coefficients(polynomial: &Polynomial) -> Vec<Ratio> {
    polynomial.coefficients().iter().map(|value| value.clone().into_raw()).collect()
}

#[pyfunction]
pub(crate) fn gcd_or_lcm(
    py: Python<'_>,
    f: Vector,
    g: Vector,
    is_gcd: bool,
    monic: bool,
    run: &Run,
) -> PyResult<Vec<Ratio>> {
    let find = if is_gcd { polynomials::gcd } else { polynomials::lcm };
    run.answer(py, move |options| {
        let found = find(&Polynomial::new(f.0)?, &Polynomial::new(g.0)?, options)?;
        Ok(found.report.with(coefficients(&if monic { found.value.monic() } else { found.value })))
    })
}

#[pyfunction]
pub(crate) fn resultant(py: Python<'_>, f: Vector, g: Vector, run: &Run) -> PyResult<Ratio> {
    let value = run.answer(py, move |options| {
        polynomials::resultant(&Polynomial::new(f.0)?, &Polynomial::new(g.0)?, options)
    })?;
    Ok(value.into_raw())
}

/// Returns the numerator, the denominator, and how many terms of the series their quotient has.
#[pyfunction]
pub(crate) fn pade(
    py: Python<'_>,
    series: Vector,
    degrees: (usize, usize),
    run: &Run,
) -> PyResult<(Vec<Ratio>, Vec<Ratio>, usize)> {
    let found = run.answer(py, move |options| polynomials::pade(series.0, degrees, options))?;
    Ok((coefficients(&found.numerator), coefficients(&found.denominator), found.matching_terms))
}

#[pyfunction]
pub(crate) fn recurrence(py: Python<'_>, terms: Vector, run: &Run) -> PyResult<Vec<Ratio>> {
    let found = run.answer(py, |options| polynomials::shortest_recurrence(terms.0, options))?;
    Ok(coefficients(&found))
}
