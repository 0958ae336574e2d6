//! Wiedemann's linear algebra over F_p: from matrix-vector products alone, in O(n) words.
//!
//! ```
//! use ff_wiedemann::{Matrix, Options, Prime, solve};
//! let a = Matrix::from_rows([[2, 1], [1, 3]])?;
//! let x = solve(&a, &[4, 7], Prime::new(65521).unwrap(), &Options::new())?;
//! assert_eq!(x.value, [1, 2]);
//! # Ok::<(), ff_wiedemann::Error>(())
//! ```
//!
//! The functions take a square operator and a prime from 5 to 2⁵⁰, and make eight independent
//! attempts at once, one in each lane. [`Wiedemann`] is the same method with a prime in each lane,
//! for the crates that work over the rationals.

mod berlekamp_massey;
mod horner;
mod one_prime;
mod route;
mod sequence;

pub use matvec_core::{Answer, Error, Matrix, Operator, Options, Prime};
pub use one_prime::{berlekamp_massey, determinant, kernel_vector, minimal_polynomial, solve};
pub use route::Wiedemann;
