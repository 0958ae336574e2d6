//! The largest eigenvalue λ of a positive semidefinite matrix C, by Lanczos's process in a fixed
//! precision, from products that err by at most ε·λ times the length of the vector.
//!
//! The result q has (1 − η)·q ≤ λ ≤ (1 + 4η)·q, except with a probability of 2⁻⁷⁰. It takes a few
//! vectors, and at most 32/√η products for each of a few random starts. The argument is that of
//! [`dominant`](super::dominant). Short numbers cannot resolve a share of 2⁻⁷⁰ in one start, so
//! several starts each rule out a larger share. The unit of rounding is u.
//!
//! **From below.** The result is ‖C·y‖/‖y‖ as computed for some y, so it exceeds λ by no more than
//! the error of one product and two lengths.
//!
//! **From above.** Let x be a unit eigenvector for λ, and c its products with Lanczos's vectors,
//! whose lengths are below 1.01. After k steps let θ bound the spectrum of the tridiagonal T, let
//! t = (1 + 3η)·θ, and let no entry of T exceed 2t. A step then rounds by less than 40u·t beside
//! its product. The computed [pivots] of θ − T and t − T are exact for diagonals within 20u·t of
//! that of T. Both are thus positive definite. For the second, (λ − T)·c = βₖ·cₖ₊₁·eₖ − f, where no
//! entry of f exceeds 1.01·(ε·λ + 60u·t). If λ ≥ t, it follows that
//!
//! |c₁| ≤ 1.01·Πβⱼ/det(t − T) + ‖f‖/(λ − θ − 40u·t).
//!
//! The last term falls as λ grows and 40u is far below η, so it is below √k·(ε + 128u)/2η. That is
//! at most half of the share s that is fixed before the starts are drawn. A start ends when the
//! first term is below s/2 too. So λ exceeds the t of every start only if every start has |c₁| < s.
//!
//! **The chance of that.** For v uniform in [−1, 1]ⁿ the density of xᵀv is at most 1/√2, since no
//! section of a unit cube exceeds √2 (Ball, "Cube Slicing in ℝⁿ"). Also ‖v‖ ≤ √n. The grid of the
//! entries and the division move xᵀv by less than 2⁻⁴⁸·√n, and the computed length errs by less
//! than 2⁻¹⁰ of itself. So for s ≥ 2⁻⁴⁵ one start has |c₁| < s with a probability below 2√n·s.

use matvec_core::Error;
use matvec_core::engine::{Context, Words};
use verified_float::float::{dot, normalise};
use verified_float::{DoubleDouble, FixedFloat};

use super::dominant::most_steps;
use crate::lanczos::{BLOCK, Lanczos, Product};
use crate::paper::{FAILURE_BITS, rely_on_start};
use crate::tridiagonal::Tridiagonal;

/// The least share of a start that the bound on its probability covers, as a logarithm.
const LOG2_LEAST_SHARE: f64 = -45.0;
/// A start must lower the probability of failure by so many bits to be worth its steps.
const LEAST_START_BITS: f64 = 8.0;
/// Lengths and pivots above this are clear of underflow, and so are their squares.
const TINY: f64 = 1e-120;

/// The order of C and the relative accuracy η, which is at most 2⁻⁸.
#[derive(Clone, Copy)]
pub(crate) struct Bracket {
    pub(super) order: usize,
    pub(super) eta: f64,
    /// The most steps from one start.
    step_limit: usize,
}

impl Bracket {
    pub(crate) fn new(order: usize, eta: f64) -> Self {
        let step_limit = most_steps(order).min((32.0 / eta.sqrt()) as usize).min(1 << 20);
        Self { order, eta, step_limit }
    }

    /// Returns the same bracket with at most so many `steps` from one start.
    pub(crate) fn within(self, steps: usize) -> Self {
        Self { step_limit: self.step_limit.min(steps.max(1)), ..self }
    }

    /// Returns a bound on the heap, beside that of the products.
    pub(crate) fn bytes<T>(self) -> usize {
        ((BLOCK + 8) * self.order + 6 * self.step_limit) * size_of::<T>() + 1024
    }

    /// Returns the error ε of the products below which more accuracy would save no work.
    pub(super) fn ample_error(self) -> f64 {
        LOG2_LEAST_SHARE.exp2() * self.eta / (self.step_limit as f64).sqrt()
    }

    /// Returns the number of starts and log₂ of the share s, if `T` and products with this `error`
    /// are accurate enough.
    pub(crate) fn starts<T: FixedFloat>(self, error: f64) -> Option<(usize, f64)> {
        let order = self.order as f64;
        let noise = (self.step_limit as f64).sqrt() * (error + 128.0 * unit::<T>()) / self.eta;
        let log2_spread = 1.0 + order.log2() / 2.0;
        let most_bits = -noise.log2().max(LOG2_LEAST_SHARE) - log2_spread;
        // The bound from below needs ε and the error of two lengths to be far below η.
        let has_exact_lengths = (2.0 * order + 16.0) * unit::<T>() < self.eta / 4.0;
        (noise.is_finite() && most_bits >= LEAST_START_BITS && has_exact_lengths).then(|| {
            let starts = (FAILURE_BITS as f64 / most_bits).ceil();
            (starts as usize, -(FAILURE_BITS as f64) / starts - log2_spread)
        })
    }

