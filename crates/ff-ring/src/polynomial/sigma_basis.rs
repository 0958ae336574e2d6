//! The generator of a sequence of matrices, by a σ-basis found by divide and conquer.
//!
//! For a series a(x) of W × W matrices, the rows (f, r) with f·a + r ≡ 0 modulo xᴸ have a basis of
//! 2W rows whose degrees are minimal, where r counts one degree more than it has. It takes O(W²·L)
//! space, and the time of log L products of that size. With W = 1 it is Berlekamp and Massey's
//! result. Matrices are stored by rows.

use std::ops::Range;

use matvec_core::Error;
use matvec_core::engine::Context;

use super::{Shape, add_product};
use crate::Ring;
use crate::packed::Packed;

/// Two polynomials of matrices to multiply.
pub struct Factors<'a, T> {
    /// Each coefficient has 2W columns, and 2W rows unless the work has been divided.
    pub left: &'a [T],
    /// Each coefficient has 2W rows, and `outer` times W columns.
    pub right: &'a [T],
    pub outer: usize,
    /// The coefficients of the product that are wanted.
    pub wanted: Range<usize>,
}

impl<T: Copy> Factors<'_, T> {
    /// Returns the product, if W is the width of a packed row and `left` has so many rows.
    pub fn by_karatsuba<P: Packed<Row = T>>(&self, packed: &P, height: usize) -> Vec<T> {
        let size = height * self.outer;
        let mut sum = vec![P::ZERO; self.wanted.end * size];
        let shape = Shape { height, inner: 2, outer: self.outer };
        add_product(packed, self.left, self.right, shape, &mut sum);
        sum.drain(..self.wanted.start * size);
        sum.shrink_to_fit();
        sum
    }
}

/// A way to multiply [`Factors`].
pub type BasisProduct<'a, T> = dyn Fn(Factors<'_, T>) -> Result<Vec<T>, Error> + 'a;

/// How a σ-basis is to be found.
pub struct SigmaSearch<'a, P: Packed> {
    pub packed: &'a P,
    /// W, which is a multiple of the width of a packed row.
    pub width: usize,
    /// So many orders are taken one at a time.
    pub leaf_order: usize,
    /// The most coefficients that a basis of some order may have. Degrees that are far from even
    /// would take more space, and show a structure that blocks cannot serve.
    pub max_length: fn(usize) -> usize,
    pub product: &'a BasisProduct<'a, P::Row>,
}

/// A σ-basis with the degree of each row.
pub struct SigmaBasis<P: Packed> {
    /// Each coefficient has 2W rows, with W entries for f and then W for r.
    basis: Vec<P::Row>,
    width: usize,
    pub degrees: Vec<usize>,
}

impl<P: Packed> SigmaBasis<P> {
    /// Returns the coefficient of x^`power` in f, for one row of the basis.
    pub fn coefficient(&self, row: usize, power: usize) -> impl Iterator<Item = P::Row> {
        let span = self.width / P::WIDTH;
        let first = (4 * self.width * power + 2 * row) * span;
        (first..first + span).map(|k| self.basis.get(k).copied().unwrap_or(P::ZERO))
    }

    /// Returns the rank of the block Hankel matrix of the sequence that has `blocks` block columns,
    /// at most the terms. Its kernel is the f of lower degree than that, which the basis counts.
    pub fn hankel_rank(&self, blocks: usize) -> usize {
        let nullity: usize = self.degrees.iter().map(|&degree| blocks.saturating_sub(degree)).sum();
        self.width * blocks - nullity
    }
}

impl<'a, P: Packed> SigmaSearch<'a, P> {
    /// Returns the search that suits Karatsuba's products, for matrices one packed row wide.
    pub fn new(packed: &'a P, product: &'a BasisProduct<'a, P::Row>) -> Self {
        const LEAF_ORDER: usize = 24;
        let max_length = |order| order * 5 / 8 + LEAF_ORDER;
        Self { packed, width: P::WIDTH, leaf_order: LEAF_ORDER, max_length, product }
    }

    /// Returns the basis for a `sequence`. There is none if it grows too long, or if a pivot is no
    /// unit, as when it vanishes modulo some primes of a batch.
    pub fn run(
        &self,
        sequence: Vec<P::Row>,
        context: &Context,
    ) -> Result<Option<SigmaBasis<P>>, Error> {
        let half = self.term() / 2;
        let mut series = vec![P::ZERO; 2 * sequence.len()];
        for (stacked, term) in series.chunks_mut(self.term()).zip(sequence.chunks(half)) {
            stacked[..half].copy_from_slice(term);
        }
        drop(sequence);
        let below = series.chunks_mut(self.span()).skip(self.width).take(self.width);
        below.enumerate().for_each(|(i, row)| self.set_one(row, i));
        let mut degrees = Vec::from_iter((0..2 * self.width).map(|i| i / self.width));
        let basis = self.by_halves(series, &mut degrees, context)?;
        Ok(basis.map(|basis| SigmaBasis { basis, width: self.width, degrees }))
    }

