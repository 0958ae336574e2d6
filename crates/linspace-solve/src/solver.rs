//! A matrix prepared once for any number of solves.

use std::io;
use std::sync::OnceLock;

use ff_plan::BlockForm;
use ff_structured::engine::{Operand, StructuredCopy};
use matvec_core::engine::{Context, Task, square_order};
use matvec_core::{Answer, Error, Matrix, Operator, Options, Report};

use crate::coefficients::{Coefficients, block_form, hold_form};
use crate::planner::{Engine, Planner};
use crate::problem::{Problem, Sink};
use crate::recognition::first_operand;
use crate::{Number, Solution};

/// Solves with one matrix again and again, for right-hand sides that are not known at once.
///
/// The first solve chooses a route. Later ones reuse its factors or minimal polynomials, its bound
/// on the inverse and its common denominator, all of which count against the budget. It takes no
/// checkpoint and no cluster. An [`OwnedSolver`](crate::OwnedSolver) is one that owns its matrix.
///
/// ```
/// use linspace_solve::{Matrix, Options, Solver};
/// let a = Matrix::from_rows([[2, 1], [1, 3]])?;
/// let mut solver = Solver::new(&a, &Options::new().exact())?;
/// assert_eq!(solver.solve(&Matrix::column([1, 0])?)?.value[0].to_string(), "3/5");
/// assert_eq!(solver.solve(&Matrix::column([0, 1])?)?.value[0].to_string(), "-1/5");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub struct Solver<'a>(State<'a>);

/// What a solver keeps of its matrix. The last two are found by the first solve.
struct Owned<'a> {
    given: Box<dyn Operator + Send + 'a>,
    context: Context,
    copy: OnceLock<StructuredCopy>,
    form: OnceLock<Option<BlockForm>>,
}

/// What the solves so far have settled.
#[derive(Default)]
struct Settled<'a> {
    operand: Option<Operand<'a>>,
    engine: Option<Engine<'a>>,
}

self_cell::self_cell!(
    struct State<'a> {
        owner: Owned<'a>,
        #[not_covariant]
        dependent: Settled,
    }
);

impl<'a> Solver<'a> {
    /// Returns a solver for the square matrix `a`. The work waits for the first right-hand side.
    pub fn new(a: &'a dyn Operator, options: &Options) -> Result<Self, Error> {
        Self::within(a, Context::new(options)?)
    }

    /// Returns a solver for a run that has begun, as a rule a child of another.
    #[doc(hidden)]
    pub fn within(a: &'a dyn Operator, context: Context) -> Result<Self, Error> {
        Self::owning(Box::new(a), context)
    }

    pub(crate) fn owning(
        given: Box<dyn Operator + Send + 'a>,
        context: Context,
    ) -> Result<Self, Error> {
        square_order(&*given)?;
        let owned = Owned { given, context, copy: OnceLock::new(), form: OnceLock::new() };
        Ok(Self(State::new(owned, |_| Settled::default())))
    }

    /// Does `work` with a solver for this `b` alone, which can therefore be saved and shared.
    pub(crate) fn once<T>(
        a: &'a dyn Operator,
        b: &Matrix,
        options: &Options,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let task = Task { name: "solve", operators: &[a, b], numbers: &[] };
        task.run(options, |context| work(&mut Self::within(a, context)?))
    }

    /// Returns A⁻¹·b, as [`solve`](crate::solve) does.
    pub fn solve(&mut self, b: &Matrix) -> Result<Answer<Solution>, Error> {
        let mut entries = Vec::new();
        let report = self.run(b, true, &mut |_, _, entry| {
            entries.push(entry);
            Ok(())
        })?;
        let chosen = &self.0.borrow_owner().context.settings().entries;
        let rows = chosen.as_ref().map_or(b.rows(), |rows| rows.len());
        Ok(report.with(Solution::new(rows, b.columns(), entries)))
    }

    /// Passes each entry of A⁻¹·b to `sink`, as [`solve_into`](crate::solve_into) does.
    pub fn solve_into(
        &mut self,
        b: &Matrix,
        mut sink: impl FnMut(usize, usize, Number) -> io::Result<()>,
    ) -> Result<Report, Error> {
        self.run(b, false, &mut sink)
    }

    fn run(&mut self, b: &Matrix, by_rows: bool, sink: &mut Sink<'_>) -> Result<Report, Error> {
        self.0.with_dependent_mut(|Owned { given, context, copy, form }, settled| {
            context.restart();
            let copy = get_or_find(copy, || StructuredCopy::new(&**given, context))?;
            let first = || first_operand(&**given, copy, b, context);
            let operand = *settled.operand.insert(settled.operand.map_or_else(first, Ok)?);
            let pose = |operand| {
                copy.bind(&**given, operand, context);
                let mut problem = Problem::new(operand.operator(), b, context)?;
                problem.layout.column_major &= !by_rows;
                Ok::<_, Error>(problem)
            };
            let mut problem = pose(operand)?;
            let _form = hold_form(&problem);
            let form = get_or_find(form, || block_form(&problem))?.as_ref();
            let mut planner = Planner(Coefficients { operand, form, context });

            let mut engine = match settled.engine.take().filter(|engine| engine.fits(&problem)) {
                Some(engine) => engine,
                None if context.saves().have_progress() => planner.lifting(&problem)?,
                // Lifting on a structured copy is faster than dense factors in longer numbers.
                None => planner.choose(&problem, copy.get().is_none())?,
            };
            // Lifting is faster on the copy, which has only waited for refinement's trial.
            if let (Engine::Lifting(_), Operand::Stored(_), Some(own)) =
                (&engine, operand, copy.get())
            {
                drop(engine);
                planner.0.operand = *settled.operand.insert(Operand::Structured(own));
                problem = pose(planner.0.operand)?;
                engine = planner.lifting(&problem)?;
            }
            let (engine, method) = planner.run(engine, &problem, sink)?;
            settled.engine = Some(engine);
            context.conclude(method)
        })
    }
}

fn get_or_find<T>(
    cell: &OnceLock<T>,
    find: impl FnOnce() -> Result<T, Error>,
) -> Result<&T, Error> {
    cell.get().map_or_else(|| find().map(|found| cell.get_or_init(|| found)), Ok)
}
