//! What solving a linear program gives.

use matvec_core::BigRational;

use super::check::Errors;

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
}
