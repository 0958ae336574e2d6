//! The characteristic polynomial modulo a prime, by elimination or by Wiedemann's method.

use ff_elim::engine::{characteristic_elements, characteristic_polynomial as by_elimination};
use ff_lanes::{Batch, Lanes};
use ff_ring::polynomial::IntegerPolynomial;
use ff_wiedemann::engine::{View, characteristic_of};
use matvec_core::engine::Context;
use matvec_core::{Answer, Error, Method, Operator, Options, Prime};

use super::similarity::modulo_by_parts;
use super::{Found, characteristic_by_parts};

/// Returns det(x·I − A) modulo `prime`, constant term first, proven.
pub fn characteristic_polynomial(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    let whole = |a: &dyn Operator, context: &Context| whole(a, prime, context);
    modulo_by_parts(a, prime, options, characteristic_by_parts, &whole)
}

fn whole(a: &dyn Operator, prime: Prime, context: &Context) -> Result<Found, Error> {
    let (n, view) = (a.shape().0, View::new(a, prime, context)?);
    // The scalar products of Wiedemann's method are in an extension, of a degree near 32/log₂ p.
    let degree = (32.0 / (prime.get() as f64).log2()).ceil();
    let rival = degree * n as f64 * (4.0 * a.profile().product_work + 60.0 * degree * n as f64);
    if DenseCharacteristic::price(a, size_of::<u64>()).is_chosen(rival, view.room(), context)? {
        let scales = view.reciprocals();
        let product = &mut |x: &[u64], y: &mut [u64]| {
            a.apply_mod(prime, x, y);
            y.iter_mut().zip(&scales).for_each(|(y, &scale)| *y = prime.mul(*y, scale));
        };
        context.expect("characteristic polynomial", n as f64);
        let polynomial = by_elimination(&prime, n, product, context)?;
        let polynomial = polynomial.ok_or(Error::Unlucky("the characteristic polynomial"))?;
        return Ok((IntegerPolynomial::from_residues(polynomial), Method::Elimination));
    }
    Ok((IntegerPolynomial::from_residues(characteristic_of(&view)?), Method::Wiedemann))
}

/// The price of a characteristic polynomial by elimination, for one prime or for a batch.
#[derive(Clone, Copy)]
pub struct DenseCharacteristic {
    /// The work, in the unit of a profile.
    pub work: f64,
    /// A bound on the heap.
    pub bytes: usize,
}

impl DenseCharacteristic {
    /// Returns the price for a square `a`, if a residue takes so many bytes.
    pub fn price(a: &dyn Operator, residue_bytes: usize) -> Self {
        let (n, profile) = (a.shape().0, a.profile());
        let bytes = characteristic_elements(n).saturating_mul(residue_bytes);
        Self {
            work: n as f64 * (profile.product_work + n as f64 * (n as f64 + 200.0)),
            bytes: bytes.saturating_add(256 * n + profile.product_bytes),
        }
    }

    /// Returns whether it is forced, or else fits the `room` and is less work than its `rival`.
    /// Its bytes are then noted, and an `auto` budget is widened for them.
    pub fn is_chosen(self, rival: f64, room: usize, context: &Context) -> Result<bool, Error> {
        let is_forced = context.settings().method == Method::Elimination;
        if !is_forced && (context.settings().method != Method::Auto || self.work > rival) {
            return Ok(false);
        }
        let missing = self.bytes.saturating_sub(room);
        if missing > 0 {
            let is_worth_more = is_forced || crate::LEAST_GAIN * self.work <= rival;
            if !is_worth_more || missing > context.spare_beyond(room) {
                return if is_forced { Err(context.refusal(self.bytes, room)) } else { Ok(false) };
            }
            context.widen(missing);
        }
        context.note(self.bytes);
        Ok(true)
    }

    /// Returns the polynomial modulo all the primes of a `batch`, unless one of them is unlucky.
    pub fn in_lanes(
        a: &dyn Operator,
        batch: &Batch,
        context: &Context,
    ) -> Result<Option<Vec<Lanes>>, Error> {
        let reciprocal = |denominator| {
            Some(batch.from_big(denominator))
                .filter(|x| !x.zeros().contains(&true))
                .map(|x| batch.inverse(x))
        };
        let Some(scales) = a.denominators().iter().map(reciprocal).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let mut numerators = a.modulo(batch);
        let product = &mut |x: &[Lanes], y: &mut [Lanes]| {
            numerators.apply(x, y);
            batch.scale_each(&scales, &mut y[..scales.len()]);
        };
        by_elimination(batch, a.shape().0, product, context)
    }
}
