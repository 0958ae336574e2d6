//! Eight elements of F_p in the lanes of a vector register, for p from 5 to 2⁵⁰.

use std::marker::PhantomData;

use ff_lanes::{Batch, Field, LANES, Lanes, Prime, SMALL_PRIME, Simd, with_field};
use matvec_core::{Operator, Transposable};

use super::stored::{Row, Short};
use super::{Packed, RowProduct};

#[derive(Clone, Copy)]
pub struct InLanes<R = Lanes> {
    /// The prime in all eight lanes.
    pub batch: Batch,
    prime: Prime,
    storage: PhantomData<R>,
}

impl InLanes {
    pub fn new(prime: Prime) -> Option<Self> {
        Batch::new([prime; LANES]).map(|batch| Self { batch, prime, storage: PhantomData })
    }

    /// The same arithmetic in half the space, if the prime allows.
    pub fn short(self) -> Option<InLanes<Short>> {
        self.is_short().then_some(self.stored_as())
    }
}

impl<R: Row> InLanes<R> {
    pub fn stored_as<T>(self) -> InLanes<T> {
        InLanes { batch: self.batch, prime: self.prime, storage: PhantomData }
    }

    fn is_short(&self) -> bool {
        self.prime.get() < 1 << 32
    }

    /// [`Packed::multiply`] for `OUTER` rows. With its sizes known,
    /// the terms of a sum need no checks and no divisions.
    fn multiply_by<const OUTER: usize>(
        &self,
        left: &[R],
        inner: usize,
        right: &[R],
        sum: &mut [R],
    ) {
        let is_small = self.prime.get() <= SMALL_PRIME;
        let (blocks, last_block) = right.as_chunks::<OUTER>().0.as_chunks::<LANES>();
        let rows = left.chunks(inner).zip(sum.as_chunks_mut::<OUTER>().0);
        with_field!(self.batch, |field| for (left, sum) in rows {
            for (j, sum) in sum.iter_mut().enumerate() {
                let mut total = sum.load();
                for (left, block) in left.chunks_exact(LANES / R::WIDTH).zip(blocks) {
                    total = add_dot(field, is_small, total, left, (block, j));
                }
                // A row of half the lanes may be left over.
                if let [last] = left.chunks_exact(LANES / R::WIDTH).remainder() {
                    for (k, right) in last_block.iter().enumerate().take(R::WIDTH) {
                        let factor = field.splat(last.load().lane(k));
                        total = field.mul_add(factor, right[j].load(), total);
                    }
                }
                *sum = R::store(total);
            }
        });
    }
}

/// `total` + `left` times column `j` of a `block`.
#[inline(always)]
fn add_dot<S: Simd, R: Row, const OUTER: usize>(
    field: Field<S>,
    is_small: bool,
    total: Lanes,
    left: &[R],
    (block, j): (&[[R; OUTER]; LANES], usize),
) -> Lanes {
    match is_small {
        true => field.small_dot(
            total,
            #[inline(always)]
            |k| (field.splat(left[k / R::WIDTH].load().lane(k % R::WIDTH)), block[k][j].load()),
        ),
        false => field.dot(
            total,
            LANES,
            #[inline(always)]
            |k| (field.splat(left[k / R::WIDTH].load().lane(k % R::WIDTH)), block[k][j].load()),
        ),
    }
}

impl<R: Row> Packed for InLanes<R> {
    type Ring = Prime;
    type Row = R;
    const WIDTH: usize = R::WIDTH;
    const ZERO: R = R::ZERO;
    const SCHOOLBOOK_TERMS: usize = 3;
    const COPY_BYTES: usize = if size_of::<R>() < Lanes::BYTES { Lanes::BYTES } else { 0 };

    fn ring(&self) -> &Prime {
        &self.prime
    }

    fn get(&self, row: &R, index: usize) -> u64 {
        self.batch.residue(&row.load(), index)
    }

    fn set(&self, row: &mut R, index: usize, value: u64) {
        let mut lanes = row.load();
        self.batch.set_residue(&mut lanes, index, value);
        *row = R::store(lanes);
    }

    fn add_scaled(&self, factor: u64, x: &[R], y: &mut [R]) {
        let p = self.prime.get();
        let factor = factor as f64 - if factor > p / 2 { p as f64 } else { 0.0 };
        with_field!(self.batch, |field| for (y, &x) in y.iter_mut().zip(x) {
            *y = R::store(match factor {
                1.0 => field.add(y.load(), x.load()),
                -1.0 => field.sub(y.load(), x.load()),
                _ => field.mul_add(field.splat(factor), x.load(), y.load()),
            });
        });
    }

    fn multiply(&self, left: &[R], inner: usize, right: &[R], outer: usize, sum: &mut [R]) {
        match outer {
            1 => self.multiply_by::<1>(left, inner, right, sum),
            2 => self.multiply_by::<2>(left, inner, right, sum),
            _ => unreachable!("no matrix is wider than two rows"),
        }
    }

    fn apply(&self, a: &dyn Operator, x: &[R], y: &mut [R]) {
        R::store_all(y, |y| a.modulo(&self.batch).apply(&R::load_all(x), y));
    }

    fn row_product<'a>(&'a self, a: &'a dyn Operator, x: &'a [R]) -> Option<RowProduct<'a, R>> {
        let matrix = a.entries()?.numerators();
        Some(Box::new(move |first, y| matrix.apply_rows(&self.batch, x, first, y)))
    }

    fn apply_transposed(&self, a: &dyn Transposable, x: &[R], y: &mut [R]) {
        R::store_all(y, |y| a.transposed_modulo(&self.batch).apply(&R::load_all(x), y));
    }

    fn to_words(&self, rows: &[R]) -> Vec<u64> {
        if !self.is_short() {
            return super::to_words(rows);
        }
        let length = rows.len() * R::WIDTH / 2;
        let mut words = Vec::with_capacity(length + 1);
        words.resize(length, 0);
        with_field!(self.batch, |_field| for (words, row) in
            words.chunks_exact_mut(R::WIDTH / 2).zip(rows)
        {
            let short = row.load().to_short::<LANES>();
            for k in 0..R::WIDTH / 2 {
                words[k] =
                    u64::from(short[2 * k] as u32) | u64::from(short[2 * k + 1] as u32) << 32;
            }
        });
        words
    }

    fn read_words(&self, words: &[u64], rows: &mut [R]) -> Option<()> {
        if !self.is_short() {
            return super::read_words(words, rows);
        }
        with_field!(self.batch, |_field| for (words, row) in
            words.chunks_exact(R::WIDTH / 2).zip(rows.iter_mut())
        {
            let mut short = [0; LANES];
            for k in 0..R::WIDTH {
                short[k] = (words[k / 2] >> (k % 2 * 32)) as i32;
            }
            *row = R::store(Lanes::from_short(short));
        });
        (words.len() == rows.len() * R::WIDTH / 2).then_some(())
    }

    fn is_zero(&self, row: &R) -> bool {
        row.load().is_zero()
    }
}
