//! The generator of a sequence of matrices, by a σ-basis found by divide and conquer.
//!
//! For a series a(x) of W × W matrices, the rows (f, r) with f·a + r ≡ 0 modulo xᴸ have a basis of 2W
//! rows whose degrees are minimal, where r counts one degree more than it has. It takes O(W²·L) space,
//! and the time of log L products of that size. With W = 1 it is Berlekamp and Massey's result.

mod eight_primes;
mod one_prime;

use std::ops::Range;

use matvec_core::Error;
use matvec_core::engine::Context;

pub(crate) use self::eight_primes::EightPrimes;

/// The arithmetic of the matrices. They are stored by rows, and polynomials lowest term first.
pub(crate) trait Coefficients {
    /// What a row is made of.
    type Unit: Copy;
    type Scalar: Copy;
    const NOTHING: Self::Unit;
    /// So many orders are taken one at a time.
    const LEAST_ORDER: usize;

    /// W, and the units that a row of W entries takes.
    fn shape(&self) -> (usize, usize);

    /// The most coefficients in a basis of this `order` whose degrees count as even.
    fn even_length(order: usize) -> usize;

    fn set_one(&self, row: &mut [Self::Unit], column: usize);

    fn vanishes(&self, unit: &Self::Unit) -> bool;

    /// The first column in which `row` is not zero, and minus the reciprocal of that entry.
    fn pivot(&self, row: &[Self::Unit]) -> Option<(usize, Self::Scalar)>;

    /// Adds the multiple of `own` that makes `other` zero at the `pivot`.
    fn clear(&self, pivot: (usize, Self::Scalar), own: &[Self::Unit], other: &mut [Self::Unit]);

    /// The `wanted` coefficients of a product. Those of `left` are 2W × 2W, and those of `right` have
    /// 2W rows and so many times W columns.
    fn product(
        &self,
        left: &[Self::Unit],
        right: (&[Self::Unit], usize),
        wanted: Range<usize>,
        context: &Context,
    ) -> Result<Vec<Self::Unit>, Error>;
}

pub(crate) struct Generator<C: Coefficients> {
    /// Each coefficient has 2W rows, with W entries for f and then W for r.
    basis: Vec<C::Unit>,
    shape: (usize, usize),
    pub(crate) degrees: Vec<usize>,
}

impl<C: Coefficients> Generator<C> {
    /// If it `must_be_even`, there is none once the degrees are far from even, which would take more
    /// space and shows a structure that blocks cannot serve.
    pub(crate) fn new(
        arithmetic: &C,
        sequence: Vec<C::Unit>,
        must_be_even: bool,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let shape @ (w, span) = arithmetic.shape();
        let mut series = vec![C::NOTHING; 2 * sequence.len()];
        for (stacked, term) in series.chunks_mut(2 * w * span).zip(sequence.chunks(w * span)) {
            stacked[..w * span].copy_from_slice(term);
        }
        drop(sequence);
        let below = series.chunks_mut(span).skip(w).take(w);
        below.enumerate().for_each(|(i, row)| arithmetic.set_one(row, i));
        let mut degrees = Vec::from_iter((0..2 * w).map(|i| i / w));
        let mut search = Search { arithmetic, degrees: &mut degrees, must_be_even, context };
        Ok(search.basis(series)?.map(|basis| Self { basis, shape, degrees }))
    }

    /// The coefficient of x^`power` in f, for one row of the basis.
    pub(crate) fn coefficient(&self, row: usize, power: usize) -> impl Iterator<Item = C::Unit> {
        let (w, span) = self.shape;
        let first = (4 * w * power + 2 * row) * span;
        (first..first + span).map(|k| self.basis.get(k).copied().unwrap_or(C::NOTHING))
    }

    /// The rank of the block Hankel matrix of the sequence that has `blocks` block columns, at most
    /// the terms. Its kernel is the f of lower degree than that, which the basis counts.
    pub(crate) fn hankel_rank(&self, blocks: usize) -> usize {
        self.shape.0 * blocks
            - self.degrees.iter().map(|&degree| blocks.saturating_sub(degree)).sum::<usize>()
    }
}

