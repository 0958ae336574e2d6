//! Linear systems, inverses, least squares and stationary distributions.

use std::sync::{Arc, Mutex};
use std::{io, mem};

use linspace::modular::{self, Solved};
use linspace::systems::{self, OwnedSolver};
use linspace::{Answer, BigInt, Error, Matrix, Number, Options, Prime, Report};
use linspace::{markov, regression};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use super::mapped;
use crate::job::Stream;
use crate::numbers::Numbers;
use crate::operand::{Operand, Shared};
use crate::run::{Run, locked};

/// A problem whose solution the library passes on entry by entry.
struct Problem {
    kind: String,
    a: Operand,
    operator: Shared,
    b: Option<Operand>,
}

impl Problem {
    fn solve(
        &self,
        options: &Options,
        mut keep: impl FnMut(Number) -> io::Result<()>,
    ) -> Result<Report, Error> {
        let a = &*self.operator;
        let b = self.b.as_ref().map(Operand::stored).transpose()?;
        match (self.kind.as_str(), b.as_deref()) {
            ("solve", Some(b)) => systems::solve_into(a, b, options, |_, _, x| keep(x)),
            ("any", Some(b)) => systems::solve_any_into(a, b, options, |_, _, x| keep(x)),
            ("lstsq", Some(b)) => regression::lstsq_into(a, b, options, |_, _, x| keep(x)),
            ("inverse", _) => systems::inverse_into(a, options, |_, _, x| keep(x)),
            ("stationary", _) => {
                markov::stationary_into(&*self.a.stored()?, options, |_, x| keep(x))
            }
            (kind, _) => Err(Error::Invalid(format!("there is no problem {kind:?}"))),
        }
    }
}

/// Returns the solution of a problem of some `kind`, row by row.
#[pyfunction]
pub(crate) fn solution(
    py: Python<'_>,
    kind: String,
    a: Operand,
    b: Option<Operand>,
    run: &Run,
) -> PyResult<Numbers> {
    let is_tiny = a.is_tiny() && b.iter().all(Operand::is_tiny);
    let problem = Problem { kind, operator: a.operator(py, run)?, a, b };
    run.answer_sized(py, is_tiny, move |options| {
        let mut entries = Vec::new();
        let report = problem.solve(options, |x| {
            entries.push(x);
            Ok(())
        })?;
        Ok(report.with(entries.into_iter().collect()))
    })
}

/// Streams the same solution in rows of `width` entries. An inverse may be modulo a prime.
#[pyfunction]
pub(crate) fn solution_rows(
    py: Python<'_>,
    kind: String,
    a: Operand,
    b: Option<Operand>,
    width: usize,
    run: &Run,
) -> PyResult<Stream> {
    let problem = Problem { kind, operator: a.operator(py, run)?, a, b };
    let prime = run.prime;
    run.stream(py, move |options, emit| {
        if let Some(prime) = prime {
            let emit = |row: &[u64]| emit(Numbers::residues(row));
            return modular::inverse_into(&*problem.operator, prime, options, emit);
        }
        let mut row = Vec::new();
        problem.solve(options, |x| {
            row.push(x);
            if row.len() < width { Ok(()) } else { emit(mem::take(&mut row).into_iter().collect()) }
        })
    })
}

/// Returns whether the system modulo a prime has a solution, and then that column by column, or
/// else the proof that it has none. Unless `any` solution will do, A must be invertible.
#[pyfunction]
pub(crate) fn solve_modulo(
    py: Python<'_>,
    a: Operand,
    b: Operand,
    any: bool,
    run: &Run,
) -> PyResult<(bool, Numbers)> {
    let (a, prime) = (a.operator(py, run)?, run.prime);
    run.answer(py, move |options| {
        let prime = prime.ok_or_else(|| Error::Invalid("a modulus is needed".into()))?;
        let b = b.stored()?;
        let answer = match b.columns() {
            _ if any => solve_each(&a, &b, prime, options)?,
            1 => {
                let x = modular::solve(&*a, &residues(&b, 0, prime)?, prime, options)?;
                mapped(x, Solved::Solution)
            }
            _ => {
                let mut all = Vec::new();
                let report = modular::solve_into(&*a, &b, prime, options, |x| {
                    all.extend(x);
                    Ok(())
                })?;
                report.with(Solved::Solution(all))
            }
        };
        Ok(mapped(answer, |solved| match solved {
            Solved::Solution(x) => (true, Numbers::residues(&x)),
            Solved::Inconsistent(proof) => (false, Numbers::residues(&proof)),
        }))
    })
}