    /// Returns the packed rows that W entries take.
    fn span(&self) -> usize {
        self.width / P::WIDTH
    }

    /// Returns the packed rows in a coefficient of a series. One of a basis has twice as many.
    fn term(&self) -> usize {
        2 * self.width * self.span()
    }

    fn set_one(&self, row: &mut [P::Row], column: usize) {
        self.packed.set(&mut row[column / P::WIDTH], column % P::WIDTH, self.packed.ring().one());
    }

    fn by_halves(
        &self,
        mut series: Vec<P::Row>,
        degrees: &mut [usize],
        context: &Context,
    ) -> Result<Option<Vec<P::Row>>, Error> {
        let term = self.term();
        let order = series.len() / term;
        if order <= self.leaf_order {
            context.advance(0.0)?;
            return Ok(self.order_by_order(&series, degrees));
        }
        let half = order / 2;
        let Some(first) = self.by_halves(series[..half * term].to_vec(), degrees, context)? else {
            return Ok(None);
        };
        // Only the upper half of the product is needed.
        let skipped = (half + 1).saturating_sub(first.len() / (2 * term));
        let wanted = half - skipped..order - skipped;
        let right = &series[skipped * term..];
        series = (self.product)(Factors { left: &first, right, outer: 1, wanted })?;
        let Some(second) = self.by_halves(series, degrees, context)? else { return Ok(None) };

        let wanted = 0..(first.len() + second.len()) / (2 * term) - 1;
        let mut basis = (self.product)(Factors { left: &second, right: &first, outer: 2, wanted })?;
        Ok((self.trim(&mut basis) <= (self.max_length)(order)).then_some(basis))
    }

    /// Drops the leading zeros, and returns how many coefficients are left.
    fn trim(&self, basis: &mut Vec<P::Row>) -> usize {
        let last = basis.iter().rposition(|row| !self.packed.is_zero(row));
        let length = last.unwrap_or(0) / (2 * self.term()) + 1;
        basis.truncate(length * 2 * self.term());
        length
    }

    /// At each order, rows of lower degree clear the others, and are then multiplied by x.
    fn order_by_order(&self, series: &[P::Row], degrees: &mut [usize]) -> Option<Vec<P::Row>> {
        let Self { packed, width: w, .. } = *self;
        let span = self.span();
        let ring = packed.ring();
        let order = series.len() / self.term();
        // Each row is its residual, followed by its coefficients.
        let row = |i: usize| {
            let mut row = Vec::with_capacity((3 * order + 2) * span);
            row.extend(series.chunks(span).skip(i).step_by(2 * w).flatten());
            row.resize((3 * order + 2) * span, P::ZERO);
            self.set_one(&mut row[(order + i / w) * span..], i % w);
            row
        };
        let mut rows = Vec::from_iter((0..2 * w).map(row));
        for step in 0..order {
            let entry =
                |row: &[P::Row], j| packed.get(&row[step * span + j / P::WIDTH], j % P::WIDTH);
            let mut sorted = Vec::from_iter(0..2 * w);
            sorted.sort_by_key(|&i| degrees[i]);
            for (place, &i) in sorted.iter().enumerate() {
                let Some(column) = (0..w).find(|&j| !ring.is_zero(&entry(&rows[i], j))) else {
                    continue;
                };
                let mut own = std::mem::take(&mut rows[i]);
                let scale = ring.neg(&ring.inverse(&entry(&own, column))?);
                let used = step * span + column / P::WIDTH..(order + 2 * step + 2) * span;
                for &later in &sorted[place + 1..] {
                    let other = entry(&rows[later], column);
                    if !ring.is_zero(&other) {
                        let factor = ring.mul(&other, &scale);
                        packed.add_scaled(
                            factor,
                            &own[used.clone()],
                            &mut rows[later][used.clone()],
                        );
                    }
                }
                own[..order * span].rotate_right(span);
                own[order * span..].rotate_right(2 * span);
                degrees[i] += 1;
                rows[i] = own;
            }
        }
        let mut basis = Vec::with_capacity((order + 1) * 2 * self.term());
        for power in 0..=order {
            rows.iter()
                .for_each(|row| basis.extend(&row[(order + 2 * power) * span..][..2 * span]));
        }
        self.trim(&mut basis);
        Some(basis)
    }
}
