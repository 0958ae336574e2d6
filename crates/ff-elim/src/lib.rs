//! Block triangular form, and elimination modulo batches of primes within a budget.
//!
//! ```
//! use ff_elim::{BlockForm, Context, Matrix, Options, Structure};
//! let a = Matrix::from_rows([[0, 2, 1], [5, 7, 0], [0, 1, 3]])?;
//! let structure = BlockForm::find(a.numerators(), &Context::new(&Options::new())?)?;
//! let Structure::Blocks(form) = structure else { panic!("singular") };
//! assert!(form.blocks().eq([0..2, 2..3]));
//! # Ok::<(), ff_elim::Error>(())
//! ```
//!
//! Two [routes](matvec_core::engine::Route) work on the diagonal blocks of a [`BlockForm`], and
//! take the other entries from the stored matrix. [`Elimination`] factors the blocks, if their fill
//! fits its [`Limits`]. [`Substitution`] hands each [`Block`] to another route, in O(n) words.

mod analysis;
mod block;
mod block_form;
mod characteristic;
mod components;
mod cost;
mod dense;
mod echelon;
mod elimination;
mod limits;
mod matching;
mod numeric;
mod partition;
mod pattern;
mod reduction;
mod substitution;
mod ticker;

pub use block::{Block, Blocks};
pub use block_form::{BlockForm, Structure};
#[doc(hidden)]
pub use components::graph_components;
pub use echelon::{Echelon, Local, Rows, SparseRow, local_smith_form};
pub use elimination::{Elimination, Goal};
pub use limits::{Limits, Refusal};
pub use matvec_core::engine::Context;
pub use matvec_core::{Error, Matrix, Options};
pub use substitution::Substitution;

/// The work modulo one prime, for the planner.
#[doc(hidden)]
pub mod engine {
    pub use crate::characteristic::{characteristic_elements, characteristic_polynomial};
    pub use crate::dense::{DenseSquare, FLOAT_PRIME_BITS};
    pub use crate::partition::Partition;
    pub use crate::reduction::{
        Allowance, Goal, Reduction, SchurComplement, Source, UnitPivots, reduce,
    };
}
