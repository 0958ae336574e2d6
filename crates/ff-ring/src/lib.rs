//! Arithmetic modulo one number behind one trait, and the ways back from residues to numbers.
//!
//! ```
//! use ff_ring::{Prime, Ring};
//!
//! fn cube<R: Ring>(ring: &R, x: &R::Element) -> R::Element {
//!     ring.mul(x, &ring.mul(x, x))
//! }
//! assert_eq!(cube(&Prime::new(7).unwrap(), &3), 6);
//! ```
//!
//! A [`Ring`] is a prime field, an extension of one, the integers modulo a prime power, or the
//! product of eight prime fields in SIMD lanes. Wiedemann's method, the Berlekamp-Massey algorithm
//! and sparse elimination are each written once over it.
//!
//! The other linspace crates also find here the layouts of blocks of vectors, polynomial products,
//! σ-bases, Chinese remaindering, residue number systems and rational reconstruction. Those are not
//! part of the stable interface.

#[doc(hidden)]
pub mod crt;
#[doc(hidden)]
pub mod extension;
#[doc(hidden)]
pub mod long;
#[doc(hidden)]
pub mod packed;
#[doc(hidden)]
pub mod polynomial;
#[doc(hidden)]
pub mod power;
mod primes;
#[doc(hidden)]
pub mod rational;
#[doc(hidden)]
pub mod relations;
mod ring;
#[doc(hidden)]
pub mod rns;

pub use ff_lanes::{Batch, Lanes, Prime};

pub use crate::ring::Ring;
