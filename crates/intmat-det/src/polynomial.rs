//! The characteristic and the minimal polynomial over Q, by the CRT loop on each part that the
//! pattern does not settle.
//!
//! With L the common denominator, those of L·A have integer coefficients. No eigenvalue exceeds the
//! norm, so none of them exceeds (1 + ‖L·A‖∞)ⁿ.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ff_lanes::{Batch, LANES, Lanes};
use ff_plan::field::{DenseCharacteristic, Found, characteristic_by_parts, minimal_by_parts};
use ff_ring::polynomial::IntegerPolynomial;
use ff_wiedemann::Wiedemann;
use ff_wiedemann::engine::{View, characteristic_of};
use matvec_core::engine::{Context, Cost, Draw, Primes, Route, lcm, log2_magnitude, square_order};
use matvec_core::{Answer, BigInt, BigRational, Error, Method, Operator, Options};

use crate::crt::CrtJob;

/// The minimal polynomial modulo one prime falls short at most once in 2 to this power, since n is
/// at most 2³¹ and the prime is above 2⁴⁹.
const FAILURE_BITS: f64 = 12.0;
/// Beside its products, Chistov's method takes so much work times n² for a batch of primes.
const EXTENSION_WORK: f64 = 600.0;
/// The minimal polynomial is tried before Hessenberg's method if it is so many times less work.
const TRIAL_GAIN: f64 = 4.0;

/// det(x·I − A), constant term first.
pub fn characteristic_polynomial(
    a: &dyn Operator,
    options: &Options,
) -> Result<Answer<Vec<BigRational>>, Error> {
    let context = &start(a, options, &[Method::Wiedemann, Method::Elimination])?;
    let (polynomial, method) = characteristic_by_parts(a, None, &characteristic_of_whole, context)?;
    Ok(context.conclude(method)?.with(polynomial.into_rationals()))
}

/// The monic polynomial f of least degree with f(A) = 0, constant term first.
///
/// A prime gives a factor of f, and so f itself unless its degree drops. Such primes are discarded.
pub fn minimal_polynomial(
    a: &dyn Operator,
    options: &Options,
) -> Result<Answer<Vec<BigRational>>, Error> {
    let context = &start(a, options, &[Method::Wiedemann])?;
    let (polynomial, method) = minimal_by_parts(a, None, &minimal_of_whole, context)?;
    Ok(context.conclude(method)?.with(polynomial.into_rationals()))
}

/// Starts a run for a polynomial of `a` that has these `routes`.
fn start(a: &dyn Operator, options: &Options, routes: &[Method]) -> Result<Context, Error> {
    square_order(a)?;
    let context = Context::new(options)?;
    context.settings().method.check_for("a polynomial", routes).map(|()| context)
}

fn minimal_of_whole(a: &dyn Operator, context: &Context) -> Result<Found, Error> {
    let (problem, route) = (PolynomialProblem::new(a, context), Wiedemann::new(a)?);
    let cost = problem.cost(route.cost().determinant_work, problem.child_bytes);
    let modulo = |Draw { batch, mut words }| {
        Ok(by_lane(&batch, &route.minimal_factors(&batch, &mut words, &problem.child(0))?))
    };
    let mut primes = Primes::new(context, 50);
    let scaled = problem.by_residues(cost, &modulo, &mut primes)?;
    if scaled.len() <= a.shape().0 {
        // If the true degree is above the degree d that was found, the powers 0 to d of L·A are
        // independent. So a prime with no higher degree divides a fixed minor of order d + 1 of
        // their entries, each of which is at most the d-th power of the norm.
        let log2_minor = (scaled.len() as f64).powi(2) * (problem.log2_norm + 1.0);
        let log2_divides =
            primes.log2_chance_all_divide(1, log2_minor + log2_magnitude(&problem.common));
        context.add_failure(LANES as f64 * (1.0 + log2_divides.max(-FAILURE_BITS)));
    }
    Ok((problem.unscaled(scaled), Method::Wiedemann))
}

/// A minimal polynomial of degree n is the characteristic one. Otherwise that comes from
/// Hessenberg's method, or prime by prime from products.
fn characteristic_of_whole(a: &dyn Operator, context: &Context) -> Result<Found, Error> {
    let (problem, route, n) = (PolynomialProblem::new(a, context), Wiedemann::new(a)?, a.shape().0);
    let dense = DenseCharacteristic::price(a, Lanes::BYTES);
    let by_products = n as f64 * (100.0 * a.profile().product_work + EXTENSION_WORK * n as f64);
    // A batch that is unlucky for elimination falls back on products.
    let both = DenseCharacteristic { bytes: dense.bytes + 2 * problem.child_bytes, ..dense };
    let room =
        context.room(problem.allowance).saturating_sub(2 * problem.log2_bound() as usize + 4096);
    let is_dense = both.is_chosen(by_products, room, context)?;
    let cost = match is_dense {
        true => problem.cost(dense.work, both.bytes - problem.child_bytes),
        false => problem.cost(by_products, problem.child_bytes),
    };
    let is_worth_trying = context.settings().method != Method::Elimination
        && TRIAL_GAIN * route.cost().determinant_work <= cost.determinant_work;
    let has_eliminated = AtomicBool::new(is_dense && !is_worth_trying);
    let modulo = |Draw { batch, mut words }| {
        let mut found = [const { Vec::new() }; LANES];
        if is_worth_trying {
            found = by_lane(&batch, &route.minimal_factors(&batch, &mut words, &problem.child(0))?);
        }
        if is_dense
            && found.iter().any(|f| f.len() <= n)
            && let Some(f) = DenseCharacteristic::in_lanes(a, &batch, &problem.child(0))?
        {
            has_eliminated.store(true, Relaxed);
            return Ok(by_lane(&batch, &f));
        }
        for (f, prime) in found.iter_mut().zip(batch.primes()) {
            if f.len() <= n && prime.reduce_big(&problem.common) != 0 {
                *f = characteristic_of(&View::new(a, prime, &problem.child(words.word()))?)?;
            }
        }
        Ok(found)
    };
    let scaled = problem.by_residues(cost, &modulo, &mut Primes::new(context, 50))?;
    let method = if has_eliminated.into_inner() { Method::Elimination } else { Method::Wiedemann };
    Ok((problem.unscaled(scaled), method))
}

