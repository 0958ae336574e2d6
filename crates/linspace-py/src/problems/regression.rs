//! Linear regression on columns from Python, or on a table in a file.

use std::path::PathBuf;
use std::sync::Arc;

use linspace::regression::{self, Fit, Formula, RowVisitor, Rows};
use linspace::{Error, Number, Scalar, files};
use pyo3::prelude::*;

use super::files::pass_on;
use super::mapped;
use crate::numbers::Numbers;
use crate::run::Run;
use crate::scalars::{Vector, scalar};

/// Columns of one length, each with its name.
struct Columns(Vec<(String, Vec<Scalar>)>);

impl Rows for Columns {
    fn width(&self) -> usize {
        self.0.len()
    }

    fn read(&self, columns: &[usize], visit: &mut RowVisitor<'_>) -> Result<(), Error> {
        let height = self.0.iter().map(|column| column.1.len()).min().unwrap_or(0);
        let mut cells = Vec::new();
        (0..height).try_for_each(|row| {
            cells.clear();
            cells.extend(columns.iter().map(|&column| self.0[column].1[row].clone()));
            visit(&cells).map_err(|error| match error {
                Error::Invalid(why) => Error::Invalid(format!("row {row}, counted from 0: {why}")),
                error => error,
            })
        })
    }

    fn name(&self, column: usize) -> String {
        self.0[column].0.clone()
    }
}

enum Source {
    Columns(Columns),
    File(files::Table, PathBuf),
}

/// The rows that a regression reads.
#[pyclass(frozen, module = "_linspace.native")]
pub(crate) struct Table(Arc<Source>);

#[pymethods]
impl Table {
    #[new]
    fn new(columns: Vec<(String, Vector)>) -> Self {
        let columns = columns.into_iter().map(|(name, values)| (name, values.0));
        Self(Arc::new(Source::Columns(Columns(columns.collect()))))
    }

    #[staticmethod]
    fn open(
        py: Python<'_>,
        path: PathBuf,
        doubles: bool,
        drop_missing: bool,
        run: &Run,
    ) -> PyResult<Self> {
        run.perform(py, move |_| {
            let table = files::Table::open(&path)?.doubles(doubles).drop_incomplete(drop_missing);
            Ok(Self(Arc::new(Source::File(table, path))))
        })
    }

    fn names(&self) -> Vec<String> {
        let rows = self.0.rows();
        (0..rows.width()).map(|column| rows.name(column)).collect()
    }

    /// Returns how many incomplete rows of a file were left out.
    fn dropped(&self) -> u64 {
        if let Source::File(table, _) = &*self.0 { table.dropped() } else { 0 }
    }
}

impl Source {
    fn rows(&self) -> &dyn Rows {
        match self {
            Self::Columns(columns) => columns,
            Self::File(table, _) => table,
        }
    }
}

/// A formula whose columns are positions in a table.
#[derive(FromPyObject)]
pub(crate) struct Model<'py> {
    response: usize,
    predictors: Vec<usize>,
    weights: Option<usize>,
    degree: usize,
    intercept: bool,
    ridge: Bound<'py, PyAny>,
}

/// A fit, which crosses as a dictionary.
#[derive(IntoPyObject)]
pub(crate) struct Fitted {
    terms: Vec<String>,
    estimates: Numbers,
    std_errors: Option<Numbers>,
    observations: u64,
    regression_df: Option<u64>,
    residual_df: Option<u64>,
    /// Each statistic under its name, as a list of one number.
    statistics: Vec<(&'static str, Option<Numbers>)>,
}

#[pyfunction]
pub(crate) fn regress(
    py: Python<'_>,
    table: &Table,
    model: Model<'_>,
    run: &Run,
) -> PyResult<Fitted> {
    let formula = Formula::new(model.response)
        .predictors(model.predictors)
        .degree(model.degree)
        .intercept(model.intercept)
        .ridge(scalar(&model.ridge, &|| "ridge".into())?.to_rational());
    let formula = model.weights.into_iter().fold(formula, Formula::weights);
    let (source, mailbox) = (Arc::clone(&table.0), Arc::clone(&run.mailbox));
    run.answer(py, move |options| {
        let outcome = regression::regress(source.rows(), &formula, options);
        if let Source::File(table, path) = &*source {
            pass_on(&mailbox, path, table.notes());
        }
        Ok(mapped(outcome?, export))
    })
}

fn export(fit: Fit) -> Fitted {
    let statistics: [(_, Option<Number>); 7] = [
        ("residual_sd", fit.residual_sd),
        ("r_squared", fit.r_squared),
        ("regression_sum_of_squares", Some(fit.regression_sum_of_squares)),
        ("regression_mean_square", fit.regression_mean_square),
        ("residual_sum_of_squares", Some(fit.residual_sum_of_squares)),
        ("residual_mean_square", fit.residual_mean_square),
        ("f_statistic", fit.f_statistic),
    ];
    let listed = |(name, value): (_, Option<_>)| (name, value.map(|x| Numbers::from_iter([x])));
    Fitted {
        terms: fit.terms.iter().map(|term| term.name.clone()).collect(),
        estimates: fit.terms.iter().map(|term| term.estimate.clone()).collect(),
        std_errors: fit.terms.into_iter().map(|term| term.std_error).collect(),
        observations: fit.observations,
        regression_df: fit.regression_df,
        residual_df: fit.residual_df,
        statistics: statistics.map(listed).into(),
    }
}
