//! Krylov iterations with short recurrences, in six vectors.

use matvec_core::Error;
use matvec_core::engine::Context;

use super::{Inner, Triangle};
use crate::cost;
use crate::refine::scaled::Scaled;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::refine) enum Recurrence {
    /// Conjugate gradients, for a definite matrix, preconditioned by a [`Triangle`] or the diagonal.
    Conjugate,
    /// Van der Vorst's Bi-CGSTAB with the diagonal as preconditioner, for a heavy diagonal.
    Stabilised,
    /// Conjugate gradients on the normal equations, for any matrix.
    Normal,
}

pub(in crate::refine) struct Krylov {
    recurrence: Recurrence,
    /// The most iterations in a solve, and the work of each.
    limit: usize,
    work: f64,
    vectors: [Vec<f64>; 6],
    triangle: Option<Triangle>,
}

impl Recurrence {
    /// The one that the structure suggests, if any.
    pub(in crate::refine) fn suiting(scaled: &Scaled<'_>) -> Option<Self> {
        match scaled.symmetriser {
            Some(_) => Some(Self::Conjugate),
            None => scaled.is_dominant.then_some(Self::Stabilised),
        }
    }

    /// The work of one iteration.
    pub(in crate::refine) fn work(self, scaled: &Scaled<'_>) -> f64 {
        let products = if self == Self::Conjugate { 1.0 } else { 2.0 };
        products * (scaled.product_work() + cost::KRYLOV_ROW * scaled.order() as f64)
    }
}

impl Krylov {
    pub(in crate::refine) fn bytes(n: usize) -> usize {
        6 * n * size_of::<f64>() + size_of::<Self>()
    }

    pub(in crate::refine) fn new(
        scaled: &Scaled<'_>,
        recurrence: Recurrence,
        limit: usize,
        triangle: Option<Triangle>,
    ) -> Self {
        let vectors = std::array::from_fn(|_| vec![0.0; scaled.order()]);
        Self { recurrence, limit, work: recurrence.work(scaled), vectors, triangle }
    }
}

/// The state of a solve that all recurrences have.
struct Run<'a> {
    scaled: &'a Scaled<'a>,
    x: &'a mut [f64],
    /// b − Â·x, as the recurrence has it.
    r: &'a mut [f64],
    tolerance: f64,
    iterations: usize,
    limit: usize,
    work: f64,
    context: &'a Context,
}

