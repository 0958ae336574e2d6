//! A decimal with far more digits than its fraction has, written out by long division.
//!
//! It takes memory in proportion to the fraction, whatever the number of digits.

use std::f64::consts::LOG10_2;
use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;

use super::decimal::{Decimal, power_of_ten, round};

#[derive(Clone, Debug)]
pub(super) struct Expansion {
    numerator: BigInt,
    denominator: BigInt,
    pub(super) digits: u64,
}

/// How many digits one division yields: more than either part of the fraction has.
fn run_length(numerator: &BigInt, denominator: &BigInt) -> u64 {
    (numerator.bits().max(denominator.bits()) as f64 * LOG10_2) as u64 + 500
}

impl Expansion {
    pub(super) fn suits(numerator: &BigInt, denominator: &BigInt, digits: u64) -> bool {
        digits > run_length(numerator, denominator)
    }

    /// For a nonzero fraction that it [`suits`](Self::suits).
    pub(super) fn new(numerator: BigInt, denominator: BigInt, digits: u64) -> Self {
        Self { numerator, denominator, digits }
    }

    /// The value before rounding, perhaps not in lowest terms.
    pub(super) fn fraction(&self) -> BigRational {
        BigRational::new_raw(self.numerator.clone(), self.denominator.clone())
    }

    /// (p, q, e) with a magnitude of p/q·10ᵉ and 1 ≤ p/q < 10.
    fn normalised(&self) -> (BigInt, BigInt, i64) {
        let (mut p, mut q) = (self.numerator.abs(), self.denominator.clone());
        let mut exponent = ((p.bits() as f64 - q.bits() as f64) * LOG10_2).ceil() as i64 + 1;
        *(if exponent < 0 { &mut p } else { &mut q }) *= power_of_ten(exponent.unsigned_abs());
        while p < q {
            (p, exponent) = (p * 10, exponent - 1);
        }
        (p, q, exponent)
    }

    pub(super) fn to_decimal(&self) -> Decimal {
        let (p, q, exponent) = self.normalised();
        let magnitude = round(&(p * power_of_ten(self.digits - 1)), &q);
        Decimal { significand: magnitude * self.numerator.signum(), exponent }
    }
}

impl fmt::Display for Expansion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (p, q, exponent) = self.normalised();
        let (first, mut remainder) = p.div_rem(&q);
        write!(f, "{}.", first * self.numerator.signum())?;
        let mut write_run = |run: BigInt, length: u64| {
            let text = run.to_string();
            write!(f, "{}{text}", "0".repeat(length as usize - text.len()))
        };
        let length = run_length(&self.numerator, &self.denominator);
        let (radix, mut left) = (power_of_ten(length), self.digits - 1);
        while left >= 2 * length {
            let run;
            (run, remainder) = (remainder * &radix).div_rem(&q);
            write_run(run, length)?;
            left -= length;
        }
        // Rounding up carries no further than the last run: a fraction over q is at most 1 − 1/q,
        // so it starts with fewer nines than a run has digits.
        write_run(round(&(remainder * power_of_ten(left)), &q), left)?;
        write!(f, "e{exponent:+}")
    }
}
