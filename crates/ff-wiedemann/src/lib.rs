//! Wiedemann's linear algebra over F_p: from matrix-vector products alone, in O(n) words, or O(n·s)
//! with blocks of size s.
//!
//! ```
//! use ff_wiedemann::{Matrix, Options, Prime, solve};
//! let a = Matrix::from_rows([[2, 1], [1, 3]])?;
//! let x = solve(&a, &[4, 7], Prime::new(65521).unwrap(), &Options::new())?;
//! assert_eq!(x.value, [1, 2]);
//! # Ok::<(), ff_wiedemann::Error>(())
//! ```
//!
//! The functions take any prime below 2⁶³. [`rank`], [`kernel`] and [`kernel_basis`] take an
//! operator of any shape, and the others a square one. For elimination where that is faster, see
//! `ff_plan::field`. [`Wiedemann`] is the same method with a prime in each lane, for the crates
//! that work over the rationals.

mod block;
mod certified;
mod characteristic;
mod columns;
mod kernel;
mod projection;
mod route;
mod scalar;
#[cfg(feature = "serde")]
mod serialization;
mod singular;
mod square;
mod view;
mod workers;

pub use characteristic::characteristic_polynomial;
pub use kernel::{kernel, kernel_basis, rank};
pub use matvec_core::vocabulary::*;
pub use matvec_core::{Answer, Error, Matrix, Operator, Options, Prime};
pub use route::Wiedemann;
pub use square::{berlekamp_massey, determinant, kernel_vector, minimal_polynomial, solve};

/// The same within a run that has begun, for the planner.
#[doc(hidden)]
pub mod engine {
    pub use crate::certified::certified_kernel;
    pub use crate::characteristic::characteristic_of;
    pub use crate::columns::{ColumnSink, Columns, solve_columns};
    pub use crate::singular::{Solved, kernel_basis, least_rank, rank, solve_any};
    pub use crate::square::{determinant_of, minimal_of, solution_of};
    pub use crate::view::View;
}
