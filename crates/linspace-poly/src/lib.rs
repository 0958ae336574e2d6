//! Polynomials over Z and Q, by exact linear algebra with Toeplitz-like matrices.
//!
//! ```
//! use linspace_poly::{Options, Polynomial, gcd};
//! let (f, g) = (Polynomial::new([-1, 0, 1])?, Polynomial::new([1, 2, 1])?);
//! assert_eq!(gcd(&f, &g, &Options::new())?.value, Polynomial::new([1, 1])?);
//! # Ok::<(), linspace_poly::Error>(())
//! ```
//!
//! Coefficients are listed constant term first. Every result is exact, and all but a [`resultant`]
//! are always proven. The memory budget is for the linear algebra: the polynomials, their copies
//! and their cofactors are held whole, outside it.

mod divisor;
mod euclid;
mod integers;
mod pade;
mod polynomial;
mod recurrence;
mod resultant;
#[cfg(feature = "serde")]
mod serialization;
mod solves;

pub use divisor::{gcd, lcm};
pub use matvec_core::{Answer, BigInt, BigRational, Error, Options};
pub use pade::{Pade, pade};
pub use polynomial::Polynomial;
pub use recurrence::shortest_recurrence;
pub use resultant::resultant;