struct Search<'a, C> {
    arithmetic: &'a C,
    degrees: &'a mut [usize],
    must_be_even: bool,
    context: &'a Context,
}

impl<C: Coefficients> Search<'_, C> {
    /// The units in a coefficient of a series. One of a basis has twice as many.
    fn term(&self) -> usize {
        let (w, span) = self.arithmetic.shape();
        2 * w * span
    }

    fn basis(&mut self, mut series: Vec<C::Unit>) -> Result<Option<Vec<C::Unit>>, Error> {
        let (term, arithmetic, context) = (self.term(), self.arithmetic, self.context);
        let order = series.len() / term;
        if order <= C::LEAST_ORDER {
            context.advance(0.0)?;
            return Ok(Some(self.order_by_order(&series)));
        }
        let half = order / 2;
        let Some(first) = self.basis(series[..half * term].to_vec())? else { return Ok(None) };
        // Only the upper half of the product is needed.
        let skipped = (half + 1).saturating_sub(first.len() / (2 * term));
        let (right, wanted) = ((&series[skipped * term..], 1), half - skipped..order - skipped);
        series = arithmetic.product(&first, right, wanted, context)?;
        let Some(second) = self.basis(series)? else { return Ok(None) };

        let length = (first.len() + second.len()) / (2 * term) - 1;
        let mut basis = arithmetic.product(&second, (&first, 2), 0..length, context)?;
        let is_uneven = self.trim(&mut basis) > C::even_length(order);
        Ok((!(self.must_be_even && is_uneven)).then_some(basis))
    }

    /// Drops the leading zeros, and returns how many coefficients are left.
    fn trim(&self, basis: &mut Vec<C::Unit>) -> usize {
        let last = basis.iter().rposition(|unit| !self.arithmetic.vanishes(unit));
        let length = last.unwrap_or(0) / (2 * self.term()) + 1;
        basis.truncate(length * 2 * self.term());
        length
    }

    /// At each order, rows of lower degree clear the others, and are then multiplied by x.
    fn order_by_order(&mut self, series: &[C::Unit]) -> Vec<C::Unit> {
        let (arithmetic, (w, span)) = (self.arithmetic, self.arithmetic.shape());
        let order = series.len() / self.term();
        // Each row is its residual, followed by its coefficients.
        let row = |i: usize| {
            let mut row = Vec::with_capacity((3 * order + 2) * span);
            row.extend(series.chunks(span).skip(i).step_by(2 * w).flatten());
            row.resize((3 * order + 2) * span, C::NOTHING);
            arithmetic.set_one(&mut row[(order + i / w) * span..], i % w);
            row
        };
        let mut rows = Vec::from_iter((0..2 * w).map(row));
        for step in 0..order {
            let used = step * span..(order + 2 * step + 2) * span;
            let mut sorted = Vec::from_iter(0..2 * w);
            sorted.sort_by_key(|&i| self.degrees[i]);
            for (place, &i) in sorted.iter().enumerate() {
                let mut own = std::mem::take(&mut rows[i]);
                if let Some(pivot) = arithmetic.pivot(&own[used.start..][..span]) {
                    for &later in &sorted[place + 1..] {
                        arithmetic.clear(pivot, &own[used.clone()], &mut rows[later][used.clone()]);
                    }
                    own[..order * span].rotate_right(span);
                    own[order * span..].rotate_right(2 * span);
                    self.degrees[i] += 1;
                }
                rows[i] = own;
            }
        }
        let mut basis = Vec::with_capacity((order + 1) * 2 * self.term());
        for power in 0..=order {
            rows.iter()
                .for_each(|row| basis.extend(&row[(order + 2 * power) * span..][..2 * span]));
        }
        self.trim(&mut basis);
        basis
    }
}
