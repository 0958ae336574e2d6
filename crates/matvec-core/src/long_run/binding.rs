//! Binds the progress in a checkpoint to the integer system that it belongs to.
//!
//! A task is bound to its rational matrix A, but its loops work on an integer matrix N = D·A, for a
//! diagonal D of denominators. A stored matrix and its structured copy may differ in D, and the
//! budget decides which of them is used. A residual or a determinant of the one is wrong for the
//! other. Since A is fixed, a digest of D names the system.

use num_traits::One;

use super::files::Loaded;
use super::wire::{Digest, Wire};
use crate::Operator;

/// Returns the digest that names the integer matrix of `a`, among those for one rational matrix.
pub(super) fn system_of(a: &dyn Operator) -> u64 {
    Digest::named("system", |to| {
        for (row, denominator) in a.denominators().iter().enumerate() {
            if !denominator.is_one() {
                row.put(to);
                denominator.put(to);
            }
        }
    })
}

impl Loaded {
    /// Returns the system of the progress, as far as the file tells. `stored` is the system of the
    /// matrix as it was given.
    ///
    /// Version 1 named no system. It wrote the keys below for either of the two, and all its other
    /// keys only for the stored matrix, or only after one of these.
    pub(super) fn system(&self, stored: u64) -> Option<u64> {
        let is_shared = |name| self.has(Digest::named(name, |_| ()));
        let is_unknown = ["whole", "lifting", "denominator"].into_iter().any(is_shared)
            || self.has(Digest::named("entries", |to| 0u64.put(to)));
        self.header.system.or((!is_unknown).then_some(stored))
    }
}
