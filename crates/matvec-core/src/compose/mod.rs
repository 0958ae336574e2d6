//! Operators made of other operators. The shift and the transpose of a stored matrix are stored
//! too, so that every route stays open to them. Nothing else forms its entries.
//!
//! Each owns its operands or borrows them: `&A` is an operator too.

mod copies;
mod gram;
mod product;
mod shift;
mod transpose;
mod weights;

pub use gram::Gram;
pub use product::Product;
pub use shift::Shift;
pub use transpose::Transpose;

use ff_lanes::Lanes;

use crate::{Operator, Profile};

/// The profile of `whole`, whose product runs those of `parts` and holds `scratch` residues.
fn combined_profile(whole: &dyn Operator, parts: &[Profile], scratch: usize) -> Profile {
    let bytes: usize = parts.iter().map(|part| part.product_bytes + 512).sum();
    let work: f64 = parts.iter().map(|part| part.product_work).sum();
    Profile {
        prime_bits: parts.iter().map(|part| part.prime_bits).min().unwrap_or_default(),
        prime_twos: parts.iter().map(|part| part.prime_twos).max().unwrap_or_default(),
        product_work: work + 2.0 * scratch as f64,
        product_bytes: bytes + scratch * Lanes::BYTES,
        ..Profile::new(whole.shape(), whole.log2_norm())
    }
}
