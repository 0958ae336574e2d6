//! The order of numbers by the values that they display.
//!
//! Each number is a sum of at most two terms m·10ᵉ over a denominator, so a comparison is the sign
//! of a sum of at most four. Time and memory follow the lengths of the integers that the numbers
//! store, whatever their exponents, and however many digits an expansion displays.

use std::cmp::{Ordering, Reverse};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::decimal::{digit_count, power_of_ten, round};
use super::expansion::Expansion;
use super::{Number, Repr};

/// The value `coefficient`·10^`exponent`.
struct Term {
    coefficient: BigInt,
    exponent: i64,
}

/// The sum of some terms, divided by a positive denominator.
struct Quotient {
    terms: Vec<Term>,
    denominator: BigInt,
}

impl Quotient {
    fn of(number: &Number) -> Self {
        match &number.0 {
            Repr::Decimal(decimal) => {
                let coefficient = decimal.significand.clone();
                let exponent = decimal.exponent + 1 - digit_count(&coefficient);
                Self { terms: vec![Term { coefficient, exponent }], denominator: BigInt::ONE }
            }
            Repr::Expansion(expansion) => Self::of_expansion(expansion),
            Repr::Zero | Repr::Exact(_) => {
                let (coefficient, denominator) = number.to_parts();
                Self { terms: vec![Term { coefficient, exponent: 0 }], denominator }
            }
        }
    }

    /// Splits an expansion into its fraction p/q and its rounding error. With k digits after the
    /// point that error depends only on |p|·10ᵏ modulo 2q, where the 2 settles ties to even.
    fn of_expansion(expansion: &Expansion) -> Self {
        let (p, q) = expansion.fraction().into_raw();
        let magnitude = p.abs();
        let k = expansion.digits as i64 - 1 - floor_log10(&magnitude, &q);
        let modulus = &q * 2u8;
        // An expansion has more digits than p has, so k is positive.
        let tail = magnitude * BigInt::from(10).modpow(&k.into(), &modulus) % modulus;
        let error = (round(&tail, &q) * &q - tail) * p.signum();
        let terms =
            vec![Term { coefficient: p, exponent: 0 }, Term { coefficient: error, exponent: -k }];
        Self { terms, denominator: q }
    }
}

/// Returns ⌊log₁₀(p/q)⌋ for positive p and q.
fn floor_log10(p: &BigInt, q: &BigInt) -> i64 {
    let exponent = digit_count(p) - digit_count(q);
    let power = power_of_ten(exponent.unsigned_abs());
    let is_below = if exponent < 0 { p * power < *q } else { *p < q * power };
    exponent - i64::from(is_below)
}

fn scaled(terms: Vec<Term>, factor: BigInt) -> impl Iterator<Item = Term> {
    terms.into_iter().map(move |term| Term { coefficient: term.coefficient * &factor, ..term })
}

/// Compares a sum of at most eight terms with zero. It adds them from the highest exponent down,
/// and stops when the rest are too small to change the sign.
fn sign_of_sum(mut terms: Vec<Term>) -> Ordering {
    terms.sort_by_key(|term| Reverse(term.exponent));
    let bits = terms.iter().map(|term| term.coefficient.bits()).max().unwrap_or(0);
    // Each coefficient is below 2^bits, so together they are below 8, and so 10, to this power.
    let decisive_gap = bits.div_ceil(3) + 1;
    let mut sum = Term { coefficient: BigInt::ZERO, exponent: 0 };
    for term in terms {
        let gap = sum.exponent.abs_diff(term.exponent);
        if sum.coefficient.is_zero() {
            sum = term;
        } else if gap < decisive_gap {
            sum.coefficient = sum.coefficient * power_of_ten(gap) + term.coefficient;
            sum.exponent = term.exponent;
        } else {
            break;
        }
    }
    sum.coefficient.cmp(&BigInt::ZERO)
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        let left = Quotient::of(self);
        let right = Quotient::of(other);
        let subtracted = scaled(right.terms, -left.denominator);
        sign_of_sum(scaled(left.terms, right.denominator).chain(subtracted).collect())
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}
