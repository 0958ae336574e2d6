//! The scaled pencil in floating point. Its stiffness matrix is negated when the highest
//! eigenvalues are wanted, so that every search is for the lowest or for those around a point.

use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::Float;
use verified_float::octet::{Octet, WIDTH, add_to_rows, interleave};

use crate::extreme::bracket::uniform_start;
use crate::lanczos::Lanczos;
use crate::operand::SymmetricOperand;
use crate::products::{DOUBLE_BITS, Products};

pub(super) struct Pencil<'a, T> {
    pub(super) stiffness: Products<'a, T>,
    pub(super) mass: Option<Products<'a, T>>,
    pub(super) is_negated: bool,
    pub(super) order: usize,
}

impl<'a, T: Float> Pencil<'a, T> {
    /// Returns a bound on its heap, with that of products on so many `threads`.
    pub(super) fn bytes(operand: &SymmetricOperand<'_>, bits: usize, threads: usize) -> usize {
        let mass = operand.mass.map_or(0, |mass| Products::<T>::scratch_bytes(mass.operand, bits));
        let scratch = Products::<T>::scratch_bytes(operand, bits).max(mass);
        (2 + 3 * threads) * operand.length() * T::bytes(bits) + threads * scratch
    }

    pub(super) fn new(operand: &SymmetricOperand<'a>, is_negated: bool, bits: usize) -> Self {
        let mass = operand.mass.map(|mass| Products::new(mass.operand, bits));
        Self { stiffness: Products::new(operand, bits), mass, is_negated, order: operand.order() }
    }

    pub(super) fn apply_stiffness(&self, x: &[T]) -> Vec<T> {
        let y = self.stiffness.apply(x);
        if self.is_negated { y.into_iter().map(|entry| -entry).collect() } else { y }
    }

    pub(super) fn apply_mass(&self, x: &[T]) -> Vec<T> {
        self.mass.as_ref().map_or_else(|| x.to_vec(), |mass| mass.apply(x))
    }

    /// Returns log₂ of a bound on the error of a product with either matrix, for a vector of length
    /// at most two.
    pub(super) fn log2_rounding(&self) -> f64 {
        self.mass.iter().map(|mass| mass.log2_rounding).fold(self.stiffness.log2_rounding, f64::max)
    }
}

/// Estimates of the ends of the spectrum of the stiffness matrix.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    /// These lie within the spectrum.
    pub(super) inner: [f64; 2],
    /// These lie outside it, as a rule.
    pub(super) outer: [f64; 2],
}

impl Ends {
    pub(super) fn negated(self) -> Self {
        let flip = |[low, high]: [f64; 2]| [-high, -low];
        Self { inner: flip(self.inner), outer: flip(self.outer) }
    }
}

impl Pencil<'_, f64> {
    pub(super) fn sign(&self) -> f64 {
        if self.is_negated { -1.0 } else { 1.0 }
    }

    /// Estimates the ends by a few steps of Lanczos's process (Zhou and Li, "Bounding the Spectrum
    /// of Large Hermitian Matrices").
    pub(super) fn ends(&self, context: &Context) -> Result<Ends, Error> {
        const STEPS: usize = 24;
        let mut lanczos =
            Lanczos::new(uniform_start(self.order, &mut context.words()), false, DOUBLE_BITS);
        lanczos.extend(STEPS, &mut |x| context.advance(0.0).map(|()| self.apply_stiffness(x)))?;
        let values = lanczos.tridiagonal.eigenvalues(context)?;
        let inner = [values.first(), values.last()].map(|value| value.copied().unwrap_or(0.0));
        let margin = (inner[1] - inner[0]) / 16.0 + 1e-12;
        Ok(Ends { inner, outer: [(inner[0] - margin).max(-1.0), (inner[1] + margin).min(1.0)] })
    }

    /// Returns `factor` times the products of one of its matrices with the vectors that follow each
    /// other in `rows`.
    pub(super) fn apply_to_rows(
        &self,
        matrix: &Products<'_, f64>,
        factor: f64,
        rows: &[f64],
        context: &Context,
    ) -> Result<Vec<f64>, Error> {
        let (n, mut images) = (self.order, vec![0.0; rows.len()]);
        context.map(
            rows.chunks(WIDTH * n).zip(images.chunks_mut(WIDTH * n)),
            |(rows, images)| {
                let mut panel = vec![Octet::default(); n];
                matrix.apply_to_panel(&interleave(rows, n), &mut panel);
                add_to_rows(&panel, images);
                images.iter_mut().for_each(|entry| *entry *= factor);
                context.advance(0.0)
            },
        )?;
        Ok(images)
    }
}
