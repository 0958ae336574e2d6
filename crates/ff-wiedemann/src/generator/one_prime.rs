//! Matrices over one field, a row of which is one packed row. Karatsuba's products serve every field.

use std::ops::Range;

use matvec_core::Error;
use matvec_core::engine::Context;

use super::Coefficients;
use crate::packed::{Packed, by_halves};

/// A shorter product is not worth a second thread.
const PARALLEL_TERMS: usize = 32;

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
        context: &Context,
    ) -> Result<Vec<P::Row>, Error> {
        let w = P::WIDTH;
        let of_rows = |left: &[P::Row], height: usize| {
            let mut sum = vec![P::ZERO; wanted.end * height * outer];
            add_product(self, left, right, (height, outer), &mut sum);
            sum.drain(..wanted.start * height * outer);
            sum.shrink_to_fit();
            sum
        };
        if w == 1 || context.threads() * context.team().size() == 1 || wanted.len() < PARALLEL_TERMS
        {
            return Ok(of_rows(left, 2 * w));
        }
        // The upper and the lower rows take a thread each.
        let halves = by_halves(self, wanted.len() * w * outer, context, |half| {
            let mut own = Vec::with_capacity(left.len() / 2);
            own.extend(left.chunks(2 * w).skip(half).step_by(2).flatten());
            of_rows(&own, w)
        })?;
        let mut whole = Vec::with_capacity(2 * halves[0].len());
        for (upper, lower) in halves[0].chunks(w * outer).zip(halves[1].chunks(w * outer)) {
            whole.extend(upper.iter().chain(lower));
        }
        Ok(whole)
    }
}

/// `sum` ← `sum` + `left`·`right`, as far as it goes. `left` and `sum` have `height` rows, and a row
/// of `right` takes `outer` packed rows.
fn add_product<P: Packed>(
    packed: &P,
    left: &[P::Row],
    right: &[P::Row],
    shape @ (height, outer): (usize, usize),
    sum: &mut [P::Row],
) {
    let (own, size, minus) = (2 * height, height * outer, packed.prime().get() - 1);
    let (room, term) = (sum.len() / size, 2 * outer * P::WIDTH);
    let (m, n) = ((left.len() / own).min(room), (right.len() / term).min(room));
    let (left, right, half) = (&left[..m * own], &right[..n * term], m.max(n).div_ceil(2));
    if m.min(n) <= P::SCHOOLBOOK_TERMS {
        for (i, left) in left.chunks(own).enumerate() {
            for (right, sum) in right.chunks(term).zip(sum[i * size..].chunks_mut(size)) {
                packed.multiply(left, 2, right, outer, sum);
            }
        }
        return;
    }
    let (left_low, left_high) = left.split_at(half.min(m) * own);
    let (right_low, right_high) = right.split_at(half.min(n) * term);
    if left_high.is_empty() || right_high.is_empty() {
        add_product(packed, left_low, right_low, shape, sum);
        let (left, right) =
            if left_high.is_empty() { (left, right_high) } else { (left_high, right) };
        return add_product(packed, left, right, shape, &mut sum[half * size..]);
    }
    // (a + xb)(c + xd) = (1 − x)(ac − x·bd) + x(a + b)(c + d), where x stands for x^half.
    for (left, right, shift, signs) in
        [(left_low, right_low, 0, [1, minus]), (left_high, right_high, half, [minus, 1])]
    {
        let mut part = vec![P::ZERO; ((2 * half - 1) * size).min(sum.len() - shift * size)];
        add_product(packed, left, right, shape, &mut part);
        for (shift, sign) in
            [shift, shift + half].into_iter().zip(signs).filter(|term| term.0 < room)
        {
            packed.add_scaled(sign, &part, &mut sum[shift * size..]);
        }
    }
    let (mut left, mut right) = (left_low.to_vec(), right_low.to_vec());
    packed.add_scaled(1, left_high, &mut left);
    packed.add_scaled(1, right_high, &mut right);
    add_product(packed, &left, &right, shape, &mut sum[half * size..]);
}
