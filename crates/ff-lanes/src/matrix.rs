//! Products of small dense matrices of residues.

use crate::{Batch, Field, Lanes, Simd, Sum, with_field};

impl Batch {
    /// `sum` ← `sum` + `left`·`right` for each of several matrices that follow one another, stored
    /// by rows. Those of `left` are `rows` × `inner`, and those of `right` are `inner` × `columns`.
    pub fn add_matrix_products(
        &self,
        (rows, inner, columns): (usize, usize, usize),
        left: &[Lanes],
        right: &[Lanes],
        sum: &mut [Lanes],
    ) {
        assert_eq!(left.len() * columns, right.len() * rows);
        assert_eq!(left.len() * columns, sum.len() * inner);
        // Each product is then below 2⁹⁷, as one with a limb is.
        let is_narrow = self.primes().iter().all(|p| p.get() < 1 << 49);
        let run = if is_narrow { Sum::<()>::LIMB_TERMS } else { Sum::<()>::RESIDUE_TERMS };
        with_field!(self, |field| if rows * inner * columns == 1 {
            for ((sum, &a), &b) in sum.iter_mut().zip(left).zip(right) {
                *sum = field.mul_add(a, b, *sum);
            }
        } else {
            let factors = left.chunks_exact(rows * inner).zip(right.chunks_exact(inner * columns));
            for ((left, right), sum) in factors.zip(sum.chunks_exact_mut(rows * columns)) {
                for (left, sum) in left.chunks_exact(inner).zip(sum.chunks_exact_mut(columns)) {
                    let (pairs, last) = sum.as_chunks_mut::<2>();
                    for (left, right) in left.chunks(run).zip(right.chunks(run * columns)) {
                        for (j, pair) in pairs.iter_mut().enumerate() {
                            add_run(field, left, (right, columns, 2 * j), pair);
                        }
                        for last in last.as_chunks_mut::<1>().0 {
                            add_run(field, left, (right, columns, columns - 1), last);
                        }
                    }
                }
            }
        });
    }
}

/// Adds `left` times N columns of `right`, from the `first` on. Their sums overlap in the
/// processor.
#[inline(always)]
fn add_run<S: Simd, const N: usize>(
    field: Field<S>,
    left: &[Lanes],
    (right, columns, first): (&[Lanes], usize, usize),
    totals: &mut [Lanes; N],
) {
    let mut sums = [field.sum(); N];
    for (k, &factor) in left.iter().enumerate() {
        let row = &right[k * columns + first..][..N];
        for j in 0..N {
            sums[j].add(factor, row[j]);
        }
    }
    for j in 0..N {
        totals[j] = sums[j].plus(totals[j]);
    }
}
