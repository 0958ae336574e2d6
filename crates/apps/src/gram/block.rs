//! Dense rows on their way into [`Sums`], a few hundred at a time and in machine words.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::Sums;

/// A product of two limbs is below 2¹¹⁸, so fewer than 2⁸ of them sum within an `i128`.
const LIMB_BITS: usize = 59;
/// No power of two, which would put every column in one set of the cache.
const MAX_ROWS: usize = 248;
/// A row with a wider entry is summed by itself.
const MAX_LIMBS: usize = 4;

pub(crate) struct Block {
    capacity: usize,
    filled: usize,
    rows: Limbs,
    /// The rows times their weights, if there are weights.
    weighted: Option<Limbs>,
}

/// For each column and each of its limbs, a word for each row.
struct Limbs {
    words: Vec<i64>,
    /// How many limbs of each column are in use.
    lengths: Vec<usize>,
    capacity: usize,
}

impl Block {
    /// A block of at most so many `bytes`, if they hold enough rows to pay.
    pub(crate) fn new(width: usize, is_weighted: bool, bytes: usize) -> Option<Self> {
        let row_bytes = 2 * width.max(1) * MAX_LIMBS * size_of::<i64>();
        let capacity = (bytes / row_bytes).saturating_sub(1).min(MAX_ROWS);
        let limbs = || {
            let words = vec![0; width * MAX_LIMBS * capacity];
            Limbs { words, lengths: vec![0; width], capacity }
        };
        let block =
            || Self { capacity, filled: 0, rows: limbs(), weighted: is_weighted.then(limbs) };
        (capacity >= 8).then(block)
    }

    pub(crate) fn bytes(&self) -> usize {
        2 * (size_of_val(&self.rows.words[..]) + size_of_val(&self.rows.lengths[..]))
    }

    /// Like [`Sums::add_row`], but the row may wait until the next [`flush`](Self::flush).
    pub(crate) fn add_row(&mut self, weight: &IBig, row: &[(u32, IBig)], sums: &mut Sums<'_>) {
        let most_bits = (MAX_LIMBS * LIMB_BITS - 1).saturating_sub(weight.bit_len());
        let is_sparse = 4 * row.len() < self.rows.lengths.len();
        if is_sparse || row.iter().any(|entry| entry.1.bit_len() >= most_bits) {
            return sums.add_row(weight, row);
        }
        for (column, value) in row {
            self.rows.set(self.filled, *column as usize, value);
            if let Some(weighted) = &mut self.weighted {
                weighted.set(self.filled, *column as usize, &(value * weight));
            }
        }
        self.filled += 1;
        if self.filled == self.capacity {
            self.flush(sums);
        }
    }

    pub(crate) fn flush(&mut self, sums: &mut Sums<'_>) {
        if self.filled == 0 {
            return;
        }
        let (left, right) = (self.weighted.as_ref().unwrap_or(&self.rows), &self.rows);
        for i in 0..right.lengths.len() {
            for j in if sums.is_full_row(i) { 0 } else { i }..=i {
                let mut total = IBig::ZERO;
                for (a, x) in left.planes(i).enumerate().filter(|_| sums.keeps(i, j)) {
                    for (b, y) in right.planes(j).enumerate() {
                        let products = x[..self.filled].iter().zip(y);
                        let dot: i128 = products.map(|(&x, &y)| x as i128 * y as i128).sum();
                        total += IBig::from(dot) << (LIMB_BITS * (a + b));
                    }
                }
                sums.add(i, j, total);
            }
        }
        self.rows.clear();
        self.weighted.iter_mut().for_each(Limbs::clear);
        self.filled = 0;
    }
}

impl Limbs {
    #[inline]
    fn set(&mut self, row: usize, column: usize, value: &IBig) {
        let (sign, words) = value.as_sign_words();
        let sign = if sign == dashu_int::Sign::Negative { -1 } else { 1 };
        let mut words = words.iter();
        let (mut pending, mut pending_bits, mut limb) = (0u128, 0, 0);
        loop {
            while pending_bits < LIMB_BITS
                && let Some(&word) = words.next()
            {
                pending |= u128::from(word) << pending_bits;
                pending_bits += dashu_int::Word::BITS as usize;
            }
            if pending == 0 && words.len() == 0 {
                break;
            }
            let low = pending as i64 & ((1 << LIMB_BITS) - 1);
            self.words[(column * MAX_LIMBS + limb) * self.capacity + row] = sign * low;
            pending >>= LIMB_BITS;
            pending_bits = pending_bits.saturating_sub(LIMB_BITS);
            limb += 1;
        }
        self.lengths[column] = self.lengths[column].max(limb);
    }

    fn planes(&self, column: usize) -> impl Iterator<Item = &[i64]> {
        let words = &self.words[column * MAX_LIMBS * self.capacity..];
        words.chunks_exact(self.capacity).take(self.lengths[column])
    }

    fn clear(&mut self) {
        let columns = self.words.chunks_exact_mut(MAX_LIMBS * self.capacity);
        for (words, length) in columns.zip(&mut self.lengths) {
            words[..std::mem::take(length) * self.capacity].fill(0);
        }
    }
}
