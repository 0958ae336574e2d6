//! The characteristic and the minimal polynomial over Q, by the CRT loop.
//!
//! With L the common denominator, those of L·A have integer coefficients. No eigenvalue exceeds the
//! norm, so none of them exceeds (1 + ‖L·A‖∞)ⁿ.

use ff_lanes::{LANES, Lanes};
use ff_plan::field::DenseCharacteristic;
use ff_wiedemann::engine::{View, characteristic_of, minimal_factor};
use matvec_core::engine::{
    Context, Cost, Draw, Primes, lcm, log2_magnitude, lowest_terms, square_order,
};
use matvec_core::{Answer, BigInt, BigRational, Error, Method, Operator, Options};

use crate::crt::CrtJob;

/// The minimal polynomial modulo one prime falls short at most once in 2 to this power.
const FAILURE_BITS: f64 = 12.0;
/// Beside its products, Wiedemann's method takes so much work times n² for a batch of primes.
const EXTENSION_WORK: f64 = 600.0;

/// det(x·I − A), constant term first.
pub fn characteristic_polynomial(
    a: &dyn Operator,
    options: &Options,
) -> Result<Answer<Vec<BigRational>>, Error> {
    by_residues(a, options, &characteristic_of, &[Method::Wiedemann, Method::Elimination])
}

/// The monic polynomial f of least degree with f(A) = 0, constant term first.
///
/// A prime gives a factor of f, and so f itself unless its degree drops. Such primes are discarded.
pub fn minimal_polynomial(
    a: &dyn Operator,
    options: &Options,
) -> Result<Answer<Vec<BigRational>>, Error> {
    by_residues(a, options, &|view| Ok(minimal_factor(view, FAILURE_BITS)?.0), &[Method::Wiedemann])
}

type Modulo<'a> = dyn Fn(&View<'_>) -> Result<Vec<u64>, Error> + Sync + 'a;

/// Finds a polynomial by one of these `routes`. `modulo` is Wiedemann's method for it, and
/// elimination gives the characteristic polynomial.
fn by_residues(
    a: &dyn Operator,
    options: &Options,
    modulo: &Modulo<'_>,
    routes: &[Method],
) -> Result<Answer<Vec<BigRational>>, Error> {
    let (n, context, profile) = (square_order(a)?, &Context::new(options)?, a.profile());
    context.settings().method.check_for("a polynomial", routes)?;
    let common = a.denominators().iter().fold(BigInt::ONE, lcm);
    let least = a.denominators().iter().min().map_or(0, |least| least.bits() - 1);
    let log2_norm = (1.0 + (-a.log2_norm().max(0.0)).exp2()).log2()
        + a.log2_norm().max(0.0)
        + log2_magnitude(&common)
        - least as f64;

    let mut cost = Cost::default();
    cost.prime_bits = 50;
    cost.determinant_work = 100.0 * n as f64 * profile.product_work;
    cost.setup_bytes = (64 << 10) + 850 * (n + 8) + profile.product_bytes;
    let (log2_bound, allowance) = (n as f64 * log2_norm, context.allowance(n, profile.entry_bits));
    let dense = DenseCharacteristic::price(a, Lanes::BYTES);
    // A batch that is unlucky for elimination falls back on Wiedemann's method.
    let both = DenseCharacteristic { bytes: dense.bytes + 2 * cost.setup_bytes, ..dense };
    let rival = cost.determinant_work + EXTENSION_WORK * (n as f64).powi(2);
    let is_dense = routes.contains(&Method::Elimination)
        && both.is_chosen(
            rival,
            context.room(allowance).saturating_sub(2 * log2_bound as usize + 4096),
            context,
        )?;
    let child_bytes = cost.setup_bytes;
    if is_dense {
        (cost.determinant_work, cost.setup_bytes) = (dense.work, both.bytes - child_bytes);
    }
    let residues = |Draw { batch, mut words }| {
        let mut found = [const { None }; LANES];
        let quiet =
            |seed| context.seeded_child(child_bytes, seed).with(Options::quiet).sequential();
        let in_lanes = match is_dense {
            true => DenseCharacteristic::in_lanes(a, &batch, &quiet(0))?,
            false => None,
        };
        for (lane, prime) in batch.primes().into_iter().enumerate() {
            let scale = prime.reduce_big(&common);
            if scale != 0 {
                let f = match &in_lanes {
                    Some(f) => f.iter().map(|c| batch.residue(c, lane)).collect(),
                    None => modulo(&View::new(a, prime, &quiet(words.word()))?)?,
                };
                found[lane] = Some(
                    (0..f.len())
                        .map(|k| prime.mul(f[k], prime.pow(scale, (f.len() - 1 - k) as u64)))
                        .collect(),
                );
            }
        }
        context.advance(cost.determinant_work).map(|()| found)
    };
    let log2_allowed = context.take_failure_share();
    let job = CrtJob { log2_bound, log2_allowed, peers: 1, later: 0.0, key: 0, allowance, context };
    let mut primes = Primes::new(context, 50);
    let scaled = job.run(cost, &residues, &mut primes)?;
    if scaled.len() <= n {
        // The degree drops modulo the divisors of a minor of order n of the powers of L·A.
        let log2_minor = (n as f64).powi(2) * (log2_norm + 1.0);
        let log2_drop = 1.0
            + primes
                .log2_chance_all_divide(1, log2_minor + log2_magnitude(&common))
                .max(-FAILURE_BITS);
        context.add_failure(LANES as f64 * log2_drop);
    }
    let degree = scaled.len() - 1;
    let coefficient = |(k, value)| lowest_terms(value, common.pow((degree - k) as u32));
    Ok(context
        .conclude(if is_dense { Method::Elimination } else { Method::Wiedemann })?
        .with(scaled.into_iter().enumerate().map(coefficient).collect()))
}
