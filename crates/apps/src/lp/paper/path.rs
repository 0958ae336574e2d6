//! Mehrotra's predictor and corrector along the central path, at a precision that rises when it
//! runs out.
//!
//! An exact step shrinks the residuals by the same factor as μ, the mean of the products xₖ·sₖ.
//! When they lag, or steps stay short, the precision has run out.

use dashu_int::IBig;
use matvec_core::engine::{Context, Held};
use matvec_core::{Error, Method, Operator};
use verified_float::real::{self, Real};

use super::form::Form;
use super::newton::{Iterate, Newton, Reduced, Weights};
use super::normal::{Columns, Normal};
use super::precision::Precision;
use super::start::start;

/// No product falls below this share of μ.
const CENTRALITY: f64 = 1e-3;
/// A step is short if it shrinks μ by less than this share, and so many may come in a row.
const SHORT_STEPS: (f64, usize) = (0.02, 8);
/// By how many bits the residual may lag.
const LAG_BITS: f64 = 4.0;
/// The vectors held at once, of each length.
const VECTORS: usize = 20;

pub(super) struct Path<'a> {
    form: &'a Form<'a>,
    pub(super) context: &'a Context,
    pub(super) point: Iterate,
    pub(super) precision: Precision,
    pub(super) b: Vec<Real>,
    pub(super) c: Vec<Real>,
    /// b·τ − A·x.
    residual: Vec<Real>,
    log2_row_sizes: Vec<f64>,
    /// log₂ μ at the start.
    log2_start: f64,
    /// What log₂ of the residual over μ should stay at.
    log2_pace: f64,
    short_steps: usize,
    is_near_optimum: bool,
    columns: Option<Columns<'a>>,
    held: Held<'a>,
}

/// What a step has shown of the end of the path.
pub(super) struct Trend {
    /// For each pair, whether x stays positive and s vanishes. The last is (τ, κ).
    pub(super) stays: Vec<bool>,
    /// Whether every pair is clear about it.
    pub(super) is_clear: bool,
    /// log₂ of μ over its first value.
    pub(super) log2_progress: f64,
    pub(super) needs_precision: bool,
    pub(super) method: Method,
}

impl<'a> Path<'a> {
    pub(super) fn new(form: &'a Form<'a>, context: &'a Context) -> Result<Self, Error> {
        let precision = Precision::FIRST;
        let held = hold_vectors(form, precision.bits, context)?;
        let (b, c) = form.data(precision.bits);
        let (point, log2_row_sizes) = start(form, &b, &c, precision.bits);
        let room = context.room(allowance(form, precision.bits, context));
        let mut path = Self {
            form,
            context,
            log2_start: real::log2(&mean_product(&point)),
            point,
            precision,
            b,
            c,
            residual: Vec::new(),
            log2_row_sizes,
            log2_pace: 0.0,
            short_steps: 0,
            is_near_optimum: false,
            columns: Columns::new(form.program.matrix(), room / 4, context),
            held,
        };
        path.log2_pace = path.update_residual().max(0.0);
        Ok(path)
    }

    /// The bytes that are still free.
    pub(super) fn room(&self) -> usize {
        self.context.room(allowance(self.form, self.precision.bits, self.context))
    }

    /// Σ xₖ·sₖ/τ², which is the gap if the point is feasible.
    pub(super) fn log2_gap(&self) -> f64 {
        real::log2(&real::dot(&self.point.x, &self.point.s)) - 2.0 * real::log2(self.point.tau())
    }

    pub(super) fn raise_precision(&mut self) -> Result<(), Error> {
        self.precision =
            self.precision.next().ok_or(Error::Stalled("the interior point method"))?;
        self.held = self.context.hold(0);
        self.held = hold_vectors(self.form, self.precision.bits, self.context)?;
        let Iterate { x, y, s } = &mut self.point;
        for value in x.iter_mut().chain(y).chain(s) {
            *value = value.clone().with_precision(self.precision.bits).value();
        }
        (self.b, self.c) = self.form.data(self.precision.bits);
        let log2_progress = real::log2(&mean_product(&self.point)) - self.log2_start;
        self.log2_pace = self.log2_pace.max(self.update_residual() - log2_progress);
        self.short_steps = 0;
        Ok(())
    }

    pub(super) fn step(&mut self) -> Result<Trend, Error> {
        let (form, context) = (self.form, self.context);
        let (weights, room) = (Weights::new(form, &self.point), self.room());
        let ridge_bits = self.precision.ridge_bits;
        let normal =
            Normal::new(form, &weights.quantities, ridge_bits, &mut self.columns, room, context)?;
        let reduced =
            Reduced::new(form, (&weights, &normal), (self.precision, self.room()), context)?;
        let data = (&self.b[..], &self.c[..]);
        let mut newton =
            Newton::new(reduced, &self.point, data, &self.residual, self.is_near_optimum)?;
        let (predictor, step) = predict_and_correct(&mut newton, &self.point)?;
        let method = newton.reduced.method;
        drop(newton);

        let before = real::log2(&mean_product(&self.point));
        if let Some((length, direction)) = step {
            self.point.add_scaled(&real::from_double(length), &direction);
        }
        let after = real::log2(&mean_product(&self.point));
        let is_short = after - before > (1.0 - SHORT_STEPS.0).log2();
        self.short_steps = if is_short { self.short_steps + 1 } else { 0 };
        let log2_progress = after - self.log2_start;
        let lags = self.update_residual() > log2_progress + self.log2_pace + LAG_BITS;
        let is_spent = -log2_progress > self.precision.reach();

        // In the limit the predictor takes one of each pair to zero and leaves the other alone.
        let stays = Vec::from_iter(predictor.iter().map(|(x, s)| x > s));
        self.is_near_optimum = stays[form.columns];
        Ok(Trend {
            stays,
            is_clear: predictor.iter().all(|(x, s)| (x - s).abs() > 0.5),
            log2_progress,
            needs_precision: lags || is_spent || self.short_steps >= SHORT_STEPS.1,
            method,
        })
    }

