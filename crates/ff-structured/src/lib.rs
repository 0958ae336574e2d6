//! Matrices that a few vectors define: Toeplitz, Hankel, circulant, Sylvester, Toeplitz-like,
//! Cauchy and Vandermonde.
//!
//! ```
//! use ff_structured::{Operator, Prime, Structured};
//! let a = Structured::toeplitz([1, 2, 3], [1, 4, 5])?;
//! let mut y = [0; 3];
//! a.apply_mod(Prime::new(101).unwrap(), &[1, 1, 1], &mut y);
//! assert_eq!(y, [10, 7, 6]);
//! # Ok::<(), ff_structured::Error>(())
//! ```
//!
//! A [`Structured`] matrix is an [`Operator`] like any other. The solvers, determinants and ranks
//! of the other crates know it, and work on its vectors alone: in O(n log² n) operations for each
//! prime if it is Toeplitz-like, and in O(n²) from nodes. The module [`engine`] is what they call.

mod bounds;
mod construct;
mod explicit;
mod inverse;
mod matrix;
mod nodes;
mod one_prime;
mod operand;
mod recognition;
#[cfg(feature = "serde")]
mod serialization;
mod toeplitz;

pub use inverse::Generators;
pub use matrix::Structured;
pub use matvec_core::{Error, Matrix, Operator, Prime, Transposable};

/// What the planners call.
#[doc(hidden)]
pub mod engine {
    pub use crate::explicit::numerator_rows;
    pub use crate::inverse::InverseSystems;
    pub use crate::one_prime::{OnePrime, Solve};
    pub use crate::operand::{Operand, StructuredCopy};
    pub use crate::recognition::no_structure;
}
