//! Many fractions over one denominator, in lowest terms.

use matvec_core::Error;
use matvec_core::engine::{Context, gcd};
use num_bigint::BigInt;
use num_traits::Zero;

use super::Number;
use crate::collect::collect_exact;

/// Whatever a numerator shares with the denominator also divides the product of all numerators.
/// So one long gcd leaves, as a rule, only a short one for each fraction.
pub(crate) fn in_lowest_terms(
    numerators: Vec<BigInt>,
    denominator: &BigInt,
    context: &Context,
) -> Result<Vec<Number>, Error> {
    let mut product = BigInt::ONE;
    for numerator in numerators.iter().filter(|numerator| !numerator.is_zero()) {
        context.advance(0.0)?;
        product = product * numerator % denominator;
    }
    let shared = gcd(denominator, &product);
    let reduce = |numerator: BigInt| {
        context.advance(0.0)?;
        let common = gcd(&shared, &(&numerator % &shared));
        Ok(Number::exact(numerator / &common, denominator / &common))
    };
    collect_exact(numerators.into_iter().map(reduce))
}
