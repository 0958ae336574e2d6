//! Refinement's view of a matrix that has only products modulo primes.
//!
//! A vector of short integers has a short product, which a few residues determine. One batch of
//! primes gives the exact residual, and one or two primes give a product in floating point.

use std::array::from_fn;
use std::sync::{Mutex, PoisonError};

use dashu_int::IBig;
use ff_lanes::{Batch, LANES, Lanes, Prime};
use ff_ring::rns::RnsBasis;
use matvec_core::engine::{Context, split_float};
use matvec_core::{Error, Operator};
use verified_float::FixedFloat;
use verified_float::krylov::{FloatOperator, Recurrence};

use super::scaled::exponent_above;
use super::system::{Step, System, seems_symmetric};
use crate::cost;

/// A digit is below 2 to this power, and two times that after snapping.
const DIGIT_BITS: u32 = 47;

/// A floating-point product keeps at least so many bits of its vector.
const LEAST_BITS: i64 = 43;

/// Â = 2^−ρ·N, with one ρ for all rows.
pub(super) struct BlackBox<'a> {
    a: &'a dyn Operator,
    row_exponents: Vec<i64>,
    column_exponents: Vec<u16>,
    /// The denominators stand in for the diagonal, and their reciprocals make Â symmetric if A is.
    diagonal: Vec<f64>,
    symmetriser: Option<Vec<f64>>,
    basis: RnsBasis,
    /// The primes of a floating-point product, with product M, and (M/p)⁻¹ modulo each.
    moduli: Vec<(Prime, u64)>,
    residues: Mutex<[Vec<u64>; 2]>,
}

impl<'a> BlackBox<'a> {
    /// Returns its heap, scratch included.
    pub(super) fn bytes(a: &dyn Operator) -> usize {
        (42 + 2 * Lanes::BYTES) * a.shape().0 + a.profile().product_bytes + RnsBasis::bytes(1, 0)
    }

    /// Returns the view of `a`, unless its norm is too large for one batch of primes.
    pub(super) fn new(a: &'a dyn Operator) -> Option<Self> {
        let (n, profile) = (a.shape().0, a.profile());
        let norm_bits = a.log2_norm().max(0.0).ceil() as i64;
        // The primes are fixed, since no choice of them can be unlucky.
        let mut state = 0u64;
        let mut word = || {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(0x1405_7b7e_f767_814f);
            state
        };
        let batch = Batch::new(from_fn(|_| {
            Prime::sample(profile.prime_bits, profile.prime_twos, &mut word)
        }))?;
        let prime_bits = i64::from(profile.prime_bits) - 1;
        // A product with digits is then below a quarter of the modulus, so its residues determine
        // it.
        if norm_bits + i64::from(DIGIT_BITS) + 3 > LANES as i64 * prime_bits {
            return None;
        }
        let count = ((norm_bits + LEAST_BITS + 2) as usize).div_ceil(prime_bits as usize);
        let primes = &batch.primes()[..count];
        let weighted = |&prime: &Prime| {
            let others = primes.iter().filter(|&&other| other != prime);
            let cofactor =
                others.fold(1, |product, other| prime.mul(product, other.get() % prime.get()));
            Some((prime, prime.inverse(cofactor)?))
        };
        let widest = a.denominators().iter().map(|own| own.bits()).max().unwrap_or(0) as i64;
        let diagonal = Vec::from_iter((0..n).map(|i| {
            let (mantissa, shift) = a.denominators().get(i).map_or((1.0, 0), split_float);
            mantissa.scaled(shift as i64 - widest)
        }));
        let reciprocals = || diagonal.iter().map(|own| own.recip()).collect();
        Some(Self {
            a,
            row_exponents: vec![norm_bits; n],
            column_exponents: vec![0; n],
            symmetriser: seems_symmetric(a, primes[0]).then(reciprocals),
            diagonal,
            moduli: primes.iter().map(weighted).collect::<Option<_>>()?,
            basis: RnsBasis::new(vec![batch]),
            residues: Mutex::new([vec![0; n], vec![0; n]]),
        })
    }

