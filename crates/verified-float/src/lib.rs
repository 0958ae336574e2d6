//! Floating point for guesses: numbers of any precision, and linear solvers that are generic in
//! them.
//!
//! ```
//! use verified_float::{DoubleDouble, FixedFloat};
//! let [one, tiny] = [1.0, 1e-25].map(DoubleDouble::from_f64);
//! assert_eq!((one + &tiny - &one).to_f64(), 1e-25);
//! ```
//!
//! Each number type states a bound on its rounding, which the certificates of the other linspace
//! crates rest on. The solvers promise nothing: their results are checked by whoever uses them.
//! They are dense and multifrontal sparse factorisations, Krylov methods and a dense symmetric
//! eigensolver, each of which states its memory beforehand. Those are not part of the stable
//! interface.

#[doc(hidden)]
pub mod dense;
mod double_double;
mod fixed;
#[doc(hidden)]
pub mod fixed_point;
#[doc(hidden)]
pub mod float;
#[doc(hidden)]
pub mod krylov;
#[doc(hidden)]
pub mod octet;
#[doc(hidden)]
pub mod product;
#[doc(hidden)]
pub mod real;
#[doc(hidden)]
pub mod sparse;
#[doc(hidden)]
pub mod symmetric;
mod wide;

pub use crate::double_double::DoubleDouble;
pub use crate::fixed::FixedFloat;
#[doc(hidden)]
pub use crate::fixed::{Holds, convert, from_words};
pub use crate::float::Float;
pub use crate::wide::Wide;
