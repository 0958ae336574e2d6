//! The generator of a sequence of matrices, by a basis of approximants found by divide and conquer.
//!
//! For a series a(x) of W × W matrices, the rows (f, r) with f·a + r ≡ 0 modulo xᴸ have a basis of 2W
//! rows whose degrees are minimal, where r counts one degree more than it has. With Karatsuba's
//! products it takes O(W³·L^1.59) time, and O(W²·L) space. With W = 1 it is Berlekamp and Massey's result.

use matvec_core::Error;
use matvec_core::engine::Context;

use crate::packed::Packed;

/// So many orders are taken one at a time.
const LEAST_ORDER: usize = 24;

pub(crate) struct Generator<P: Packed> {
    /// The coefficients, lowest first. Each has 2W rows, which take one packed row for f and one for r.
    basis: Vec<P::Row>,
    pub(crate) degrees: Vec<usize>,
}

impl<P: Packed> Generator<P> {
    /// The packed rows that are held at once, for each row of the sequence, if the degrees are even.
    pub(crate) const SPACE: usize = 11;

    /// For a `sequence` of W rows each. If it `must_be_even`, there is none once the degrees are far
    /// from even, which would take more space and shows a structure that blocks cannot serve.
    pub(crate) fn new(
        packed: &P,
        sequence: Vec<P::Row>,
        must_be_even: bool,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let w = P::WIDTH;
        let mut series = Vec::with_capacity(2 * sequence.len());
        for (order, term) in sequence.chunks(w).enumerate() {
            series.extend(term);
            series.extend((0..w).map(|i| packed.row(|j| u64::from(order == 0 && i == j))));
        }
        drop(sequence);
        let mut degrees = Vec::from_iter((0..2 * w).map(|i| i / w));
        let basis =
            Search { packed, degrees: &mut degrees, must_be_even, context }.basis(series)?;
        Ok(basis.map(|basis| Self { basis, degrees }))
    }

    /// The coefficient of x^`power` in f, for one row of the basis.
    pub(crate) fn coefficient(&self, row: usize, power: usize) -> P::Row {
        self.basis.get(4 * P::WIDTH * power + 2 * row).copied().unwrap_or(P::ZERO)
    }

    /// The rank of the block Hankel matrix of the sequence that has `blocks` block columns, at most
    /// the terms. Its kernel is the f of lower degree than that, which the basis counts.
    pub(crate) fn hankel_rank(&self, blocks: usize) -> usize {
        P::WIDTH * blocks
            - self.degrees.iter().map(|&degree| blocks.saturating_sub(degree)).sum::<usize>()
    }
}

struct Search<'a, P> {
    packed: &'a P,
    degrees: &'a mut [usize],
    must_be_even: bool,
    context: &'a Context,
}

