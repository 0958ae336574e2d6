//! A matrix prepared once for any number of solves.

use std::io;

use ff_plan::BlockForm;
use matvec_core::engine::{Context, Task, square_order};
use matvec_core::{Answer, Error, Matrix, Operator, Options, Report};

use crate::planner::{self, Engine, Subject};
use crate::problem::{Problem, Sink};
use crate::structured::Recognition;
use crate::{Number, Solution};

/// Solves with one matrix again and again, for right-hand sides that are not known at once.
///
/// The first solve chooses a route. Later ones reuse its factors or minimal polynomials, its bound
/// on the inverse and its common denominator, all of which count against the budget. It takes no
/// checkpoint and no cluster.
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

struct Owned<'a> {
    a: &'a dyn Operator,
    context: Context,
    form: std::sync::OnceLock<Option<BlockForm>>,
    recognition: Recognition,
}

type Chosen<'a> = Option<Engine<'a>>;

self_cell::self_cell!(
    struct State<'a> {
        owner: Owned<'a>,
        #[not_covariant]
        dependent: Chosen,
    }
);

impl<'a> Solver<'a> {
    /// A solver for the square matrix `a`. The work waits for the first right-hand side.
    pub fn new(a: &'a dyn Operator, options: &Options) -> Result<Self, Error> {
        Self::within(a, Context::new(options)?)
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

    fn within(a: &'a dyn Operator, context: Context) -> Result<Self, Error> {
        square_order(a)?;
        let (form, recognition) = Default::default();
        Ok(Self(State::new(Owned { a, context, form, recognition }, |_| None)))
    }

    /// Like [`solve`](crate::solve).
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

    /// Like [`solve_into`](crate::solve_into).
    pub fn solve_into(
        &mut self,
        b: &Matrix,
        mut sink: impl FnMut(usize, usize, Number) -> io::Result<()>,
    ) -> Result<Report, Error> {
        self.run(b, false, &mut sink)
    }

    fn run(&mut self, b: &Matrix, by_rows: bool, sink: &mut Sink<'_>) -> Result<Report, Error> {
        self.0.with_dependent_mut(|Owned { a: given, context, form, recognition }, chosen| {
            context.restart();
            let (a, _twin) = recognition.operator(*given, b, context)?;
            recognition.bind(*given, a, context)?;
            let mut problem = Problem::new(a, b, context)?;
            problem.layout.column_major &= !by_rows;
            let _form = planner::hold_form(&problem);
            let form = match form.get() {
                Some(form) => form,
                None => planner::block_form(&problem).map(|found| form.get_or_init(|| found))?,
            };
            let mut subject = Subject { a, form: form.as_ref(), context };

            let mut engine = match chosen.take().filter(|engine| engine.fits(&problem)) {
                Some(engine) => engine,
                None if context.saves().have_progress() => subject.lifting(&problem)?,
                None => subject.choose(&problem)?,
            };
            if let Some(a) = recognition.takes_over(&engine) {
                drop(engine);
                recognition.bind(*given, a, context)?;
                problem = Problem::new(a, b, context)?;
                problem.layout.column_major &= !by_rows;
                subject.a = a;
                engine = subject.lifting(&problem)?;
            }
            let mut start = 0;
            let method = loop {
                match &mut engine {
                    Engine::Lifting(lifting) => break lifting.solve(&problem, start, sink)?,
                    Engine::Refinement(refiner) => {
                        start = refiner.solve(&problem, &subject, sink)?;
                        if start == problem.layout.len() {
                            break matvec_core::Method::Refine;
                        }
                        drop(engine);
                        engine = subject.lifting(&problem)?;
                    }
                }
            };
            *chosen = Some(engine);
            context.conclude(method)
        })
    }
}
