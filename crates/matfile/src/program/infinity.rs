//! Decides which bounds, right-hand sides and ranges are infinite.
//!
//! A value is infinite only where that removes a limit, as +∞ does for an upper bound. Elsewhere a
//! huge number is taken as written, with a note, and `Inf` is refused.

use matvec_core::{BigInt, BigRational};
use num_traits::ToPrimitive;

use super::notes::Notes;
use crate::doubles::Decimals;
use crate::error::{Cause, Excerpt};
use crate::file::Note;
use crate::number;

/// By convention a magnitude of at least ten to this power is infinite.
const DEFAULT_EXPONENT: u32 = 30;
/// Some solvers take a magnitude of at least ten to this power as infinite.
const DOUBTFUL_EXPONENT: u32 = 20;

/// The end of an interval that a value limits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

/// A rational number or an infinity, as a file spells it.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Extended {
    Finite(BigRational),
    Infinite(Side),
}

impl Extended {
    pub(crate) fn parse(field: &[u8], decimals: &Decimals) -> Result<Self, Cause> {
        Ok(match number::infinity_sign(field) {
            Some(1) => Self::Infinite(Side::Upper),
            Some(_) => Self::Infinite(Side::Lower),
            None => Self::Finite(decimals.take(number::value(field)?)?.to_rational()),
        })
    }

    /// Returns the side of zero on which the value lies. Zero counts as upper.
    pub(crate) fn side(&self) -> Side {
        match self {
            Self::Finite(value) if *value.numer() < BigInt::ZERO => Side::Lower,
            Self::Finite(_) => Side::Upper,
            Self::Infinite(side) => *side,
        }
    }

    fn reaches(&self, magnitude: &BigRational) -> bool {
        match self {
            Self::Finite(value) if self.side() == Side::Lower => -value >= *magnitude,
            Self::Finite(value) => value >= magnitude,
            Self::Infinite(_) => true,
        }
    }
}

/// A value and the line that gives it.
#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) value: Extended,
    pub(crate) line: u64,
}

/// The magnitude from which a value is infinite.
pub(crate) struct Infinity {
    threshold: BigRational,
    /// The magnitude from which a finite value gets a note. A chosen threshold leaves no doubt.
    doubtful: Option<BigRational>,
}

impl Infinity {
    /// Where the values are `doubles`, the threshold is rounded as they are, so that a value which
    /// is spelt like it reaches it.
    pub(crate) fn new(chosen: Option<BigRational>, doubles: bool) -> Self {
        let power = |exponent| BigRational::from(BigInt::from(10).pow(exponent));
        let doubtful = chosen.is_none().then(|| power(DOUBTFUL_EXPONENT));
        let threshold = chosen.unwrap_or_else(|| power(DEFAULT_EXPONENT));
        let rounded = threshold.to_f64().filter(|&double| doubles && double > 0.0);
        Self { threshold: rounded.and_then(BigRational::from_float).unwrap_or(threshold), doubtful }
    }

    /// Whether the value is infinite wherever it may be.
    pub(crate) fn is_reached_by(&self, given: &Given) -> bool {
        given.value.reaches(&self.threshold)
    }

    /// Returns a bound on this `side` of a column, or `None` if it is infinite.
    pub(crate) fn bound(
        &self,
        given: Given,
        side: Side,
        notes: &mut Notes,
    ) -> Result<Option<BigRational>, Cause> {
        if given.value == Extended::Infinite(side) {
            return Ok(None);
        }
        let is_default = self.doubtful.is_some();
        if is_default && given.value.side() == side && self.is_reached_by(&given) {
            notes.add(Note::HugeBound);
            return Ok(None);
        }
        self.limit(given, side, notes)
    }

    /// Returns a limit on this `side` of an interval, or `None` with a note if it is infinite.
    pub(crate) fn limit(
        &self,
        given: Given,
        side: Side,
        notes: &mut Notes,
    ) -> Result<Option<BigRational>, Cause> {
        if given.value.side() == side {
            if self.is_reached_by(&given) {
                notes.add(Note::TakenAsInfinite { line: given.line });
                return Ok(None);
            }
            if self.doubtful.as_ref().is_some_and(|doubtful| given.value.reaches(doubtful)) {
                notes.add(Note::MayBeInfinite { line: given.line });
            }
        }
        self.finite(given, notes).map(Some)
    }

    /// Returns a value that cannot be infinite where it stands.
    pub(crate) fn finite(&self, given: Given, notes: &mut Notes) -> Result<BigRational, Cause> {
        if self.is_reached_by(&given) {
            notes.add(Note::TakenAsFinite { line: given.line });
        }
        match given.value {
            Extended::Finite(value) => Ok(value),
            Extended::Infinite(Side::Upper) => Err(Cause::NotFinite(Excerpt::new(b"inf"))),
            Extended::Infinite(Side::Lower) => Err(Cause::NotFinite(Excerpt::new(b"-inf"))),
        }
    }
}