/// Finds some solution for each column of `b` in turn, and stops at the first that has none.
fn solve_each(
    a: &Shared,
    b: &Matrix,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Solved>, Error> {
    let solve = |column| modular::solve_any(&**a, &residues(b, column, prime)?, prime, options);
    let mut total = solve(0)?;
    for column in 1..b.columns() {
        let Solved::Solution(all) = &mut total.value else { break };
        let Answer { value, report, .. } = solve(column)?;
        total.report.elapsed += report.elapsed;
        total.report.memory = total.report.memory.max(report.memory);
        match value {
            Solved::Solution(x) => all.extend(x),
            inconsistent => total.value = inconsistent,
        }
    }
    Ok(total)
}

fn residues(b: &Matrix, column: usize, prime: Prime) -> Result<Vec<u64>, Error> {
    let undefined = || Error::Invalid(format!("{prime} divides a denominator of b"));
    b.column_mod(column, prime).ok_or_else(undefined)
}

/// Returns a vector u with uᵀA = 0 and uᵀb ≠ 0, if there is one.
#[pyfunction]
pub(crate) fn inconsistency(
    py: Python<'_>,
    a: Operand,
    b: Operand,
    run: &Run,
) -> PyResult<Option<Vec<BigInt>>> {
    run.answer(py, move |options| systems::inconsistency(&*a.stored()?, &*b.stored()?, options))
}

/// Returns whether each entry of the solution is nonzero, row by row.
#[pyfunction]
pub(crate) fn support<'py>(
    py: Python<'py>,
    a: Operand,
    b: Operand,
    run: &Run,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let a = a.operator(py, run)?;
    let found = run.answer(py, move |options| systems::support(&*a, &*b.stored()?, options))?;
    Ok(Vec::from_iter(found).into_pyarray(py))
}

/// Returns the number of correct digits in each entry of x, row by row.
#[pyfunction]
pub(crate) fn check<'py>(
    py: Python<'py>,
    a: Operand,
    b: Operand,
    x: Operand,
    run: &Run,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let a = a.operator(py, run)?;
    let found =
        run.answer(py, move |options| systems::check(&*a, &*b.stored()?, &*x.stored()?, options))?;
    Ok(PyArray1::from_iter(py, found.counts.into_iter().map(|count| count as i64)))
}

/// A matrix that is prepared for many right-hand sides. It is used with one `Run` throughout.
#[pyclass(frozen, module = "_linspace.native")]
pub(crate) struct Solver {
    a: Shared,
    is_tiny: bool,
    /// It is made by the first solve, on the threads that it will use.
    prepared: Arc<Mutex<Option<OwnedSolver<Shared>>>>,
}

#[pymethods]
impl Solver {
    #[new]
    fn new(py: Python<'_>, a: Operand, run: &Run) -> PyResult<Self> {
        Ok(Self { a: a.operator(py, run)?, is_tiny: a.is_tiny(), prepared: Arc::default() })
    }

    fn solve(&self, py: Python<'_>, b: Operand, transposed: bool, run: &Run) -> PyResult<Numbers> {
        let (a, prepared) = (Arc::clone(&self.a), Arc::clone(&self.prepared));
        // A tiny matrix may later be solved with outside any pool.
        let options = if self.is_tiny { run.tiny_options() } else { run.options.clone() };
        run.answer_sized(py, self.is_tiny && b.is_tiny(), move |_| {
            let mut prepared = locked(&prepared);
            let solver = prepared.take().map_or_else(|| OwnedSolver::new(a, &options), Ok)?;
            let (solver, b) = (prepared.insert(solver), b.stored()?);
            let x = if transposed { solver.solve_transposed(&b) } else { solver.solve(&b) }?;
            Ok(mapped(x, Numbers::from_iter))
        })
    }
}
