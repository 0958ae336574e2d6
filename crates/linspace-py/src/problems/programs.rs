//! Linear programs, from arrays or from files.

use std::ops::Bound::{self as End, Included, Unbounded};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use linspace::files::{Integers, ProgramReader};
use linspace::lp::{self, Basis, Bounded, Outcome, ProgramBuilder, Sense, Status};
use linspace::{Accuracy, BigRational, Error, Matrix, Scalar};
use pyo3::prelude::*;

use super::files::pass_on;
use crate::failure::exception;
use crate::numbers::Numbers;
use crate::operand::Operand;
use crate::run::{Run, locked};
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
pub(crate) struct Program(Mutex<Arc<lp::Program>>);

impl Program {
    fn holding(program: lp::Program) -> Self {
        Self(Mutex::new(Arc::new(program)))
    }

    fn now(&self) -> Arc<lp::Program> {
        Arc::clone(&locked(&self.0))
    }

    /// Applies a `change`, which no run that has begun will see.
    fn change(&self, change: impl FnOnce(&mut lp::Program) -> Result<(), Error>) -> PyResult<()> {
        change(Arc::make_mut(&mut locked(&self.0))).map_err(exception)
    }
}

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
            Ok(Self::holding(builder.build()?))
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
            Ok(Self::holding(file.program().clone()))
        })
    }

    /// Returns the names of the variables and of the constraints.
    fn names(&self) -> (Vec<String>, Vec<String>) {
        let names = |all: &[Bounded]| all.iter().map(|own| own.name.clone()).collect();
        let program = self.now();
        (names(program.variables()), names(program.constraints()))
    }

    /// Replaces the objective by these `costs` of some `variables`, and its sense if one is given.
    fn set_objective(
        &self,
        variables: Vec<usize>,
        costs: Vector,
        maximize: Option<bool>,
    ) -> PyResult<()> {
        let terms = variables.into_iter().zip(costs.0);
        self.change(|program| program.set_objective(maximize.map_or(program.sense(), sense), terms))
    }

    /// Replaces the range of a variable or of a constraint by the first of these `bounds`.
    fn set_range(&self, index: usize, is_variable: bool, bounds: (Limits, Limits)) -> PyResult<()> {
        let [lower, upper] =
            [bounds.0, bounds.1].map(|own| own.into_ends().next().unwrap_or(Unbounded));
        self.change(|program| match is_variable {
            true => program.set_variable_range(index, (lower, upper)),
            false => program.set_constraint_range(index, (lower, upper)),
        })
    }
}

/// The statuses of the variables and of the constraints, as they display.
type Statuses = (Vec<String>, Vec<String>);

/// The status of a program, the vectors that go with it by their names, and a basis.
type Found = (&'static str, Vec<(&'static str, Numbers)>, Option<Statuses>);

/// Solves the program, or with `eps` approximates its optimum.
#[pyfunction]
pub(crate) fn optimize(
    py: Python<'_>,
    program: &Program,
    eps: Option<f64>,
    run: &Run,
) -> PyResult<Found> {
    let (program, accuracy) = (program.now(), run.accuracy);
    run.answer(py, move |options| {
        let answer = match eps {
            Some(eps) => lp::approximate(&program, eps, options)?,
            None => lp::solve(&program, options)?,
        };
        Ok(answer.report.with(export(&program, answer.value, accuracy)?))
    })
}

/// Finds an optimal vertex, from the basis `start` if there is one.
#[pyfunction]
pub(crate) fn optimize_vertex(
    py: Python<'_>,
    program: &Program,
    start: Option<Statuses>,
    run: &Run,
) -> PyResult<Found> {
    let (program, accuracy) = (program.now(), run.accuracy);
    run.answer(py, move |options| {
        let basis = |(variables, constraints): Statuses| {
            Ok::<_, Error>(Basis::new(parse(&variables)?, parse(&constraints)?))
        };
        let answer = lp::solve_vertex(&program, start.map(basis).transpose()?.as_ref(), options)?;
        Ok(answer.report.with(export(&program, answer.value, accuracy)?))
    })
}

fn parse(statuses: &[String]) -> Result<Vec<Status>, Error> {
    let known = [Status::Basic, Status::Lower, Status::Upper, Status::Free];
    let known = known.map(|status| (status.to_string(), status));
    let parse = |text: &String| {
        known.iter().find(|known| known.0 == *text).map(|known| known.1).ok_or_else(|| {
            Error::Invalid(format!("a status is basic, lower, upper or free, not {text:?}"))
        })
    };
    statuses.iter().map(parse).collect()
}

fn export(program: &lp::Program, outcome: Outcome, accuracy: Accuracy) -> Result<Found, Error> {
    let spell = |statuses: &[Status]| statuses.iter().map(Status::to_string).collect();
    let basis = if let Outcome::Optimal(point) = &outcome { point.basis.as_ref() } else { None };
    let basis = basis.map(|basis| (spell(&basis.variables), spell(&basis.constraints)));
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
    Ok((status, vectors.into_iter().map(round).collect::<Result<_, Error>>()?, basis))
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
