//! One problem on polynomials, as a run whose parts are calls to the solvers.

use ff_structured::Structured;
use linspace_solve::engine::{nullspace_within, rank_within};
use matvec_core::engine::{Context, MAX_ATTEMPTS};
use matvec_core::{Answer, BigInt, Error, Method, Operator, Options};

use crate::Polynomial;

pub(crate) struct Solves {
    pub(crate) context: Context,
    /// The route that the report names.
    method: Method,
}

impl Solves {
    pub(crate) fn new(options: &Options) -> Result<Self, Error> {
        let context = Context::new(options)?;
        context.settings().method.check_for("a problem on polynomials", &[Method::Structured])?;
        Ok(Self { context, method: Method::Structured })
    }

    /// Starts the gcd or the lcm of f and g. Euclid's algorithm counts as an elimination.
    pub(crate) fn for_gcd(
        f: &Polynomial,
        g: &Polynomial,
        options: &Options,
    ) -> Result<Self, Error> {
        let context = Context::new(options)?;
        context
            .settings()
            .method
            .check_for("a problem on polynomials", &[Method::Structured, Method::Elimination])?;
        let solves = Self { context, method: Method::Structured };
        let takes_euclid = solves.takes_euclid(f.coefficients().len(), g.coefficients().len());
        Ok(if takes_euclid { Self { method: Method::Elimination, ..solves } } else { solves })
    }

    /// Returns whether polynomials with m and n terms go to Euclid's algorithm. That is quadratic,
    /// but has a constant a thousand times smaller than the Sylvester matrix's nearly linear route.
    pub(crate) fn takes_euclid(&self, m: usize, n: usize) -> bool {
        match self.context.settings().method {
            Method::Auto => m.min(n) < 1_000_000,
            method => method == Method::Elimination,
        }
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
                    return Ok(self.context.conclude_checked(self.method).with(value));
                }
                Err(Error::Unlucky(_) | Error::Singular(_) | Error::Inconsistent(_)) => {}
                Err(error) => return Err(error),
            }
        }
        Err(Error::Unlucky("the rank"))
    }
}
