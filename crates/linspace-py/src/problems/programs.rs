//! Linear programs, from arrays or from files.

use std::ops::Bound::{self as End, Included, Unbounded};
use std::path::PathBuf;
use std::sync::Arc;

use linspace::files::{Integers, ProgramReader};
use linspace::lp::{self, Bounded, Outcome, ProgramBuilder, Sense};
use linspace::{Accuracy, BigRational, Error, Matrix, Scalar};
use pyo3::prelude::*;

use super::files::pass_on;
use crate::failure::exception;
use crate::numbers::Numbers;
use crate::operand::Operand;
use crate::run::Run;
use crate::scalars::{Vector, scalar};

/// The lower or the upper limits of some variables or rows, and which of them are finite.
#[derive(FromPyObject)]
pub(crate) struct Limits(Vector, Vec<bool>);

impl Limits {
    fn into_ends(self) -> impl Iterator<Item = End<Scalar>> {
        let end = |(value, is_finite)| if is_finite { Included(value) } else { Unbounded };
        self.0.0.into_iter().zip(self.1).map(end)
    }
}

fn sense(maximize: bool) -> Sense {
    if maximize { Sense::Maximize } else { Sense::Minimize }
}

/// A linear program.
#[pyclass(frozen, module = "_linspace.native")]
pub(crate) struct Program(Arc<lp::Program>);

#[pymethods]
impl Program {
    /// Each of the `blocks` is a matrix, its right-hand side, and whether the two must be equal.
    #[new]
    fn new(
        py: Python<'_>,
        costs: Vector,
        bounds: (Limits, Limits),
        blocks: Vec<(Operand, Vector, bool)>,
        maximize: bool,
        run: &Run,
    ) -> PyResult<Self> {
        run.perform(py, move |_| {
            let mut builder = ProgramBuilder::new(sense(maximize));
            let ranges = bounds.0.into_ends().zip(bounds.1.into_ends());
            for (index, (cost, range)) in costs.0.into_iter().zip(ranges).enumerate() {
                builder.variable(format!("x[{index}]"), cost, range)?;
            }
            for (a, b, are_equal) in blocks {
                let a = a.stored()?;
                let mut entries = a.triplets().peekable();
                for (row, limit) in b.0.into_iter().enumerate() {
                    let own = std::iter::from_fn(|| entries.next_if(|entry| entry.0 == row));
                    let terms = own.map(|(_, column, value)| (column, Scalar::from(value)));
                    let lower = if are_equal { Included(limit.clone()) } else { Unbounded };
                    let name = format!("{}[{row}]", if are_equal { "A_eq" } else { "A_ub" });
                    builder.constraint(name, terms, (lower, Included(limit)))?;
                }
            }
            Ok(Self(Arc::new(builder.build()?)))
        })
    }

    /// Reads a file. The `switches` say whether to relax integers and to take doubles.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        switches: (bool, bool),
        maximize: Option<bool>,
        infinity: Option<&Bound<'_, PyAny>>,
        run: &Run,
    ) -> PyResult<Self> {
        let (relax, doubles) = switches;
        let integers = if relax { Integers::Relax } else { Integers::Refuse };
        let reader = ProgramReader::new(integers).doubles(doubles);
        let mut reader = maximize.map(sense).into_iter().fold(reader, ProgramReader::sense);
        if let Some(infinity) = infinity {
            let threshold = scalar(infinity, &|| "infinity".into())?.to_rational();
            reader = reader.infinity(threshold).map_err(exception)?;
        }
        let mailbox = Arc::clone(&run.mailbox);
        run.perform(py, move |_| {
            let file = reader.read_path(&path)?;
            pass_on(&mailbox, &path, file.notes());
            Ok(Self(Arc::new(file.program().clone())))
        })
    }

    /// Returns the names of the variables and of the constraints.
    fn names(&self) -> (Vec<String>, Vec<String>) {
        let names = |all: &[Bounded]| all.iter().map(|own| own.name.clone()).collect();
        (names(self.0.variables()), names(self.0.constraints()))
    }
}

/// The status of a program, and the vectors that go with it by their names.
type Found = (&'static str, Vec<(&'static str, Numbers)>);

/// Solves the program, or with `eps` approximates its optimum.
#[pyfunction]
pub(crate) fn optimize(
    py: Python<'_>,
    program: &Program,
    eps: Option<f64>,
    run: &Run,
) -> PyResult<Found> {
    let (program, accuracy) = (Arc::clone(&program.0), run.accuracy);
    run.answer(py, move |options| {
        let answer = match eps {
            Some(eps) => lp::approximate(&program, eps, options)?,
            None => lp::solve(&program, options)?,
        };
        Ok(answer.report.with(export(&program, answer.value, accuracy)?))
    })
}

fn export(program: &lp::Program, outcome: Outcome, accuracy: Accuracy) -> Result<Found, Error> {
    let is_proven = matches!(outcome, Outcome::Optimal(_));
    let (status, vectors) = match outcome {
        Outcome::Optimal(point) | Outcome::Approximate(point) => {
            let errors = point.errors;
            let vectors = vec![
                ("slack", slacks(program, &point.primal)?),
                ("x", point.primal),
                ("duals", point.dual),
                (
                    "summary",
                    vec![point.value, errors.gap, errors.primal_residual, errors.dual_residual],
                ),
            ];
            (if is_proven { "optimal" } else { "approximate" }, vectors)
        }
        Outcome::Infeasible { ray, .. } => ("infeasible", vec![("ray", ray)]),
        Outcome::Unbounded { point, ray, .. } => ("unbounded", vec![("x", point), ("ray", ray)]),
        _ => return Err(Error::Invalid("this outcome cannot be passed to Python".into())),
    };
    let round = |(name, values): (_, Vec<_>)| Ok((name, Numbers::rounded(&values, accuracy)?));
    Ok((status, vectors.into_iter().map(round).collect::<Result<_, Error>>()?))
}

/// Returns how far each row lies below its upper limit, or else above its lower one.
fn slacks(program: &lp::Program, x: &[BigRational]) -> Result<Vec<BigRational>, Error> {
    let sums = program.matrix().times(&Matrix::column(x)?)?;
    let slack = |(row, range): (usize, &Bounded)| match (&range.lower, &range.upper) {
        (_, Some(upper)) => upper - sums.get(row, 0),
        (Some(lower), None) => sums.get(row, 0) - lower,
        (None, None) => BigRational::default(),
    };
    Ok(program.constraints().iter().enumerate().map(slack).collect())
}
