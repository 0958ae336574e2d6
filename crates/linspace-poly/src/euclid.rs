//! The gcd of two primitive polynomials by Euclid's algorithm modulo primes (Brown, "On Euclid's
//! Algorithm and the Computation of Polynomial Greatest Common Divisors").
//!
//! Let b be the gcd of the leading coefficients. Modulo a prime that divides neither, the monic gcd
//! has at least the true degree. Call b times that h, and the quotients of f and g by the monic gcd
//! u and v. They are put together from the primes with the least degree, until the modulus is more
//! than twice every coefficient on either side of h·u ≡ b·f and h·v ≡ b·g. Those are then equations,
//! so the primitive part of h is proven to be the gcd. Each prime takes O(deg f · deg g) operations.

use ff_lanes::{Batch, LANES, Lanes, Prime, with_field};
use ff_ring::crt::Crt;
use matvec_core::engine::{Context, MAX_ATTEMPTS, Primes, gcd};
use matvec_core::{BigInt, Error};

use crate::integers::primitive_part;

/// Returns the gcd and f over it, for primitive polynomials that are not constant.
pub(crate) fn split(
    f: &[BigInt],
    g: &[BigInt],
    context: &Context,
) -> Result<(Vec<BigInt>, Vec<BigInt>), Error> {
    let leads = [f, g].map(|p| &p[p.len() - 1]);
    let scale = gcd(leads[0], leads[1]);
    let (terms, bits) = (f.len() + g.len(), widest(f).max(widest(g)));
    let allowance = context.allowance(terms, bits);
    let mut primes = Primes::new(context, Batch::MAX_BITS);
    let (mut crt, mut unused, mut useless) = (Crt::default(), Vec::new(), 0);
    while useless < MAX_ATTEMPTS {
        // The integers are held twice at the end, and each of two primes has five polynomials.
        let integer = 64 + crt.modulus.bits() as usize / 4;
        context.reserve(terms * (2 * integer + 2 * 48) + crt.modulus.bits() as usize, allowance)?;
        if unused.is_empty() {
            unused.extend(primes.draw()?.batch.primes());
        }
        let pair = unused.split_off(LANES.min(unused.len()) - 2);
        let missing = (2 * bits).saturating_sub(crt.modulus.bits()) / 49 + 2;
        context.expect("gcd", (missing * terms as u64) as f64);
        let images =
            context.map(pair.clone(), |prime| match leads.map(|lead| prime.reduce_big(lead)) {
                [0, _] | [_, 0] => Ok(None),
                _ => images(f, g, &scale, prime, context).map(Some),
            })?;
        for (prime, images) in pair.into_iter().zip(images) {
            // A lower degree makes the list longer, and so replaces all that came before.
            let is_useful = images.as_ref().is_some_and(|own| own.len() >= crt.values.len());
            useless = if is_useful { 0 } else { useless + 1 };
            crt.add(prime, images.as_deref());
        }
        if crt.values.is_empty() {
            continue;
        }
        let degree = terms + 1 - crt.values.len();
        if degree == 0 {
            return Ok((vec![BigInt::ONE], f.to_vec()));
        }
        let (h, cofactors) = crt.values.split_at(degree + 1);
        let left = widest(h) + widest(cofactors) + u64::from(h.len().ilog2() + 1);
        if crt.determines(left.max(scale.bits() + bits) as f64) {
            return Ok((primitive_part(h), primitive_part(&cofactors[..f.len() - degree])));
        }
    }
    Err(Error::Unlucky("the degree of the gcd"))
}

fn widest(polynomial: &[BigInt]) -> u64 {
    polynomial.iter().map(BigInt::bits).max().unwrap_or(0)
}

/// Returns the coefficients of h, u and v modulo `prime`, one after another.
fn images(
    f: &[BigInt],
    g: &[BigInt],
    scale: &BigInt,
    prime: Prime,
    context: &Context,
) -> Result<Vec<u64>, Error> {
    let batch = Batch::new([prime; LANES]).ok_or(Error::Unlucky("drawing primes"))?;
    let ring = Polynomials { prime, batch, context };
    let [f, g] =
        [f, g].map(|p| Vec::from_iter(p.iter().map(|c| ring.balanced(prime.reduce_big(c)))));
    let (mut larger, mut smaller) = (f.clone(), g.clone());
    while !smaller.is_empty() {
        let steps = ring.divide(&mut larger, &smaller)?.len();
        context.advance(steps as f64)?;
        std::mem::swap(&mut larger, &mut smaller);
    }
    let lead = ring.residue(larger[larger.len() - 1]);
    let factor = prime.mul(prime.reduce_big(scale), prime.inverse(lead).unwrap_or(0));
    let mut images = Vec::with_capacity(f.len() + g.len() + 2 - larger.len());
    images.extend(larger.iter().map(|&c| prime.mul(ring.residue(c), factor)));
    for mut dividend in [f, g] {
        images.extend(ring.divide(&mut dividend, &larger)?.into_iter().map(|c| prime.mul(c, lead)));
    }
    Ok(images)
}

/// Polynomials modulo one prime, with balanced coefficients in doubles and the last one not zero.
/// Neighbouring coefficients share the lanes.
struct Polynomials<'a> {
    prime: Prime,
    batch: Batch,
    context: &'a Context,
}

impl Polynomials<'_> {
    fn balanced(&self, residue: u64) -> f64 {
        residue as f64 - if 2 * residue > self.prime.get() { self.prime.get() as f64 } else { 0.0 }
    }

    fn residue(&self, balanced: f64) -> u64 {
        self.prime.reduce((balanced as i64).into())
    }

    /// Replaces the `dividend` by the remainder, and returns the quotient.
    fn divide(&self, dividend: &mut Vec<f64>, divisor: &[f64]) -> Result<Vec<u64>, Error> {
        let (prime, (lower, lead)) = (self.prime, divisor.split_at(divisor.len() - 1));
        let reciprocal = prime.inverse(self.residue(lead[0])).unwrap_or(0);
        let mut quotient = vec![0; dividend.len().saturating_sub(lower.len())];
        for (shift, term) in quotient.iter_mut().enumerate().rev() {
            *term = prime.mul(self.residue(dividend.pop().unwrap_or(0.0)), reciprocal);
            if *term != 0 {
                self.add_scaled(-self.balanced(*term), lower, &mut dividend[shift..]);
                self.context.advance(0.0)?;
            }
        }
        while dividend.pop_if(|top| *top == 0.0).is_some() {}
        Ok(quotient)
    }

    /// Adds `factor`·x to y, which has the same length.
    fn add_scaled(&self, factor: f64, x: &[f64], y: &mut [f64]) {
        let ((xs, x_rest), (ys, y_rest)) = (x.as_chunks::<LANES>(), y.as_chunks_mut::<LANES>());
        let padded = |rest: &[f64]| std::array::from_fn(|k| rest.get(k).copied().unwrap_or(0.0));
        let (x_last, mut y_last): ([f64; LANES], [f64; LANES]) = (padded(x_rest), padded(y_rest));
        with_field!(self.batch, |field| {
            for (xs, ys) in [(xs, &mut *ys), (&[x_last], std::slice::from_mut(&mut y_last))] {
                for (&x, y) in xs.iter().zip(ys) {
                    *y = field
                        .mul_add(field.splat(factor), Lanes::from_first(x), Lanes::from_first(*y))
                        .first();
                }
            }
        });
        y_rest.copy_from_slice(&y_last[..x_rest.len()]);
    }
}
