//! Arithmetic modulo eight primes at once.
//!
//! A [`Lanes`] value is one cache line that holds a residue for each prime of a [`Batch`]. The
//! instruction set is chosen at run time, and all of them give the same residues.
//!
//! ```
//! use ff_lanes::{Batch, Prime};
//! let batch = Batch::new([5, 7, 11, 13, 17, 19, 23, 29].map(|p| Prime::new(p).unwrap())).unwrap();
//! let square = batch.mul(batch.from_i64(6), batch.from_i64(6));
//! assert_eq!(batch.residues(square), [1, 1, 3, 10, 2, 17, 13, 7]);
//! ```
//!
//! Like slice indexing, the kernels panic when the lengths of their arguments do not match.

mod batch;
mod field;
mod isa;
mod lanes;
mod limb_matrix;
mod limbs;
mod long_product;
mod matrix;
mod ntt;
mod prime;
mod product;
mod tile;
mod transform;
mod vector;

#[doc(hidden)]
pub use batch::AnyField;
pub use batch::Batch;
pub use field::{Field, SMALL_PRIME, Sum};
pub use isa::{Isa, Simd};
pub use lanes::{LANES, Lanes, Stored};
pub use limb_matrix::{LimbMatrix, Plane};
pub use limbs::{LIMB_BITS, ToLimbs, limb_count, limbs};
#[doc(hidden)]
pub use long_product::{LongProducts, Naturals};
pub use prime::Prime;
pub use product::RowProducts;
#[doc(hidden)]
pub use tile::{Strip, TILE_COLUMNS, TILE_ROWS, Tile};
pub use transform::{Spectrum, Transform};
