//! Linear systems and inverses over the rationals, with each entry rounded to nearest or exact.
//!
//! [`solve`] takes a nonsingular matrix, and a [`Solver`] prepares one for many right-hand sides.
//! An [`OwnedSolver`] does so too, keeps the matrix, and also solves with its transpose.
//! [`solve_any`] takes any shape and rank, and [`inconsistency`] proves that there is no solution.
//! [`check`] counts the correct digits in a solution that was found elsewhere.

pub use apps::{CorrectDigits, check};
pub use linspace_solve::{
    OwnedSolver, Solver, inconsistency, inverse, inverse_generators, inverse_into, predict, solve,
    solve_any, solve_any_into, solve_into, support,
};
