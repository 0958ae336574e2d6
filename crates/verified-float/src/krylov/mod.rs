//! Krylov iterations in doubles with short recurrences, in six vectors, and GMRES.

mod gauss_seidel;
mod gmres;

use matvec_core::Error;
use matvec_core::engine::Context;

pub use self::gauss_seidel::GaussSeidel;
pub use self::gmres::{Convergence, gmres, gmres_length};

/// The work of one row in an iteration, beside the products.
const ROW_WORK: f64 = 5.0;

/// A square matrix of norm about one, as the iterations see it.
pub trait FloatOperator {
    fn order(&self) -> usize;

    /// Returns the work of one product.
    fn product_work(&self) -> f64;

    /// Sets y to A·x. The `scratch` is as long as x.
    fn apply(
        &self,
        x: &[f64],
        y: &mut [f64],
        scratch: &mut [f64],
        context: &Context,
    ) -> Result<(), Error>;

    /// Sets y to Aᵀ·x and returns `true`, if it can. Only the normal equations need it.
    fn apply_transposed(&self, _x: &[f64], _y: &mut [f64]) -> bool {
        false
    }

    /// Returns the diagonal, which serves as a preconditioner.
    fn diagonal(&self) -> &[f64];

    /// Sets z to about a multiple of A⁻¹·r and returns `true`, if it knows better than the
    /// diagonal.
    fn precondition(&self, _r: &[f64], _z: &mut [f64]) -> bool {
        false
    }

    /// Returns positive weights of the rows that make A symmetric, if it seems to be definite then.
    fn symmetriser(&self) -> Option<&[f64]>;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Recurrence {
    /// Conjugate gradients, for a definite matrix, preconditioned by a [`GaussSeidel`] or the
    /// diagonal.
    Conjugate,
    /// Van der Vorst's Bi-CGSTAB with the diagonal as preconditioner, for a heavy diagonal.
    Stabilised,
    /// Conjugate gradients on the normal equations, for any matrix.
    Normal,
}

pub struct Krylov {
    recurrence: Recurrence,
    /// The most iterations in a solve, and the work of each.
    limit: usize,
    work: f64,
    vectors: [Vec<f64>; 6],
    sweeps: Option<GaussSeidel>,
}

impl Recurrence {
    /// The work of one iteration.
    pub fn work(self, a: &dyn FloatOperator) -> f64 {
        let products = if self == Self::Conjugate { 1.0 } else { 2.0 };
        products * (a.product_work() + ROW_WORK * a.order() as f64)
    }
}

impl Krylov {
    pub fn bytes(n: usize) -> usize {
        6 * n * size_of::<f64>() + size_of::<Self>()
    }

    pub fn new(
        a: &dyn FloatOperator,
        recurrence: Recurrence,
        limit: usize,
        sweeps: Option<GaussSeidel>,
    ) -> Self {
        let vectors = std::array::from_fn(|_| vec![0.0; a.order()]);
        Self { recurrence, limit, work: recurrence.work(a), vectors, sweeps }
    }
}

/// The state of a solve that all recurrences have.
struct Iterate<'a> {
    a: &'a dyn FloatOperator,
    x: &'a mut [f64],
    /// b − A·x, as the recurrence has it.
    r: &'a mut [f64],
    tolerance: f64,
    iterations: usize,
    limit: usize,
    work: f64,
    context: &'a Context,
}