    /// Returns q from a `product` whose relative error is at most `error`, or
    /// [`Error::Stalled`] if it cannot be certified.
    pub(super) fn largest<T: FixedFloat>(
        self,
        error: f64,
        product: &mut Product<'_, T>,
        stage: &'static str,
        context: &Context,
    ) -> Result<T, Error> {
        let (starts, log2_share) = self.starts::<T>(error).ok_or(UNCERTIFIED)?;
        rely_on_start(context);
        let product = &mut |v: &[T]| context.advance(1.0).and_then(|()| product(v));
        let mut words = context.words();
        let mut quotient = T::ZERO;
        let mut likely_steps = self.step_limit / 4;
        for left in (1..=starts).rev() {
            let passes = left + usize::from(left == starts);
            context.expect(stage, (passes * likely_steps) as f64);
            let mut lanczos = Lanczos::new(uniform_start(self.order, &mut words), false, T::BITS);
            let theta = self.converge(&mut lanczos, log2_share, f64::MAX, product)?;
            likely_steps = lanczos.tridiagonal.order();
            // Then t = (1 + 3η)·θ is below (1 + 4η)·q, and it stays so as q grows.
            let is_near = |quotient: T| theta <= quotient + &quotient.times(0.75 * self.eta);
            if !is_near(quotient) {
                let found = ritz_quotient(&lanczos, theta, product, context)?;
                if !(is_near(found) && found > quotient) {
                    return Err(UNCERTIFIED);
                }
                quotient = found;
            }
        }
        Ok(quotient)
    }

    /// Returns whether λ is below `limit`. A yes is wrong with a probability of at most 2⁻⁷⁰, and
    /// needs λ to be below by a relative 3η. The `product` errs by at most `error`·`limit`.
    ///
    /// This is the bound from above alone, which does not need C to be semidefinite. If λ were at
    /// least the limit, it would exceed the t of every start, and the error would be within ε·λ.
    pub(crate) fn is_below<T: FixedFloat>(
        self,
        limit: f64,
        error: f64,
        product: &(dyn Fn(&[T]) -> Vec<T> + Sync),
        context: &Context,
    ) -> Result<bool, Error> {
        let Some((starts, log2_share)) = self.starts::<T>(error) else { return Ok(false) };
        rely_on_start(context);
        context.expect("proving that none is missed", (starts * self.step_limit / 8) as f64);
        let streams = Vec::from_iter((0..starts).map(|_| context.words()));
        let outcome = context.map(streams, |mut words| {
            let mut lanczos = Lanczos::new(uniform_start(self.order, &mut words), false, T::BITS);
            let product = &mut |v: &[T]| context.advance(1.0).map(|()| product(v));
            self.converge(&mut lanczos, log2_share, limit, product).map(drop)
        });
        match outcome {
            Err(Error::Stalled(_)) => Ok(false),
            outcome => outcome.map(|_| true),
        }
    }

    /// Takes steps until an eigenvalue beyond (1 + 3η)·θ would have less than the share in the
    /// start, and returns θ. It gives up once that bound passes the `limit`.
    fn converge<T: FixedFloat>(
        self,
        lanczos: &mut Lanczos<T>,
        log2_share: f64,
        limit: f64,
        product: &mut Product<'_, T>,
    ) -> Result<T, Error> {
        let mut steps = 0;
        while steps < self.step_limit && !lanczos.has_ended() {
            steps = self.step_limit.min(steps + 1 + steps / 10);
            lanczos.extend(steps, product)?;
            let tridiagonal = &lanczos.tridiagonal;
            let largest = largest_entry(tridiagonal).ok_or(UNCERTIFIED)?;
            let theta = spectrum_bound(tridiagonal, largest, self.eta).ok_or(UNCERTIFIED)?;
            let t = theta + &theta.times(3.0 * self.eta);
            let pivots =
                pivots(tridiagonal, t).filter(|_| t <= T::from_f64(limit)).ok_or(UNCERTIFIED)?;
            let ratios = tridiagonal.below.iter().zip(pivots);
            let log2_first: f64 =
                ratios.map(|(below, pivot)| below.to_f64().log2() - pivot.to_f64().log2()).sum();
            // The half bit covers the factor 1.01 and the rounding of up to 2²⁰ logarithms.
            if largest <= t.to_f64() * 1.99 && log2_first < log2_share - 1.5 {
                return Ok(theta);
            }
        }
        Err(UNCERTIFIED)
    }
}

/// The error by which the routes in fixed precision hand over to the next.
pub(super) const UNCERTIFIED: Error = Error::Stalled("the bound on a singular value");

