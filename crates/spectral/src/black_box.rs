//! A black box in floating point: its products from residues, and a stored copy of it.

use ff_ring::crt::Crt;
use matvec_core::engine::{Context, Held, Words, log2_magnitude, split_float, to_fast};
use matvec_core::{BigInt, Error, LimbMatrix, Matrix, Operator, Prime};
use verified_float::real;
use verified_float::{FixedFloat, Float};

/// A vector is cut into integers of so many bits, which are below every prime.
const LIMB_BITS: usize = 38;

/// Returns primes that suit `a`, whose product exceeds 2^`bits`. No choice of them is unlucky.
fn primes(a: &dyn Operator, bits: f64) -> Vec<Prime> {
    let (profile, mut words) = (a.profile(), Words::from_seed(0));
    let mut primes = Vec::new();
    while primes.len() as f64 * f64::from(profile.prime_bits - 1) < bits {
        let prime = Prime::sample(profile.prime_bits, profile.prime_twos, || words.word());
        primes.extend((!primes.contains(&prime)).then_some(prime));
    }
    primes
}

/// Returns a stored copy of `a` with the claim on its memory, if that takes at most a quarter of
/// what is left of the budget. It takes one product for each column and each 50 bits of an entry.
pub(crate) fn stored_copy<'a>(
    a: &dyn Operator,
    context: &'a Context,
) -> Result<Option<(Matrix, Held<'a>)>, Error> {
    let (rows, columns) = a.shape();
    let (profile, bits) = (a.profile(), a.log2_norm().max(0.0) + 2.0);
    let allowance = context.sequential().allowance(rows.max(columns), profile.entry_bits);
    let room =
        context.room(allowance.min(context.allowance(rows.max(columns), profile.entry_bits)));
    let limit = room.saturating_add(context.spare_beyond(room));
    let words = bits as usize / 39 + 1;
    let widest = a.denominators().iter().map(BigInt::bits).max().unwrap_or(0) as usize;
    let fixed = (rows + columns) * (320 + 16 * words + widest / 8) + profile.product_bytes;
    // An entry is listed with room to grow, and then stored as limbs with room to grow.
    let (listed, stored) = (96 + 16 * words, 32 * words);
    let fits =
        |count: usize| fixed + count * (listed + stored) <= limit && count * stored <= limit / 4;
    if !fits(0) {
        return Ok(None);
    }
    let primes = primes(a, bits);
    let mut lists: Vec<Vec<(u32, BigInt)>> = vec![Vec::new(); rows];
    let mut residues = vec![vec![0; rows]; primes.len()];
    let (mut unit, mut count) = (vec![0; columns], 0);
    context.expect("reading the operator", columns as f64);
    for j in 0..columns {
        unit[j] = 1;
        primes.iter().zip(&mut residues).for_each(|(&prime, y)| a.apply_mod(prime, &unit, y));
        unit[j] = 0;
        let support = Vec::from_iter((0..rows).filter(|&i| residues.iter().any(|y| y[i] != 0)));
        count += support.len();
        if !fits(count) {
            return Ok(None);
        }
        context.widen((fixed + count * (listed + stored)).saturating_sub(context.room(allowance)));
        context.note(fixed + count * (listed + stored));
        let mut crt = Crt::default();
        for (&prime, y) in primes.iter().zip(&residues) {
            crt.add(prime, Some(&Vec::from_iter(support.iter().map(|&i| y[i]))));
        }
        for (i, value) in support.into_iter().zip(crt.values) {
            lists[i].push((j as u32, value));
        }
        context.advance(1.0)?;
    }
    let mut numerators = LimbMatrix::new(columns);
    if !lists.into_iter().all(|row| numerators.push_row(&row)) {
        return Ok(None);
    }
    let held = context.hold(count * stored + rows * (96 + widest / 8));
    Ok(Some((Matrix::from_parts(numerators, a.denominators().to_vec()), held)))
}

/// The products of a square black box over a power of two.
///
/// The vector is rounded to integers, whose exact product P is scaled to between an eighth and a
/// quarter of the product M of some primes at the most. By the explicit Chinese remainder theorem
/// P/M is a sum of fractions modulo one, and floating point sums those.
pub(crate) struct ResidueProducts<'a, T> {
    operator: &'a dyn Operator,
    exponent: isize,
    limbs: usize,
    /// Each prime p, with the factor that makes a residue the numerator over p, and with 1/p.
    moduli: Vec<(Prime, u64, T)>,
    /// The value in each row of a fraction of one, or the same for all rows.
    scales: Vec<T>,
    bits: usize,
}

impl<'a, T: Float> ResidueProducts<'a, T> {
    /// Prepares the products of `operator` over 2^`exponent`.
    pub(crate) fn new(operator: &'a dyn Operator, exponent: isize, bits: usize) -> Self {
        let limbs = (bits + 2).div_ceil(LIMB_BITS);
        let product_bits = limbs * LIMB_BITS + operator.log2_norm().max(0.0).ceil() as usize;
        let primes = primes(operator, (product_bits + 3) as f64);
        let modulus: BigInt = primes.iter().map(|prime| prime.get()).product();
        let shift = modulus.bits() as usize - 1 - (product_bits + 2);
        let modulo = |prime: Prime| {
            let inverse = prime.inverse(prime.reduce_big(&(&modulus / prime.get()))).unwrap_or(0);
            let reciprocal = real::from_fraction(1.into(), prime.get().into(), bits + 8);
            (prime, prime.mul(inverse, prime.pow(2, shift as u64)), T::from_real(&reciprocal, bits))
        };
        let scale = |denominator: &BigInt| {
            let ratio = real::from_fraction(to_fast(&modulus), to_fast(denominator), bits + 8);
            T::from_real(&(ratio >> (exponent + (shift + limbs * LIMB_BITS) as isize)), bits)
        };
        let mut scales = Vec::from_iter(operator.denominators().iter().map(scale));
        scales.extend(scales.is_empty().then(|| scale(&BigInt::ONE)));
        Self {
            operator,
            exponent,
            limbs,
            moduli: primes.into_iter().map(modulo).collect(),
            scales,
            bits,
        }
    }