impl Run<'_> {
    /// Counts an iteration, unless the limit is reached.
    fn goes_on(&mut self) -> Result<bool, Error> {
        self.iterations += 1;
        self.context.advance(self.work).map(|()| self.iterations <= self.limit)
    }

    /// x ← x + α·p and r ← r − α·q. Returns `true` if that ends the solve.
    fn advance(&mut self, alpha: f64, p: &[f64], q: &[f64]) -> bool {
        /// Below this share of ‖x‖∞ the recurrence no longer follows the true residual.
        const ROUNDING: f64 = 1.0 / (1u64 << 46) as f64;
        if !alpha.is_finite() {
            return true;
        }
        self.x.iter_mut().zip(p).for_each(|(x, p)| *x += alpha * p);
        self.r.iter_mut().zip(q).for_each(|(r, q)| *r -= alpha * q);
        // A pass for the norm of x is worth making only now and then.
        if self.iterations % 8 == 2 {
            self.tolerance =
                self.tolerance.max(ROUNDING * self.x.iter().fold(0.0, |m, x| x.abs().max(m)));
        }
        self.r.iter().all(|r| r.abs() <= self.tolerance)
    }

    fn conjugate(
        &mut self,
        [p, q, reciprocals, weights, scratch, _]: &mut [Vec<f64>; 6],
    ) -> Result<(), Error> {
        let Some(symmetriser) = &self.scaled.symmetriser else { return Ok(()) };
        for (i, diagonal) in self.scaled.diagonal.iter().enumerate() {
            (reciprocals[i], weights[i], p[i]) = (diagonal.recip(), symmetriser[i] / diagonal, 0.0);
        }
        let mut previous = f64::INFINITY;
        while self.goes_on()? {
            let rho = dot([weights, self.r, self.r]);
            let (beta, z) = (rho / previous, self.r.iter().zip(&*reciprocals));
            p.iter_mut().zip(z).for_each(|(p, (r, d))| *p = r * d + beta * *p);
            self.scaled.apply(p, (q, scratch), self.context)?;
            if self.advance(rho / dot([symmetriser, p, q]), p, q) {
                break;
            }
            previous = rho;
        }
        Ok(())
    }

    /// The residual is kept as F⁻¹·(I + L)⁻¹·F·r, which is about as large.
    fn swept(
        &mut self,
        triangle: &Triangle,
        [p, q, t, inverses, ..]: &mut [Vec<f64>; 6],
    ) -> Result<(), Error> {
        let Triangle { left, right, .. } = triangle;
        let scale = |x: &mut [f64], by: &[f64]| x.iter_mut().zip(by).for_each(|(x, by)| *x *= by);
        inverses.iter_mut().zip(left).for_each(|(inverse, f)| *inverse = f.recip());
        scale(self.r, left);
        triangle.forward(self.r);
        scale(self.r, inverses);
        p.fill(0.0);
        let mut previous = f64::INFINITY;
        while self.goes_on()? {
            let rho = dot([left, self.r, left, self.r]);
            let (beta, z) = (rho / previous, self.r.iter().zip(left));
            p.iter_mut().zip(z).for_each(|(p, (r, f))| *p = r * f + beta * *p);
            t.copy_from_slice(p);
            triangle.backward(t);
            q.iter_mut().zip(p.iter().zip(&*t)).for_each(|(q, (p, t))| *q = p - t);
            triangle.forward(q);
            q.iter_mut().zip(&*t).for_each(|(q, t)| *q += t);
            let alpha = rho / dot([p, q]);
            scale(t, right);
            scale(q, inverses);
            if self.advance(alpha, t, q) {
                break;
            }
            previous = rho;
        }
        Ok(())
    }

    fn stabilised(
        &mut self,
        [p, v, shadow, z, t, scratch]: &mut [Vec<f64>; 6],
    ) -> Result<(), Error> {
        let precondition = |z: &mut [f64], y: &[f64]| {
            z.iter_mut()
                .zip(y.iter().zip(&self.scaled.diagonal))
                .for_each(|(z, (y, d))| *z = y / d);
        };
        p.copy_from_slice(self.r);
        shadow.iter_mut().enumerate().for_each(|(i, s)| *s = (i as f64 * 0.618_034).fract() - 0.3);
        let mut rho = dot([shadow, self.r]);
        while self.goes_on()? {
            precondition(z, p);
            self.scaled.apply(z, (v, scratch), self.context)?;
            let alpha = rho / dot([shadow, v]);
            if self.advance(alpha, z, v) {
                break;
            }
            precondition(z, self.r);
            self.scaled.apply(z, (t, scratch), self.context)?;
            let omega = dot([t, self.r]) / dot([t, t]);
            if self.advance(omega, z, t) {
                break;
            }
            let previous = std::mem::replace(&mut rho, dot([shadow, self.r]));
            let beta = rho / previous * alpha / omega;
            p.iter_mut()
                .zip(self.r.iter().zip(&*v))
                .for_each(|(p, (r, v))| *p = r + beta * (*p - omega * v));
        }
        Ok(())
    }

    fn normal(&mut self, [p, q, s, scratch, ..]: &mut [Vec<f64>; 6]) -> Result<(), Error> {
        p.fill(0.0);
        let mut previous = f64::INFINITY;
        while self.goes_on()? {
            self.scaled.apply_transposed(self.r, s);
            let rho = dot([s, s]);
            let beta = rho / previous;
            p.iter_mut().zip(&*s).for_each(|(p, s)| *p = s + beta * *p);
            self.scaled.apply(p, (q, scratch), self.context)?;
            if self.advance(rho / dot([q, q]), p, q) {
                break;
            }
            previous = rho;
        }
        Ok(())
    }
}

impl Inner for Krylov {
    fn solve(
        &mut self,
        scaled: &Scaled<'_>,
        (r, x): (&mut [f64], &mut [f64]),
        tolerance: f64,
        context: &Context,
    ) -> Result<f64, Error> {
        x.fill(0.0);
        let Self { limit, work, .. } = *self;
        let mut run = Run { scaled, x, r, tolerance, iterations: 0, limit, work, context };
        match (self.recurrence, &self.triangle) {
            (Recurrence::Conjugate, Some(triangle)) => run.swept(triangle, &mut self.vectors)?,
            (Recurrence::Conjugate, None) => run.conjugate(&mut self.vectors)?,
            (Recurrence::Stabilised, _) => run.stabilised(&mut self.vectors)?,
            (Recurrence::Normal, _) => run.normal(&mut self.vectors)?,
        }
        Ok(run.iterations as f64 * work)
    }

    fn likely_work(&self) -> f64 {
        self.work * (self.limit as f64).min(3.0 * (self.vectors[0].len() as f64).sqrt())
    }
}

/// Σᵢ Πₖ vectors[k][i], in eight sums that can run side by side.
pub(super) fn dot<const K: usize>(vectors: [&[f64]; K]) -> f64 {
    let runs = vectors.map(|vector| vector[..vectors[0].len()].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for run in 0..runs[0].0.len() {
        // Plain loops: without link-time optimisation, `array::map` and `zip` can stay calls.
        let mut products = runs[0].0[run];
        for (factors, _) in &runs[1..] {
            (0..8).for_each(|i| products[i] *= factors[run][i]);
        }
        (0..8).for_each(|i| sums[i] += products[i]);
    }
    let rest = (0..runs[0].1.len()).map(|i| runs.iter().map(|(_, rest)| rest[i]).product::<f64>());
    sums.into_iter().chain(rest).sum()
}
