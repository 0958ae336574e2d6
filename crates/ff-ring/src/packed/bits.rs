//! Sixty-four elements of GF(2) in a word.

use ff_lanes::{Plane, Prime};
use matvec_core::{Operator, Transposable};

use super::{Packed, RowProduct, one_by_one};

#[derive(Clone, Copy)]
pub struct InBits(pub Prime);

/// The column of each term, and all ones if it is odd. The upper planes are even.
#[inline(always)]
fn terms(plane: Plane<'_>) -> impl Iterator<Item = (usize, u64)> {
    /// In the sum of this and a limb, the last bit stands for one.
    const OFFSET: f64 = (3u64 << 51) as f64;
    let mask = |limb: f64| ((limb + OFFSET).to_bits() & 1).wrapping_neg();
    plane.columns().iter().zip(plane.limbs()).map(move |(&j, &limb)| (j as usize, mask(limb)))
}

impl Packed for InBits {
    type Ring = Prime;
    type Row = u64;
    const WIDTH: usize = 64;
    const ZERO: u64 = 0;

    fn ring(&self) -> &Prime {
        &self.0
    }

    fn get(&self, row: &u64, index: usize) -> u64 {
        row >> index & 1
    }

    fn set(&self, row: &mut u64, index: usize, value: u64) {
        *row = *row & !(1 << index) | value << index;
    }

    fn add_scaled(&self, factor: u64, x: &[u64], y: &mut [u64]) {
        y.iter_mut().zip(x).for_each(|(y, x)| *y ^= x & factor.wrapping_neg());
    }

    fn multiply(&self, left: &[u64], inner: usize, right: &[u64], outer: usize, sum: &mut [u64]) {
        for (j, (k, right)) in (0..outer)
            .flat_map(|j| right.chunks_exact(64 * outer).enumerate().map(move |part| (j, part)))
        {
            let pairs = left[k..].iter().step_by(inner).zip(sum[j..].iter_mut().step_by(outer));
            let right = |bit: usize| right[bit * outer + j];
            match left.len() / inner {
                ..16 => pairs.for_each(|(word, sum)| {
                    *sum ^= (0..64)
                        .fold(0, |sum, bit| sum ^ right(bit) & (word >> bit & 1).wrapping_neg())
                }),
                16..1024 => by_tables::<16, 16>(right, pairs),
                _ => by_tables::<8, 256>(right, pairs),
            }
        }
    }

    fn project(&self, _: &[u64], x: &[u64], sum: &mut [u64]) {
        sum[0] ^= x.iter().fold(0, |sum, word| sum ^ word);
    }

    fn apply(&self, a: &dyn Operator, x: &[u64], y: &mut [u64]) {
        match self.row_product(a, x) {
            Some(product) => product(0, y),
            None => one_by_one(self, x, y, &|x, y| a.apply_mod(self.0, x, y)),
        }
    }

    fn row_product<'a>(&'a self, a: &'a dyn Operator, x: &'a [u64]) -> Option<RowProduct<'a, u64>> {
        let matrix = a.entries()?;
        let are_odd = matrix.profile().entry_bits <= 1 && matrix.numerators().stores_no_zero();
        Some(Box::new(move |first, y| {
            for (row, y) in (first..).zip(y) {
                let plane = matrix.numerators().low_plane(row);
                // The columns alone are a third of the memory to read.
                *y = match are_odd {
                    true => plane.columns().iter().fold(0, |sum, &j| sum ^ x[j as usize]),
                    false => terms(plane).fold(0, |sum, (j, mask)| sum ^ x[j] & mask),
                };
            }
        }))
    }

    fn apply_transposed(&self, a: &dyn Transposable, x: &[u64], y: &mut [u64]) {
        let Some(matrix) = a.entries() else {
            return one_by_one(self, x, y, &|x, y| a.apply_transposed_mod(self.0, x, y));
        };
        y.fill(0);
        for (row, x) in x.iter().enumerate() {
            terms(matrix.numerators().low_plane(row)).for_each(|(j, mask)| y[j] ^= x & mask);
        }
    }

    fn is_zero(&self, row: &u64) -> bool {
        *row == 0
    }
}

/// Adds to each sum the words of `right` that the bits of its partner choose, a group at a time,
/// from tables of all the sums in each group.
fn by_tables<'a, const GROUPS: usize, const SUMS: usize>(
    right: impl Fn(usize) -> u64,
    pairs: impl Iterator<Item = (&'a u64, &'a mut u64)>,
) {
    let (mut tables, bits) = ([[0; SUMS]; GROUPS], 64 / GROUPS);
    for (group, table) in tables.iter_mut().enumerate() {
        for bit in 0..bits {
            let (known, new) = table.split_at_mut(1 << bit);
            new.iter_mut()
                .zip(known)
                .for_each(|(new, known)| *new = *known ^ right(group * bits + bit));
        }
    }
    for (word, sum) in pairs {
        *sum ^= (0..GROUPS)
            .fold(0, |sum, group| sum ^ tables[group][(word >> (group * bits)) as usize % SUMS]);
    }
}
