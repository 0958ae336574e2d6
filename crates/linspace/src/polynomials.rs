//! Exact problems on polynomials over Z and Q. Coefficients are listed constant term first.
//!
//! ```
//! use linspace::Options;
//! use linspace::polynomials::{Polynomial, gcd};
//! let f = Polynomial::new([-1, 0, 1])?;
//! let g = Polynomial::new([1, 2, 1])?;
//! assert_eq!(gcd(&f, &g, &Options::new())?.value, Polynomial::new([1, 1])?);
//! # Ok::<(), linspace::Error>(())
//! ```

pub use linspace_poly::{Pade, Polynomial, gcd, lcm, pade, resultant, shortest_recurrence};
