//! Least squares, regression and linear programming: section 6 of Liu, Nguyen and Yang.
//!
//! ```
//! use apps::{Formula, Matrix, Options, regress};
//! let table = Matrix::from_rows([[1, 0], [2, 1], [2, 2]])?;
//! let fit = regress(&table, &Formula::new(0), &Options::new().exact())?.value;
//! assert_eq!(fit.terms[1].estimate.to_string(), "1/2");
//! # Ok::<(), apps::Error>(())
//! ```
//!
//! [`lstsq`] and [`regress`] give every digit right, whatever the condition number, in memory that
//! does not grow with the number of rows. [`lp`] proves what it says of a linear program.
//! [`stationary`] gives the distribution of a Markov chain, and [`check`] counts the correct digits
//! in a solution that was found elsewhere.

mod check;
mod exact;
mod gram;
pub mod lp;
mod markov;
mod regression;
#[cfg(feature = "serde")]
mod serialization;

pub use ff_structured::Structured;
pub use linspace_solve::{Number, Solution};
pub use matvec_core::vocabulary::*;
pub use matvec_core::{
    Accuracy, Answer, BigInt, BigRational, Budget, Certainty, Error, Matrix, Method, Options,
    Report, RowVisitor, Rows, Scalar,
};

pub use crate::check::{CorrectDigits, check};
pub use crate::markov::{stationary, stationary_into};
pub use crate::regression::{Fit, Formula, Term, lstsq, lstsq_into, regress};
