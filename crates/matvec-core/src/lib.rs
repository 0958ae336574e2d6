//! What the linspace crates work on: exact matrices, black-box operators, tables, linear programs,
//! and options.
//!
//! ```
//! use matvec_core::{Matrix, Operator, Prime};
//! let a = Matrix::from_rows([[2, 1], [1, 3]])?;
//! let mut y = [0; 2];
//! a.apply_mod(Prime::new(7).unwrap(), &[1, 2], &mut y);
//! assert_eq!(y, [4, 0]);
//! # Ok::<(), matvec_core::Error>(())
//! ```
//!
//! Implement [`Operator`] to bring a matrix that is never stored. The features `sprs` and
//! `nalgebra` add `Matrix::try_from` for the matrices of those crates. The module [`engine`] is
//! for those who write algorithms.
//!
//! The same features convert a [`Matrix`] back, in `f64`. The feature `serde` serializes a matrix,
//! a [`Report`] and an [`Answer`], with their numbers as exact strings.

mod adapters;
mod budget;
mod builder;
mod clearing;
mod compose;
mod context;
mod error;
mod half_gcd;
mod integers;
mod inverting;
mod long_run;
mod matrix;
mod norms;
mod operator;
mod options;
mod program;
mod progress;
mod random;
mod report;
mod route;
mod rows;
mod scalar;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod serialization;
mod submatrix;

pub use budget::Budget;
#[doc(hidden)]
pub use builder::{Dyadic, MachineRows};
pub use builder::{MAX_DIMENSION, MatrixBuilder};
pub use compose::{Gram, Product, Shift, Transpose};
pub use error::Error;
pub use ff_lanes::Prime;
pub use ff_lanes::{Batch, Lanes, LimbMatrix};
pub use long_run::{Checkpoint, Cluster};
pub use matrix::Matrix;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use operator::{LaneProduct, Operator, Profile, Transposable};
pub use options::{Accuracy, Method, Options};
pub use program::{Bounded, Program, ProgramBuilder, Sense};
pub use progress::Progress;
pub use random::{Seeded, Source};
pub use report::{Answer, Certainty, Prediction, Report};
pub use rows::{RowVisitor, Rows};
pub use scalar::{Entry, Scalar};

/// The types that an operator, the options and an answer name. Each algorithm crate re-exports them
/// all, so that it can be a program's only dependency.
#[doc(hidden)]
pub mod vocabulary {
    pub use crate::{
        Accuracy, Answer, Batch, BigInt, BigRational, Budget, Certainty, Checkpoint, Cluster,
        Entry, Error, Gram, LaneProduct, Lanes, LimbMatrix, Matrix, MatrixBuilder, Method,
        Operator, Options, Prime, Product, Profile, Progress, Report, Scalar, Seeded, Shift,
        Source, Transposable, Transpose,
    };
}

/// What the algorithm crates share: the state of a run, and the seam between the ways of working
/// modulo primes and the loops over the integers. Other programs need none of it.
pub mod engine {
    pub use crate::context::{Context, Held, MAX_ATTEMPTS, PROOF_WORK};
    #[doc(hidden)]
    pub use crate::context::{log2_sum, useful_threads};
    pub use crate::integers::{
        cleared, from_fast, gcd, lcm, log2_magnitude, lowest_terms, rationals, split_float, to_fast,
    };
    #[doc(hidden)]
    pub use crate::inverting::transposed_owned;
    pub use crate::inverting::{transposed, unit_columns};
    #[doc(hidden)]
    pub use crate::long_run::fingerprint;
    pub use crate::long_run::{
        Digest, Encoder, Saved, Saves, Task, Team, Wire, malformed, out_of_step, put_all,
    };
    pub use crate::operator::{lane_product, square_order, validate};
    pub use crate::options::Settings;
    pub use crate::random::{Draw, Primes, Words};
    pub use crate::route::{Cost, Inverse, Inversion, Route};
    #[doc(hidden)]
    pub use crate::submatrix::{selection, submatrix, submatrix_bytes};

    /// Euclid's algorithm on long integers.
    #[doc(hidden)]
    pub mod half_gcd {
        pub use crate::half_gcd::{GAP_BITS, Remainder, gcd, is_gap, reduce};
    }
}
