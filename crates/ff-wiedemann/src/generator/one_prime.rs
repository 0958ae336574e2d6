//! Matrices over one field, a row of which is one packed row. Karatsuba's products serve every field.

use std::ops::Range;

use matvec_core::Error;
use matvec_core::engine::Context;

use super::Coefficients;
use crate::packed::Packed;

impl<P: Packed> Coefficients for P {
    type Unit = P::Row;
    type Scalar = u64;
    const NOTHING: P::Row = P::ZERO;
    const LEAST_ORDER: usize = 24;

    fn shape(&self) -> (usize, usize) {
        (P::WIDTH, 1)
    }

    fn even_length(order: usize) -> usize {
        order * 5 / 8 + Self::LEAST_ORDER
    }

    fn set_one(&self, row: &mut [P::Row], column: usize) {
        self.set(&mut row[0], column, 1);
    }

    fn vanishes(&self, unit: &P::Row) -> bool {
        self.is_zero(unit)
    }

    fn pivot(&self, row: &[P::Row]) -> Option<(usize, u64)> {
        let column = (0..P::WIDTH).find(|&j| self.get(&row[0], j) != 0)?;
        Some((column, self.prime().get() - self.prime().inverse(self.get(&row[0], column))?))
    }

    fn clear(&self, (column, reciprocal): (usize, u64), own: &[P::Row], other: &mut [P::Row]) {
        let entry = self.get(&other[0], column);
        if entry != 0 {
            self.add_scaled(self.prime().mul(entry, reciprocal), own, other);
        }
    }

    fn product(
        &self,
        left: &[P::Row],
        (right, outer): (&[P::Row], usize),
        wanted: Range<usize>,
        _: &Context,
    ) -> Result<Vec<P::Row>, Error> {
        let size = 2 * outer * P::WIDTH;
        let mut sum = vec![P::ZERO; wanted.end * size];
        add_product(self, left, right, outer, &mut sum);
        sum.drain(..wanted.start * size);
        sum.shrink_to_fit();
        Ok(sum)
    }
}

/// `sum` ← `sum` + `left`·`right`, as far as it goes. A row of `right` takes `outer` packed rows.
fn add_product<P: Packed>(
    packed: &P,
    left: &[P::Row],
    right: &[P::Row],
    outer: usize,
    sum: &mut [P::Row],
) {
    let (square, size, minus) = (4 * P::WIDTH, 2 * outer * P::WIDTH, packed.prime().get() - 1);
    let room = sum.len() / size;
    let (m, n) = ((left.len() / square).min(room), (right.len() / size).min(room));
    let (left, right, half) = (&left[..m * square], &right[..n * size], m.max(n).div_ceil(2));
    if m.min(n) <= if P::WIDTH == 1 { 3 } else { 1 } {
        for (i, left) in left.chunks(square).enumerate() {
            for (right, sum) in right.chunks(size).zip(sum[i * size..].chunks_mut(size)) {
                packed.multiply(left, 2, right, outer, sum);
            }
        }
        return;
    }
    let (left_low, left_high) = left.split_at(half.min(m) * square);
    let (right_low, right_high) = right.split_at(half.min(n) * size);
    if left_high.is_empty() || right_high.is_empty() {
        add_product(packed, left_low, right_low, outer, sum);
        let (left, right) =
            if left_high.is_empty() { (left, right_high) } else { (left_high, right) };
        return add_product(packed, left, right, outer, &mut sum[half * size..]);
    }
    // (a + xb)(c + xd) = (1 − x)(ac − x·bd) + x(a + b)(c + d), where x stands for x^half.
    for (left, right, shift, signs) in
        [(left_low, right_low, 0, [1, minus]), (left_high, right_high, half, [minus, 1])]
    {
        let mut part = vec![P::ZERO; ((2 * half - 1) * size).min(sum.len() - shift * size)];
        add_product(packed, left, right, outer, &mut part);
        for (shift, sign) in
            [shift, shift + half].into_iter().zip(signs).filter(|term| term.0 < room)
        {
            packed.add_scaled(sign, &part, &mut sum[shift * size..]);
        }
    }
    let (mut left, mut right) = (left_low.to_vec(), right_low.to_vec());
    packed.add_scaled(1, left_high, &mut left);
    packed.add_scaled(1, right_high, &mut right);
    add_product(packed, &left, &right, outer, &mut sum[half * size..]);
}
