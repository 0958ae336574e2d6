//! Linear algebra over one field F_p, for any shape, any rank and any prime below 2⁶³.
//!
//! A stored matrix is eliminated while that fits the budget and looks faster. Otherwise, and for a
//! black box, the answer comes from `ff-wiedemann` in linear space.

mod columns;
mod problem;
mod prune;
mod structured;

use std::cell::Cell;
use std::io;

pub use ff_structured::{Generators, Structured};
use ff_wiedemann::engine as wiedemann;
pub use ff_wiedemann::engine::Solved;
pub use ff_wiedemann::{characteristic_polynomial, minimal_polynomial};
use matvec_core::engine::{Context, Task, square_order};
pub use matvec_core::{
    Answer, Checkpoint, Cluster, Error, Matrix, Operator, Options, Prime, Report, Transposable,
};
use matvec_core::{Certainty, Method};

pub use self::columns::{inverse, solve_columns};
use self::problem::Problem;
pub use self::structured::inverse_generators;

/// From so many vectors on, a kernel repays the preparation of block projections.
const LARGE_KERNEL: usize = 256;

/// The rank of A modulo `prime`. [`Method::Block`] proves it, whatever that takes.
pub fn rank(a: &dyn Transposable, prime: Prime, options: &Options) -> Result<Answer<usize>, Error> {
    let task = Task { name: "rank modulo", operators: &[a], numbers: &[&[prime.get()]] };
    task.run(options, |ref context| {
        if let Some(answer) = structured::attempt(a, prime, context, |own| own.rank())? {
            return Ok(answer);
        }
        let mut problem = Problem::new(a, prime, context)?;
        let pruned = a.entries().map_or(0, |matrix| prune::prune(&mut problem.view, matrix, prime));
        if let Some(form) = problem.eliminate(None)? {
            return problem.answer(Method::Elimination, pruned + form.pivots().len());
        }
        if context.settings().method == Method::Block {
            let mut nullity = 0;
            let columns = problem.view.live().1.len();
            let method = by_products(&mut problem, a, usize::MAX, &mut |_| {
                nullity += 1;
                Ok(())
            })?;
            return problem.answer(method, pruned + columns - nullity);
        }
        problem.answer(Method::Wiedemann, pruned + wiedemann::rank(&problem.view, a)?)
    })
}

