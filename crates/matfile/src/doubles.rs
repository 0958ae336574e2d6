//! Reads decimals as the doubles that they were printed from, or notices that they may have been.
//!
//! A program prints the shortest decimal that reads back as its double, or 17 digits or more. That
//! decimal is another number than the double, and an ill-conditioned problem shows the difference.

use std::cell::Cell;

use matvec_core::{Entry, Scalar};

use crate::error::{Cause, Excerpt};
use crate::file::Note;

/// People rarely write this many significant digits, and a printed double mostly needs them.
const LONG_DIGITS: usize = 16;
const LEAST_LONG: u64 = 10u64.pow(LONG_DIGITS as u32 - 1);
/// So many long decimals are examined.
const SAMPLE: u32 = 200;

/// What the decimals of one file stand for, and what they have looked like so far.
pub(crate) struct Decimals {
    are_doubles: bool,
    /// How many more long decimals will be examined.
    unexamined: Cell<u32>,
    /// Whether some were prints of doubles that they do not equal, and none was anything else.
    look_printed: Cell<bool>,
}

impl Decimals {
    pub(crate) fn new(are_doubles: bool) -> Self {
        Self { are_doubles, unexamined: SAMPLE.into(), look_printed: false.into() }
    }

    /// Returns a reading that takes each number as it is, and has no doubt of it.
    pub(crate) fn exact() -> Self {
        Self { unexamined: 0.into(), ..Self::new(false) }
    }

    /// Returns the number that a value of the file stands for. A fraction stands for itself.
    #[inline(always)]
    pub(crate) fn take(&self, value: Scalar) -> Result<Scalar, Cause> {
        if self.are_doubles {
            return nearest_double(value);
        }
        let is_short = |(significand, _): (i64, i32)| significand.unsigned_abs() < LEAST_LONG;
        if self.unexamined.get() > 0 && !value.as_decimal().is_some_and(is_short) {
            self.examine(value.clone());
        }
        Ok(value)
    }

    pub(crate) fn note(&self) -> Option<Note> {
        self.look_printed.get().then_some(Note::MayBeDoubles)
    }

    #[cold]
    fn examine(&self, value: Scalar) {
        let Some((significand, exponent)) = value.decimal_digits() else { return };
        let digits = significand.trim_start_matches('-').trim_end_matches('0');
        if digits.len() < LONG_DIGITS {
            return;
        }
        let double = parse(&significand, exponent).abs();
        let spells_it = |printed: String| {
            printed.split('e').next().is_some_and(|own| own.replace('.', "") == digits)
        };
        let is_printed = spells_it(format!("{double:e}"))
            || digits.len() < 40 && spells_it(format!("{double:.*e}", digits.len() - 1));
        if !is_printed {
            self.unexamined.set(0);
            return self.look_printed.set(false);
        }
        self.unexamined.set(self.unexamined.get() - 1);
        // A long integer is more likely meant as it stands.
        let signed = if significand.starts_with('-') { -double } else { double };
        let differs = |own: Scalar| own.to_rational() != value.to_rational();
        if exponent != 0 && signed.into_scalar().is_ok_and(differs) {
            self.look_printed.set(true);
        }
    }
}

fn nearest_double(value: Scalar) -> Result<Scalar, Cause> {
    if let Some((significand, 0)) = value.as_decimal()
        && significand.unsigned_abs() < 1 << f64::MANTISSA_DIGITS
    {
        return Ok(value);
    }
    let Some((significand, exponent)) = value.decimal_digits() else { return Ok(value) };
    let double = parse(&significand, exponent);
    double.into_scalar().ok().filter(|double| !double.is_zero()).ok_or_else(|| {
        Cause::BeyondDoubles(Excerpt::new(format!("{significand}e{exponent}").as_bytes()))
    })
}

fn parse(significand: &str, exponent: i32) -> f64 {
    format!("{significand}e{exponent}").parse().unwrap_or(f64::NAN)
}