    /// Returns log₂ of the units by which a product errs at most, for a vector of unit length.
    pub(crate) fn log2_units(&self) -> f64 {
        let a = self.operator;
        let least = a.denominators().iter().map(log2_magnitude).reduce(f64::min).unwrap_or(0.0);
        // The sum errs by less than 8 units for each prime, and a fraction of one stands for less
        // than 16·‖N‖∞ times the bound on the entries, which is below 2.1·‖x‖. Cutting the vector
        // and scaling the result add less than 64 units.
        let units = (272 * self.moduli.len() + 64) as f64 * (a.shape().0.max(1) as f64).sqrt();
        units.log2() + a.log2_norm().max(0.0) - least + 0.01 - self.exponent as f64
    }

    pub(crate) fn apply(&self, x: &[T]) -> Vec<T> {
        let log2_largest = x.iter().map(Float::log2).fold(f64::NEG_INFINITY, f64::max);
        if !log2_largest.is_finite() {
            return x.to_vec();
        }
        let size = (log2_largest + 0.01).ceil() as isize;
        let [one, down, up] = [0, -size, size].map(|exponent| T::power(exponent, self.bits));
        let mut limbs = Vec::with_capacity(x.len() * self.limbs);
        for entry in x {
            let mut rest = entry.clone() * &down;
            for _ in 0..self.limbs {
                rest = rest.times((1u64 << LIMB_BITS) as f64);
                let limb = rest.leading().round();
                rest = rest - &one.times(limb);
                limbs.push(limb as i64);
            }
        }
        let (mut input, mut output) = (vec![0; x.len()], vec![0; x.len()]);
        let mut y = vec![T::ZERO; x.len()];
        for (prime, weight, reciprocal) in &self.moduli {
            let append = |high: u64, &limb: &i64| {
                let low = if limb < 0 { prime.get() - limb.unsigned_abs() } else { limb as u64 };
                if high == 0 { low } else { prime.add(prime.mul(high, 1 << LIMB_BITS), low) }
            };
            for (residue, limbs) in input.iter_mut().zip(limbs.chunks(self.limbs)) {
                *residue = limbs.iter().fold(0, append);
            }
            self.operator.apply_mod(*prime, &input, &mut output);
            T::run(
                #[inline(always)]
                || {
                    for (y, &residue) in y.iter_mut().zip(&output) {
                        let sum = reciprocal.times(prime.mul(residue, *weight) as f64) + &*y;
                        *y = if sum.leading() > 0.5 { sum - &one } else { sum };
                    }
                },
            );
        }
        y.into_iter().zip(self.scales.iter().cycle()).map(|(y, scale)| y * scale * &up).collect()
    }
}

impl ResidueProducts<'_, f64> {
    /// Returns a product that nothing rests on, from the operator's own doubles if it has them.
    pub(crate) fn guess(&self, x: &[f64]) -> Vec<f64> {
        let mut y = vec![0.0; x.len()];
        if !self.operator.apply_in_doubles(x, &mut y) {
            return self.apply(x);
        }
        let denominators = self.operator.denominators();
        for (i, y) in y.iter_mut().enumerate() {
            let (mantissa, shift) = denominators.get(i).map_or((1.0, 0), split_float);
            *y = (*y / mantissa).scaled(-(self.exponent as i64) - shift as i64);
        }
        y
    }
}

#[cfg(test)]
mod tests {
    use matvec_core::BigRational;
    use test_support::black_box::Hidden;
    use test_support::noise;
    use verified_float::DoubleDouble;
    use verified_float::real::Real;

    use super::*;
    use crate::norms::Norms;

    fn keeps_its_bound<T: Float>(bits: usize) {
        let entry = |i: usize, j: usize| {
            BigRational::new(BigInt::from(noise(i, j, 999)).pow(9), BigInt::from(i + 3))
        };
        let a = Hidden(Matrix::from_fn(7, 7, entry).unwrap());
        let exponent = Norms::of(&a).exponent;
        let products = ResidueProducts::<T>::new(&a, exponent, bits);
        let fraction = |j: usize| real::from_fraction(noise(j, 1, 99).into(), 311.into(), bits);
        let x = Vec::from_iter((0..7).map(|j| T::from_real(&fraction(j), bits)));
        for (i, found) in products.apply(&x).iter().enumerate() {
            let term = |j: usize| real::from_public(&entry(i, j), 999) * x[j].to_real();
            let exact = (0..7).map(term).fold(Real::ZERO, |sum, term| sum + term) >> exponent;
            let error = real::log2(&(exact - found.to_real()));
            assert!(error < products.log2_units() - bits as f64 && products.log2_units() < 12.0);
        }
    }

    #[test]
    fn products_keep_their_bound() {
        keeps_its_bound::<f64>(53);
        keeps_its_bound::<DoubleDouble>(DoubleDouble::BITS);
        keeps_its_bound::<Real>(400);
    }
}
