//! The algorithms of section 7 of Liu, Nguyen and Yang under their names, for any symmetric
//! operator. They use nothing but solves with it, and so its products modulo primes.
//!
//! Three slips of the pseudo-code are not copied. The search starts from a bound on the norm, not
//! on the entries. It counts what it has found, and perturbs again if that is short of n. And a
//! singular matrix gives "at most δ", as Theorem 14 says.

mod bisection;
mod power;

use std::io;

use linspace_solve::Number;
use matvec_core::engine::Context;
use matvec_core::{Answer, BigRational, Entry, Error, Method, Operator, Options, Report};
use matvec_core::{Shift, Transposable};
use verified_float::real::{self, Real};

pub(crate) use self::bisection::bisect;
use self::power::{Effort, LeastMagnitude, inv_power_within};
pub(crate) use self::power::{FAILURE_BITS, random_start, rely_on_start, start_bits};
pub use self::power::{Magnitude, inv_power, inv_power_gap};
use crate::grid::Grid;
use crate::norms::Norms;
use crate::symmetry::symmetric_order;

/// PerturbSpectrum, Lemma 7.2: A plus a random diagonal with entries from 0 to ε/2. Each eigenvalue
/// moves by no more than that, and as a rule they become distinct.
pub fn perturb_spectrum<A: Operator>(a: A, options: &Options) -> Result<Shift<A>, Error> {
    let context = &Context::new(options)?;
    let (n, grid) = (symmetric_order(&a, context)?, Grid::for_values(Norms::of(&a), context)?);
    Shift::by_diagonal(a, perturbation(n, grid.log2_unit().floor() as isize - 1, context))
}

/// Returns the diagonal that [`perturb_spectrum`] adds, with entries from 0 up to 2^`exponent`.
fn perturbation(n: usize, exponent: isize, context: &Context) -> Vec<BigRational> {
    random_diagonal(n, exponent, context).iter().map(real::to_public).collect()
}

/// ShiftInvert, Lemma 7.3. If it says yes, there is an eigenvalue within a quarter of the
/// interval's length of the interval from `left` to `right`. If it says no, there is none in it.
pub fn shift_invert(
    a: &dyn Operator,
    left: impl Entry,
    right: impl Entry,
    options: &Options,
) -> Result<Answer<bool>, Error> {
    let [left, right] = [left.into_scalar()?, right.into_scalar()?].map(|end| end.to_rational());
    let two = BigRational::from_integer(2.into());
    let (middle, half) = ((&left + &right) / &two, (right - left) / two);
    // A magnitude above 1.25 halves, within a factor of 1.2, is above one half; any other is
    // at most 1.5 halves.
    let threshold = half * BigRational::new(5.into(), 4.into());
    let context = &Context::new(options)?;
    let threshold = power::positive(threshold)?;
    let effort = Effort::sure(a, 0.2, context)?;
    let is_near = shift_invert_within(a, middle, &threshold, effort, context)?.is_some();
    Ok(context.conclude(Method::Bisect)?.with(is_near))
}

/// Does the work of [`shift_invert`]: returns a bound on the distance from `centre` to the nearest
/// eigenvalue, if it finds one of at most `reach`.
fn shift_invert_within(
    a: &dyn Operator,
    centre: BigRational,
    reach: &Real,
    effort: Effort,
    context: &Context,
) -> Result<Option<LeastMagnitude>, Error> {
    let least = inv_power_within(&Shift::implicit(a, -centre)?, reach, effort, context)?;
    Ok(Some(least).filter(|least| least.is_at_most(reach)))
}

/// Spectrum, Algorithm 4 and Theorem 16: [`eigenvalues`](crate::eigenvalues) by divide and conquer.
///
/// It runs the code of [`perturb_spectrum`], [`shift_invert`] and [`inv_power`], with far fewer
/// steps than those take alone, since it counts the eigenvalues and so need not trust a "no".
pub fn spectrum(a: &dyn Operator, options: &Options) -> Result<Answer<Vec<Number>>, Error> {
    crate::eigenvalues(a, &options.clone().method(Method::Bisect))
}

/// EigenDecompose, Theorem 17: [`eigendecompose`](crate::eigendecompose) by that and inverse
/// powers.
pub fn eigendecompose(
    a: &dyn Operator,
    options: &Options,
    sink: impl FnMut(Number, &[Number]) -> io::Result<()>,
) -> Result<Report, Error> {
    crate::eigendecompose(a, &options.clone().method(Method::Bisect), sink)
}

/// SVD, Corollary 18: [`svd`](crate::svd) by those.
pub fn svd(
    a: &dyn Transposable,
    options: &Options,
    sink: impl FnMut(Number, &[Number], &[Number]) -> io::Result<()>,
) -> Result<Report, Error> {
    crate::svd(a, &options.clone().method(Method::Bisect), sink)
}

/// Uniform entries from 0 up to 2^`exponent`, with bits enough that n of them differ.
pub(crate) fn random_diagonal(n: usize, exponent: isize, context: &Context) -> Vec<Real> {
    let (mut words, bits) = (context.words(), (3 * (n + 1).ilog2() + 16).min(52));
    let mut entry =
        || real::from_double((words.word() >> (64 - bits)) as f64) << (exponent - bits as isize);
    (0..n).map(|_| entry()).collect()
}
