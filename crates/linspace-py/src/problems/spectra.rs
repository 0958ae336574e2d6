//! Eigenvalues, singular values and their vectors.

use linspace::{Error, spectra};
use pyo3::prelude::*;

use super::mapped;
use crate::job::Stream;
use crate::numbers::Numbers;
use crate::operand::Operand;
use crate::run::Run;
use crate::scalars::scalar;

/// Returns the values of some `kind`. Only the nearest eigenvalue uses `sigma`.
#[pyfunction]
pub(crate) fn spectral_values(
    py: Python<'_>,
    kind: String,
    a: Operand,
    sigma: &Bound<'_, PyAny>,
    run: &Run,
) -> PyResult<Numbers> {
    let (a, sigma) = (a.operator(py, run)?, scalar(sigma, &|| "sigma".into())?);
    run.answer(py, move |options| {
        let alone = |value| vec![value];
        let values = match kind.as_str() {
            "eigenvalues" => spectra::eigenvalues(&*a, options)?,
            "singular" => spectra::singular_values(&*a, options)?,
            "nearest" => mapped(spectra::nearest_eigenvalue(&*a, sigma, options)?, alone),
            "smallest" => mapped(spectra::smallest_singular_value(&*a, options)?, alone),
            "condition" => mapped(spectra::condition_number(&*a, options)?, alone),
            _ => return Err(Error::Invalid(format!("there are no values {kind:?}"))),
        };
        Ok(mapped(values, Numbers::from_iter))
    })
}

/// Streams each eigenvalue followed by its vector, or each `singular` value by its left and its
/// right vector.
#[pyfunction]
pub(crate) fn spectral_vectors(
    py: Python<'_>,
    a: Operand,
    singular: bool,
    run: &Run,
) -> PyResult<Stream> {
    let a = a.operator(py, run)?;
    run.stream(py, move |options, emit| match singular {
        true => spectra::svd_into(&*a, options, |value, u, v| {
            emit([value].iter().chain(u).chain(v).cloned().collect())
        }),
        false => spectra::eigenpairs_into(&*a, options, |value, v| {
            emit([value].iter().chain(v).cloned().collect())
        }),
    })
}
