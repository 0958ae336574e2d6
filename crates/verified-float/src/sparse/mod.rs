//! Multifrontal factorisation of a sparse matrix (Duff and Reid, "The Multifrontal Solution of
//! Indefinite Sparse Symmetric Linear Equations"), in any [`FixedFloat`](crate::FixedFloat).
//!
//! The pattern of A + Aᵀ is ordered by approximate minimum degree, which leaves dense rows and
//! columns to the end. Rows are exchanged only within a supernode, so the fill and the memory are
//! known before any arithmetic. The caller should bring large entries to the diagonal, or name the
//! pairs of unknowns that make good 2 × 2 pivots. Subtrees, and the products of the large fronts
//! above them, are shared among the threads. The factors do not depend on the number of threads.

mod factor;
mod gth;
mod ldl;
mod ordering;
mod pairs;
mod pattern;
mod solve;
mod tree;

pub use self::factor::SparseFactors;
pub use self::gth::{GthAnalysis, GthFactors};
pub use self::ldl::{Inertia, LdlFactors};
pub use self::ordering::Ordering;
pub use self::pairs::pair_weak_unknowns;
pub use self::pattern::Pattern;
pub use self::tree::{Analysis, Symmetry};

/// An index that stands for none.
const NONE: u32 = u32::MAX;
