//! The ladder of precisions that the path climbs.

/// The ridge lies so many bits above the rounding of a solve.
const RIDGE_MARGIN: usize = 18;
const MAX_BITS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// Of the iterates.
    pub(super) bits: usize,
    /// The diagonal of a Newton system is raised by a relative 2^−`ridge_bits`.
    pub(super) ridge_bits: usize,
}

impl Precision {
    /// Products fit two words, and the systems are within reach of refinement in doubles.
    pub(super) const FIRST: Self = Self { bits: 60, ridge_bits: 60 - RIDGE_MARGIN };

    /// The second rung is at the edge of that reach, which is many times faster than lifting. From
    /// there the bits of the ridge grow by half each time.
    pub(super) fn next(self) -> Option<Self> {
        let is_first = self.bits == Self::FIRST.bits;
        let ridge_bits = self.ridge_bits + if is_first { 6 } else { self.ridge_bits / 2 };
        let bits = ridge_bits + RIDGE_MARGIN;
        (bits <= MAX_BITS).then_some(Self { bits, ridge_bits })
    }

    /// The bits that a solve must get right.
    pub(super) fn solve_bits(self) -> usize {
        self.ridge_bits + RIDGE_MARGIN / 2
    }

    /// By how many bits μ can fall.
    pub(super) fn reach(self) -> f64 {
        (self.bits - RIDGE_MARGIN / 2) as f64
    }
}
