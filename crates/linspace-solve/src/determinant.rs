//! The determinant by residues, or from the denominator of a solution, whichever is cheaper.
//!
//! The denominators of N⁻¹·c divide det N, and for a random c they are as a rule all of its largest
//! invariant factor. Lifting finds them with one preparation of N, where the CRT loop prepares N
//! anew for every batch of primes. That loop is then left with the cofactor, which as a rule is
//! small. A small matrix with long entries is eliminated without fractions instead.

use ff_lanes::{Batch, LANES};
use ff_plan::{LEAST_GAIN, Price, SLOW_FALLBACK, time_of};
use intmat_det::engine::{self, Found};
use matvec_core::engine::{Context, Cost, Digest, from_fast, square_order};
use matvec_core::{Answer, BigInt, BigRational, Error, Method, Operator, Options};

use crate::cost;
use crate::denominator::{Denominator, random_system};
use crate::fraction_free::FractionFree;
use crate::lifting::Choice;

/// A determinant of fewer bits takes too few batches of primes for lifting to gain.
const LEAST_BITS: f64 = 4000.0;

/// det A, exactly. It is proven, or has the failure bound that the report gives.
///
/// ```
/// use linspace_solve::{Matrix, Options, determinant};
/// let a = Matrix::from_rows([[2, 1], [1, 3]])?;
/// assert_eq!(determinant(&a, &Options::new())?.value.to_string(), "5");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn determinant(a: &dyn Operator, options: &Options) -> Result<Answer<BigRational>, Error> {
    engine::answer(a, options, |a, context| Ok(with_divisor(a, context)?.0))
}

/// Returns det N, and a divisor of its largest invariant factor if one was found on the way.
pub(crate) fn with_divisor(
    a: &dyn Operator,
    context: &Context,
) -> Result<(Found, Option<BigInt>), Error> {
    square_order(a)?;
    let bits = a.profile().log2_minors;
    if let Some(found) = without_fractions(a, context)? {
        return Ok((found, None));
    }
    let given_up = Digest::named("by residues", |_| ());
    let is_cheaper = |lifting: &Choice<'_>, cost: Cost| {
        // A resumed run keeps to the way that it has taken.
        if context.saves().have_progress() {
            return Ok(Denominator::is_begun(context) && !context.saves().have(given_up));
        }
        let work = lifting.price.work + cost.determinant_work;
        // The CRT loop has its own best route, but finding that takes another analysis.
        let rounds = bits
            / f64::from(cost.prime_bits)
            / (LANES * context.threads() * context.team().size()) as f64;
        let remaindering = cost::remaindering(bits);
        let is_cheaper = work < rounds * cost.determinant_work + remaindering
            && (lifting.is_dense_whole() || work < engine::work(a, context)? + remaindering);
        if let Some(missed) = lifting.missed.filter(|_| !is_cheaper) {
            tell_of_missed_lifting(missed, engine::work(a, context)?, context);
        }
        Ok(is_cheaper)
    };
    let from_a_solution = || {
        let (b, rows, _held) = random_system(a, context)?;
        // A verdict of "singular" is the one thing that lifting may get wrong, and it is not used.
        Denominator { a, b: &b, rows: Some(rows), context: &context.untrusted() }.find_if(
            &is_cheaper,
            |route, divisor| {
                Ok((engine::from_divisor(a, route, &divisor, context)?, Some(divisor)))
            },
        )
    };
    if bits >= LEAST_BITS && context.settings().method != Method::Refine {
        match from_a_solution() {
            Ok(Some(found)) => return Ok(found),
            Ok(None) | Err(Error::Singular(_)) => {}
            Err(Error::OverBudget { .. } | Error::TooLarge(_)) => {
                if Denominator::is_begun(context) && !context.saves().have(given_up) {
                    context.saves().abandon_state("lifting does not fit this memory budget");
                    context.saves().keep(given_up, &true)?;
                }
            }
            Err(error) => return Err(error),
        }
    }
    Ok((engine::by_residues(a, context)?, None))
}

/// Returns det N by fraction-free elimination, if that fits and beats rough prices of the CRT loop
/// and of lifting.
fn without_fractions(a: &dyn Operator, context: &Context) -> Result<Option<Found>, Error> {
    let may_eliminate = matches!(context.settings().method, Method::Auto | Method::Elimination);
    let Some(elimination) = FractionFree::new(a, context).filter(|_| may_eliminate) else {
        return Ok(None);
    };
    let (price, profile, n) = (elimination.price_of_factors(), a.profile(), a.shape().0);
    // The CRT loop reduces all the entries modulo each batch, and then eliminates.
    let batches = profile.log2_minors / (LANES as f64 * f64::from(Batch::MAX_BITS));
    let each = 3.0 * profile.product_work + (n * (n * n + 1000)) as f64 + cost::DRAWING;
    let by_residues =
        batches * each / context.threads() as f64 + cost::remaindering(profile.log2_minors);
    let by_lifting = 2.0 * cost::reconstruction(2.0 * profile.log2_minors)
        + 4.0
            * (n as f64).powi(3)
            * cost::product(profile.entry_bits as f64, profile.entry_bits as f64);
    if price.work > by_residues.min(by_lifting)
        || context.reserve(price.bytes, context.allowance(n, profile.entry_bits)).is_err()
    {
        return Ok(None);
    }
    Ok(Some(Found {
        value: from_fast(&elimination.determinant(context)?),
        method: Method::Elimination,
    }))
}

/// Tells the user if the `work` of the CRT loop is far more than that of a lifting which does not
/// fit the budget.
fn tell_of_missed_lifting(lifting: Price, work: f64, context: &Context) {
    if time_of(work) >= SLOW_FALLBACK && LEAST_GAIN * lifting.work <= work {
        let route = "the factors for lifting do not fit the memory budget, so the determinant is \
                     found prime by prime, which";
        context.tell_of_slow_route(route, time_of(work), lifting.bytes);
    }
}