    /// Sets y to about Â·x. It rounds x to integers so long that their product nearly fills the
    /// range of M. By the explicit Chinese remainder theorem, that product over M is a sum of
    /// fractions.
    fn apply_by_residues(&self, x: &[f64], y: &mut [f64]) {
        let [input, output] = &mut *self.residues.lock().unwrap_or_else(PoisonError::into_inner);
        let modulus: f64 = self.moduli.iter().map(|(prime, _)| prime.get() as f64).product();
        let length = (0.49 * modulus).log2() as i64 - self.row_exponents[0];
        let largest = x.iter().fold(0, |largest, x| x.abs().to_bits().max(largest));
        let exponent = exponent_above(f64::from_bits(largest));
        // An integer is below every prime, and the rest of its length is a factor of two.
        let kept = length.min(i64::from(self.a.profile().prime_bits) - 1);
        let scale = 1f64.scaled(kept - exponent);
        y.fill(0.0);
        for &(prime, weight) in &self.moduli {
            let p = prime.get() as i64;
            for (residue, x) in input.iter_mut().zip(x) {
                let integer = ((x * scale) as i64).clamp(1 - p, p - 1);
                *residue = (integer + (p & integer >> 63)) as u64;
            }
            self.a.apply_mod(prime, input, output);
            let factor = prime.mul(weight, prime.pow(2, (length - kept) as u64));
            if factor != 1 {
                output.iter_mut().for_each(|residue| *residue = prime.mul(*residue, factor));
            }
            let reciprocal = (p as f64).recip();
            for (y, &residue) in y.iter_mut().zip(&*output) {
                let sum = *y
                    + (residue as i64 - (p & (p / 2 - residue as i64) >> 63)) as f64 * reciprocal;
                *y = sum - f64::from(i8::from(sum > 0.5) - i8::from(sum < -0.5));
            }
        }
        let unit = modulus.scaled(exponent - length - self.row_exponents[0]);
        y.iter_mut().for_each(|y| *y *= unit);
    }
}

impl FloatOperator for BlackBox<'_> {
    fn order(&self) -> usize {
        self.diagonal.len()
    }

    fn product_work(&self) -> f64 {
        let each = self.a.profile().product_work / LANES as f64 + 4.0 * self.order() as f64;
        each * self.moduli.len() as f64
    }

    fn apply(&self, x: &[f64], y: &mut [f64], _: &mut [f64], _: &Context) -> Result<(), Error> {
        if self.a.apply_in_doubles(x, y) {
            let scale = 1f64.scaled(-self.row_exponents[0]);
            y.iter_mut().for_each(|y| *y *= scale);
        } else {
            self.apply_by_residues(x, y);
        }
        Ok(())
    }

    fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    fn precondition(&self, r: &[f64], z: &mut [f64]) -> bool {
        self.a.apply_preconditioner(r, z)
    }

    fn symmetriser(&self) -> Option<&[f64]> {
        self.symmetriser.as_deref()
    }
}

impl System for BlackBox<'_> {
    fn row_exponents(&self) -> &[i64] {
        &self.row_exponents
    }

    fn column_exponents(&self) -> &[u16] {
        &self.column_exponents
    }

    fn digit_bits(&self) -> u32 {
        DIGIT_BITS
    }

    fn residual_work(&self) -> f64 {
        self.a.profile().product_work + 4.0 * cost::RESIDUAL_ROW * self.order() as f64
    }

    fn update(
        &self,
        residual: &mut [IBig],
        digits: &[i64],
        step: Step,
        _: &Context,
    ) -> Result<Option<i64>, Error> {
        let batch = &self.basis.batches[0];
        let weigh = |&digit: &i64| batch.mul(batch.from_i64(digit), self.basis.weights[0]);
        let mut products = vec![Lanes::ZERO; self.order()];
        self.a.modulo(batch).apply(&Vec::from_iter(digits.iter().map(weigh)), &mut products);
        let take = |(r, product): (&mut IBig, Lanes)| {
            step.take(r, self.basis.integer(&[product]), self.row_exponents[0])
        };
        Ok(residual.iter_mut().zip(products).map(take).max().flatten())
    }

    fn suited_recurrence(&self) -> Option<Recurrence> {
        Some(if self.symmetriser.is_some() {
            Recurrence::Conjugate
        } else {
            Recurrence::Stabilised
        })
    }
}
