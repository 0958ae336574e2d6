//! A random butterfly network U, after which a nonsingular matrix has no zero leading minor, as a
//! rule.
//!
//! A switch is three shears, so it can be the identity or, but for a sign, an exchange. Layer k
//! pairs each position with the one 2ᵏ away, if that exists. Such a network can bring any r rows to
//! the top: by induction the last, shorter part brings its own to its front, the first part brings
//! its own to the places that follow those, in a ring, and the last layer closes the gap. So each
//! leading minor of U·N is a nonzero polynomial in the shears.

use ff_lanes::{Batch, Lanes, with_field};
use matvec_core::engine::Words;

/// The shears of each switch: integers below 2⁴⁸.
pub(super) struct Butterfly(Vec<[f64; 3]>);

fn switches(order: usize) -> usize {
    order / 2 * order.next_power_of_two().ilog2() as usize
}

/// The heap of a network.
pub(super) fn bytes(order: usize) -> usize {
    switches(order) * size_of::<[f64; 3]>()
}

impl Butterfly {
    pub(super) fn new(order: usize, words: &mut Words) -> Self {
        Self((0..switches(order)).map(|_| [(); 3].map(|()| (words.word() >> 16) as f64)).collect())
    }

    /// x ← U·x.
    pub(super) fn apply(&self, batch: &Batch, x: &mut [Lanes]) {
        let mut shears = self.0.iter();
        with_field!(batch, |field| for layer in 0..x.len().next_power_of_two().ilog2() {
            for group in x.chunks_mut(2 << layer) {
                let (low, high) = group.split_at_mut(group.len().min(1 << layer));
                for ((a, b), &[r, s, t]) in low.iter_mut().zip(high).zip(&mut shears) {
                    *a = field.mul_add(field.splat(r), *b, *a);
                    *b = field.mul_add(field.splat(s), *a, *b);
                    *a = field.mul_add(field.splat(t), *b, *a);
                }
            }
        });
    }
}
