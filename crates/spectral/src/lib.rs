//! Eigenvalues, eigenvectors and singular values with proven error bounds, in linear space:
//! section 7 of Liu, Nguyen and Yang.
//!
//! ```
//! use spectral::{Matrix, Options, eigenvalues};
//! let a = Matrix::from_rows([[1, 1], [1, 0]])?;
//! let values = eigenvalues(&a, &Options::new().tolerance(2e-20))?.value;
//! assert!(values[1].to_string().starts_with("1.6180339887498948482"));
//! # Ok::<(), spectral::Error>(())
//! ```
//!
//! The error ε is absolute, and is set by [`Options::tolerance`]. The values are guessed in
//! floating point and then certified. [`Eigenproblem`] and [`SvdProblem`] ask for a part of a large
//! spectrum, and the first also takes a mass matrix. [`Method::Bisect`] takes the route of the
//! [`paper`], which always works and is slow.

mod black_box;
mod decomposition;
mod dense;
mod eigen;
mod extreme;
mod factoring;
mod grid;
mod guess;
mod input;
mod inverse;
mod lanczos;
mod mass;
mod norms;
mod operand;
pub mod paper;
mod part;
mod products;
mod rows;
#[cfg(feature = "serde")]
mod serialization;
mod singular;
mod symmetry;
mod tolerance;
mod tridiagonal;

pub use linspace_solve::Number;
pub use linspace_solve::{Solution, Structured};
pub use matvec_core::vocabulary::*;
pub use matvec_core::{
    Answer, BigInt, BigRational, Budget, Certainty, Error, Matrix, Method, Operator, Options,
    Report, Transposable,
};

pub use crate::decomposition::{Eigenpairs, SingularTriplets, eigenpairs, singular_triplets};
pub use crate::eigen::{Eigenproblem, eigendecompose, eigenvalues};
pub use crate::extreme::{condition_number, nearest_eigenvalue, smallest_singular_value};
pub use crate::singular::{SvdProblem, singular_values, svd};
