//! Rational reconstruction with no bound on either part of the fraction.
//!
//! If r ≡ p/q modulo m and m is 2ᵏ times |p|·q, then Euclid's algorithm on (m, r) meets a quotient
//! of about 2ᵏ just as its remainder is |p| and the cofactor of r is ±q (Monagan, "Maximal Quotient
//! Rational Reconstruction"). So the first large quotient marks the fraction. By chance a quotient
//! is that large once in 2⁴⁷, and callers treat the result as a guess.
//!
//! Leading halves are reduced recursively, so the time is O(log m) multiplications.

use std::mem::{swap, take};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

/// A quotient of this many bits marks the fraction.
pub const GAP_BITS: u64 = 48;

/// Returns the magnitudes of the two parts of a short fraction that is congruent to `residue`.
pub fn reconstruct(residue: &BigInt, modulus: &BigInt) -> Option<(BigInt, BigInt)> {
    let [larger, smaller] = reduce(modulus.clone(), (residue % modulus).abs(), 0, true);
    is_gap(&larger, &smaller).then(|| (smaller.value, smaller.of_second.abs()))
}

/// The denominator q of a fraction close to `numerator`/2^`shift`, which is below 1, if q times
/// their distance is far below 2^(`stop_bits` − `shift`) and q is far below
/// 2^(`shift` − `stop_bits`).
pub fn denominator(numerator: BigInt, shift: usize, stop_bits: u64) -> BigInt {
    let [_, smaller] = reduce(BigInt::ONE << shift, numerator, stop_bits, false);
    smaller.of_second.abs()
}

/// A remainder, as a combination of the two numbers that the algorithm started from.
#[derive(Default)]
struct Remainder {
    value: BigInt,
    of_first: BigInt,
    of_second: BigInt,
}

fn is_gap(larger: &Remainder, smaller: &Remainder) -> bool {
    larger.value.bits() >= smaller.value.bits() + GAP_BITS
}

/// Euclid's algorithm on `first` ≥ `second` ≥ 0, until the smaller remainder has at most
/// `stop_bits` bits or, with `stops_at_gap`, a large quotient is next.
fn reduce(first: BigInt, second: BigInt, stop_bits: u64, stops_at_gap: bool) -> [Remainder; 2] {
    /// The cofactors, times the bits that were cut off, stay this far below the remainders.
    const MARGIN: u64 = 4;
    let mut larger = Remainder { value: first, of_first: BigInt::ONE, of_second: BigInt::ZERO };
    let mut smaller = Remainder { value: second, of_first: BigInt::ZERO, of_second: BigInt::ONE };
    while smaller.value.bits() > stop_bits && !(stops_at_gap && is_gap(&larger, &smaller)) {
        // Removing k bits takes only the leading 2k.
        let bits = larger.value.bits();
        let removed = (bits - stop_bits).min((bits / 4).max(61)).min(bits / 2);
        let cut = bits.saturating_sub(2 * removed + MARGIN);
        let (first, second) = (&larger.value >> cut, &smaller.value >> cut);
        let [upper, lower] = match (first.to_i128(), second.to_i128()) {
            (Some(first), Some(second)) => reduce_words(first, second, removed + MARGIN),
            _ => reduce(first, second, removed + MARGIN, true),
        };
        if upper.of_second.is_zero() {
            // The leading bits settled nothing, so take one whole step.
            let minus_quotient = -(&larger.value / &smaller.value);
            let next = combine(&BigInt::ONE, &larger, &minus_quotient, &smaller);
            larger = take(&mut smaller);
            smaller = next;
        } else {
            let next = |row: Remainder| combine(&row.of_first, &larger, &row.of_second, &smaller);
            (larger, smaller) = (next(upper), next(lower));
        }
        // Truncation may spoil the last quotient. The pair still spans the same lattice.
        if larger.value < smaller.value {
            swap(&mut larger, &mut smaller);
        }
    }
    [larger, smaller]
}

/// ±(s·x + t·y), with the sign that makes its value positive.
fn combine(s: &BigInt, x: &Remainder, t: &BigInt, y: &Remainder) -> Remainder {
    let value = s * &x.value + t * &y.value;
    let of_first = s * &x.of_first + t * &y.of_first;
    let of_second = s * &x.of_second + t * &y.of_second;
    if value.is_negative() {
        Remainder { value: -value, of_first: -of_first, of_second: -of_second }
    } else {
        Remainder { value, of_first, of_second }
    }
}

/// [`reduce`] in machine integers. No cofactor exceeds `first`.
fn reduce_words(first: i128, second: i128, stop_bits: u64) -> [Remainder; 2] {
    let (mut larger, mut smaller) = ([first, 1, 0], [second, 0, 1]);
    while smaller[0] >> stop_bits > 0 && larger[0] >> (GAP_BITS - 1) < smaller[0] {
        let quotient = larger[0] / smaller[0];
        (larger, smaller) = (smaller, std::array::from_fn(|k| larger[k] - quotient * smaller[k]));
    }
    [larger, smaller].map(|row| {
        let [value, of_first, of_second] = row.map(BigInt::from);
        Remainder { value, of_first, of_second }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_fractions_of_any_balance_once_the_modulus_has_room() {
        for (above, below) in [(0, 0), (1, 1), (30, 900), (900, 0), (0, 900), (4000, 5000)] {
            let (p, q) = (BigInt::from(3).pow(above), BigInt::from(5).pow(below));
            let needed = p.bits() + q.bits();
            let modulus_of = |bits: u64| BigInt::from(7).pow((bits as f64 / 7f64.log2()) as u32);
            for sign in [1, -1] {
                let found = |m: BigInt| reconstruct(&(sign * &p * q.modinv(&m).unwrap() % &m), &m);
                assert_eq!(found(modulus_of(needed + GAP_BITS + 8)), Some((p.clone(), q.clone())));
                assert_eq!(found(modulus_of(needed + 20)), None);
            }
        }
    }
}