impl<P: Packed> Search<'_, P> {
    /// The packed rows in a coefficient of a series, and in one of a basis.
    const TERM: usize = 2 * P::WIDTH;
    const SQUARE: usize = 4 * P::WIDTH;

    fn basis(&mut self, mut series: Vec<P::Row>) -> Result<Option<Vec<P::Row>>, Error> {
        let order = series.len() / Self::TERM;
        if order <= LEAST_ORDER {
            self.context.advance(0.0)?;
            return Ok(Some(self.order_by_order(&series)));
        }
        let half = order / 2;
        let Some(first) = self.basis(series[..half * Self::TERM].to_vec())? else {
            return Ok(None);
        };
        // Only the upper half of the product is needed.
        let skipped = (half + 1).saturating_sub(first.len() / Self::SQUARE);
        let mut rest = vec![P::ZERO; series.len() - skipped * Self::TERM];
        self.add_product(&first, &series[skipped * Self::TERM..], 1, &mut rest);
        series = rest[(half - skipped) * Self::TERM..].to_vec();
        drop(rest);
        let Some(second) = self.basis(series)? else { return Ok(None) };

        let mut basis = vec![P::ZERO; first.len() + second.len() - Self::SQUARE];
        self.add_product(&second, &first, 2, &mut basis);
        let is_uneven = self.trim(&mut basis) > order * 5 / 8 + LEAST_ORDER;
        Ok((!(self.must_be_even && is_uneven)).then_some(basis))
    }

    /// Drops the leading zeros, and returns how many coefficients are left.
    fn trim(&self, basis: &mut Vec<P::Row>) -> usize {
        let length =
            basis.iter().rposition(|row| !self.packed.is_zero(row)).unwrap_or(0) / Self::SQUARE + 1;
        basis.truncate(length * Self::SQUARE);
        length
    }

    /// At each order, rows of lower degree clear the others, and are then multiplied by x.
    fn order_by_order(&mut self, series: &[P::Row]) -> Vec<P::Row> {
        let (packed, w, order) = (self.packed, P::WIDTH, series.len() / Self::TERM);
        let prime = packed.prime();
        // Each row is its residual, followed by its coefficients.
        let row = |i: usize| {
            let unit = [0, w].map(|first| packed.row(|j| u64::from(first + j == i)));
            let mut row =
                Vec::from_iter(series[i..].iter().step_by(Self::TERM).copied().chain(unit));
            row.resize(3 * order + 2, P::ZERO);
            row
        };
        let mut rows = Vec::from_iter((0..2 * w).map(row));
        for step in 0..order {
            let mut sorted = Vec::from_iter(0..2 * w);
            sorted.sort_by_key(|&i| self.degrees[i]);
            for (place, &i) in sorted.iter().enumerate() {
                let mut own = std::mem::take(&mut rows[i]);
                if let Some(column) = (0..w).find(|&j| packed.get(&own[step], j) != 0) {
                    let reciprocal =
                        prime.get() - prime.inverse(packed.get(&own[step], column)).unwrap_or(1);
                    for &later in &sorted[place + 1..] {
                        let entry = packed.get(&rows[later][step], column);
                        if entry != 0 {
                            let used = step..order + 2 * step + 2;
                            packed.add_scaled(
                                prime.mul(entry, reciprocal),
                                &own[used.clone()],
                                &mut rows[later][used],
                            );
                        }
                    }
                    own[..order].rotate_right(1);
                    own[order..].rotate_right(2);
                    self.degrees[i] += 1;
                }
                rows[i] = own;
            }
        }
        let coefficient = |power| rows.iter().flat_map(move |row| &row[order + 2 * power..][..2]);
        let mut basis = Vec::from_iter((0..=order).flat_map(coefficient).copied());
        self.trim(&mut basis);
        basis
    }

    /// `sum` ← `sum` + `left`·`right`, as far as it goes. A row of `right` takes `outer` packed rows.
    fn add_product(&self, left: &[P::Row], right: &[P::Row], outer: usize, sum: &mut [P::Row]) {
        let (packed, size, minus) =
            (self.packed, outer * Self::TERM, self.packed.prime().get() - 1);
        let room = sum.len() / size;
        let (m, n) = ((left.len() / Self::SQUARE).min(room), (right.len() / size).min(room));
        let (left, right, half) =
            (&left[..m * Self::SQUARE], &right[..n * size], m.max(n).div_ceil(2));
        if m.min(n) <= if P::WIDTH == 1 { 3 } else { 1 } {
            for (i, left) in left.chunks(Self::SQUARE).enumerate() {
                for (right, sum) in right.chunks(size).zip(sum[i * size..].chunks_mut(size)) {
                    packed.multiply(left, 2, right, outer, sum);
                }
            }
            return;
        }
        let (left_low, left_high) = left.split_at(half.min(m) * Self::SQUARE);
        let (right_low, right_high) = right.split_at(half.min(n) * size);
        if left_high.is_empty() || right_high.is_empty() {
            self.add_product(left_low, right_low, outer, sum);
            let (left, right) =
                if left_high.is_empty() { (left, right_high) } else { (left_high, right) };
            return self.add_product(left, right, outer, &mut sum[half * size..]);
        }
        // (a + xb)(c + xd) = (1 − x)(ac − x·bd) + x(a + b)(c + d), where x stands for x^half.
        for (left, right, shift, signs) in
            [(left_low, right_low, 0, [1, minus]), (left_high, right_high, half, [minus, 1])]
        {
            let mut part = vec![P::ZERO; ((2 * half - 1) * size).min(sum.len() - shift * size)];
            self.add_product(left, right, outer, &mut part);
            for (shift, sign) in
                [shift, shift + half].into_iter().zip(signs).filter(|term| term.0 < room)
            {
                packed.add_scaled(sign, &part, &mut sum[shift * size..]);
            }
        }
        let (mut left, mut right) = (left_low.to_vec(), right_low.to_vec());
        packed.add_scaled(1, left_high, &mut left);
        packed.add_scaled(1, right_high, &mut right);
        self.add_product(&left, &right, outer, &mut sum[half * size..]);
    }
}
