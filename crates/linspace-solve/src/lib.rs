//! Linear systems over the rationals, to any number of correct digits, in linear space.
//!
//! ```
//! use linspace_solve::{Matrix, Options, solve};
//! let a = Matrix::from_rows([[2, 1], [1, 3]])?;
//! let x = solve(&a, &Matrix::column([1, 0])?, &Options::new().digits(5))?.value;
//! assert_eq!(x[1].to_string(), "-2.0000e-1");
//! # Ok::<(), linspace_solve::Error>(())
//! ```
//!
//! Every entry is rounded to nearest, or exact, whatever the condition number, and an entry that
//! is zero comes out as zero. The matrix may be any [`Operator`]. A stored [`Matrix`] takes the
//! fastest [`Method`] that fits the memory budget, and a [`Solver`] prepares it once for many
//! solves. The [`inverse`] and the [`determinant`] are built on it. For any shape and rank there
//! are [`rank`], [`nullspace`], [`solve_any`] and [`smith_form`].

mod adapters;
mod coefficients;
mod collect;
mod cost;
mod delivery;
mod denominator;
mod determinant;
mod fraction_free;
mod generators;
mod inverse;
mod layout;
mod lifting;
mod nullspace_basis;
mod number;
mod owned;
mod planner;
mod prediction;
mod prepare;
mod problem;
mod real;
mod recognition;
mod refine;
mod residues;
mod rhs;
mod rounded_determinant;
#[cfg(feature = "serde")]
mod serialization;
mod singular;
mod smith;
mod solution;
mod solver;
mod support;

use std::io;

pub use ff_structured::{Generators, Structured};
pub use matvec_core::vocabulary::*;
pub use matvec_core::{
    Accuracy, Answer, BigInt, BigRational, Budget, Certainty, Checkpoint, Cluster, Error, Matrix,
    Method, Operator, Options, Prediction, Prime, Progress, Report, Transposable,
};

pub use crate::determinant::determinant;
pub use crate::generators::inverse_generators;
pub use crate::inverse::{inverse, inverse_into};
pub use crate::nullspace_basis::nullspace_basis;
pub use crate::number::Number;
pub use crate::owned::OwnedSolver;
pub use crate::prediction::predict;
pub use crate::rounded_determinant::{LogDeterminant, log_determinant, rounded_determinant};
pub use crate::singular::{
    inconsistency, nullspace, rank, rank_profile, rref, solve_any, solve_any_into,
};
pub use crate::smith::smith_form;
pub use crate::solution::Solution;
pub use crate::solver::Solver;
pub use crate::support::support;

/// Solves, ranks and nullspaces within a run that has begun, for the crates built on them.
#[doc(hidden)]
pub mod engine {
    pub use crate::real::solve_real;
    pub use crate::singular::{
        independent_columns, independent_square, nullspace_within, rank_within, solve_any_within,
    };
    pub use crate::support::support_within;
}

/// Returns A⁻¹·b for a square matrix A and any number of columns in b: Theorem 9 and Corollary 10
/// of Liu, Nguyen and Yang.
pub fn solve(a: &dyn Operator, b: &Matrix, options: &Options) -> Result<Answer<Solution>, Error> {
    let options = &options.clone().column_major(false);
    Solver::once(a, b, options, |solver| solver.solve(b))
}

/// Like [`solve`], but passes each entry to `sink` with its row and column, and keeps none. So the
/// solution may be far larger than the memory budget.
///
/// Entries arrive row by row, unless [`Options::column_major`] is set. Each one is final.
///
/// ```
/// use linspace_solve::{Matrix, Options, solve_into};
/// use std::io::Write;
/// let (a, b) = (Matrix::diagonal([3, 4])?, Matrix::column([1, 2])?);
/// let mut text = Vec::new();
/// solve_into(&a, &b, &Options::new().exact(), |_, _, x| writeln!(text, "{x}"))?;
/// assert_eq!(text, b"1/3\n1/2\n");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn solve_into(
    a: &dyn Operator,
    b: &Matrix,
    options: &Options,
    sink: impl FnMut(usize, usize, Number) -> io::Result<()>,
) -> Result<Report, Error> {
    Solver::once(a, b, options, |solver| solver.solve_into(b, sink))
}
