//! Eight elements of F_p in the lanes of a vector register, for p from 5 to 2⁵⁰.

use ff_lanes::{Batch, LANES, Lanes, Prime, SMALL_PRIME, with_field};
use matvec_core::engine::Context;
use matvec_core::{Error, Operator, Transposable};

use super::{Packed, by_rows};

#[derive(Clone, Copy)]
pub(crate) struct InLanes(pub(crate) Batch);

impl InLanes {
    pub(crate) fn new(prime: Prime) -> Option<Self> {
        Batch::new([prime; LANES]).map(Self)
    }
}

impl Packed for InLanes {
    type Row = Lanes;
    const WIDTH: usize = LANES;
    const ZERO: Lanes = Lanes::ZERO;

    fn prime(&self) -> Prime {
        self.0.primes()[0]
    }

    fn get(&self, row: &Lanes, index: usize) -> u64 {
        self.0.residue(row, index)
    }

    fn set(&self, row: &mut Lanes, index: usize, value: u64) {
        self.0.set_residue(row, index, value);
    }

    fn add_scaled(&self, factor: u64, x: &[Lanes], y: &mut [Lanes]) {
        let p = self.prime().get();
        let factor = factor as f64 - if factor > p / 2 { p as f64 } else { 0.0 };
        with_field!(self.0, |field| for (y, &x) in y.iter_mut().zip(x) {
            *y = match factor {
                1.0 => field.add(*y, x),
                -1.0 => field.sub(*y, x),
                _ => field.mul_add(field.splat(factor), x, *y),
            };
        });
    }

    fn multiply(
        &self,
        left: &[Lanes],
        inner: usize,
        right: &[Lanes],
        outer: usize,
        sum: &mut [Lanes],
    ) {
        let is_small = self.prime().get() <= SMALL_PRIME;
        with_field!(
            self.0,
            |field| for (left, sum) in left.chunks(inner).zip(sum.chunks_mut(outer)) {
                for (left, right) in left.iter().zip(right.chunks_exact(LANES * outer)) {
                    for (j, total) in sum.iter_mut().enumerate() {
                        *total = match is_small {
                            true => field.small_dot(
                                *total,
                                #[inline(always)]
                                |k| (field.splat(left.lane(k)), right[k * outer + j]),
                            ),
                            false => field.dot(
                                *total,
                                LANES,
                                #[inline(always)]
                                |k| (field.splat(left.lane(k)), right[k * outer + j]),
                            ),
                        };
                    }
                }
            }
        );
    }

    fn apply(
        &self,
        a: &dyn Operator,
        x: &[Lanes],
        y: &mut [Lanes],
        context: &Context,
    ) -> Result<(), Error> {
        let Some(matrix) = a.entries() else {
            a.modulo(&self.0).apply(x, y);
            return Ok(());
        };
        by_rows(a, y, context, |first, y| matrix.numerators().apply_rows(&self.0, x, first, y))
    }

    fn apply_transposed(&self, a: &dyn Transposable, x: &[Lanes], y: &mut [Lanes]) {
        a.transposed_modulo(&self.0).apply(x, y);
    }

    fn is_zero(&self, row: &Lanes) -> bool {
        row.is_zero()
    }
}
