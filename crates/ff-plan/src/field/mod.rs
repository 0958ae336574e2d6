//! Linear algebra over one field F_p, for any shape, any rank and any prime below 2⁶³.
//!
//! ```
//! use ff_plan::field::{Matrix, Options, Prime, rank};
//! let a = Matrix::from_rows([[1, 2, 3], [4, 5, 6]])?;
//! assert_eq!(rank(&a, Prime::new(3).unwrap(), &Options::new())?.value, 1);
//! # Ok::<(), ff_plan::field::Error>(())
//! ```
//!
//! A stored matrix is eliminated while that fits the budget and looks faster. Otherwise, and for a
//! black box, the answer comes from `ff-wiedemann` in linear space.

mod prune;
mod structured;

use std::io;

use ff_elim::{Echelon, Rows, SparseRow};
pub use ff_structured::{Generators, Structured};
pub use ff_wiedemann::engine::Solved;
use ff_wiedemann::engine::{self as wiedemann, View};
pub use ff_wiedemann::{characteristic_polynomial, minimal_polynomial};
use matvec_core::engine::{Context, square_order};
pub use matvec_core::{Answer, Error, Matrix, Operator, Options, Prime, Report, Transposable};
use matvec_core::{Certainty, Method};
pub use structured::inverse_generators;

/// The rank of A modulo `prime`.
pub fn rank(a: &dyn Transposable, prime: Prime, options: &Options) -> Result<Answer<usize>, Error> {
    let context = &Context::new(options)?;
    if let Some(answer) = structured::attempt(a, prime, context, |own| own.rank())? {
        return Ok(answer);
    }
    let mut problem = Problem::new(a, prime, context)?;
    let pruned = a.entries().map_or(0, |matrix| prune::prune(&mut problem.view, matrix, prime));
    if let Some(form) = problem.eliminate(None)? {
        return Ok(problem.proven(Method::Elimination, pruned + form.pivots().len()));
    }
    let (rank, log2_failure) = wiedemann::rank(&problem.view, a)?;
    let certainty = Certainty::from_log2_failure(log2_failure).ok_or(Error::Unlucky("the rank"))?;
    Ok(context.report(Method::Wiedemann, certainty).with(pruned + rank))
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
    Ok(match problem.eliminate(None)? {
        Some(form) => {
            problem.proven(Method::Elimination, problem.view.determinant_from(form.determinant(n)))
        }
        None => problem.proven(Method::Wiedemann, wiedemann::determinant_of(&problem.view)?),
    })
}

/// The solution of A·x = b modulo `prime`, for an A that is not singular there.
pub fn solve(
    a: &dyn Operator,
    b: &[u64],
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    let (n, context) = (square_order(a)?, &Context::new(options)?);
    if let Some(answer) = structured::attempt(a, prime, context, |own| own.solve(b))? {
        return Ok(answer);
    }
    let problem = Problem::new(a, prime, context)?;
    let c = problem.view.cleared(b)?;
    let Some(form) = problem.eliminate(Some(&c))? else {
        return Ok(problem.proven(Method::Wiedemann, wiedemann::solution_of(&problem.view, &c)?));
    };
    let x = problem.solution(&form, n).filter(|_| form.pivots().len() == n);
    Ok(problem.proven(Method::Elimination, x.ok_or(Error::Singular(Certainty::Proven))?))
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
    let context = &Context::new(options)?;
    if let Some(answer) = structured::attempt(a, prime, context, |own| own.solve_any(b))? {
        return Ok(answer);
    }
    let problem = Problem::new(a, prime, context)?;
    let c = problem.view.cleared(b)?;
    let solved = match problem.eliminate(Some(&c))?.map(|form| problem.solution(&form, a.shape().1))
    {
        Some(Some(x)) => Some(Solved::Solution(x)),
        Some(None) => problem.separate(&c)?.map(Solved::Inconsistent),
        None => None,
    };
    let method = if solved.is_some() { Method::Elimination } else { Method::Wiedemann };
    let solved = match solved.map_or_else(|| wiedemann::solve_any(&problem.view, a, &c), Ok)? {
        Solved::Inconsistent(u) => Solved::Inconsistent(problem.view.cleared(&u)?),
        solution => solution,
    };
    Ok(problem.proven(method, solved))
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
    let (context, limit) = (&Context::new(options)?, limit.unwrap_or(usize::MAX));
    if let Some(answer) =
        structured::attempt(a, prime, context, |own| own.kernel_basis(limit, &mut sink))?
    {
        return Ok(answer.report);
    }
    let mut problem = Problem::new(a, prime, context)?;
    let Some(form) = problem.eliminate(None)? else {
        wiedemann::kernel_basis(&mut problem.view, a, limit, &mut |_, vector| Ok(sink(&vector)?))?;
        return Ok(context.report(Method::Wiedemann, Certainty::Proven));
    };
    let mut is_free = vec![true; a.shape().1];
    form.pivots().for_each(|(_, column)| is_free[column] = false);
    for free in (0..is_free.len()).filter(|&j| is_free[j]).take(limit) {
        let mut x = Vec::from_iter((0..is_free.len()).map(|j| u64::from(j == free)));
        form.complete(&mut x);
        context.advance(0.0)?;
        sink(&x)?;
    }
    Ok(context.report(Method::Elimination, Certainty::Proven))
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
    let context = &Context::new(options)?;
    if let Some(answer) = structured::attempt(a, prime, context, |own| own.basis())? {
        return Ok(answer);
    }
    let mut problem = Problem::new(a, prime, context)?;
    if let Some(form) = problem.eliminate(None)? {
        let (mut rows, mut columns): (Vec<_>, Vec<_>) = form.pivots().unzip();
        rows.sort_unstable();
        columns.sort_unstable();
        return Ok(problem.proven(Method::Elimination, Basis { columns, rows: Some(rows) }));
    }
    wiedemann::kernel_basis(&mut problem.view, a, usize::MAX, &mut |_, _| Ok(()))?;
    let columns = problem.view.live().1.iter().map(|&j| j as usize).collect();
    Ok(problem.proven(Method::Wiedemann, Basis { columns, rows: None }))
}