/// Returns a unit of rounding of `T` within two of which a quotient errs. Those of numbers longer
/// than double-doubles err by up to eight of their own units.
pub(crate) fn unit<T: FixedFloat>() -> f64 {
    (-(T::BITS as f64)).exp2() * if T::BITS > DoubleDouble::BITS { 8.0 } else { 1.0 }
}

/// Returns the Euclidean length of a vector.
pub(super) fn length<T: FixedFloat>(vector: &[T]) -> T {
    dot(vector, vector).root()
}

/// Returns entries that are independent and uniform among the multiples of 2⁻⁵² in [−1, 1).
pub(crate) fn uniform_start<T: FixedFloat>(order: usize, words: &mut Words) -> Vec<T> {
    (0..order).map(|_| T::from_f64((words.word() as i64 >> 11) as f64 * f64::EPSILON)).collect()
}

/// Returns the largest magnitude in T, unless overflow or underflow may have spoilt a step.
fn largest_entry<T: FixedFloat>(tridiagonal: &Tridiagonal<T>) -> Option<f64> {
    let Tridiagonal { diagonal, below, .. } = tridiagonal;
    let mut sizes = diagonal.iter().chain(below).map(|entry| entry.to_f64().abs());
    let largest = sizes.try_fold(0.0, |most, size| (size < 1e90).then(|| size.max(most)))?;
    let is_clear = below.iter().all(|&length| length == T::ZERO || length.to_f64() > TINY);
    (is_clear && largest > 1e-30).then_some(largest)
}

/// Returns the pivots of t − T, eliminated from the last row up, if all are positive.
fn pivots<T: FixedFloat>(tridiagonal: &Tridiagonal<T>, t: T) -> Option<Vec<T>> {
    let mut pivots = tridiagonal.diagonal.clone();
    T::run(
        #[inline(always)]
        || {
            let mut later = None;
            for (pivot, &below) in pivots.iter_mut().zip(&tridiagonal.below).rev() {
                let carried = later.map_or(T::ZERO, |later: T| below * &below / &later);
                *pivot = t - &*pivot - &carried;
                later = Some((pivot.to_f64() > TINY).then_some(*pivot)?);
            }
            Some(())
        },
    )?;
    Some(pivots)
}

/// Returns a θ just above the spectrum of T, at which the pivots are positive, by bisection.
fn spectrum_bound<T: FixedFloat>(
    tridiagonal: &Tridiagonal<T>,
    largest_entry: f64,
    eta: f64,
) -> Option<T> {
    let mut low = T::ZERO;
    let mut high = T::from_f64(4.0 * largest_entry);
    pivots(tridiagonal, high)?;
    for _ in 0..T::BITS.min((26.0 - eta.log2()) as usize) {
        let middle = (low + &high).times(0.5);
        *(if pivots(tridiagonal, middle).is_some() { &mut high } else { &mut low }) = middle;
    }
    Some(high)
}

/// Returns ‖C·y‖/‖y‖ for the combination y of Lanczos's vectors by (θ − T)⁻¹·e₁. Copies of the
/// largest Ritz value do not cancel in that.
fn ritz_quotient<T: FixedFloat>(
    lanczos: &Lanczos<T>,
    theta: T,
    product: &mut Product<'_, T>,
    context: &Context,
) -> Result<T, Error> {
    let mut weights = pivots(&lanczos.tridiagonal, theta).ok_or(UNCERTIFIED)?;
    weights[0] = T::from_f64(1.0);
    for j in 1..weights.len() {
        weights[j] = weights[j - 1] * &lanczos.tridiagonal.below[j - 1] / &weights[j];
    }
    let mut y = lanczos.combine(&[weights], product, context)?.concat();
    if !(TINY..1.0 / TINY).contains(&normalise(&mut y).to_f64()) {
        return Err(UNCERTIFIED);
    }
    Ok(length(&product(&y)?) / &length(&y))
}

#[cfg(test)]
mod tests {
    use matvec_core::Options;

    use super::*;

    #[test]
    fn a_lone_eigenvalue_above_a_crowd_is_found_despite_errors() {
        let bracket = Bracket::new(3000, 1e-3);
        let error = 1e-12;
        for seed in 0..10 {
            let value = |i: usize| if i == 77 { 1.005 } else { (i as f64 / 3000.0).sqrt() };
            let mut product = |v: &[f64]| {
                let mut image = Vec::from_iter(v.iter().enumerate().map(|(i, x)| value(i) * x));
                image[77] -= (error / 2.0_f64).copysign(v[77]);
                Ok(image)
            };
            let context = Context::new(&Options::new().seed(seed)).unwrap();
            let found = bracket.largest(error, &mut product, "", &context).unwrap();
            assert!((1.005 / 1.004..1.005 + 1e-9).contains(&found), "{found}");
        }
    }

    #[test]
    fn coarse_products_are_declined() {
        let bracket = Bracket::new(100, 1e-3);
        for error in [1e-6, f64::INFINITY, f64::NAN] {
            assert_eq!(bracket.starts::<f64>(error), None);
        }
    }
}
