//! A user's program, written against the libraries of the released commit, bbbf07b.
//!
//! Never edit this crate to suit a change. If it no longer compiles or passes, neither does a
//! program of a user's. An item that moves needs a re-export at its old path.

mod applications;
mod black_box;
mod cluster;
mod files;
mod finite_fields;
mod lanes;
mod matrices;
mod polynomials;
mod rationals;
mod route;
mod spectra;
mod surface;

use matvec_core::{Error, Matrix, Options};

type Outcome = Result<(), Error>;

/// Returns a matrix with the determinant 56, whose inverse takes (4, 18, 23) to (1, 2, 3).
fn small() -> Matrix {
    Matrix::from_rows([[2, 1, 0], [0, 3, 4], [5, 0, 6]]).unwrap()
}

fn exact() -> Options {
    Options::new().exact()
}

/// Joins `values` with spaces, as they display.
fn spell(values: impl IntoIterator<Item: ToString>) -> String {
    Vec::from_iter(values.into_iter().map(|value| value.to_string())).join(" ")
}
