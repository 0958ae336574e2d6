//! What only the command needs. It is not a part of the API, and may change in any release.

pub use ff_plan::{BlockForm, Structure};
use matvec_core::engine::Context;

use crate::{Error, Matrix, Options};

/// Finds the block triangular form of a square matrix, or its structural rank if that is deficient.
pub fn structure(a: &Matrix, options: &Options) -> Result<Structure, Error> {
    BlockForm::find(a.numerators(), &Context::new(options)?)
}
