//! Least squares by the normal equations, formed and solved exactly: Corollary 12 of Liu, Nguyen
//! and Yang. Squaring the condition number costs nothing where nothing is rounded.
//!
//! A `design` gives rows of rationals, `scale` makes integers of them, and `normal` sums their
//! products. `least_squares` and `fit` solve with the sum.

mod augmented;
mod collinear;
mod design;
mod fit;
mod formula;
mod least_squares;
mod minimum_norm;
mod normal;
mod roots;
mod scale;

pub use fit::{Fit, Term, regress};
pub use formula::Formula;
pub use least_squares::{lstsq, lstsq_into};
