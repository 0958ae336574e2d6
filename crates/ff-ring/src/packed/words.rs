//! Elements of any F_p, one in a word.

use ff_lanes::Prime;
use matvec_core::{Operator, Transposable};

use super::{Packed, one_by_one};

#[derive(Clone, Copy)]
pub struct InWords<const N: usize>(pub Prime);

impl<const N: usize> Packed for InWords<N> {
    type Ring = Prime;
    type Row = [u64; N];
    const WIDTH: usize = N;
    const ZERO: [u64; N] = [0; N];
    /// Each element may have a product of its own at once.
    const COPY_BYTES: usize = 8 * (N - 1);

    fn ring(&self) -> &Prime {
        &self.0
    }

    fn apply(&self, a: &dyn Operator, x: &[[u64; N]], y: &mut [[u64; N]]) {
        one_by_one(self, x, y, &|x, y| a.apply_mod(self.0, x, y));
    }

    fn apply_transposed(&self, a: &dyn Transposable, x: &[[u64; N]], y: &mut [[u64; N]]) {
        one_by_one(self, x, y, &|x, y| a.apply_transposed_mod(self.0, x, y));
    }

    fn get(&self, row: &[u64; N], index: usize) -> u64 {
        row[index]
    }

    fn set(&self, row: &mut [u64; N], index: usize, value: u64) {
        row[index] = value;
    }

    fn add_scaled(&self, factor: u64, x: &[[u64; N]], y: &mut [[u64; N]]) {
        let (prime, p) = (self.0, self.0.get());
        for (y, &x) in y.as_flattened_mut().iter_mut().zip(x.as_flattened()) {
            let term = match factor {
                1 => x,
                _ if factor == p - 1 => p - x,
                _ => prime.mul(factor, x),
            };
            *y = (*y + term).checked_sub(p).unwrap_or(*y + term);
        }
    }

    fn multiply(
        &self,
        left: &[[u64; N]],
        inner: usize,
        right: &[[u64; N]],
        outer: usize,
        sum: &mut [[u64; N]],
    ) {
        let right = right.as_flattened();
        for (left, sum) in left.chunks(inner).zip(sum.chunks_mut(outer)) {
            for (j, sum) in sum.as_flattened_mut().iter_mut().enumerate() {
                let terms = left.as_flattened().iter().zip(right[j..].iter().step_by(N * outer));
                let total =
                    terms.fold(u128::from(*sum), |total, (&a, &b)| self.0.accumulate(total, a, b));
                *sum = self.0.reduce_wide(total);
            }
        }
    }
}
