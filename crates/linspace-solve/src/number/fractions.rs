//! Many fractions over one denominator, in lowest terms.

use std::fmt;
use std::sync::{Arc, OnceLock};

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use matvec_core::Error;
use matvec_core::engine::{Context, from_fast, half_gcd, to_fast};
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
    pub(super) fn new(reduced: BigRational) -> Self {
        let value = to_fast(reduced.denom()).unsigned_abs();
        let denominator = Arc::new(Denominator { value, text: OnceLock::new() });
        Self { numerator: to_fast(reduced.numer()), denominator }
    }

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

/// The results for fractions over a positive denominator. `is_typical` says, by index, which are
/// likely to cancel little; it matters only for speed.
pub(crate) fn from_fractions(
    numerators: Vec<IBig>,
    denominator: &IBig,
    is_typical: &dyn Fn(usize) -> bool,
    precision: Precision,
    context: &Context,
) -> Result<Vec<Number>, Error> {
    let Precision::Digits(digits) = precision else {
        return in_lowest_terms(numerators, &denominator.unsigned_abs(), is_typical, context);
    };
    let denominator = from_fast(denominator);
    let mut rounder = Rounder::new(digits, &denominator);
    let round = |numerator| context.advance(0.0).map(|()| rounder.exact(from_fast(&numerator)));
    collect_exact(numerators.into_iter().map(round))
}

/// Whatever a numerator shares with the denominator also divides the product of all numerators.
/// So one long gcd leaves, as a rule, only a short one for each fraction. One that cancels
/// much would spoil that for all, and is quick to reduce alone.
fn in_lowest_terms(
    numerators: Vec<IBig>,
    denominator: &UBig,
    is_typical: &dyn Fn(usize) -> bool,
    context: &Context,
) -> Result<Vec<Number>, Error> {
    /// How many of the latest denominators are looked through for one to share.
    const RECENT: usize = 8;
    let ring = ConstDivisor::new(denominator.clone());
    let mut product = UBig::ONE;
    for (_, numerator) in
        numerators.iter().enumerate().filter(|(k, x)| is_typical(*k) && !x.is_zero())
    {
        context.advance(0.0)?;
        product = product * numerator.unsigned_abs() % &ring;
    }
    let shared = gcd(denominator, product);
    let mut recent: Vec<(UBig, Arc<Denominator>)> = Vec::with_capacity(RECENT + 1);
    let reduce = |(k, numerator): (usize, IBig)| {
        context.advance(0.0)?;
        if numerator.is_zero() {
            return Ok(Number::ZERO);
        }
        let multiple = if is_typical(k) { &shared } else { denominator };
        let common = gcd(multiple, (&numerator).unsigned_abs() % multiple);
        let known =
            recent.iter().position(|(factor, _)| *factor == common).map(|k| recent.remove(k).1);
        let new = || Arc::new(Denominator { value: denominator / &common, text: OnceLock::new() });
        let fraction =
            Fraction { denominator: known.unwrap_or_else(new), numerator: numerator / &common };
        recent.insert(0, (common, fraction.denominator.clone()));
        recent.truncate(RECENT);
        Ok(Number(Repr::Exact(fraction)))
    };
    collect_exact(numerators.into_iter().enumerate().map(reduce))
}

fn gcd(positive: &UBig, other: UBig) -> UBig {
    half_gcd::gcd(positive.as_ibig(), &other.into()).unsigned_abs()
}