/// Returns the polynomial in each lane of `f`, without the zeros above its degree.
fn by_lane(batch: &Batch, f: &[Lanes]) -> [Vec<u64>; LANES] {
    std::array::from_fn(|lane| {
        let length = f.iter().rposition(|c| !c.zeros()[lane]).map_or(0, |degree| degree + 1);
        f[..length].iter().map(|c| batch.residue(c, lane)).collect()
    })
}

/// Finds the polynomial of A modulo each prime of a batch that divides no denominator.
type Modulo<'a> = dyn Fn(Draw) -> Result<[Vec<u64>; LANES], Error> + Sync + 'a;

/// A square operator whose polynomial is found from residues.
struct PolynomialProblem<'a> {
    order: usize,
    /// The common denominator L.
    common: BigInt,
    /// A bound on log₂(1 + ‖L·A‖∞).
    log2_norm: f64,
    /// The heap of one thread's work by products.
    child_bytes: usize,
    allowance: usize,
    context: &'a Context,
}

impl<'a> PolynomialProblem<'a> {
    fn new(a: &dyn Operator, context: &'a Context) -> Self {
        let (order, profile) = (a.shape().0, a.profile());
        let common = a.denominators().iter().fold(BigInt::ONE, lcm);
        let least = a.denominators().iter().min().map_or(0, |least| least.bits() - 1);
        let log2_norm = (1.0 + (-a.log2_norm().max(0.0)).exp2()).log2()
            + a.log2_norm().max(0.0)
            + log2_magnitude(&common)
            - least as f64;
        let child_bytes = (64 << 10) + 850 * (order + 8) + profile.product_bytes;
        let allowance = context.allowance(order, profile.entry_bits);
        Self { order, common, log2_norm, child_bytes, allowance, context }
    }

    /// Returns a bound on log₂ of the coefficients for L·A.
    fn log2_bound(&self) -> f64 {
        self.order as f64 * self.log2_norm
    }

    /// Returns the cost of a batch of primes that takes so much `work` and so many `bytes`.
    fn cost(&self, work: f64, bytes: usize) -> Cost {
        let mut cost = Cost::default();
        (cost.prime_bits, cost.determinant_work, cost.setup_bytes) = (50, work, bytes);
        cost
    }

    /// Starts a child for one thread's work, whose progress is counted by the batch.
    fn child(&self, seed: u64) -> Context {
        self.context.seeded_child(self.child_bytes, seed).with(Options::quiet).sequential()
    }

    /// Returns the polynomial of L·A, from those of A `modulo` batches of this `cost`.
    fn by_residues(
        &self,
        cost: Cost,
        modulo: &Modulo<'_>,
        primes: &mut Primes<'_>,
    ) -> Result<Vec<BigInt>, Error> {
        let Self { allowance, context, .. } = *self;
        let residues = |draw: Draw| {
            let primes = draw.batch.primes();
            let mut found = modulo(draw)?.map(Some);
            for (f, prime) in found.iter_mut().zip(primes) {
                let (scale, mut power) = (prime.reduce_big(&self.common), 1);
                f.take_if(|_| scale == 0);
                for coefficient in f.iter_mut().flatten().rev() {
                    *coefficient = prime.mul(*coefficient, power);
                    power = prime.mul(power, scale);
                }
            }
            context.advance(cost.determinant_work).map(|()| found)
        };
        let log2_allowed = context.take_failure_share();
        let log2_bound = self.log2_bound();
        CrtJob { log2_bound, log2_allowed, peers: 1, later: 0.0, key: 0, allowance, context }
            .run(cost, &residues, primes)
    }

    /// Returns the polynomial of A. If g is the `scaled` one of L·A, that is a multiple of g(L·x).
    fn unscaled(&self, scaled: Vec<BigInt>) -> IntegerPolynomial {
        let mut power = BigInt::ONE;
        IntegerPolynomial::from_integers(scaled.into_iter().map(|coefficient| {
            let next = &power * &self.common;
            coefficient * std::mem::replace(&mut power, next)
        }))
    }
}
