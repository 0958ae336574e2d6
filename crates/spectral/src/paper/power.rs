//! The inverse power method: Theorem 14 and Corollary 15 of Liu, Nguyen and Yang.
//!
//! If A·u = v, some eigenvalue is at most ‖v‖/‖u‖ in magnitude. That side needs no luck. The other
//! does: if each of T steps gives more than (1 + ε) times the least magnitude, the share of its
//! eigenvector grows by that factor each time, so it must have begun below (1 + ε)^−T.

use dashu_int::IBig;
use linspace_solve::Number;
use matvec_core::engine::{Context, Held, Words};
use matvec_core::{Accuracy, Answer, Entry, Error, Method, Operator, Options};
use verified_float::real::{self, Real};

use crate::eigen::unit;
use crate::grid::Grid;
use crate::inverse::Inverse;
use crate::symmetry::symmetric_order;
use verified_float::float::{Float, add_scaled, dot, normalise};

/// A random start is unlucky with a chance of at most 2 to minus this power.
pub(crate) const FAILURE_BITS: usize = 70;

/// The least magnitude of an eigenvalue, or that it is small.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Magnitude {
    /// It is at most δ·(1 + ε). It may be zero.
    AtMostDelta,
    /// It is this, which is at least δ, within a factor of 1 + ε.
    About(Number),
}

/// −log₂ of the share that a fixed unit vector has of a [random start](random_start), at worst.
///
/// The entries are uniform among 2ᵇ integers. Some entry of the fixed vector is at least 1/√n, so
/// at most 2√n + 1 values of the matching one give a product below one, whatever the others are.
/// The length is at most 2ᵇ·√n.
pub(crate) fn start_bits(n: usize) -> usize {
    entry_bits(n) + (n + 1).ilog2() as usize / 2 + 1
}

fn entry_bits(n: usize) -> usize {
    FAILURE_BITS + (n + 1).ilog2() as usize / 2 + 3
}

/// Counts the chance that a [random start](random_start) has less than its share, in a run whose
/// answer rests on that.
pub(crate) fn rely_on_start(context: &Context) {
    context.add_failure(-(FAILURE_BITS as f64));
}

pub(crate) fn random_start(n: usize, bits: usize, words: &mut Words) -> Vec<Real> {
    let mut wide = || (u128::from(words.word()) << 64 | u128::from(words.word())) as i128;
    (0..n).map(|_| real::from_integer(IBig::from(wide() >> (128 - entry_bits(n))), bits)).collect()
}

/// The iteration v ← A⁻¹·v/‖A⁻¹·v‖.
pub(super) struct Power<'a> {
    inverse: Inverse<'a>,
    pub(super) vector: Vec<Real>,
    previous: Vec<Real>,
    _held: Held<'a>,
}

impl<'a> Power<'a> {
    /// Starts from a random vector of so many `bits`. The solves take what it leaves of the budget.
    pub(super) fn new(
        a: &'a dyn Operator,
        bits: usize,
        context: &'a Context,
    ) -> Result<Self, Error> {
        let n = a.shape().0;
        let allowance = context.allowance(n, a.profile().entry_bits + bits as u64);
        let bytes = 6 * n * <Real as Float>::bytes(bits);
        context.reserve(bytes, allowance)?;
        let _held = context.hold(bytes);
        let mut vector = random_start(n, bits, &mut context.words());
        normalise(&mut vector);
        let inverse = Inverse::new(a, bits, context.child(context.room(allowance)))?;
        Ok(Self { inverse, vector, previous: Vec::new(), _held })
    }

    /// Takes a step, and returns ‖v‖/‖u‖ within a relative (n + 8)·2^(1 − bits).
    pub(super) fn step(&mut self) -> Result<Real, Error> {
        let mut next = self.inverse.apply(&self.vector)?;
        let length = normalise(&mut next);
        if real::is_zero(&length) {
            return Err(Error::Unlucky("drawing a vector"));
        }
        self.previous = std::mem::replace(&mut self.vector, next);
        Ok(Real::ONE / length)
    }

    /// The Rayleigh quotient and the residual of the vector, from the `ratio` of its step: A takes
    /// it to `ratio` times the one before.
    pub(super) fn rayleigh(&self, ratio: &Real) -> (Real, Real) {
        let (cosine, mut rest) = (dot(&self.previous, &self.vector), self.previous.clone());
        add_scaled(&-&cosine, &self.vector, &mut rest);
        (cosine * ratio, dot(&rest, &rest).root() * ratio)
    }
}

/// How long the iteration goes on, and in what precision.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) steps: u64,
    pub(super) bits: usize,
}

impl Effort {
    /// Returns the effort that finds the least magnitude within a factor of 1 + `epsilon`, and
    /// counts the chance of a start for which it does not.
    pub(super) fn sure(a: &dyn Operator, epsilon: f64, context: &Context) -> Result<Self, Error> {
        // Of ε, a half is for the growth and the rest for the rounding.
        let n = order(a, epsilon, context)?;
        let steps = (start_bits(n) + 1) as f64 / (1.0 + epsilon / 2.0).log2();
        Ok(Self::of_steps(n, steps.ceil(), epsilon, context))
    }

