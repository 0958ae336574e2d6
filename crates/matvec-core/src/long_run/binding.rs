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
    /// Version 1 named no system, so its progress is known only if no copy can have made it.
    pub(super) fn system(&self, stored: u64) -> Option<u64> {
        self.header.system.or((!self.suits_a_copy()).then_some(stored))
    }

    /// Returns whether the progress is of a loop that runs on a structured copy too. All other keys
    /// are written only for a stored matrix, or only after one of these.
    pub(super) fn suits_a_copy(&self) -> bool {
        let has_named = |name| self.has(Digest::named(name, |_| ()));
        ["whole", "lifting", "denominator"].into_iter().any(has_named)
            || self.has(Digest::named("entries", |to| 0u64.put(to)))
    }
}
