//! Chebyshev filters that improve an approximate eigenvector, in a form that needs only its
//! residual.
//!
//! For a pair (θ, x) with the residual r = (A − θ·M)·x, Chebyshev's iteration for
//! P·(A − θ·M)·d = −P·r gives x + d = p(P·(A − θ·M))·x. The polynomial p is one at zero, and as
//! small as it can be on the interval where the unwanted eigenvalues lie. P is (A − σ·M)⁻¹ if there
//! are factors. Otherwise it is the identity, or around a centre c it is A − 2c + θ, which folds
//! the spectrum there. The rounding is relative to r, so doubles can correct vectors of any
//! precision.

use std::array::from_fn;

use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::Float;
use verified_float::octet::{Octet, WIDTH, add_to_rows, combination, for_each, interleave};

use super::Window;
use super::pencil::{Ends, Pencil};
use super::shifted::Shifted;

/// The natural logarithm of the growth that other vectors of the subspace may have in a correction.
/// Without P or a common M, what grows is not quite within the subspace, so less is allowed.
const GROWTH: f64 = 14.0;
const INVERSE_FREE_GROWTH: f64 = 7.0;

/// The panels that one thread holds.
pub(super) const PANELS: usize = 5;

/// Vectors that corrections are kept orthogonal to, with their products with M and their values.
#[derive(Clone, Copy)]
pub(super) struct Locked<'a> {
    pub(super) vectors: &'a [f64],
    pub(super) masses: &'a [f64],
    pub(super) values: &'a [f64],
}

/// The operator, and the part of its spectrum that is damped.
pub(super) struct Filter<'a> {
    pub(super) pencil: &'a Pencil<'a, f64>,
    pub(super) shifted: Option<&'a Shifted<'a, f64>>,
    pub(super) window: Window,
    pub(super) ends: Ends,
    /// The keys from this one on are unwanted.
    pub(super) cut: f64,
    /// The Rayleigh quotient of M for the vectors near the cut.
    pub(super) mass_weight: f64,
    pub(super) locked: Locked<'a>,
}

