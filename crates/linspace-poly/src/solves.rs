//! One problem on polynomials, as a run whose parts are calls to the solvers.

use ff_structured::Structured;
use linspace_solve::engine::{nullspace_within, rank_within};
use matvec_core::engine::{Context, MAX_ATTEMPTS};
use matvec_core::{Answer, BigInt, Error, Method, Operator, Options};

pub(crate) struct Solves {
    pub(crate) context: Context,
}

impl Solves {
    pub(crate) fn new(options: &Options) -> Result<Self, Error> {
        let context = Context::new(options)?;
        context.settings().method.check_for("a problem on polynomials", &[Method::Structured])?;
        Ok(Self { context })
    }

    /// Starts a child for exact work on `a`, within the budget for a matrix of that size.
    pub(crate) fn child(&self, a: &Structured) -> Context {
        let (rows, columns) = a.shape();
        let allowance = self.context.allowance(rows.max(columns), a.profile().entry_bits);
        self.context.child(allowance).with(Options::exact)
    }

    /// A number that is proven not to exceed the rank of `a`, and is the rank but for bad luck.
    pub(crate) fn rank(&self, a: &Structured) -> Result<usize, Error> {
        Ok(rank_within(a, &self.child(a))?.value)
    }

    /// A vector of the kernel of `a`, which must have one. It has been checked exactly.
    pub(crate) fn kernel_vector(&self, a: &Structured) -> Result<Vec<BigInt>, Error> {
        let mut vector = None;
        nullspace_within(a, Some(1), &self.child(a), &mut |x| {
            vector = Some(x.to_vec());
            Ok(())
        })?;
        vector.ok_or(Error::Unlucky("the rank"))
    }

    /// Repeats an `attempt` whose result is checked exactly, for as long as a rank that is too low
    /// makes it fail. The answer is proven, whatever the certainty of the parts.
    pub(crate) fn checked<T>(
        &self,
        attempt: impl Fn() -> Result<T, Error>,
    ) -> Result<Answer<T>, Error> {
        for _ in 0..MAX_ATTEMPTS {
            match attempt() {
                Ok(value) => {
                    return Ok(self.context.conclude_checked(Method::Structured).with(value));
                }
                Err(Error::Unlucky(_) | Error::Singular(_) | Error::Inconsistent(_)) => {}
                Err(error) => return Err(error),
            }
        }
        Err(Error::Unlucky("the rank"))
    }
}
