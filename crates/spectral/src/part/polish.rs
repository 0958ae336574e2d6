//! Encloses eigenvalues near approximate pairs, and refines the pairs until the enclosures are
//! narrow enough.
//!
//! Kahan's theorem for M^−½·A·M^−½ and the vectors M^½·x puts as many eigenvalues within
//! √2·‖R‖/(σ·√μ) of the values. R holds the residuals A·x − θ·M·x, σ² is the least eigenvalue of
//! XᵀM·X, and μ is that of M. The residuals are computed in long numbers, and corrected for in
//! doubles.

use matvec_core::Error;
use matvec_core::engine::{Context, log2_sum};
use verified_float::Float;
use verified_float::fixed_point::{FixedPoint, in_units};
use verified_float::float::{add_scaled, dot, dot_roundings};
use verified_float::real::Real;

use super::STALLED;
use super::filter::Filter;
use super::pencil::Pencil;
use crate::dense::{DensePencil, KAHAN_FACTOR, Refinement};
use crate::operand::Vector;
use crate::products::DOUBLE_BITS;
use crate::tolerance::Tolerance;

/// A round should gain so many bits, or else the degree of the filter is raised.
const GOOD_GAIN: f64 = 32.0;
const MAX_DEGREE: usize = 1 << 14;

/// Pairs whose values are each within 2^`log2_radius` of an eigenvalue of its own.
pub(super) struct Enclosed {
    pub(super) values: Vec<Real>,
    pub(super) log2_radius: f64,
    /// Returns the vector with an index.
    pub(super) vector: Box<dyn Fn(usize) -> Vector>,
}

/// The refinement of the vectors that a filter has locked, in the numbers `T`.
pub(super) struct Polisher<'a, T> {
    pub(super) pencil: Pencil<'a, T>,
    pub(super) filter: &'a Filter<'a>,
    pub(super) bits: usize,
    /// No eigenvalue of M is below 2 to minus this power.
    pub(super) log2_spread: f64,
    /// The radius that is wanted, and the bound on each entry of XᵀM·X − I.
    pub(super) log2_radius: f64,
    pub(super) log2_overlap: f64,
    pub(super) context: &'a Context,
}

/// What one pair proves.
struct Measured<T> {
    value: T,
    /// log₂ of bounds on its residual, and on the entries in its row of XᵀM·X − I.
    log2_residual: f64,
    log2_defect: f64,
    /// The residual over 2^`exponent`.
    residual: Vec<f64>,
    exponent: isize,
}

impl<T: Float + 'static> Polisher<'_, T> {
    /// Returns the enclosures. The filter starts at this `degree`.
    pub(super) fn run(&self, mut degree: usize) -> Result<Enclosed, Error> {
        let Self { filter, bits, context, .. } = *self;
        let (n, one) = (self.pencil.order, T::power(0, bits));
        let lift = |vector: &[f64]| Vec::from_iter(vector.iter().map(|&entry| one.times(entry)));
        let mut vectors = Vec::from_iter(filter.locked.vectors.chunks(n).map(lift));
        let count = vectors.len();
        // By Gershgorin's theorem σ is then above 0.968.
        let log2_overlap = self.log2_overlap.min(-4.0 - (count.max(1) as f64).log2());
        let (mut earlier, mut idle_rounds) = (f64::INFINITY, 0);
        loop {
            let lengths = Vec::from_iter(vectors.iter().map(|x| dot(x, x).log2() / 2.0 + 1e-3));
            let measured = context.map(0..count, |k| self.measure(&vectors, &lengths, k))?;
            let squares = measured
                .iter()
                .map(|own| 2.0 * own.log2_residual)
                .fold(f64::NEG_INFINITY, log2_sum);
            let log2_radius = (squares + self.log2_spread) / 2.0 + KAHAN_FACTOR.log2();
            if log2_radius <= self.log2_radius
                && measured.iter().all(|own| own.log2_defect <= log2_overlap)
            {
                let vector = move |k: usize| match bits <= DOUBLE_BITS {
                    true => Vector::Doubles(vectors[k].iter().map(T::leading).collect()),
                    false => Vector::Long(vectors[k].iter().map(T::to_real).collect()),
                };
                let values = measured.iter().map(|own| own.value.to_real()).collect();
                return Ok(Enclosed { values, log2_radius, vector: Box::new(vector) });
            }
            context.expect("refining eigenvectors", (log2_radius - self.log2_radius).max(1.0));
            let gain = earlier - log2_radius;
            idle_rounds = if gain < 1.0 { idle_rounds + 1 } else { 0 };
            if idle_rounds > 4 {
                return Err(STALLED);
            }
            degree = MAX_DEGREE
                .min((degree as f64 * (GOOD_GAIN / gain.max(1.0)).clamp(1.0, 3.0)) as usize);
            earlier = earlier.min(log2_radius);
            context.advance(gain.clamp(0.0, GOOD_GAIN))?;
            self.correct(&mut vectors, measured, degree)?;
            vectors = self.rotate(&vectors, log2_overlap)?;
        }
    }