impl Filter<'_> {
    /// Returns about the eigenvalue of P·(A − θ·M) that stands for the eigenvalue λ.
    fn image(&self, theta: f64, lambda: f64) -> f64 {
        match (self.shifted, self.window.centre) {
            (Some(shifted), _) => (lambda - theta) / (lambda - shifted.shift),
            (None, Some(centre)) => (lambda - theta) * (lambda + theta - 2.0 * centre),
            (None, None) => (lambda - theta) * self.mass_weight,
        }
    }

    /// Returns the middle and half the width of the interval that is damped for θ. Its lower end
    /// stays where a polynomial of this `degree` can tell it from zero.
    fn interval(&self, theta: f64, degree: usize) -> (f64, f64) {
        let nearest = self
            .window
            .centre
            .map_or([self.cut; 2], |centre| [centre - self.cut, centre + self.cut]);
        let nearest = nearest.map(|lambda| self.image(theta, lambda));
        let [bottom, top] = self.ends.outer;
        let farthest = match (self.shifted, self.window.centre) {
            (Some(_), _) => 1.0,
            (None, Some(_)) => self.image(theta, bottom).max(self.image(theta, top)),
            (None, None) if self.pencil.mass.is_some() => top - theta.min(0.0),
            (None, None) => top - theta,
        };
        let high = farthest.max(nearest[0]).max(nearest[1]).max(f64::EPSILON.powi(2));
        let low = farthest.min(nearest[0]).min(nearest[1]);
        // The filter gains about e to twice this power on what lies beyond the lower end. If θ is
        // among its own copies at the cut, nothing near it needs to be damped.
        let steps = (degree + 1) as f64;
        let gain =
            if low * steps.powi(2) < high / 16.0 { (steps / 3.0).clamp(1.5, 7.0) } else { 1.5 };
        let low = low.max(high * (gain / steps).powi(2));
        (low.midpoint(high), (high - low) / 2.0)
    }

    /// Returns the natural logarithm of the most that one step amplifies the vector of any of the
    /// `others`, in the correction for any of the `values`.
    fn growth(&self, values: &[f64], others: &[f64], degree: usize) -> f64 {
        let growth = |&theta: &f64| {
            let (middle, half) = self.interval(theta, degree);
            let reach =
                |distance: f64| distance + (distance.powi(2) - half.powi(2)).max(0.0).sqrt();
            let farthest = others
                .iter()
                .map(|&other| (middle - self.image(theta, other)).abs())
                .fold(0.0, f64::max);
            (reach(farthest) / reach(middle)).ln()
        };
        values.iter().map(growth).fold(0.0, f64::max)
    }

    /// Returns the highest degree, up to the one `wanted`, at which the vectors of these `values`
    /// stay independent.
    pub(super) fn safe_degree(&self, values: &[f64], wanted: usize) -> usize {
        let is_inverse_free = self.shifted.is_none() && self.pencil.mass.is_some();
        let allowed = if is_inverse_free { INVERSE_FREE_GROWTH } else { GROWTH };
        ((allowed / self.growth(values, values, wanted)) as usize).clamp(1, wanted)
    }

    /// Adds to each of the `vectors` the correction for its residual among `residuals` and its
    /// value among `values`.
    pub(super) fn correct(
        &self,
        vectors: &mut [f64],
        residuals: &[f64],
        values: &[f64],
        degree: usize,
        context: &Context,
    ) -> Result<(), Error> {
        let n = self.pencil.order;
        let period = ((GROWTH / self.growth(values, self.locked.values, degree)) as usize).max(1);
        let panels = vectors
            .chunks_mut(WIDTH * n)
            .zip(residuals.chunks(WIDTH * n))
            .zip(values.chunks(WIDTH));
        context.map(panels, |((vectors, residuals), values)| {
            let thetas = Octet(from_fn(|k| values[k.min(values.len() - 1)]));
            add_to_rows(
                &self.iterate(&interleave(residuals, n), thetas, (degree, period), context)?,
                vectors,
            );
            Ok(())
        })?;
        Ok(())
    }

    /// Returns the corrections of one panel, from which the locked vectors are removed every
    /// `period` steps.
    fn iterate(
        &self,
        r: &[Octet],
        thetas: Octet,
        (degree, period): (usize, usize),
        context: &Context,
    ) -> Result<Vec<Octet>, Error> {
        let Pencil { stiffness, mass, .. } = self.pencil;
        let [mut d, mut step, mut scratch] = [(); 3].map(|()| vec![Octet::default(); r.len()]);
        let mut z = r.to_vec();
        let intervals = thetas.0.map(|theta| self.interval(theta, degree));
        let (sign, minus_thetas) =
            (Octet::splat(self.pencil.sign()), thetas.times(Octet::splat(-1.0)));
        // The quotients of consecutive Chebyshev polynomials at the image of zero.
        let mut ratios = intervals.map(|(middle, half)| half / middle);
        let (mut momentum, mut weight) =
            (Octet::default(), Octet(intervals.map(|own| -own.0.recip())));
        for k in 0..degree {
            if k > 0 {
                stiffness.apply_to_panel(&d, &mut z);
                mass.iter().for_each(|mass| mass.apply_to_panel(&d, &mut scratch));
                let inertial = if mass.is_some() { &scratch } else { &d };
                update(&mut z, r, inertial, |z, r, inertial| {
                    r.plus(sign, z).plus(minus_thetas, inertial)
                });
                for (lane, (middle, half)) in intervals.into_iter().enumerate() {
                    let reciprocal = (2.0 * middle - half * ratios[lane]).recip();
                    (momentum.0[lane], weight.0[lane]) =
                        (half * reciprocal * ratios[lane], -2.0 * reciprocal);
                    ratios[lane] = half * reciprocal;
                }
            }
            if let Some(shifted) = self.shifted {
                shifted.factors.solve(&mut z, &mut scratch);
            } else if let Some(centre) = self.window.centre {
                stiffness.apply_to_panel(&z, &mut scratch);
                let mirrored = Octet(thetas.0.map(|theta| theta - 2.0 * centre));
                update(&mut z, &scratch, &scratch, |z, image, _| {
                    image.times(sign).plus(mirrored, z)
                });
            }
            f64::run(
                #[inline(always)]
                || {
                    let (momentum, weight) = (momentum, weight);
                    for_each(
                        d.iter_mut().zip(&mut step).zip(&z),
                        #[inline(always)]
                        |((d, step), z)| {
                            let next = step.times(momentum).plus(weight, *z);
                            (*step, *d) = (next, d.plus(Octet::splat(1.0), next));
                        },
                    );
                },
            );
            if (k + 1) % period == 0 && k + 1 < degree {
                [&mut d, &mut step].into_iter().for_each(|panel| self.locked.remove_from(panel));
            }
            context.advance(0.0)?;
        }
        self.locked.remove_from(&mut d);
        Ok(d)
    }
}

/// Replaces each entry of the panel z by `function` of it and those of the panels x and y.
#[inline(always)]
fn update(
    z: &mut [Octet],
    x: &[Octet],
    y: &[Octet],
    function: impl Fn(Octet, Octet, Octet) -> Octet,
) {
    f64::run(
        #[inline(always)]
        || {
            for_each(
                z.iter_mut().zip(x).zip(y),
                #[inline(always)]
                |((z, &x), &y)| *z = function(*z, x, y),
            );
        },
    );
}

impl Locked<'_> {
    /// Makes a `panel` orthogonal to the locked vectors, in the inner product of M.
    fn remove_from(self, panel: &mut [Octet]) {
        let n = panel.len();
        for (vector, mass) in self.vectors.chunks(n).zip(self.masses.chunks(n)) {
            f64::run(
                #[inline(always)]
                || {
                    let share = combination(mass, panel);
                    for_each(
                        panel.iter_mut().zip(vector),
                        #[inline(always)]
                        |(own, &entry)| *own = own.plus(Octet::splat(-entry), share),
                    );
                },
            );
        }
    }
}