    /// Returns log₂ of its scaled norm.
    fn update_residual(&mut self) -> f64 {
        let product = self.form.apply(&self.point.x);
        self.residual =
            self.b.iter().zip(product).map(|(b, sum)| b * self.point.tau() - sum).collect();
        let scaled =
            self.residual.iter().zip(&self.log2_row_sizes).map(|(r, size)| real::log2(r) - size);
        scaled.fold(f64::NEG_INFINITY, f64::max)
    }
}

/// Δx/x and Δs/s for each pair.
type Rates = Vec<(f64, f64)>;

/// The rates of the predictor, and the length and direction of the step.
fn predict_and_correct(
    newton: &mut Newton<'_>,
    point: &Iterate,
) -> Result<(Rates, Option<(f64, Iterate)>), Error> {
    let mean = mean_product(point);
    let shares =
        Vec::from_iter(point.x.iter().zip(&point.s).map(|(x, s)| real::ratio(&(x * s), &mean)));
    let rates = |direction: &Iterate| {
        let rate = |k| {
            (real::ratio(&direction.x[k], &point.x[k]), real::ratio(&direction.s[k], &point.s[k]))
        };
        Rates::from_iter((0..shares.len()).map(rate))
    };
    let Some(predictor) = newton.direction(1.0, &vec![-1.0; shares.len()])?.as_ref().map(rates)
    else {
        return Ok((vec![(0.0, 0.0); shares.len()], None));
    };
    let reach = longest_step(&predictor).min(1.0);

    // Mehrotra's direction, and if that is blocked a plain one that centres more.
    let mut best: Option<(f64, f64, Iterate)> = None;
    for (centring, curvature) in [((1.0 - reach).powi(3).max(1e-4), 1.0), (0.5, 0.0)] {
        let target =
            |(share, (x, s)): (&f64, &(f64, f64))| centring / share - 1.0 - curvature * x * s;
        let rho = Vec::from_iter(shares.iter().zip(&predictor).map(target));
        let Some(direction) = newton.direction(1.0 - centring, &rho)? else { break };
        let length =
            central_step(&rates(&direction), &shares, 1.0 - (1.0 - reach).clamp(1e-4, 1e-2));
        let gain = length * (1.0 - centring);
        if best.as_ref().is_none_or(|best| gain > best.0) {
            best = Some((gain, length, direction));
        }
        if length >= 0.1 {
            break;
        }
    }
    Ok((predictor, best.map(|(_, length, direction)| (length, direction))))
}

/// How far the point can go before an entry vanishes.
fn longest_step(rates: &[(f64, f64)]) -> f64 {
    1.0 / rates.iter().fold(0.0, |fastest: f64, (x, s)| fastest.max(-x).max(-s))
}

/// A step of at most one, and at most this `part` of the longest, that keeps the point central.
fn central_step(rates: &[(f64, f64)], shares: &[f64], part: f64) -> f64 {
    let floor = shares.iter().fold(CENTRALITY, |least, share| least.min(0.9 * share));
    let is_central = |&length: &f64| {
        let product =
            |(share, (x, s)): (&f64, &(f64, f64))| share * (1.0 + length * x) * (1.0 + length * s);
        let products = || shares.iter().zip(rates).map(product);
        let mean = products().sum::<f64>() / shares.len() as f64;
        products().all(|product| product >= floor * mean)
    };
    let longest = longest_step(rates);
    let parts = [part, 0.99, 0.95].into_iter().chain((1..40).map(|k| 0.85f64.powi(k)));
    let lengths = parts
        .map(|part| if part > 0.9 { (part * longest).min(1.0) } else { part * longest.min(1.0) });
    lengths.into_iter().find(is_central).unwrap_or(0.0)
}

fn mean_product(point: &Iterate) -> Real {
    real::dot(&point.x, &point.s) / IBig::from(point.x.len())
}

/// Entries of B·W·Bᵀ have the width of two entries and of the range of the weights.
fn allowance(form: &Form<'_>, bits: usize, context: &Context) -> usize {
    let width = 2 * (form.program.matrix().profile().entry_bits + bits as u64);
    context.allowance(form.places.len(), width)
}

fn hold_vectors<'a>(form: &Form<'_>, bits: usize, context: &'a Context) -> Result<Held<'a>, Error> {
    let widest = bits.max(form.program.matrix().profile().entry_bits as usize);
    let entry = size_of::<Real>() + if widest > 64 { widest / 4 + 32 } else { 0 };
    let bytes = VECTORS * entry * (form.columns.max(form.places.len()) + form.rows / 2 + 1);
    context.reserve(bytes, allowance(form, bits, context))?;
    Ok(context.hold(bytes))
}
