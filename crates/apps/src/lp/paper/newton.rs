//! Newton directions for the homogeneous self-dual form.
//!
//! With residuals p = b·τ − A·x, d = c·τ − Aᵀy − s and g = κ + cᵀx − bᵀy, a direction satisfies
//!
//! ```text
//! A·Δx − b·Δτ = η·p     Aᵀ·Δy + Δs − c·Δτ = η·d     bᵀΔy − cᵀΔx − Δκ = η·g
//! Δxₖ/xₖ + Δsₖ/sₖ = ρₖ for each pair, (τ, κ) among them.
//! ```
//!
//! So Δx = W·(Aᵀ·Δy − h) for W = X/S and some h, which leaves A·W·Aᵀ·Δy = r. The rows of boxes are
//! eliminated first. W is rounded to a few bits, which disturbs only the last equation.

use linspace_solve::Solver;
use matvec_core::engine::Context;
use matvec_core::{Error, Method};
use verified_float::real::{self, Real};

use super::form::{Form, Place};
use super::normal::Normal;
use super::precision::Precision;

const WEIGHT_BITS: usize = 16;

/// A point or a direction. The last entries of `x` and `s` are τ and κ.
pub(super) struct Iterate {
    pub(super) x: Vec<Real>,
    pub(super) y: Vec<Real>,
    pub(super) s: Vec<Real>,
}

impl Iterate {
    pub(super) fn add_scaled(&mut self, factor: &Real, other: &Self) {
        real::add_scaled(factor, &other.x, &mut self.x);
        real::add_scaled(factor, &other.y, &mut self.y);
        real::add_scaled(factor, &other.s, &mut self.s);
    }

    pub(super) fn tau(&self) -> &Real {
        &self.x[self.x.len() - 1]
    }

    pub(super) fn kappa(&self) -> &Real {
        &self.s[self.s.len() - 1]
    }
}

/// W for each column, and what it comes to for each quantity once the boxes are eliminated.
pub(super) struct Weights {
    columns: Vec<Real>,
    pub(super) quantities: Vec<Real>,
}

impl Weights {
    pub(super) fn new(form: &Form<'_>, point: &Iterate) -> Self {
        let mut columns = Vec::from_iter((0..form.columns).map(|k| &point.x[k] / &point.s[k]));
        let quantity = |place: &Place| {
            let (own, exact) = match *place {
                Place::Fixed => return Real::ZERO,
                Place::Above(k) | Place::Below(k) => (k..k + 1, columns[k].clone()),
                Place::Free(k) => (k..k + 2, &columns[k] + &columns[k + 1]),
                Place::Boxed(k, _) => {
                    (k..k + 2, &columns[k] * &columns[k + 1] / (&columns[k] + &columns[k + 1]))
                }
            };
            let rounded = exact.clone().with_precision(WEIGHT_BITS).value();
            match &mut columns[own] {
                [only] => *only = rounded.clone(),
                pair => pair.iter_mut().for_each(|weight| *weight *= &rounded / &exact),
            }
            rounded
        };
        let quantities = form.places.iter().map(quantity).collect();
        Self { columns, quantities }
    }

    /// Δx = W·(Aᵀ·Δy − h), from the `prices` Bᵀ·Δy or with none, for the multipliers of the boxes
    /// that give their rows the values in `r`. Those are appended to `y`.
    fn spread(
        &self,
        form: &Form<'_>,
        prices: Option<&[Real]>,
        (r, h): (&[Real], &[Real]),
        y: &mut Vec<Real>,
    ) -> Vec<Real> {
        let (w, zero, mut x) = (&self.columns, Real::ZERO, Vec::with_capacity(form.columns + 1));
        for (j, place) in form.places.iter().enumerate() {
            let price = prices.map_or(&zero, |prices| &prices[j]);
            match *place {
                Place::Fixed => {}
                Place::Above(k) => x.push((price - &h[k]) * &w[k]),
                Place::Below(k) => x.push(-(price + &h[k]) * &w[k]),
                Place::Free(k) => {
                    x.extend([(price - &h[k]) * &w[k], -(price + &h[k + 1]) * &w[k + 1]])
                }
                Place::Boxed(k, row) => {
                    let (total, first) = (&w[k] + &w[k + 1], price - &h[k]);
                    let (moved, share) =
                        ((&first + &h[k + 1]) * &self.quantities[j], &r[row] / &total);
                    x.extend([&share * &w[k] + &moved, &share * &w[k + 1] - moved]);
                    y.push(share + (&w[k + 1] * &h[k + 1] - first * &w[k]) / total);
                }
            }
        }
        x
    }
}

/// Solves A·Δx = r with Δx = W·(Aᵀ·Δy − h).
pub(super) struct Reduced<'a> {
    form: &'a Form<'a>,
    weights: &'a Weights,
    solver: Solver<'a>,
    normal: &'a Normal<'a>,
    precision: Precision,
    /// The route of the last solve.
    pub(super) method: Method,
}

