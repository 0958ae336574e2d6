//! Kernels on whole vectors of residues.

use crate::{Batch, Lanes, with_field};

impl Batch {
    /// Σ xᵢ·yᵢ.
    pub fn dot(&self, x: &[Lanes], y: &[Lanes]) -> Lanes {
        assert_eq!(x.len(), y.len());
        with_field!(self, |field| {
            let y = &y[..x.len()];
            field.dot(
                Lanes::ZERO,
                x.len(),
                #[inline(always)]
                move |i| (x[i], y[i]),
            )
        })
    }

    /// Π xᵢ.
    pub fn product(&self, x: &[Lanes]) -> Lanes {
        with_field!(self, |field| {
            let mut product = Lanes::ONE;
            for &x in x {
                product = field.mul(product, x);
            }
            product
        })
    }

    /// yᵢ ← factor·yᵢ.
    pub fn scale(&self, factor: Lanes, y: &mut [Lanes]) {
        with_field!(self, |field| for y in y.iter_mut() {
            *y = field.mul(factor, *y);
        });
    }

    /// yᵢ ← factorsᵢ·yᵢ.
    pub fn scale_each(&self, factors: &[Lanes], y: &mut [Lanes]) {
        assert_eq!(factors.len(), y.len());
        with_field!(self, |field| for (y, &factor) in y.iter_mut().zip(factors) {
            *y = field.mul(factor, *y);
        });
    }

    /// yᵢ ← yᵢ + factor·xᵢ.
    pub fn add_scaled(&self, factor: Lanes, x: &[Lanes], y: &mut [Lanes]) {
        assert_eq!(x.len(), y.len());
        with_field!(self, |field| for (y, &x) in y.iter_mut().zip(x) {
            *y = field.mul_add(factor, x, *y);
        });
    }
}
