//! Matrices of any size modulo a batch of primes, multiplied by transforms.
//!
//! The lanes share their pivots. One that is zero in some lanes only spoils the whole batch.

use std::cell::Cell;
use std::ops::Range;

use ff_lanes::{Lanes, Transform};
use matvec_core::Error;
use matvec_core::engine::Context;

use super::Coefficients;

/// The rows of a left factor are transformed in so many parts, to save memory.
const PARTS: usize = 4;

pub(crate) struct EightPrimes<'a> {
    transform: &'a Transform,
    width: usize,
    is_spoilt: Cell<bool>,
}

impl<'a> EightPrimes<'a> {
    /// For W = `width`. The transform must take [`Self::length`].
    pub(crate) fn new(transform: &'a Transform, width: usize) -> Self {
        Self { transform, width, is_spoilt: Cell::new(false) }
    }

    /// The longest transform in an even basis of this `order`.
    pub(crate) fn length(order: usize) -> usize {
        order.next_power_of_two().max(32)
    }

    /// Whether a pivot has been zero in some lanes.
    pub(crate) fn is_spoilt(&self) -> bool {
        self.is_spoilt.get()
    }
}

impl Coefficients for EightPrimes<'_> {
    type Unit = Lanes;
    type Scalar = Lanes;
    const NOTHING: Lanes = Lanes::ZERO;
    const LEAST_ORDER: usize = 4;

    fn shape(&self) -> (usize, usize) {
        (self.width, self.width)
    }

    fn even_length(order: usize) -> usize {
        order / 2 + 5
    }

    fn set_one(&self, row: &mut [Lanes], column: usize) {
        row[column] = Lanes::ONE;
    }

    fn vanishes(&self, unit: &Lanes) -> bool {
        unit.is_zero()
    }

    fn pivot(&self, row: &[Lanes]) -> Option<(usize, Lanes)> {
        let column = row.iter().position(|entry| !entry.is_zero())?;
        self.is_spoilt.update(|is_spoilt| is_spoilt || row[column].zeros().contains(&true));
        Some((column, -self.transform.batch().inverse(row[column])))
    }

    fn clear(&self, (column, reciprocal): (usize, Lanes), own: &[Lanes], other: &mut [Lanes]) {
        let batch = self.transform.batch();
        if !other[column].is_zero() {
            batch.add_scaled(
                batch.mul(other[column], reciprocal),
                &own[column..],
                &mut other[column..],
            );
        }
    }

    fn product(
        &self,
        left: &[Lanes],
        (right, outer): (&[Lanes], usize),
        wanted: Range<usize>,
        context: &Context,
    ) -> Result<Vec<Lanes>, Error> {
        let (transform, rows, columns) = (self.transform, 2 * self.width, outer * self.width);
        let (square, size) = (rows * rows, rows * columns);
        let (m, n) = (left.len() / square, right.len() / size);
        // What wraps around must miss what is wanted. But a product often passes a power of two by a
        // few coefficients, and those are cheaper one by one.
        let mut length =
            (m + n - 1 - wanted.start).max(wanted.end).max(m).max(n).next_power_of_two();
        let excess = (m + n - 1).saturating_sub(length / 2);
        if wanted == (0..m + n - 1) && excess * excess <= length && m.max(n) <= length / 2 {
            length /= 2;
        }

        let mut product = vec![Lanes::ZERO; wanted.len() * size];
        let (spectrum, share) = (transform.forward(right, size, length), rows.div_ceil(PARTS));
        for first in (0..rows).step_by(share) {
            context.advance(0.0)?;
            let count = share.min(rows - first);
            let mut part = Vec::with_capacity(m * count * rows);
            left.chunks(square).for_each(|term| part.extend(&term[first * rows..][..count * rows]));
            let values = transform.forward(&part, count * rows, length);
            drop(part);
            let part = transform.inverse(transform.multiply(&values, &spectrum, rows));
            for (term, part) in
                product.chunks_mut(size).zip(part.chunks(count * columns).skip(wanted.start))
            {
                term[first * columns..][..part.len()].copy_from_slice(part);
            }
        }

        let batch = transform.batch();
        for power in length..wanted.end {
            let (low, high) = product.split_at_mut(power * size);
            for i in power + 1 - n..m {
                let (left, right) =
                    (&left[i * square..][..square], &right[(power - i) * size..][..size]);
                batch.add_matrix_products((rows, rows, columns), left, right, &mut high[..size]);
            }
            batch.add_scaled(
                -Lanes::ONE,
                &high[..size],
                &mut low[(power - length) * size..][..size],
            );
        }
        Ok(product)
    }
}
