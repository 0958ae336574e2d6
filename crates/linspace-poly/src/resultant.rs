//! The resultant, as the determinant of a Sylvester matrix, and as certain as that.

use ff_structured::Structured;
use matvec_core::engine::lowest_terms;
use matvec_core::{Answer, BigRational, Error, Method, Options};
use num_traits::{Pow, Zero};

use crate::Polynomial;
use crate::integers::primitive;
use crate::solves::Solves;

/// The resultant: the leading coefficient of f to the power deg g, times the values of g at the
/// roots of f. It is zero if they have a common root or either is zero, and one for two other
/// constants.
///
/// ```
/// use linspace_poly::{Options, Polynomial, resultant};
/// let (f, g) = (Polynomial::new([-3, 1])?, Polynomial::new([1, 0, 1])?);
/// assert_eq!(resultant(&f, &g, &Options::new())?.value.to_string(), "10");
/// # Ok::<(), linspace_poly::Error>(())
/// ```
pub fn resultant(
    f: &Polynomial,
    g: &Polynomial,
    options: &Options,
) -> Result<Answer<BigRational>, Error> {
    let solves = Solves::new(options)?;
    let Some((m, n)) = f.degree().zip(g.degree()) else {
        return Ok(solves.context.conclude(Method::Structured)?.with(BigRational::zero()));
    };
    let [(of_f, f), (of_g, g)] = [f, g].map(|p| primitive(p.coefficients()));
    let a = Structured::sylvester(f, g)?;
    let Answer { value, report, .. } = intmat_det::engine::determinant(&a, &solves.child(&a))?;
    let above = value.numer() * Pow::pow(of_f.numer(), n) * Pow::pow(of_g.numer(), m);
    let value = lowest_terms(above, Pow::pow(of_f.denom(), n) * Pow::pow(of_g.denom(), m));
    Ok(solves.context.conclude(report.method)?.with(value))
}