impl Iterate<'_> {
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
        let Some(symmetriser) = self.a.symmetriser() else { return Ok(()) };
        for (i, diagonal) in self.a.diagonal().iter().enumerate() {
            (reciprocals[i], weights[i], p[i]) = (diagonal.recip(), symmetriser[i] / diagonal, 0.0);
        }
        let mut previous = f64::INFINITY;
        while self.goes_on()? {
            let rho;
            if self.a.precondition(self.r, q) {
                rho = dot([symmetriser, self.r, q]);
                let beta = rho / previous;
                p.iter_mut().zip(&*q).for_each(|(p, z)| *p = z + beta * *p);
            } else {
                rho = dot([weights, self.r, self.r]);
                let (beta, z) = (rho / previous, self.r.iter().zip(&*reciprocals));
                p.iter_mut().zip(z).for_each(|(p, (r, d))| *p = r * d + beta * *p);
            }
            self.a.apply(p, q, scratch, self.context)?;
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
        sweeps: &GaussSeidel,
        [p, q, t, inverses, ..]: &mut [Vec<f64>; 6],
    ) -> Result<(), Error> {
        let GaussSeidel { left, right, .. } = sweeps;
        let scale = |x: &mut [f64], by: &[f64]| x.iter_mut().zip(by).for_each(|(x, by)| *x *= by);
        inverses.iter_mut().zip(left).for_each(|(inverse, f)| *inverse = f.recip());
        scale(self.r, left);
        sweeps.forward(self.r);
        scale(self.r, inverses);
        p.fill(0.0);
        let mut previous = f64::INFINITY;
        while self.goes_on()? {
            let rho = dot([left, self.r, left, self.r]);
            let (beta, z) = (rho / previous, self.r.iter().zip(left));
            p.iter_mut().zip(z).for_each(|(p, (r, f))| *p = r * f + beta * *p);
            t.copy_from_slice(p);
            sweeps.backward(t);
            q.iter_mut().zip(p.iter().zip(&*t)).for_each(|(q, (p, t))| *q = p - t);
            sweeps.forward(q);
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
            if !self.a.precondition(y, z) {
                z.iter_mut()
                    .zip(y.iter().zip(self.a.diagonal()))
                    .for_each(|(z, (y, d))| *z = y / d);
            }
        };
        p.copy_from_slice(self.r);
        shadow.iter_mut().enumerate().for_each(|(i, s)| *s = (i as f64 * 0.618_034).fract() - 0.3);
        let mut rho = dot([shadow, self.r]);
        while self.goes_on()? {
            precondition(z, p);
            self.a.apply(z, v, scratch, self.context)?;
            let alpha = rho / dot([shadow, v]);
            if self.advance(alpha, z, v) {
                break;
            }
            precondition(z, self.r);
            self.a.apply(z, t, scratch, self.context)?;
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
        while self.goes_on()? && self.a.apply_transposed(self.r, s) {
            let rho = dot([s, s]);
            let beta = rho / previous;
            p.iter_mut().zip(&*s).for_each(|(p, s)| *p = s + beta * *p);
            self.a.apply(p, q, scratch, self.context)?;
            if self.advance(rho / dot([q, q]), p, q) {
                break;
            }
            previous = rho;
        }
        Ok(())
    }
}

impl Krylov {
    /// Sets x so that ‖A·x − r‖∞ may be below `tolerance`, and overwrites r. Returns the work done.
    pub fn solve(
        &mut self,
        a: &dyn FloatOperator,
        r: &mut [f64],
        x: &mut [f64],
        tolerance: f64,
        context: &Context,
    ) -> Result<f64, Error> {
        x.fill(0.0);
        let Self { limit, work, .. } = *self;
        let mut run = Iterate { a, x, r, tolerance, iterations: 0, limit, work, context };
        match (self.recurrence, &self.sweeps) {
            (Recurrence::Conjugate, Some(sweeps)) => run.swept(sweeps, &mut self.vectors)?,
            (Recurrence::Conjugate, None) => run.conjugate(&mut self.vectors)?,
            (Recurrence::Stabilised, _) => run.stabilised(&mut self.vectors)?,
            (Recurrence::Normal, _) => run.normal(&mut self.vectors)?,
        }
        Ok(run.iterations as f64 * work)
    }

    /// Returns a guess at the work of a solve.
    pub fn likely_work(&self) -> f64 {
        self.work * (self.limit as f64).min(3.0 * (self.vectors[0].len() as f64).sqrt())
    }
}

/// Σᵢ Πₖ vectors[k][i], in eight sums that can run side by side.
fn dot<const K: usize>(vectors: [&[f64]; K]) -> f64 {
    let runs = vectors.map(|vector| vector[..vectors[0].len()].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for run in 0..runs[0].0.len() {
        // Plain loops, since `array::map` and `zip` can stay calls.
        let mut products = runs[0].0[run];
        for (factors, _) in &runs[1..] {
            (0..8).for_each(|i| products[i] *= factors[run][i]);
        }
        (0..8).for_each(|i| sums[i] += products[i]);
    }
    let rest = (0..runs[0].1.len()).map(|i| runs.iter().map(|(_, rest)| rest[i]).product::<f64>());
    sums.into_iter().chain(rest).sum()
}