struct Problem<'a> {
    a: &'a dyn Operator,
    prime: Prime,
    view: View<'a>,
    context: &'a Context,
}

impl<'a> Problem<'a> {
    fn new(a: &'a dyn Operator, prime: Prime, context: &'a Context) -> Result<Self, Error> {
        let method = context.settings().method;
        method.check_for(
            "work modulo a prime",
            &[Method::Wiedemann, Method::Elimination, Method::Structured],
        )?;
        if method == Method::Elimination && a.entries().is_none() {
            return Err(method.needs_entries());
        }
        Ok(Self { a, prime, view: View::new(a, prime, context)?, context })
    }

    fn proven<T>(&self, method: Method, value: T) -> Answer<T> {
        self.context.report(method, Certainty::Proven).with(value)
    }

    /// The echelon form of the view, or of [N `c`], if that is the route to take.
    fn eliminate(&self, c: Option<&[u64]>) -> Result<Option<Echelon>, Error> {
        let Some(matrix) = self.a.entries() else { return Ok(None) };
        let ((rows, live), columns) = (self.view.live(), matrix.columns());
        let mut is_live = vec![false; columns];
        live.iter().for_each(|&j| is_live[j as usize] = true);
        let entries = |i: usize| {
            let mut row = matrix.numerators().row_mod(i, self.prime);
            row.retain(|entry| is_live[entry.0 as usize]);
            row.extend(c.filter(|c| c[i] != 0).map(|c| (columns as u32, c[i])));
            row
        };
        self.within_limits(Rows {
            prime: self.prime,
            rows: rows.to_vec(),
            columns,
            entries: &entries,
        })
    }

    fn within_limits(&self, rows: Rows<'_>) -> Result<Option<Echelon>, Error> {
        /// The operations that are always allowed: a fraction of a second.
        const LEAST: f64 = 2e8;
        /// The operations in the time of one product in an extension, for each entry of a vector.
        const EXTENSION: f64 = 200.0;
        let (height, width) = (self.view.live().0.len() as f64, self.view.live().1.len() as f64);
        // Blocks can settle a matrix that is nearly square, in the time of n products or less.
        let is_for_blocks = (height - width).abs() <= 8.0;
        let per_step = self.a.profile().product_work
            + if is_for_blocks { 0.0 } else { EXTENSION * (height + width) };
        let (room, method) = (self.view.room(), self.context.settings().method);
        let patience = match method {
            Method::Wiedemann => return Ok(None),
            Method::Elimination => f64::INFINITY,
            _ => LEAST + height.min(width) * per_step,
        };
        match Echelon::new(
            rows,
            (room, patience, is_for_blocks && patience.is_finite()),
            self.context,
        )? {
            Err(bytes) if method == Method::Elimination => {
                Err(self.context.refusal(2 * bytes, room))
            }
            form => Ok(form.ok()),
        }
    }

    /// A random solution from the form of a system with so many `unknowns`, if it has one.
    fn solution(&self, form: &Echelon, unknowns: usize) -> Option<Vec<u64>> {
        form.pivots().all(|pivot| pivot.1 < unknowns).then(|| {
            let mut words = self.context.words();
            let mut x = Vec::from_iter(
                (0..unknowns).map(|_| words.residue(self.prime)).chain([self.prime.get() - 1]),
            );
            form.complete(&mut x);
            x.pop();
            x
        })
    }

    /// A u with Nᵀ·u = 0 and `c`ᵀu = 1, by elimination on a transposed copy if that fits.
    fn separate(&self, c: &[u64]) -> Result<Option<Vec<u64>>, Error> {
        let (Some(matrix), height) = (self.a.entries(), c.len()) else { return Ok(None) };
        let bytes = 48 * (matrix.nonzeros() + height) + 96 * matrix.columns();
        if bytes > self.view.room() / 2 {
            return Ok(None);
        }
        let (_copy, mut transposed) =
            (self.context.hold(bytes), vec![SparseRow::new(); matrix.columns()]);
        for i in 0..height {
            matrix
                .numerators()
                .row_mod(i, self.prime)
                .into_iter()
                .for_each(|(j, value)| transposed[j as usize].push((i as u32, value)));
        }
        transposed
            .push((0..).zip(c.iter().copied().chain([1])).filter(|entry| entry.1 != 0).collect());
        let rows = Rows {
            prime: self.prime,
            rows: (0..transposed.len() as u32).collect(),
            columns: height,
            entries: &|j| transposed[j].clone(),
        };
        Ok(self.within_limits(rows)?.and_then(|form| self.solution(&form, height)))
    }
}
