//! Eigenvalues, singular values and their vectors.

use linspace::spectra::{self, Eigenproblem, SvdProblem};
use linspace::{Error, Scalar};
use pyo3::prelude::*;

use super::mapped;
use crate::job::Stream;
use crate::numbers::Numbers;
use crate::operand::{Operand, Shared};
use crate::run::Run;
use crate::scalars::scalar;

/// The fields of the package's `_Question`.
#[derive(FromPyObject)]
pub(crate) struct Question<'py> {
    a: Operand,
    is_singular: bool,
    mass: Option<Operand>,
    lowest: Option<usize>,
    highest: Option<usize>,
    between: Option<(Bound<'py, PyAny>, Bound<'py, PyAny>)>,
}

/// A [`Question`] that needs no interpreter.
struct Spectrum {
    a: Shared,
    is_singular: bool,
    mass: Option<Shared>,
    lowest: Option<usize>,
    highest: Option<usize>,
    between: Option<(Scalar, Scalar)>,
}

impl Spectrum {
    fn new(py: Python<'_>, question: Question<'_>, run: &Run) -> PyResult<Self> {
        let Question { a, is_singular, mass, lowest, highest, between } = question;
        let end = |value| scalar(&value, &|| "between".into());
        Ok(Self {
            a: a.operator(py, run)?,
            mass: mass.map(|mass| mass.operator(py, run)).transpose()?,
            between: between
                .map(|(low, high)| PyResult::Ok((end(low)?, end(high)?)))
                .transpose()?,
            is_singular,
            lowest,
            highest,
        })
    }

    fn eigenproblem(&self) -> Result<Eigenproblem<'_>, Error> {
        let problem =
            self.mass.iter().fold(Eigenproblem::new(&*self.a), |own, mass| own.mass(&**mass));
        let problem = self.lowest.into_iter().fold(problem, Eigenproblem::lowest);
        let problem = self.highest.into_iter().fold(problem, Eigenproblem::highest);
        self.between.iter().try_fold(problem, |own, (low, high)| own.between(low, high))
    }

    fn svd_problem(&self) -> SvdProblem<'_> {
        let problem = self.lowest.into_iter().fold(SvdProblem::new(&*self.a), SvdProblem::lowest);
        self.highest.into_iter().fold(problem, SvdProblem::highest)
    }
}

/// Returns the eigenvalues or the singular values that are asked for.
#[pyfunction]
pub(crate) fn spectral_values(
    py: Python<'_>,
    question: Question<'_>,
    run: &Run,
) -> PyResult<Numbers> {
    let spectrum = Spectrum::new(py, question, run)?;
    run.answer(py, move |options| {
        let values = match spectrum.is_singular {
            true => spectrum.svd_problem().values(options)?,
            false => spectrum.eigenproblem()?.values(options)?,
        };
        Ok(mapped(values, Numbers::from_iter))
    })
}

/// Returns the single value of some `kind`. Only the nearest eigenvalue uses `sigma`.
#[pyfunction]
pub(crate) fn spectral_value(
    py: Python<'_>,
    kind: String,
    a: Operand,
    sigma: &Bound<'_, PyAny>,
    run: &Run,
) -> PyResult<Numbers> {
    let (a, sigma) = (a.operator(py, run)?, scalar(sigma, &|| "sigma".into())?);
    run.answer(py, move |options| {
        let value = match kind.as_str() {
            "nearest" => spectra::nearest_eigenvalue(&*a, sigma, options)?,
            "smallest" => spectra::smallest_singular_value(&*a, options)?,
            "condition" => spectra::condition_number(&*a, options)?,
            _ => return Err(Error::Invalid(format!("there is no value {kind:?}"))),
        };
        Ok(mapped(value, |value| Numbers::from_iter([value])))
    })
}

/// Streams each eigenvalue followed by its vector, or each singular value by its left and its right
/// vector.
#[pyfunction]
pub(crate) fn spectral_vectors(
    py: Python<'_>,
    question: Question<'_>,
    run: &Run,
) -> PyResult<Stream> {
    let spectrum = Spectrum::new(py, question, run)?;
    run.stream(py, move |options, emit| match spectrum.is_singular {
        true => spectrum.svd_problem().triplets_into(options, |value, u, v| {
            emit([value].iter().chain(u).chain(v).cloned().collect())
        }),
        false => spectrum
            .eigenproblem()?
            .pairs_into(options, |value, v| emit([value].iter().chain(v).cloned().collect())),
    })
}
