//! What is known of a matrix before any work on it, and pictures of a pattern or a spectrum.

use linspace::Prediction;
use linspace::plumbing::{self, Description};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::numbers::Numbers;
use crate::operand::Operand;
use crate::run::Run;

/// The occasion of a route, its method, its seconds and its bytes.
type Route = (&'static str, String, Option<f64>, Option<usize>);

/// The facts by name, the routes that would be taken, and all routes.
type Described = (Vec<(&'static str, String)>, Vec<Route>, Vec<Route>);

#[pyfunction]
pub(crate) fn describe(py: Python<'_>, a: Operand, run: &Run) -> PyResult<Described> {
    let method = run.method;
    let found =
        run.perform(py, move |options| Ok(Description::new(&*a.stored()?, method, options)?))?;
    let route = |(occasion, route): (_, Prediction)| {
        (occasion, route.method.to_string(), route.time.map(|t| t.as_secs_f64()), route.memory)
    };
    let [choices, routes] =
        [found.choices, found.routes].map(|all| all.into_iter().map(route).collect());
    Ok((found.facts, choices, routes))
}

/// Draws the sparsity pattern and its diagonal blocks, as SVG.
#[pyfunction]
pub(crate) fn plot_pattern(
    py: Python<'_>,
    title: String,
    a: Operand,
    run: &Run,
) -> PyResult<String> {
    run.perform(py, move |options| {
        let a = a.stored()?;
        let form = plumbing::block_form(&a, options)?;
        Ok(linspace_cli::plot_pattern(&title, &a, form.as_ref()))
    })
}

/// Draws values against their positions, as SVG.
#[pyfunction]
pub(crate) fn plot_values(
    py: Python<'_>,
    title: String,
    values: &Numbers,
    run: &Run,
) -> PyResult<String> {
    let accuracy = run.accuracy;
    let values = values.map(py, |value| linspace::Number::new(&value.to_rational(), accuracy))?;
    let draw = move || linspace_cli::plot_values(&title, &values).map_err(|e| e.to_string());
    run.perform(py, move |_| Ok(draw()))?.map_err(PyValueError::new_err)
}