    /// The errors of all the `steps` together stay far below `epsilon` times the share of the
    /// start.
    fn of_steps(n: usize, steps: f64, epsilon: f64, context: &Context) -> Self {
        rely_on_start(context);
        context.expect("inverse powers", steps);
        let spare_bits = (steps.log2() + (n as f64).log2() - epsilon.log2()) as usize + 12;
        Self { steps: steps as u64, bits: start_bits(n) + spare_bits }
    }
}

/// What the iteration shows of the least magnitude of an eigenvalue.
pub(super) enum LeastMagnitude {
    /// The solver has found the matrix singular.
    Zero,
    /// It is at most this, apart from the rounding of one [step](Power::step).
    AtMost(Real),
}

impl LeastMagnitude {
    pub(super) fn is_at_most(&self, delta: &Real) -> bool {
        !matches!(self, Self::AtMost(bound) if bound > delta)
    }
}

/// Algorithm 3 (InvPower): iterates until it shows an eigenvalue of magnitude at most `delta`.
pub(super) fn inv_power_within(
    a: &dyn Operator,
    delta: &Real,
    effort: Effort,
    context: &Context,
) -> Result<LeastMagnitude, Error> {
    let mut power = Power::new(a, effort.bits, context)?;
    let mut least = Real::INFINITY;
    for _ in 0..effort.steps {
        // u ← A⁻¹·v and v ← u/‖u‖, which gives the bound 1/‖u‖.
        least = match power.step() {
            Err(Error::Singular(_)) => return Ok(LeastMagnitude::Zero),
            bound => bound?.min(least),
        };
        context.advance(1.0)?;
        if least <= *delta {
            break;
        }
    }
    Ok(LeastMagnitude::AtMost(least))
}

/// Returns δ, which must be above zero.
pub(super) fn positive(delta: impl Entry) -> Result<Real, Error> {
    let delta = real::from_public(&delta.into_scalar()?.to_rational(), 128);
    let refusal = || Error::Invalid("δ, or the length of the interval, must be above 0".into());
    (delta > Real::ZERO).then_some(delta).ok_or_else(refusal)
}

/// InvPower, Theorem 14: the least magnitude of an eigenvalue of a symmetric matrix within a factor
/// of 1 + `epsilon`, or that it is at most about `delta`. It takes some 60/`epsilon` solves.
pub fn inv_power(
    a: &dyn Operator,
    epsilon: f64,
    delta: impl Entry,
    options: &Options,
) -> Result<Answer<Magnitude>, Error> {
    let context = &Context::new(options)?;
    let delta = positive(delta)?;
    let magnitude = match inv_power_within(a, &delta, Effort::sure(a, epsilon, context)?, context)?
    {
        LeastMagnitude::AtMost(least) if least > delta => Magnitude::About(round(&least, epsilon)?),
        _ => Magnitude::AtMostDelta,
    };
    Ok(context.conclude(Method::Bisect)?.with(magnitude))
}

/// InvPowerGap, Corollary 15: the eigenvalue of least magnitude within a relative `epsilon`, and
/// its unit vector within that distance, if every other eigenvalue is 1.1 times as large or more.
/// The number of solves grows only with log 1/`epsilon`.
pub fn inv_power_gap(
    a: &dyn Operator,
    epsilon: f64,
    options: &Options,
) -> Result<Answer<(Number, Vec<Number>)>, Error> {
    let context = &Context::new(options)?;
    let (n, log2_move) = (order(a, epsilon, context)?, epsilon.log2() - 4.0);
    let steps = ((start_bits(n) + 2) as f64 - log2_move) / 1.1f64.log2();
    let effort = Effort::of_steps(n, steps.ceil(), epsilon, context);
    let mut power = Power::new(a, effort.bits, context)?;
    let mut ratio = Real::ZERO;
    for _ in 0..effort.steps {
        ratio = power.step()?;
        context.advance(1.0)?;
    }
    let (value, residual) = power.rayleigh(&ratio);
    if real::log2(&residual) > real::log2(&value) + epsilon.log2() {
        return Err(Error::Invalid(
            "the two least magnitudes are not a factor of 1.1 apart".into(),
        ));
    }
    let vector = Grid::for_vectors(n, log2_move).round_all(&unit(power.vector, log2_move));
    Ok(context.conclude(Method::Bisect)?.with((round(&value, epsilon)?, vector)))
}

fn order(a: &dyn Operator, epsilon: f64, context: &Context) -> Result<usize, Error> {
    match symmetric_order(a, context)? {
        0 => Err(Error::Invalid("an empty matrix has no eigenvalue".into())),
        n if epsilon > 0.0 && epsilon < 1.0 => Ok(n),
        _ => Err(Error::Invalid(format!(
            "the relative error must lie between 0 and 1, not {epsilon}"
        ))),
    }
}

fn round(value: &Real, epsilon: f64) -> Result<Number, Error> {
    Number::new(&real::to_public(value), Accuracy::Epsilon(epsilon / 4.0))
}
