//! Least squares and linear regression, right to every digit, in memory that does not grow with the
//! number of rows.
//!
//! [`regress`] reads any source of [`Rows`], such as a [`Matrix`](crate::Matrix) or a
//! [`Table`](crate::files::Table).

pub use apps::{Fit, Formula, RowVisitor, Rows, Term, lstsq, lstsq_into, regress};
