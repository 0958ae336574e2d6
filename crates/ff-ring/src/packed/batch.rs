//! One residue modulo each of eight primes, as a packed row of one element.

use ff_lanes::{Batch, Lanes};
use matvec_core::{Operator, Transposable};

use super::Packed;

impl Packed for Batch {
    type Ring = Self;
    type Row = Lanes;
    const WIDTH: usize = 1;
    const ZERO: Lanes = Lanes::ZERO;

    fn ring(&self) -> &Self {
        self
    }

    #[inline]
    fn get(&self, row: &Lanes, _: usize) -> Lanes {
        *row
    }

    fn set(&self, row: &mut Lanes, _: usize, value: Lanes) {
        *row = value;
    }

    fn add_scaled(&self, factor: Lanes, x: &[Lanes], y: &mut [Lanes]) {
        let length = x.len().min(y.len());
        Self::add_scaled(self, factor, &x[..length], &mut y[..length]);
    }

    fn multiply(
        &self,
        left: &[Lanes],
        inner: usize,
        right: &[Lanes],
        outer: usize,
        sum: &mut [Lanes],
    ) {
        self.add_matrix_products((left.len() / inner, inner, outer), left, right, sum);
    }

    fn apply(&self, a: &dyn Operator, x: &[Lanes], y: &mut [Lanes]) {
        a.modulo(self).apply(x, y);
    }

    fn apply_transposed(&self, a: &dyn Transposable, x: &[Lanes], y: &mut [Lanes]) {
        a.transposed_modulo(self).apply(x, y);
    }
}
