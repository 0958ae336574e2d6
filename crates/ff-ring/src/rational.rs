//! Rational reconstruction with no bound on either part of the fraction.
//!
//! If r ≡ p/q modulo m and m is 2ᵏ times |p|·q, then Euclid's algorithm on (m, r) meets a quotient
//! of about 2ᵏ just as its remainder is |p| and the cofactor of r is ±q (Monagan, "Maximal Quotient
//! Rational Reconstruction"). So the first large quotient marks the fraction. By chance a quotient
//! is that large once in 2⁴⁷, and callers treat the result as a guess.
//!
//! The time is that of the half-gcd algorithm, O(log m) multiplications.

use dashu_int::IBig;
use dashu_int::ops::Abs;
pub use matvec_core::engine::half_gcd::GAP_BITS;
use matvec_core::engine::half_gcd::{is_gap, reduce};

/// Returns the magnitudes of the two parts of a short fraction that is congruent to `residue`.
pub fn reconstruct(residue: &IBig, modulus: &IBig) -> Option<(IBig, IBig)> {
    let [larger, smaller] = reduce(modulus.clone(), (residue % modulus).abs(), 0, true);
    is_gap(&larger, &smaller).then(|| (smaller.value, smaller.of_second.abs()))
}

/// The denominator q of a fraction close to `numerator`/2^`shift`, which is below 1, if q times
/// their distance is far below 2^(`stop_bits` − `shift`) and q is far below
/// 2^(`shift` − `stop_bits`).
pub fn denominator(numerator: IBig, shift: usize, stop_bits: usize) -> IBig {
    let [_, smaller] = reduce(IBig::ONE << shift, numerator, stop_bits, false);
    smaller.of_second.abs()
}

#[cfg(test)]
mod tests {
    use matvec_core::engine::to_fast;
    use num_bigint::BigInt;

    use super::*;

    #[test]
    fn finds_fractions_of_any_balance_once_the_modulus_has_room() {
        for (above, below) in [(0, 0), (1, 1), (30, 900), (900, 0), (0, 900), (4000, 5000)] {
            let (p, q) = (BigInt::from(3).pow(above), BigInt::from(5).pow(below));
            let needed = p.bits() + q.bits();
            let modulus_of = |bits: u64| BigInt::from(7).pow((bits as f64 / 7f64.log2()) as u32);
            for sign in [1, -1] {
                let residue = |m: &BigInt| to_fast(&(sign * &p * q.modinv(m).unwrap() % m));
                let found = |m: BigInt| reconstruct(&residue(&m), &to_fast(&m));
                let expected = Some((to_fast(&p), to_fast(&q)));
                assert_eq!(found(modulus_of(needed + GAP_BITS as u64 + 8)), expected);
                assert_eq!(found(modulus_of(needed + 20)), None);
            }
        }
    }
}