/// det A modulo `prime`.
pub fn determinant(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<u64>, Error> {
    let (n, context) = (square_order(a)?, &Context::new(options)?);
    if let Some(answer) = structured::attempt(a, prime, context, |own| own.determinant())? {
        return Ok(answer);
    }
    let problem = Problem::new(a, prime, context)?;
    match problem.eliminate(None)? {
        Some(form) => {
            problem.answer(Method::Elimination, problem.view.determinant_from(form.determinant(n)))
        }
        None => problem.answer(Method::Wiedemann, wiedemann::determinant_of(&problem.view)?),
    }
}

/// The solution of A·x = b modulo `prime`, for an A that is not singular there.
pub fn solve(
    a: &dyn Operator,
    b: &[u64],
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    let n = square_order(a)?;
    let task = Task { name: "solve modulo", operators: &[a], numbers: &[&[prime.get()], b] };
    task.run(options, |ref context| {
        if let Some(answer) = structured::attempt(a, prime, context, |own| own.solve(b))? {
            return Ok(answer);
        }
        let problem = Problem::new(a, prime, context)?;
        let c = problem.view.cleared(b)?;
        let Some(form) = problem.eliminate(Some(&c))? else {
            return problem.answer(Method::Wiedemann, wiedemann::solution_of(&problem.view, &c)?);
        };
        let x = problem.solution(&form, n).filter(|_| form.pivots().len() == n);
        problem.answer(Method::Elimination, x.ok_or(Error::Singular(Certainty::Proven))?)
    })
}

/// A uniformly random solution of A·x = b modulo `prime`, or a proof that there is none. With b = 0
/// it is a random vector of the kernel.
///
/// The answer is proven. By Wiedemann's method it is uniform except with a chance below 2⁻⁶⁴.
pub fn solve_any(
    a: &dyn Transposable,
    b: &[u64],
    prime: Prime,
    options: &Options,
) -> Result<Answer<Solved>, Error> {
    let task = Task { name: "any modulo", operators: &[a], numbers: &[&[prime.get()], b] };
    let find = |context: &Context| {
        if let Some(answer) = structured::attempt(a, prime, context, |own| own.solve_any(b))? {
            return Ok(answer);
        }
        let problem = Problem::new(a, prime, context)?;
        let c = problem.view.cleared(b)?;
        let solved =
            match problem.eliminate(Some(&c))?.map(|form| problem.solution(&form, a.shape().1)) {
                Some(Some(x)) => Some(Solved::Solution(x)),
                Some(None) => problem.separate(&c)?.map(Solved::Inconsistent),
                None => None,
            };
        let method = if solved.is_some() { Method::Elimination } else { Method::Wiedemann };
        let solved = match solved.map_or_else(|| wiedemann::solve_any(&problem.view, a, &c), Ok)? {
            Solved::Inconsistent(u) => Solved::Inconsistent(problem.view.cleared(&u)?),
            solution => solution,
        };
        problem.answer(method, solved)
    };
    task.run(options, |context| context.reproducibly(|| true, find))
}

/// Passes a basis of the kernel of A modulo `prime` to `sink`, or its first `limit` vectors, and
/// keeps none. A whole basis proves the rank.
pub fn kernel_basis(
    a: &dyn Transposable,
    prime: Prime,
    limit: Option<usize>,
    options: &Options,
    mut sink: impl FnMut(&[u64]) -> io::Result<()>,
) -> Result<Report, Error> {
    let limit = limit.unwrap_or(usize::MAX);
    let task = Task {
        name: "kernel modulo",
        operators: &[a],
        numbers: &[&[prime.get()], &[limit as u64]],
    };
    let has_sent = Cell::new(false);
    let mut sink = |vector: &[u64]| {
        has_sent.set(true);
        sink(vector)
    };
    let find = |context: &Context| {
        if let Some(answer) =
            structured::attempt(a, prime, context, |own| own.kernel_basis(limit, &mut sink))?
        {
            return Ok(answer.report);
        }
        let mut problem = Problem::new(a, prime, context)?;
        let Some(form) = problem.eliminate(None)? else {
            let method = by_products(&mut problem, a, limit, &mut |vector| Ok(sink(&vector)?))?;
            return context.conclude(method);
        };
        let mut is_free = vec![true; a.shape().1];
        form.pivots().for_each(|(_, column)| is_free[column] = false);
        for free in (0..is_free.len()).filter(|&j| is_free[j]).take(limit) {
            let mut x = Vec::from_iter((0..is_free.len()).map(|j| u64::from(j == free)));
            form.complete(&mut x);
            context.advance(0.0)?;
            sink(&x)?;
        }
        context.conclude(Method::Elimination)
    };
    task.run(options, |context| context.reproducibly(|| !has_sent.get(), find))
}

/// Sends a basis of the kernel of the view, found from products alone, and returns the route.
fn by_products(
    problem: &mut Problem<'_>,
    a: &dyn Transposable,
    limit: usize,
    sink: &mut dyn FnMut(Vec<u64>) -> Result<(), Error>,
) -> Result<Method, Error> {
    let (view, columns) = (&problem.view, problem.view.live().1.len());
    let projects = match problem.method() {
        Method::Auto if limit.min(columns) >= LARGE_KERNEL => {
            columns - wiedemann::least_rank(view)? >= LARGE_KERNEL
        }
        method => method == Method::Block,
    };
    if projects && wiedemann::certified_kernel(view, a, limit, sink)?.is_some() {
        return Ok(Method::Block);
    }
    wiedemann::kernel_basis(&mut problem.view, a, limit, &mut |_, vector| sink(vector))?;
    Ok(Method::Wiedemann)
}

/// A largest set of independent columns, and as many independent rows if those are known.
#[doc(hidden)]
pub struct Basis {
    pub columns: Vec<usize>,
    pub rows: Option<Vec<usize>>,
}

/// A basis of A modulo `prime`, ascending and proven.
#[doc(hidden)]
pub fn basis(
    a: &dyn Transposable,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Basis>, Error> {
    Context::new(options)?.reproducibly(|| true, |context| find_basis(a, prime, context))
}

fn find_basis(
    a: &dyn Transposable,
    prime: Prime,
    context: &Context,
) -> Result<Answer<Basis>, Error> {
    if let Some(answer) = structured::attempt(a, prime, context, |own| own.basis())? {
        return Ok(answer);
    }
    let mut problem = Problem::new(a, prime, context)?;
    if let Some(form) = problem.eliminate(None)? {
        let (mut rows, mut columns): (Vec<_>, Vec<_>) = form.pivots().unzip();
        rows.sort_unstable();
        columns.sort_unstable();
        return problem.answer(Method::Elimination, Basis { columns, rows: Some(rows) });
    }
    wiedemann::kernel_basis(&mut problem.view, a, usize::MAX, &mut |_, _| Ok(()))?;
    let columns = problem.view.live().1.iter().map(|&j| j as usize).collect();
    problem.answer(Method::Wiedemann, Basis { columns, rows: None })
}