    /// Measures the vector with index `k`. The `lengths` bound the logarithms of those of all.
    fn measure(&self, vectors: &[Vec<T>], lengths: &[f64], k: usize) -> Result<Measured<T>, Error> {
        let (x, log2_rounding) = (&vectors[k], self.pencil.log2_rounding());
        let (mut residual, mass) = (self.pencil.apply_stiffness(x), self.pencil.apply_mass(x));
        let value = dot(x, &residual) / &dot(x, &mass);
        add_scaled(&-value.clone(), &mass, &mut residual);
        let log2_computed = dot(&residual, &residual).log2() / 2.0;
        if log2_computed.is_nan() || log2_computed == f64::INFINITY || !lengths[k].is_finite() {
            return Err(STALLED);
        }
        // Each product takes half of this bound, and the rest covers the subtraction.
        let log2_error = log2_rounding + lengths[k] + log2_sum(0.0, value.log2());
        let log2_dot_error = (2.0 * dot_roundings(x.len()) as f64).log2() - self.bits as f64;
        let log2_dot_error = if self.pencil.mass.is_some() {
            log2_sum(log2_dot_error, log2_rounding)
        } else {
            log2_dot_error
        };
        let defect = |l: usize| {
            let product = dot(&vectors[l], &mass);
            let excess = if l == k { product - &T::power(0, self.bits) } else { product };
            log2_sum(excess.log2(), log2_dot_error + lengths[k] + lengths[l]) + 1e-3
        };
        let exponent = log2_computed.max(log2_error) as isize;
        let scale = T::power(-exponent, self.bits);
        self.context.advance(0.0)?;
        Ok(Measured {
            log2_residual: log2_sum(log2_computed, log2_error) + 1e-3,
            log2_defect: (0..=k).map(defect).fold(f64::NEG_INFINITY, f64::max),
            residual: residual.into_iter().map(|entry| (entry * &scale).leading()).collect(),
            exponent,
            value,
        })
    }

    /// Removes most of the errors that lie outside the span of the `vectors`.
    fn correct(
        &self,
        vectors: &mut [Vec<T>],
        mut measured: Vec<Measured<T>>,
        degree: usize,
    ) -> Result<(), Error> {
        let values = Vec::from_iter(measured.iter().map(|own| own.value.leading()));
        let mut residuals = Vec::with_capacity(vectors.len() * self.pencil.order);
        measured.iter_mut().for_each(|own| residuals.extend(std::mem::take(&mut own.residual)));
        let mut corrections = vec![0.0; residuals.len()];
        self.filter.correct(&mut corrections, &residuals, &values, degree, self.context)?;
        if !corrections.iter().all(|entry| entry.is_finite()) {
            return Err(STALLED);
        }
        for ((vector, correction), own) in
            vectors.iter_mut().zip(corrections.chunks(self.pencil.order)).zip(measured)
        {
            let scale = T::power(own.exponent, self.bits);
            vector
                .iter_mut()
                .zip(correction)
                .for_each(|(entry, &change)| *entry = scale.times(change) + &*entry);
        }
        Ok(())
    }

    /// Returns the Ritz vectors of the span of the `vectors`.
    fn rotate(&self, vectors: &[Vec<T>], log2_overlap: f64) -> Result<Vec<Vec<T>>, Error> {
        let Self { bits, log2_spread, context, .. } = *self;
        let (count, exponent) = (vectors.len(), -(bits as isize) - 8);
        let project = |apply: &(dyn Fn(&[T]) -> Vec<T> + Sync)| {
            let rows = context.map(0..count, |k| {
                let image = apply(&vectors[k]);
                let row =
                    vectors[..=k].iter().map(|x| in_units(&dot(x, &image).to_real(), exponent));
                context.advance(0.0).map(|()| Vec::from_iter(row))
            })?;
            let entry = |place: usize| {
                rows[(place / count).max(place % count)][(place / count).min(place % count)].clone()
            };
            Ok::<_, Error>(FixedPoint {
                entries: (0..count * count).map(entry).collect(),
                columns: count,
                exponent,
            })
        };
        let stiffness = project(&|x| self.pencil.apply_stiffness(x))?;
        let mass = project(&|x| self.pencil.apply_mass(x))?;
        let source =
            &|_| Ok(DensePencil { stiffness: stiffness.clone(), mass: Some(mass.clone()) });
        let tolerance = Tolerance::absolute(
            self.log2_radius - log2_spread / 2.0 - 4.0 - (count as f64).log2(),
            Some(log2_overlap - 2.0),
        );
        let refinement =
            Refinement { order: count, source, log2_spread: log2_spread + 1.0, tolerance, context };
        let rotation = refinement.solve()?.ok_or(STALLED)?.vectors;
        context.map(0..count, |k| {
            let mut sum = vec![T::ZERO; self.pencil.order];
            for (weight, vector) in rotation.row(k).iter().zip(vectors) {
                add_scaled(&T::from_real(&rotation.value(weight), bits), vector, &mut sum);
            }
            context.advance(0.0).map(|()| sum)
        })
    }
}
