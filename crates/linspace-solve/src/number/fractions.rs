//! Many fractions over one denominator, in lowest terms.

use std::fmt;
use std::sync::{Arc, OnceLock};

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use matvec_core::Error;
use matvec_core::engine::{Context, from_fast};
use num_rational::BigRational;

use super::{Number, Precision, Repr, Rounder};
use crate::collect::collect_exact;

/// A nonzero fraction in lowest terms.
#[derive(Clone, Debug)]
pub(super) struct Fraction {
    numerator: IBig,
    denominator: Arc<Denominator>,
}

/// Most entries of a solution have one of a few denominators, which is spelt only once.
#[derive(Debug)]
struct Denominator {
    value: UBig,
    text: OnceLock<String>,
}

impl Fraction {
    pub(super) fn to_rational(&self) -> BigRational {
        let denominator = self.denominator.value.clone().into();
        BigRational::new_raw(from_fast(&self.numerator), from_fast(&denominator))
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Denominator { value, text } = &*self.denominator;
        match text.get() {
            _ if value.is_one() => write!(f, "{}", self.numerator),
            // The text takes room, so it is kept only for a denominator that several share.
            None if Arc::strong_count(&self.denominator) < 4 => {
                write!(f, "{}/{value}", self.numerator)
            }
            _ => write!(f, "{}/{}", self.numerator, text.get_or_init(|| value.to_string())),
        }
    }
}

/// The results for fractions over a positive denominator.
pub(crate) fn from_fractions(
    numerators: Vec<IBig>,
    denominator: &IBig,
    precision: Precision,
    context: &Context,
) -> Result<Vec<Number>, Error> {
    let Precision::Digits(digits) = precision else {
        return in_lowest_terms(numerators, &denominator.unsigned_abs(), context);
    };
    let denominator = from_fast(denominator);
    let mut rounder = Rounder::new(digits, &denominator);
    let round = |numerator| context.advance(0.0).map(|()| rounder.exact(from_fast(&numerator)));
    collect_exact(numerators.into_iter().map(round))
}

/// Whatever a numerator shares with the denominator also divides the product of all numerators.
/// So one long gcd leaves, as a rule, only a short one for each fraction.
fn in_lowest_terms(
    numerators: Vec<IBig>,
    denominator: &UBig,
    context: &Context,
) -> Result<Vec<Number>, Error> {
    /// How many of the latest denominators are looked through for one to share.
    const RECENT: usize = 8;
    let ring = ConstDivisor::new(denominator.clone());
    let mut product = UBig::ONE;
    for numerator in numerators.iter().filter(|numerator| !numerator.is_zero()) {
        context.advance(0.0)?;
        product = product * numerator.unsigned_abs() % &ring;
    }
    let shared = denominator.gcd(product);
    let mut recent: Vec<(UBig, Arc<Denominator>)> = Vec::with_capacity(RECENT + 1);
    let reduce = |numerator: IBig| {
        context.advance(0.0)?;
        if numerator.is_zero() {
            return Ok(Number::ZERO);
        }
        let common = (&shared).gcd((&numerator).unsigned_abs() % &shared);
        let known =
            recent.iter().position(|(factor, _)| *factor == common).map(|k| recent.remove(k).1);
        let new = || Arc::new(Denominator { value: denominator / &common, text: OnceLock::new() });
        let fraction =
            Fraction { denominator: known.unwrap_or_else(new), numerator: numerator / &common };
        recent.insert(0, (common, fraction.denominator.clone()));
        recent.truncate(RECENT);
        Ok(Number(Repr::Exact(fraction)))
    };
    collect_exact(numerators.into_iter().map(reduce))
}
