//! Turns the trend of the path into an answer that the checker accepts.
//!
//! The path ends in the interior of the optimal face, or of a cone of rays, so an attempt
//! succeeds once it is late enough. One that fails costs only time.

use matvec_core::{BigRational, Error, Sense};
use verified_float::real::{self, Real};

use super::face::{Face, Rounding};
use super::form::Form;
use super::path::{Path, Trend};
use crate::exact::{denominator, public};
use crate::lp::{Outcome, Point, check};

/// μ falls by so many bits between two attempts.
const PAUSE_BITS: f64 = 6.0;

#[allow(clippy::large_enum_variant, reason = "there is one for each run")]
pub(super) enum End {
    Answer(Outcome),
    /// A ray that improves the objective, from any feasible point there may be.
    Descent(Vec<BigRational>),
    /// A feasible point, when there is no objective.
    Feasible(Vec<BigRational>),
}

pub(super) struct Finisher<'a> {
    form: &'a Form<'a>,
    /// The error that is allowed, after its log₂.
    epsilon: Option<(f64, &'a BigRational)>,
    /// No attempt is made before the path has come so far.
    log2_next: f64,
}

impl<'a> Finisher<'a> {
    pub(super) fn new(form: &'a Form<'a>, epsilon: Option<&'a BigRational>) -> Self {
        let both = |epsilon| (real::log2(&real::from_public(epsilon, 53)), epsilon);
        let epsilon = epsilon.filter(|_| form.has_objective).map(both);
        Self { form, epsilon, log2_next: -PAUSE_BITS }
    }

    pub(super) fn attempt(&mut self, path: &Path<'_>, trend: &Trend) -> Result<Option<End>, Error> {
        let is_optimum = trend.stays[self.form.columns];
        if let Some((log2_epsilon, epsilon)) = self.epsilon.as_ref().filter(|_| is_optimum) {
            let point = (path.log2_gap() <= *log2_epsilon).then(|| self.as_it_is(path)).flatten();
            return Ok(point
                .filter(|point| point.is_within(epsilon))
                .map(|point| End::Answer(Outcome::Approximate(point))));
        }
        if !(trend.needs_precision || trend.is_clear && trend.log2_progress <= self.log2_next) {
            return Ok(None);
        }
        self.log2_next = trend.log2_progress - PAUSE_BITS;
        let face = Face::new(self.form, &trend.stays, path.room(), path.context)?;
        if is_optimum { self.optimum(path, &face) } else { self.ray(path, &face) }
    }

    fn optimum(&self, path: &Path<'_>, face: &Face<'_>) -> Result<Option<End>, Error> {
        let (program, (x, y), open) = (self.form.program, self.guess(path), face.open_values());
        let primal = |rounding| face.primal(&x, false, rounding);
        let is_feasible = |point: Vec<_>| check::is_feasible(program, &point).then_some(point);
        let Some(primal) = simplest(path, open.0, primal, is_feasible)? else { return Ok(None) };
        if !self.form.has_objective {
            return Ok(Some(End::Feasible(primal)));
        }
        let signed = |y: BigRational| if program.sense() == Sense::Maximize { -y } else { y };
        let dual = |rounding| Ok(face.dual(&y, false, rounding)?.into_iter().map(signed).collect());
        let proves = |dual| {
            Point::measured(program, primal.clone(), dual).filter(|point| point.errors.are_zero())
        };
        Ok(simplest(path, open.1, dual, proves)?.map(|point| End::Answer(Outcome::Optimal(point))))
    }

    /// In the limit κ = bᵀy − cᵀx is positive, so one of its terms is.
    fn ray(&self, path: &Path<'_>, face: &Face<'_>) -> Result<Option<End>, Error> {
        let (program, point, open) = (self.form.program, &path.point, face.open_values());
        let (dual, primal) = (real::dot(&path.b, &point.y), -real::dot(&path.c, &point.x));
        if dual > Real::ZERO {
            let y = normalised(&point.y[..self.form.constraints], |i| self.row_scale(i));
            let proves = |ray: Vec<_>| check::is_infeasible(program, &ray).then_some(ray);
            if let Some(ray) =
                simplest(path, open.1, |rounding| face.dual(&y, true, rounding), proves)?
            {
                return Ok(Some(End::Answer(Outcome::Infeasible { ray })));
            }
        }
        if primal <= Real::ZERO {
            return Ok(None);
        }
        let x =
            normalised(&self.form.to_quantities(&point.x)[..self.form.variables], |_| Real::ONE);
        let proves = |ray: Vec<_>| check::is_descent(program, &ray).then_some(ray);
        Ok(simplest(path, open.0, |rounding| face.primal(&x, true, rounding), proves)?
            .map(End::Descent))
    }

    /// The quantities less their offsets, and the multipliers of the rows.
    fn guess(&self, path: &Path<'_>) -> (Vec<Real>, Vec<Real>) {
        let over_tau =
            |values: &[Real]| values.iter().map(|value| value / path.point.tau()).collect();
        (over_tau(&self.form.to_quantities(&path.point.x)), over_tau(&path.point.y))
    }

    fn row_scale(&self, row: usize) -> Real {
        denominator(self.form.program.matrix(), row).into()
    }

    fn as_it_is(&self, path: &Path<'_>) -> Option<Point> {
        let (form, (x, y)) = (self.form, self.guess(path));
        let primal =
            (0..form.variables).map(|j| public(&(form.offset(j) + real::to_rational(&x[j]))));
        let price = |i| public(&(real::to_rational(&(&y[i] * self.row_scale(i))) * form.sign()));
        Point::measured(form.program, primal.collect(), (0..form.constraints).map(price).collect())
    }
}

/// What `accept` makes of a `candidate`. If it takes one with all digits and some values
/// `are_open`, it is offered simpler ones.
fn simplest<T>(
    path: &Path<'_>,
    are_open: bool,
    candidate: impl Fn(Rounding) -> Result<Vec<BigRational>, Error>,
    accept: impl Fn(Vec<BigRational>) -> Option<T>,
) -> Result<Option<T>, Error> {
    let attempt = |rounding| Ok::<_, Error>(accept(candidate(rounding)?));
    let full = attempt(Rounding::Digits(real::digits(path.precision.bits)))?;
    if full.is_some() && are_open {
        for rounding in [Rounding::Vertex, Rounding::Digits(3)] {
            if let Some(simpler) = attempt(rounding)? {
                return Ok(Some(simpler));
            }
        }
    }
    Ok(full)
}

/// A multiple of `ray` whose largest entry, each taken times its `scale`, has magnitude one.
fn normalised(ray: &[Real], scale: impl Fn(usize) -> Real) -> Vec<Real> {
    let sizes = ray.iter().enumerate().map(|(k, value)| dashu_int::ops::Abs::abs(value * scale(k)));
    match sizes.max().filter(|largest| !real::is_zero(largest)) {
        Some(largest) => ray.iter().map(|value| value / &largest).collect(),
        None => ray.to_vec(),
    }
}
