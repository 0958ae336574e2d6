//! Matrices AᵀWA for a positive diagonal W: summed entry by entry, or known by their products.

mod block;
mod implicit;
mod sums;

pub(crate) use block::Block;
pub(crate) use implicit::Implicit;
pub(crate) use sums::Sums;
