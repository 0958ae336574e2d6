//! Matrices of any shape and rank over Q: the rank, the nullspace, and some solution of a system.
//!
//! The rank modulo a prime is never higher than over Q, and is lower only if the prime divides a
//! fixed minor. A basis modulo a prime of full rank leaves a nonsingular system for the solver.

mod any;
mod explicit;
mod nullspace;
mod reduced;
mod rref;

use ff_plan::field::{self, Basis};
use ff_structured::engine::Operand;
use matvec_core::engine::{Context, MAX_ATTEMPTS, PROOF_WORK, Primes, unit_columns};
use matvec_core::{Answer, Error, Method, Options, Prime, Product, Transposable, Transpose};

pub use self::any::{inconsistency, solve_any, solve_any_into, solve_any_within};
pub use self::nullspace::{nullspace, nullspace_within};
pub use self::rref::{rank_profile, rref};

/// The rank of A.
///
/// ```
/// use linspace_solve::{Matrix, Options, rank};
/// let a = Matrix::from_rows([[1, 2, 3], [2, 4, 6]])?;
/// assert_eq!(rank(&a, &Options::new())?.value, 1);
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn rank(a: &dyn Transposable, options: &Options) -> Result<Answer<usize>, Error> {
    rank_within(a, &Context::new(options)?)
}

/// Returns the same as [`rank`], within a run that has begun.
pub fn rank_within(a: &dyn Transposable, context: &Context) -> Result<Answer<usize>, Error> {
    let Witness { rank, method, .. } = Modular::new(a, context).rank()?;
    Ok(context.conclude(method)?.with(rank))
}

/// Returns a largest set of independent columns of A, ascending, within a run that has begun.
pub fn independent_columns(
    a: &dyn Transposable,
    context: &Context,
) -> Result<Answer<Vec<usize>>, Error> {
    let (basis, method) = Modular::new(a, context).basis()?;
    Ok(context.conclude(method)?.with(basis.columns))
}

/// Returns the rows and the columns of a largest nonsingular square of A, each ascending, within a
/// run that has begun.
pub fn independent_square(
    a: &dyn Transposable,
    context: &Context,
) -> Result<(Vec<usize>, Vec<usize>), Error> {
    Modular::new(a, context).square().map(|(rows, columns, _)| (rows, columns))
}

/// A rank, with a prime modulo which the matrix has it and the route that showed that.
#[derive(Clone, Copy)]
struct Witness {
    rank: usize,
    prime: Prime,
    method: Method,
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

    /// Starts a child for work modulo a prime, which has no refinement.
    pub(crate) fn child(&self) -> Context {
        let is_refined = self.context.settings().method == Method::Refine;
        let child = self.context.child(self.room());
        child.with(|options| if is_refined { options.method(Method::Auto) } else { options })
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

    /// Returns the highest rank modulo a few primes, and counts the chance that the true one is
    /// higher still. The ranks modulo the primes count their own.
    fn rank(&mut self) -> Result<Witness, Error> {
        let (a, (rows, columns)) = (self.a, self.a.shape());
        let find = |prime: Prime, context: &Context| {
            let found = field::rank_within(a, prime, context)?;
            Ok((found.value, (prime, found.report.method)))
        };
        let (rank, (prime, method)) = self.best_modulo_primes(&rows.min(columns), find)?;
        Ok(Witness { rank, prime, method })
    }

    /// Returns what `find` gives modulo the first of a few primes with the highest key, and counts
    /// the chance that the key over Q is higher still. That must be so only if every prime divides
    /// one minor. No key exceeds `highest`.
    fn best_modulo_primes<K: Ord, T>(
        &mut self,
        highest: &K,
        find: impl Fn(Prime, &Context) -> Result<(K, T), Error>,
    ) -> Result<(K, T), Error> {
        let ((rows, columns), profile) = (self.a.shape(), self.a.profile());
        let proof_work =
            (profile.log2_minors / 49.0 + 1.0) * profile.product_work * rows.max(columns) as f64;
        let log2_allowed = self.context.take_failure_share();
        let mut so_far: Option<(K, T)> = None;
        for count in 1..=MAX_ATTEMPTS {
            let found = find(self.prime(&[])?, &self.child())?;
            let best = so_far.take().filter(|best| best.0 >= found.0).unwrap_or(found);
            let log2_failure = self.primes.log2_chance_all_divide(count, profile.log2_minors);
            if best.0 == *highest || log2_failure == f64::NEG_INFINITY {
                return Ok(best);
            }
            let is_proof_cheap = self.context.log2_failure() == f64::NEG_INFINITY
                && proof_work <= PROOF_WORK / 16.0
                && count < MAX_ATTEMPTS / 2;
            if log2_failure <= log2_allowed && !is_proof_cheap {
                self.context.add_failure(log2_failure);
                return Ok(best);
            }
            so_far = Some(best);
        }
        Err(Error::Unlucky("the rank"))
    }

    /// Returns the rows and the columns of a largest nonsingular square, and the route of the rank.
    pub(crate) fn square(&mut self) -> Result<(Vec<usize>, Vec<usize>, Method), Error> {
        let ((height, width), (Basis { columns, rows }, method)) = (self.a.shape(), self.basis()?);
        if let Some(rows) =
            rows.or_else(|| (columns.len() == height).then(|| (0..height).collect()))
        {
            return Ok((rows, columns, method));
        }
        let (chosen, _held) =
            unit_columns(width, columns.iter().copied(), self.room(), self.context)?;
        let transposed = Transpose::implicit(Product::new(self.a, chosen)?)?;
        let rows = independent_columns(&transposed, &self.child())?.value;
        if rows.len() < columns.len() {
            Err(Error::Unlucky("the rank"))
        } else {
            Ok((rows, columns, method))
        }
    }

    /// Returns a basis of the columns, and the route of the rank.
    fn basis(&mut self) -> Result<(Basis, Method), Error> {
        let Witness { prime, method, .. } = self.rank()?;
        // Which basis is found depends on the route, which must not depend on the threads.
        let find = |context: &Context| {
            let modular = Modular::new(self.a, context);
            let basis = field::basis_within(self.a, prime, &modular.child())?.value;
            // A structured matrix has no use for columns without rows, so it asks for more room.
            let lacks_rows = basis.rows.is_none() && Operand::of(self.a).structured().is_some();
            if lacks_rows && context.is_reproducible() {
                return Err(context.refusal(2 * modular.room(), modular.room()));
            }
            Ok(basis)
        };
        Ok((self.context.reproducibly(|| true, find)?, method))
    }
}
