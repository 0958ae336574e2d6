//! Euclid's algorithm in softly linear time: the half-gcd algorithm of Knuth and Schönhage.
//!
//! Leading parts are reduced recursively, so integers of b bits take O(log b) multiplications. Each
//! transformation is unimodular, so the gcd is kept whatever the leading parts suggest.

use std::mem::{swap, take};

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, Gcd};

/// A quotient of this many bits counts as large.
pub const GAP_BITS: usize = 48;

/// Below this length Lehmer's quadratic method is faster.
const LEHMER_BITS: usize = 1 << 19;

/// Returns the greatest common divisor of two integers, of which one is not zero.
pub fn gcd(a: &IBig, b: &IBig) -> IBig {
    if a.bit_len().min(b.bit_len()) <= LEHMER_BITS {
        return a.gcd(b).into();
    }
    gcd_down_to(a.clone().abs(), b.clone().abs(), LEHMER_BITS)
}

/// Halves two positive integers until one has at most `lehmer_bits`, and then returns their gcd.
fn gcd_down_to(mut larger: IBig, mut smaller: IBig, lehmer_bits: usize) -> IBig {
    loop {
        let rest = larger % &smaller;
        (larger, smaller) = (smaller, rest);
        if smaller.bit_len() <= lehmer_bits {
            return larger.gcd(smaller).into();
        }
        let half = larger.bit_len() / 2;
        [larger, smaller] = reduce(larger, smaller, half, false).map(|row| row.value);
        if smaller.is_zero() {
            return larger;
        }
    }
}

/// A remainder, as a combination of the two numbers that the algorithm started from.
#[derive(Default)]
pub struct Remainder {
    /// The remainder itself.
    pub value: IBig,
    of_first: IBig,
    /// The cofactor of the second number.
    pub of_second: IBig,
}

/// Returns whether the quotient of two remainders has about [`GAP_BITS`] bits or more.
pub fn is_gap(larger: &Remainder, smaller: &Remainder) -> bool {
    larger.value.bit_len() >= smaller.value.bit_len() + GAP_BITS
}

/// Runs Euclid's algorithm on `first` ≥ `second` ≥ 0, until the smaller remainder has at most
/// `stop_bits` bits or, with `stops_at_gap`, a large quotient is next.
pub fn reduce(first: IBig, second: IBig, stop_bits: usize, stops_at_gap: bool) -> [Remainder; 2] {
    /// The cofactors, times the bits that were cut off, stay this far below the remainders.
    const MARGIN: usize = 4;
    let mut larger = Remainder { value: first, of_first: IBig::ONE, of_second: IBig::ZERO };
    let mut smaller = Remainder { value: second, of_first: IBig::ZERO, of_second: IBig::ONE };
    while smaller.value.bit_len() > stop_bits && !(stops_at_gap && is_gap(&larger, &smaller)) {
        // Removing k bits takes only the leading 2k.
        let bits = larger.value.bit_len();
        let removed = (bits - stop_bits).min((bits / 4).max(61)).min(bits / 2);
        let cut = bits.saturating_sub(2 * removed + MARGIN);
        let (first, second) = (&larger.value >> cut, &smaller.value >> cut);
        let [upper, lower] = match (i128::try_from(&first), i128::try_from(&second)) {
            (Ok(first), Ok(second)) => reduce_words(first, second, removed + MARGIN),
            _ => reduce(first, second, removed + MARGIN, true),
        };
        if upper.of_second.is_zero() {
            // The leading bits settled nothing, so take one whole step.
            let minus_quotient = -(&larger.value / &smaller.value);
            let next = combine(&IBig::ONE, &larger, &minus_quotient, &smaller);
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
fn combine(s: &IBig, x: &Remainder, t: &IBig, y: &Remainder) -> Remainder {
    let value = s * &x.value + t * &y.value;
    let of_first = s * &x.of_first + t * &y.of_first;
    let of_second = s * &x.of_second + t * &y.of_second;
    if value < IBig::ZERO {
        Remainder { value: -value, of_first: -of_first, of_second: -of_second }
    } else {
        Remainder { value, of_first, of_second }
    }
}

/// [`reduce`] in machine integers. No cofactor exceeds `first`.
fn reduce_words(first: i128, second: i128, stop_bits: usize) -> [Remainder; 2] {
    let (mut larger, mut smaller) = ([first, 1, 0], [second, 0, 1]);
    while smaller[0] >> stop_bits > 0 && larger[0] >> (GAP_BITS - 1) < smaller[0] {
        let quotient = larger[0] / smaller[0];
        (larger, smaller) = (smaller, std::array::from_fn(|k| larger[k] - quotient * smaller[k]));
    }
    [larger, smaller].map(|row| {
        let [value, of_first, of_second] = row.map(IBig::from);
        Remainder { value, of_first, of_second }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halving_finds_the_common_factor() {
        let power = |base: u8, exponent| IBig::from(base).pow(exponent);
        for (common, a, b) in [(0, 9000, 7000), (3000, 4000, 10), (5000, 0, 900), (2000, 0, 0)] {
            let common = power(7, common);
            let found = gcd_down_to(power(3, a) * &common, power(5, b) * &common, 200);
            assert_eq!(found, common);
        }
    }
}
