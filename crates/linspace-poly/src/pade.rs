//! Padé approximants, from one vector in the kernel of a Toeplitz matrix.
//!
//! The terms of Q·c from degree m + 1 to m + n vanish for some Q of degree at most n, and P is
//! those below. Two such pairs have P·Q′ − P′·Q of degree at most m + n and of order above that, so
//! all give one fraction. Q is checked exactly and the gcd is proven, so that fraction is too.

use ff_structured::Structured;
use matvec_core::engine::rationals;
use matvec_core::{Answer, BigInt, BigRational, Entry, Error, Options};
use num_traits::Zero;

use crate::Polynomial;
use crate::divisor::split;
use crate::integers::{coefficient, primitive, product, quotient};
use crate::solves::Solves;

/// An entry of a Padé table, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pade {
    /// P.
    pub numerator: Polynomial,
    /// Q, whose constant term is one.
    pub denominator: Polynomial,
    /// How many of the first m + n + 1 terms of the series P/Q has, before one differs. That is all
    /// of them, except in the lower right half of a block of a degenerate table.
    pub matching_terms: usize,
}

/// The [m/n] Padé approximant of a power series, from its first m + n + 1 coefficients: a numerator
/// of degree at most m over a denominator of degree at most n.
///
/// ```
/// use linspace_poly::{Options, Polynomial, pade};
/// let exp = pade([1.0, 1.0, 0.5], (1, 1), &Options::new())?.value;
/// assert_eq!(exp.denominator, Polynomial::new([1.0, -0.5])?);
/// # Ok::<(), linspace_poly::Error>(())
/// ```
pub fn pade(
    series: impl IntoIterator<Item: Entry>,
    (m, n): (usize, usize),
    options: &Options,
) -> Result<Answer<Pade>, Error> {
    let (solves, count) = (Solves::new(options)?, m.saturating_add(n).saturating_add(1));
    let series = rationals(series.into_iter().take(count))?;
    if series.len() < count {
        return Err(Error::Invalid(format!(
            "the [{m}/{n}] approximant needs {count} coefficients of the series, but there are {}",
            series.len()
        )));
    }
    let (scale, c) = primitive(&series);
    solves.checked(|| approximant(&scale, &c, m, &solves))
}

/// Returns the approximant of `scale` times the series `c` whose numerator has degree `m` at most.
fn approximant(
    scale: &BigRational,
    c: &[BigInt],
    m: usize,
    solves: &Solves,
) -> Result<Pade, Error> {
    let count = c.len();
    let n = count - m - 1;
    let mut q = vec![BigInt::ONE];
    if n > 0 {
        let row = (0..=n).map(|j| (m + 1).checked_sub(j).map_or(BigInt::ZERO, |k| c[k].clone()));
        q = solves.kernel_vector(&Structured::toeplitz(&c[m + 1..], row)?)?;
    }
    // A power of x that divides Q divides P too, and cancelling it costs as many matching terms.
    let lost = q.iter().take_while(|x| x.is_zero()).count();
    let q = lowest(&q[lost..]).1;
    let (of_p, p) = lowest(&product(&q, c, (m + 1).saturating_sub(lost), &solves.context)?);
    let (common, q) = split(&q, &p, solves)?;
    let p = quotient(&p, &common, &solves.context)?.ok_or(Error::Unlucky("the gcd"))?;
    let differs =
        |&k: &usize| coefficient(&q, c, k) != p.get(k).map_or(BigInt::ZERO, |x| x * &of_p);
    Ok(Pade {
        numerator: Polynomial::scaled(&p, &(&of_p * scale.numer()), &(&q[0] * scale.denom())),
        denominator: Polynomial::scaled(&q, &BigInt::ONE, &q[0]),
        matching_terms: (count - lost..count).find(differs).unwrap_or(count),
    })
}

/// The content and the primitive part, without leading zeros.
fn lowest(integers: &[BigInt]) -> (BigInt, Vec<BigInt>) {
    let length = integers.iter().rposition(|x| !x.is_zero()).map_or(0, |last| last + 1);
    let values = integers[..length].iter().cloned().map(BigRational::from_integer);
    let (content, part) = primitive(&Vec::from_iter(values));
    (content.to_integer(), part)
}
