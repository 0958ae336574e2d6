//! N⁻¹ times a matrix over one field, column by column: Corollary 4.4 of Eberly, Giesbrecht,
//! Giorgi, Storjohann and Villard. Each thread prepares N once, and then takes eight columns in
//! each solve.

use ff_lanes::{Batch, LANES, Lanes};
use ff_ring::packed::InLanes;
use matvec_core::engine::{Cost, Draw, Inverse, Inversion, Route, Words};
use matvec_core::{Error, Method, Operator};

use crate::Wiedemann;
use crate::square::solution_of;
use crate::view::View;

/// The residues of a column, from its number.
pub type Columns<'a> = dyn Fn(usize) -> Result<Vec<u64>, Error> + Sync + 'a;
/// What takes a column of the result.
pub type ColumnSink<'a> = dyn FnMut(Vec<u64>) -> Result<(), Error> + 'a;

/// Passes N⁻¹ times each of `count` columns to `sink`, for a view of a square operator. Each is
/// checked. Returns the route.
pub fn solve_columns(
    view: &View<'_>,
    (count, columns): (usize, &Columns<'_>),
    sink: &mut ColumnSink<'_>,
) -> Result<Method, Error> {
    let (mut method, mut done) = (Method::Wiedemann, 0);
    // Block Wiedemann solves for a lone column in less time than any preparation takes.
    if (count > 2 || view.context.settings().method == Method::Block)
        && let Some(mut solver) = InColumns::new(view, view.a, count)?
    {
        (method, done) = (solver.method, solver.solve((count, columns), sink)?);
    }
    (done..count).try_for_each(|column| sink(solution_of(view, &columns(column)?)?))?;
    Ok(method)
}

/// A square operator that is prepared modulo the prime of a view, once for each thread.
pub(crate) struct InColumns<'a> {
    view: &'a View<'a>,
    batch: Batch,
    inverses: Vec<Box<dyn Inverse + 'a>>,
    pub(crate) method: Method,
}

impl<'a> InColumns<'a> {
    /// By the route that is fastest for `count` columns. It is absent if the prime does not suit
    /// lanes, if nothing fits, or if `a` is singular or seems so.
    pub(crate) fn new(
        view: &'a View<'a>,
        a: &'a dyn Operator,
        count: usize,
    ) -> Result<Option<Self>, Error> {
        let Some(InLanes { batch, .. }) = InLanes::new(view.prime) else { return Ok(None) };
        let (scalar, context, solves) = (Wiedemann::new(a)?, view.context, count.div_ceil(LANES));
        let method = context.settings().method;
        let blocks = scalar.block_counts().map(|count| scalar.in_blocks(count, Some(&batch)));
        let routes = blocks
            .filter(|_| method != Method::Wiedemann)
            .chain((method != Method::Block).then_some(scalar));
        // Each thread also holds its columns as words and as lanes, before and after.
        let (height, width) = view.a.shape();
        let each = |cost: Cost| cost.setup_bytes + 5 * (height + width) * Lanes::BYTES / 2;
        let work = |cost: Cost, workers: usize| {
            cost.invert_work + solves.div_ceil(workers) as f64 * cost.solve_work
        };
        let workers = |cost: Cost| {
            let fitting = view.room_on_all_threads() / each(cost).max(1);
            fitting.min(context.threads()).min(solves).max(1)
        };
        // Where luck shapes the answer, neither the route nor its luck may depend on the threads.
        let price = |route: &Wiedemann<'_>| match context.is_reproducible() {
            true => work(route.cost(), 1),
            false => work(route.cost(), workers(route.cost())),
        };
        let routes = routes.filter(|route| solves > 0 && each(route.cost()) <= view.room());
        let Some(route) = routes.min_by(|a, b| price(a).total_cmp(&price(b))) else {
            return Ok(None);
        };
        let workers = workers(route.cost());
        let work = work(route.cost(), workers);
        context.note(workers * each(route.cost()));
        context.expect("columns", workers as f64 * work);

        let seed = context.words().word();
        let draws = (0..workers).map(|_| Draw { batch, words: Words::from_seed(seed) });
        let ready = |inversion| {
            if let Inversion::Ready(inverse) = inversion { Some(inverse) } else { None }
        };
        let inverses = context.map(draws, |draw| route.inversion(draw, context).map(ready))?;
        let inverses = Vec::from_iter(inverses.into_iter().flatten());
        Ok((!inverses.is_empty()).then(|| Self { view, batch, inverses, method: route.method() }))
    }

    /// As [`solve_columns`], but returns how many were sent. Bad luck may leave some.
    pub(crate) fn solve(
        &mut self,
        (count, columns): (usize, &Columns<'_>),
        sink: &mut ColumnSink<'_>,
    ) -> Result<usize, Error> {
        let (batch, context, mut done) = (self.batch, self.view.context, 0);
        while done < count {
            let shares = self.inverses.iter_mut().zip((done..count).step_by(LANES));
            let solved = context.map(shares, |(inverse, first)| {
                let (lanes, mut b) = (LANES.min(count - first), Vec::new());
                for lane in 0..lanes {
                    let column = columns(first + lane)?;
                    b.resize(column.len(), Lanes::ZERO);
                    b.iter_mut().zip(column).for_each(|(b, word)| batch.set_residue(b, lane, word));
                }
                let mut x = vec![Lanes::ZERO; b.len()];
                Ok(inverse.solve(&b, &mut x, context)?.then_some((lanes, x)))
            })?;
            for share in solved {
                let Some((lanes, x)) = share else { return Ok(done) };
                (0..lanes).try_for_each(|lane| {
                    sink(x.iter().map(|x| batch.residue(x, lane)).collect())
                })?;
                done += lanes;
            }
        }
        Ok(done)
    }
}
