//! The ways to make a matrix, beside the constructors of [`Matrix`](crate::Matrix).
//!
//! - A [`MatrixBuilder`] stores entries that arrive in any order.
//! - A [`Structured`] matrix is Toeplitz-like, Cauchy or Vandermonde, and keeps only its vectors.
//! - [`Shift`], [`Transpose`], [`Product`] and [`Gram`] compose other operators.
//! - A black box implements [`Operator`](crate::Operator). For speed it may also state a
//!   [`Profile`], and multiply modulo eight primes at once as a [`LaneProduct`].

pub use linspace_solve::{Generators, Structured};
pub use matvec_core::{
    Batch, Gram, LaneProduct, Lanes, LimbMatrix, MAX_DIMENSION, MatrixBuilder, Product, Profile,
    Shift, Transpose,
};
