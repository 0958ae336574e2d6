//! Structured matrices over Q: when the copy of a stored one takes its place, and inverses as
//! generators.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ff_structured::engine::{InverseSystems, Twin};
use ff_structured::{Generators, Structured};
use matvec_core::engine::{Context, Held};
use matvec_core::{Answer, BigRational, Error, Matrix, Method, Operator, Options, Prediction};

use crate::number::Precision;
use crate::planner::Engine;
use crate::problem::Problem;
use crate::{Number, cost, lifting, refine};

/// The inverse of a Toeplitz-like matrix as generators, whose entries are as accurate as those of a
/// solution. A Toeplitz or Hankel matrix takes two solves with it and two with its transpose.
///
/// ```
/// use linspace_solve::{Options, Structured, inverse_generators};
/// let a = Structured::toeplitz([2, 1], [2, 1])?;
/// let (first_column, _) = &inverse_generators(&a, &Options::new().exact())?.value.pairs[0];
/// assert_eq!(first_column[1].to_string(), "-1/3");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn inverse_generators(
    a: &Structured,
    options: &Options,
) -> Result<Answer<Generators<Number>>, Error> {
    let context = &Context::new(options)?;
    let inverse = InverseSystems::new(a, context)?;
    let (mut solutions, mut method) = ([Vec::new(), Vec::new()], Method::Structured);
    for ((t, b), columns) in inverse.systems.iter().zip(&mut solutions) {
        columns.resize(b.columns(), Vec::new());
        let options = inverse.options().column_major(true);
        let report = crate::solve_into(t, b, &options, |_, column, entry| {
            columns[column].push(entry);
            Ok(())
        });
        method = context.adopt(report)?.method;
    }
    let one = Number::new(&BigRational::from_integer(1.into()), context.settings().accuracy)?;
    Ok(context.conclude(method)?.with(inverse.assemble(solutions, Number::ZERO, one)))
}

/// The structured copy of a solver's matrix, and whether it has taken that one's place.
///
/// It does so at once unless refinement, which needs the entries, may be faster. Then it waits until
/// refinement has been turned down.
#[derive(Default)]
pub(crate) struct Recognition {
    twin: OnceLock<Twin>,
    is_taken: AtomicBool,
}

impl Recognition {
    /// The operator to solve with.
    pub(crate) fn operator<'a>(
        &'a self,
        a: &'a dyn Operator,
        b: &Matrix,
        context: &'a Context,
    ) -> Result<(&'a dyn Operator, Held<'a>), Error> {
        let (twin, is_new) = match self.twin.get() {
            Some(twin) => (twin, false),
            None => Twin::new(a, context).map(|twin| (self.twin.get_or_init(|| twin), true))?,
        };
        let held = twin.hold(context);
        let Some(own) = twin.get() else { return Ok((a, held)) };
        // Only lifting has progress to resume.
        let is_resumed = context.saves().have_progress();
        if is_new && (is_resumed || !may_refine(&Problem::new(a, b, context)?, own, b)?) {
            self.is_taken.store(true, Relaxed);
        }
        Ok((if self.is_taken.load(Relaxed) { own } else { a }, held))
    }

    /// Binds the checkpoint to the operator that is `used` in place of the `given` one.
    pub(crate) fn bind(
        &self,
        given: &dyn Operator,
        used: &dyn Operator,
        context: &Context,
    ) -> Result<(), Error> {
        self.twin.get().map_or(Ok(()), |twin| twin.bind(given, used, context))
    }

    /// The copy, if it now takes over from this choice for the stored matrix.
    pub(crate) fn takes_over(&self, engine: &Engine<'_>) -> Option<&dyn Operator> {
        let own = self.twin.get()?.get()?;
        (matches!(engine, Engine::Lifting(_)) && !self.is_taken.swap(true, Relaxed)).then_some(own)
    }
}

fn price(own: &Structured, b: &Matrix, context: &Context) -> Result<ff_plan::Price, Error> {
    let problem = Problem::new(own, b, context)?;
    Ok(lifting::price(&problem, &own.route().cost(), problem.room()))
}

/// Whether refinement with dense factors would clearly win, if the matrix is well conditioned.
fn may_refine(stored: &Problem<'_>, own: &Structured, b: &Matrix) -> Result<bool, Error> {
    let work = refine::least_work(stored) + cost::DENSE_TERM * (stored.n as f64).powi(3) / 3.0;
    Ok(stored.context.settings().method == Method::Auto
        && stored.precision != Precision::Exact
        && 2.0 * work < price(own, b, stored.context)?.work)
}

/// What the structured route would take, if the matrix is structured or `auto` would recognise it.
pub(crate) fn predict(
    a: &dyn Operator,
    b: &Matrix,
    context: &Context,
) -> Result<Option<Prediction>, Error> {
    let twin = Twin::new(a, context)?;
    let _twin = twin.hold(context);
    let Some(own) = twin.structure(a) else { return Ok(None) };
    let (price, room) = (price(own, b, context)?, Problem::new(own, b, context)?.room());
    Ok(Some(price.prediction(Method::Structured, room, context)))
}
