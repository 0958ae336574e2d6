//! What solving a linear program gives.

use matvec_core::BigRational;

use super::check::{self, Errors};
use super::{Basis, Program};

/// The answer to a linear program, with what [`check`](super::check) needs to confirm it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// A point with no gap and no residual. If there are many, it need not be a vertex.
    Optimal(Point),
    /// A point with gap and residuals within what was asked of [`approximate`](super::approximate).
    Approximate(Point),
    /// No point is feasible.
    #[non_exhaustive]
    Infeasible {
        /// A multiplier for each constraint, as in [`is_infeasible`](super::check::is_infeasible).
        ray: Vec<BigRational>,
    },
    /// The objective improves without end.
    #[non_exhaustive]
    Unbounded {
        /// A feasible value of each variable.
        point: Vec<BigRational>,
        /// A direction in which it stays feasible and the objective improves.
        ray: Vec<BigRational>,
    },
}

/// Primal and dual values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The objective, its constant included.
    pub value: BigRational,
    /// The value of each variable.
    pub primal: Vec<BigRational>,
    /// The price of each constraint: how fast the optimum rises as its range is moved up.
    pub dual: Vec<BigRational>,
    /// The gap and the residuals, evaluated exactly.
    pub errors: Errors,
    /// The basis, if the point is known to be a basic solution, as an optimum from
    /// [`solve_vertex`](super::solve_vertex) always is.
    pub basis: Option<Basis>,
}

impl Point {
    /// Returns these values with what the checker finds of them, unless a length is wrong.
    pub(super) fn measured(
        program: &Program,
        primal: Vec<BigRational>,
        dual: Vec<BigRational>,
    ) -> Option<Self> {
        let errors = check::errors(program, &primal, &dual)?;
        Some(Self { value: check::objective(program, &primal)?, primal, dual, errors, basis: None })
    }

    /// Returns whether the gap and the residuals are at most `epsilon`.
    pub(super) fn is_within(&self, epsilon: &BigRational) -> bool {
        let Errors { primal_residual, dual_residual, gap } = &self.errors;
        [primal_residual, dual_residual, gap].iter().all(|&error| error <= epsilon)
    }
}
