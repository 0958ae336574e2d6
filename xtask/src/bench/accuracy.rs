//! How many digits of a solution in `f64` are right, entry by entry.

use std::fmt::{self, Display};

/// The comparison is made in `f64`, and so cannot tell more digits than this.
const MOST_DIGITS: u32 = 15;

/// The correct digits of an entry are −log₁₀ of its relative error, rounded down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Accuracy {
    pub(super) worst: u32,
    pub(super) median: u32,
}

impl Accuracy {
    /// Compares two vectors printed one entry a line. An entry that is not a finite number has no
    /// correct digit, and one that should be zero is left out. `None` if the lengths differ, or if
    /// no entry is left.
    pub(super) fn of(approximation: &str, reference: &str) -> Option<Self> {
        let pairs = approximation.lines().zip(reference.lines()).filter(|pair| pair.1 != "0");
        let mut digits = Vec::from_iter(pairs.map(|(x, y)| correct_digits(x, y).unwrap_or(0)));
        digits.sort_unstable();
        let worst = *digits.first()?;
        (approximation.lines().count() == reference.lines().count())
            .then(|| Self { worst, median: digits[digits.len() / 2] })
    }
}

impl Display for Accuracy {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} / {}", self.worst, self.median)
    }
}

fn correct_digits(approximation: &str, reference: &str) -> Option<u32> {
    let (mantissa, exponent) = split_exponent(approximation)?;
    let (true_mantissa, true_exponent) = split_exponent(reference)?;
    let error = (mantissa * 10_f64.powi(exponent - true_exponent) / true_mantissa - 1.0).abs();
    // The cast takes NaN and negative numbers to zero.
    Some((-error.log10() as u32).min(MOST_DIGITS))
}

/// Keeps the power of ten apart, since the number may be beyond the range of `f64`.
fn split_exponent(text: &str) -> Option<(f64, i32)> {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    Some((mantissa.parse().ok()?, exponent.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_relative_to_each_entry() {
        for (approximation, reference, digits) in [
            ("1.0002e-400", "1e-400", 3),
            ("9.9998e+00", "1.0e+1", 4),
            ("2.5", "2.5", 15),
            ("0.0e+00", "1e-400", 0),
            ("-1", "1", 0),
            ("nan", "1", 0),
            ("inf", "1e+400", 0),
        ] {
            let expected = Accuracy { worst: digits, median: digits };
            assert_eq!(Accuracy::of(approximation, reference), Some(expected), "{approximation}");
        }
        assert_eq!(Accuracy::of("5\n1.02\n1", "1\n1\n1").unwrap().to_string(), "0 / 1");
        assert_eq!(Accuracy::of("1e-30\n1", "0\n1").unwrap().to_string(), "15 / 15");
        assert_eq!(Accuracy::of("1", "1\n2"), None);
        assert_eq!(Accuracy::of("", ""), None);
    }
}