impl<'a> Reduced<'a> {
    /// With a solver that may take `room`.
    pub(super) fn new(
        form: &'a Form<'a>,
        (weights, normal): (&'a Weights, &'a Normal<'_>),
        (precision, room): (Precision, usize),
        context: &'a Context,
    ) -> Result<Self, Error> {
        // A Newton step is only a guess, so its failure probability does not count.
        let digits = real::digits(precision.solve_bits());
        let child = context.child(room).untrusted().with(|options| options.quiet().digits(digits));
        let solver = Solver::within(&*normal.operator, child)?;
        Ok(Self { form, weights, solver, normal, precision, method: Method::Auto })
    }

    /// Δx, Δy, and Aᵀ·Δy in the place of Δs.
    fn solve(&mut self, r: &[Real], h: &[Real]) -> Result<Iterate, Error> {
        let (form, weights) = (self.form, self.weights);
        let at_zero = form.to_quantities(&weights.spread(form, None, (r, h), &mut Vec::new()));
        let rest = Vec::from_iter(r.iter().zip(form.sums(&at_zero)).map(|(r, sum)| r - sum));
        let mut y = self.normal.solve(rest, |b| {
            let (y, report) =
                linspace_solve::engine::solve_real(&mut self.solver, b, self.precision.bits)?;
            self.method = report.method;
            Ok(y)
        })?;
        let prices = form.prices(&y);
        let x = weights.spread(form, Some(&prices), (r, h), &mut y);
        Ok(Iterate { x, s: form.apply_transposed(&y, prices), y })
    }
}

/// The equations at one point, ready for any η and ρ.
pub(super) struct Newton<'a> {
    pub(super) reduced: Reduced<'a>,
    point: &'a Iterate,
    b: &'a [Real],
    /// c − Aᵀ·`origin`.
    c: Vec<Real>,
    /// What y is measured from, for each unit of τ. Empty stands for zero.
    origin: Vec<Real>,
    primal: &'a [Real],
    dual: Vec<Real>,
    gap: Real,
    /// What each unit of Δτ adds to a direction, and to the left side of the equation of the gap.
    per_tau: (Iterate, Real),
}

impl<'a> Newton<'a> {
    /// `primal` is the residual p. Near an optimum y is measured from y/τ, which keeps Δy small,
    /// and with it the errors of rounding and of the ridge.
    pub(super) fn new(
        mut reduced: Reduced<'a>,
        point: &'a Iterate,
        (b, c): (&'a [Real], &[Real]),
        primal: &'a [Real],
        is_near_optimum: bool,
    ) -> Result<Self, Error> {
        let (form, tau) = (reduced.form, point.tau());
        let transposed = form.apply_transposed(&point.y, form.prices(&point.y));
        let slack = Vec::from_iter(c.iter().zip(transposed).map(|(c, sum)| c * tau - sum));
        let dual = slack.iter().zip(&point.s).map(|(slack, s)| slack - s).collect();
        let over_tau = |values: &[Real]| Vec::from_iter(values.iter().map(|value| value / tau));
        let (c, origin, dual_objective) = match is_near_optimum {
            true => (over_tau(&slack), over_tau(&point.y), Real::ZERO),
            false => (c.to_vec(), Vec::new(), real::dot(b, &point.y)),
        };
        let gap = point.kappa() + real::dot(&c, &point.x) - dual_objective;
        let unit = reduced.solve(b, &c)?;
        let slope = real::dot(b, &unit.y) - real::dot(&c, &unit.x) + point.kappa() / tau;
        Ok(Self { reduced, point, b, c, origin, primal, dual, gap, per_tau: (unit, slope) })
    }

    /// The direction for η and ρ. There is none if rounding has made the equations singular.
    pub(super) fn direction(&mut self, eta: f64, rho: &[f64]) -> Result<Option<Iterate>, Error> {
        let (point, eta, (unit, slope)) = (self.point, real::from_double(eta), &self.per_tau);
        if real::is_zero(slope) {
            return Ok(None);
        }
        let target = |k: usize| &point.s[k] * real::from_double(rho[k]);
        let r = Vec::from_iter(self.primal.iter().map(|p| p * &eta));
        let h = Vec::from_iter(self.dual.iter().enumerate().map(|(k, d)| d * &eta - target(k)));
        let Iterate { mut x, mut y, mut s } = self.reduced.solve(&r, &h)?;

        let kappa = target(rho.len() - 1);
        let tau =
            (&self.gap * &eta + &kappa - real::dot(self.b, &y) + real::dot(&self.c, &x)) / slope;
        real::add_scaled(&tau, &unit.x, &mut x);
        real::add_scaled(&tau, &unit.y, &mut y);
        real::add_scaled(&tau, &self.origin, &mut y);
        for (k, s) in s.iter_mut().enumerate() {
            *s = &self.dual[k] * &eta + (&self.c[k] - &unit.s[k]) * &tau - &*s;
        }
        s.push(kappa - point.kappa() * &tau / point.tau());
        x.push(tau);
        Ok(Some(Iterate { x, y, s }))
    }
}
