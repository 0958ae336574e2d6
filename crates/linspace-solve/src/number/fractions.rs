//! Many fractions over one denominator, in lowest terms.

use std::fmt;
use std::sync::{Arc, OnceLock};

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use ff_lanes::LANES;
use ff_ring::long::{ProductModulo, magnitude_bits};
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

    pub(super) fn numerator(&self) -> &IBig {
        &self.numerator
    }

    pub(super) fn denominator(&self) -> &IBig {
        self.denominator.value.as_ibig()
    }

    /// Returns the denominator if it is not 1 and its text is not kept. The text takes room, so it
    /// is kept only for a denominator that several share.
    pub(super) fn unshared_denominator(&self) -> Option<&IBig> {
        let is_shared =
            self.denominator.text.get().is_some() || Arc::strong_count(&self.denominator) >= 4;
        Some(self.denominator()).filter(|value| !is_shared && !value.is_one())
    }

    /// Writes what follows the numerator.
    pub(super) fn write_denominator(&self, to: &mut dyn fmt::Write) -> fmt::Result {
        let Denominator { value, text } = &*self.denominator;
        match self.unshared_denominator() {
            _ if value.is_one() => Ok(()),
            Some(_) => write!(to, "/{value}"),
            None => write!(to, "/{}", text.get_or_init(|| value.to_string())),
        }
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.numerator)?;
        self.write_denominator(f)
    }
}

/// The results for fractions over a positive denominator. `is_typical` says, by index, which are
/// likely to cancel little; it matters only for speed. So does whether there is room to multiply
/// `in_lanes`.
pub(crate) fn from_fractions(
    numerators: Vec<IBig>,
    denominator: &IBig,
    is_typical: &dyn Fn(usize) -> bool,
    precision: Precision,
    in_lanes: bool,
    context: &Context,
) -> Result<Vec<Number>, Error> {
    let Precision::Digits(digits) = precision else {
        return in_lowest_terms(
            numerators,
            &denominator.unsigned_abs(),
            is_typical,
            in_lanes,
            context,
        );
    };
    let denominator = from_fast(denominator);
    let mut rounder = Rounder::new(digits, &denominator);
    let round = |numerator| context.advance(0.0).map(|()| rounder.exact(from_fast(&numerator)));
    collect_exact(numerators.into_iter().map(round))
}

/// Whatever a numerator shares with the denominator also divides the product of all numerators.
/// So one long gcd leaves, as a rule, only a short one for each fraction. One that cancels
/// much would spoil that for all, and is quick to reduce alone. If it is not foreseen, it spoils only
/// its own group.
fn in_lowest_terms(
    numerators: Vec<IBig>,
    denominator: &UBig,
    is_typical: &dyn Fn(usize) -> bool,
    in_lanes: bool,
    context: &Context,
) -> Result<Vec<Number>, Error> {
    /// How many of the latest denominators are looked through for one to share.
    const RECENT: usize = 8;
    /// A shared factor of more bits is narrowed down again for each group of so many fractions.
    const SHORT_BITS: usize = 2000;
    const GROUP: usize = 16;
    let typical = || numerators.iter().enumerate().filter(|(k, x)| is_typical(*k) && !x.is_zero());
    let bits = typical().map(|(_, x)| magnitude_bits(x)).max().unwrap_or(0);
    let in_lanes = in_lanes && typical().count() >= 2 * LANES;
    let mut product = ProductModulo::new(denominator.clone().into(), bits, in_lanes);
    let mut factors = typical().map(|(_, x)| x).peekable();
    while factors.peek().is_some() {
        context.advance(0.0)?;
        product.multiply(&Vec::from_iter(factors.by_ref().take(LANES)));
    }
    let shared = gcd(denominator, product.finish().unsigned_abs());
    let mut numbers = Vec::with_capacity(numerators.len());
    let mut recent: Vec<(UBig, Arc<Denominator>)> = Vec::with_capacity(RECENT + 1);
    let mut reduce = |numerator: IBig, multiple: &UBig| {
        if numerator.is_zero() {
            return Number::ZERO;
        }
        let common = gcd(multiple, (&numerator).unsigned_abs() % multiple);
        let known =
            recent.iter().position(|(factor, _)| *factor == common).map(|k| recent.remove(k).1);
        let new = || Arc::new(Denominator { value: denominator / &common, text: OnceLock::new() });
        let fraction =
            Fraction { denominator: known.unwrap_or_else(new), numerator: numerator / &common };
        recent.insert(0, (common, fraction.denominator.clone()));
        recent.truncate(RECENT);
        Number(Repr::Exact(fraction))
    };
    let mut numerators = numerators.into_iter().enumerate();
    while numerators.len() > 0 {
        let group = Vec::from_iter(numerators.by_ref().take(GROUP));
        let typical = group.iter().filter(|(k, x)| is_typical(*k) && !x.is_zero());
        let is_spoilt = shared.bit_len() > SHORT_BITS && typical.clone().count() > GROUP / 4;
        let narrower = is_spoilt.then(|| {
            gcd(
                &shared,
                typical.fold(UBig::ONE, |product, (_, x)| product * x.unsigned_abs() % &shared),
            )
        });
        for (k, numerator) in group {
            context.advance(0.0)?;
            let multiple =
                if is_typical(k) { narrower.as_ref().unwrap_or(&shared) } else { denominator };
            numbers.push(reduce(numerator, multiple));
        }
    }
    Ok(numbers)
}

fn gcd(positive: &UBig, other: UBig) -> UBig {
    half_gcd::gcd(positive.as_ibig(), &other.into()).unsigned_abs()
}
