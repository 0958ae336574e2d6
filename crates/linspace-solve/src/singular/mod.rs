//! Matrices of any shape and rank over Q: the rank, the nullspace, and some solution of a system.
//!
//! The rank modulo a prime is never higher than over Q, and is lower only if the prime divides a
//! fixed minor. A basis modulo a prime of full rank leaves a nonsingular system for the solver.

mod any;
mod explicit;
mod nullspace;
mod reduced;

use ff_plan::field::{self, Basis};
use matvec_core::engine::{Context, MAX_ATTEMPTS, PROOF_WORK, Primes, unit_columns};
use matvec_core::{
    Answer, Certainty, Error, Method, Options, Prime, Product, Report, Transposable, Transpose,
};

pub use self::any::{inconsistency, solve_any, solve_any_into};
pub use self::nullspace::nullspace;

/// The chance that is allowed to each of the verdicts of one answer.
const LOG2_FAILURE: f64 = -69.0;

/// The rank of A.
///
/// ```
/// use linspace_solve::{Matrix, Options, rank};
/// let a = Matrix::from_rows([[1, 2, 3], [2, 4, 6]])?;
/// assert_eq!(rank(&a, &Options::new())?.value, 1);
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn rank(a: &dyn Transposable, options: &Options) -> Result<Answer<usize>, Error> {
    let context = &Context::new(options)?;
    let (rank, _, report) = Modular::new(a, context).rank()?;
    Ok(context.report(report.method, report.certainty).with(rank))
}

/// A largest set of independent columns of A, ascending.
#[doc(hidden)]
pub fn independent_columns(
    a: &dyn Transposable,
    options: &Options,
) -> Result<Answer<Vec<usize>>, Error> {
    let context = &Context::new(options)?;
    let (basis, report) = Modular::new(a, context).basis()?;
    Ok(context.report(report.method, report.certainty).with(basis.columns))
}

/// A matrix, and the primes that it is taken modulo.
pub(crate) struct Modular<'a> {
    a: &'a dyn Transposable,
    primes: Primes<'a>,
    unused: Vec<Prime>,
    context: &'a Context,
}

impl<'a> Modular<'a> {
    pub(crate) fn new(a: &'a dyn Transposable, context: &'a Context) -> Self {
        Self { a, primes: Primes::new(context, 50), unused: Vec::new(), context }
    }

    pub(crate) fn room(&self) -> usize {
        let (rows, columns) = self.a.shape();
        self.context.room(self.context.allowance(rows.max(columns), self.a.profile().entry_bits))
    }

    /// The options for work modulo a prime, which has no refinement.
    pub(crate) fn options(&self) -> Options {
        let options = self.context.part(self.room());
        if self.context.settings().method == Method::Refine {
            options.method(Method::Auto)
        } else {
            options
        }
    }

    /// The next prime that divides no denominator of A, and none of the `others`.
    fn prime(&mut self, others: &[matvec_core::BigInt]) -> Result<Prime, Error> {
        for _ in 0..MAX_ATTEMPTS {
            if self.unused.is_empty() {
                self.unused.extend(self.primes.draw()?.batch.primes().into_iter().rev());
            }
            let is_fit = |prime: &Prime| {
                self.a.denominators().iter().chain(others).all(|own| prime.reduce_big(own) != 0)
            };
            if let Some(prime) = self.unused.pop().filter(is_fit) {
                return Ok(prime);
            }
        }
        Err(Error::Unlucky("drawing primes"))
    }

    /// Takes what a part has found.
    pub(crate) fn adopt<T>(&self, answer: Result<Answer<T>, Error>) -> Result<Answer<T>, Error> {
        answer
            .inspect(|answer| self.context.note(answer.report.memory))
            .map_err(|error| self.context.adopt_error(error))
    }

    /// The rank, a prime that shows it, and how it was found.
    fn rank(&mut self) -> Result<(usize, Prime, Report), Error> {
        let ((rows, columns), profile) = (self.a.shape(), self.a.profile());
        let proof_work =
            (profile.log2_minors / 49.0 + 1.0) * profile.product_work * rows.max(columns) as f64;
        let (mut best, mut are_proven) = (None::<(usize, Prime)>, true);
        for count in 1..=MAX_ATTEMPTS {
            let prime = self.prime(&[])?;
            let Answer { value, mut report, .. } =
                self.adopt(field::rank(self.a, prime, &self.options()))?;
            let (rank, prime) =
                *best.insert(best.filter(|best| best.0 >= value).unwrap_or((value, prime)));
            are_proven &= report.certainty == Certainty::Proven;
            // The first prime that does not divide the minor falls short with a chance of 2⁻⁷¹.
            let log2_divide = self.primes.log2_chance_all_divide(count, profile.log2_minors);
            let log2_failure = match rank == rows.min(columns) {
                true => f64::NEG_INFINITY,
                false if are_proven => log2_divide,
                false => 1.0 + log2_divide.max(-71.0),
            };
            let is_proof_cheap =
                are_proven && proof_work <= PROOF_WORK / 16.0 && count < MAX_ATTEMPTS / 2;
            if let Some(certainty) =
                Certainty::from_log2_failure(log2_failure).filter(|_| log2_failure <= LOG2_FAILURE)
                && (certainty == Certainty::Proven || !is_proof_cheap)
            {
                report.certainty = certainty;
                return Ok((rank, prime, report));
            }
        }
        Err(Error::Unlucky("the rank"))
    }

    /// The rows and the columns of a nonsingular square, with the certainty that it is a largest one.
    pub(crate) fn square(&mut self) -> Result<(Vec<usize>, Vec<usize>, Report), Error> {
        let ((height, width), (Basis { columns, rows }, report)) = (self.a.shape(), self.basis()?);
        if let Some(rows) =
            rows.or_else(|| (columns.len() == height).then(|| (0..height).collect()))
        {
            return Ok((rows, columns, report));
        }
        let (chosen, _held) =
            unit_columns(width, columns.iter().copied(), self.room(), self.context)?;
        let rows = self
            .adopt(independent_columns(
                &Transpose::new(Product::new(self.a, chosen)?)?,
                &self.options(),
            ))?
            .value;
        if rows.len() < columns.len() {
            Err(Error::Unlucky("the rank"))
        } else {
            Ok((rows, columns, report))
        }
    }

    /// A basis, with the certainty that it is a largest one.
    fn basis(&mut self) -> Result<(Basis, Report), Error> {
        let (_, prime, report) = self.rank()?;
        Ok((self.adopt(field::basis(self.a, prime, &self.options()))?.value, report))
    }
}
