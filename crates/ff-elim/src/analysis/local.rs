//! One diagonal block in its own coordinates, modulo the prime that guides the analysis.
//!
//! A pivot that is not zero modulo this prime is not zero over the rationals, so it vanishes for
//! few primes. An entry that the prime divides is merely passed over, which may cost fill but
//! never changes a result. So the prime is fixed, and the analysis is the same in every run.

use std::ops::Range;

use ff_lanes::{LIMB_BITS, LimbMatrix};

use crate::BlockForm;
use crate::pattern::Terms;

/// Below 2³², and far from powers of two and ten.
const PRIME: u64 = 3_141_592_661;

/// a·b + c, which is below 2⁶⁴ before the reduction.
#[inline(always)]
pub(super) fn mul_add(a: u32, b: u32, c: u32) -> u32 {
    ((u64::from(a) * u64::from(b) + u64::from(c)) % PRIME) as u32
}

/// −1/a for a nonzero a, by Fermat's theorem.
pub(super) fn negated_inverse(a: u32) -> u32 {
    let (mut power, mut square) = (PRIME as u32 - 1, a);
    for bit in 0..u32::BITS {
        if (PRIME - 2) >> bit & 1 == 1 {
            power = mul_add(power, square, 0);
        }
        square = mul_add(square, square, 0);
    }
    power
}

/// A diagonal block, with its rows and columns counted from its first position.
pub(super) struct Local<'a> {
    pub(super) matrix: &'a LimbMatrix,
    pub(super) form: &'a BlockForm,
    pub(super) positions: Range<usize>,
}

impl Local<'_> {
    pub(super) fn order(&self) -> usize {
        self.positions.len()
    }

    /// The row of the matrix.
    pub(super) fn row(&self, i: u32) -> u32 {
        self.form.rows()[self.positions.start + i as usize]
    }

    #[inline]
    fn local(&self, column: u32) -> Option<u32> {
        self.form.positions()[column as usize].checked_sub(self.positions.start as u32)
    }

    /// The columns where row `i` is not zero, ascending.
    #[inline]
    pub(super) fn pattern(&self, i: u32) -> impl Iterator<Item = u32> {
        Terms::of(self.matrix, self.row(i)).columns().filter_map(|column| self.local(column))
    }

    /// Sets `entries`, which must have the room, to the pattern of row `i` with its residues.
    pub(super) fn residues(&self, i: u32, entries: &mut Vec<(u32, u32)>) {
        const RADIX: u32 = ((1 << LIMB_BITS) % PRIME) as u32;
        entries.clear();
        entries.extend(self.pattern(i).map(|j| (j, 0)));
        let mut weight = 1;
        for plane in self.matrix.planes(self.row(i) as usize) {
            let mut rest = entries.iter_mut();
            for (&column, &limb) in plane.columns().iter().zip(plane.limbs()) {
                if limb != 0.0
                    && let Some(j) = self.local(column)
                    && let Some((_, value)) = rest.find(|entry| entry.0 == j)
                {
                    *value = mul_add((limb as i64).rem_euclid(PRIME as i64) as u32, weight, *value);
                }
            }
            weight = mul_add(weight, RADIX, 0);
        }
    }
}
