//! The shortest linear recurrence of N terms, from the kernels of their Hankel matrices.
//!
//! A recurrence of order k is a vector that ends in one in the kernel of Hₖ, the Hankel matrix with
//! k + 1 columns. Those kernels are spanned by the shifts of two vectors, which first appear at
//! k = d and k = N + 1 − d, where d is the rank of the squarest Hₖ. If the first does not end in
//! zero, it is the answer. Otherwise no shift of it will do, and the order is N + 1 − d.
//!
//! The rank is proven to be at least d, and a checked vector proves that it is no more. So no
//! recurrence is shorter than the answer, which is itself checked against the sequence.

use ff_structured::Structured;
use matvec_core::engine::rationals;
use matvec_core::{Answer, BigInt, BigRational, Entry, Error, Matrix, Options};
use num_traits::{One, Zero};

use crate::Polynomial;
use crate::integers::primitive;
use crate::solves::Solves;

/// The monic polynomial c of least degree L with c₀·sᵢ + … + c_L·sᵢ₊L = 0 wherever the sequence has
/// all those terms.
///
/// It is the only one if there are at least 2L terms. A sequence of zeros gives c = 1.
///
/// ```
/// use linspace_poly::{Options, Polynomial, shortest_recurrence};
/// let c = shortest_recurrence([0, 1, 1, 2, 3, 5, 8], &Options::new())?.value;
/// assert_eq!(c, Polynomial::new([-1, -1, 1])?);
/// # Ok::<(), linspace_poly::Error>(())
/// ```
pub fn shortest_recurrence(
    sequence: impl IntoIterator<Item: Entry>,
    options: &Options,
) -> Result<Answer<Polynomial>, Error> {
    let solves = Solves::new(options)?;
    let (_, terms) = primitive(&rationals(sequence)?);
    solves.checked(|| {
        let recurrence = candidate(&terms, &solves)?;
        let (_, c) = primitive(recurrence.coefficients());
        for window in terms.windows(c.len()) {
            solves.context.advance(0.0)?;
            if !window.iter().zip(&c).map(|(s, c)| s * c).sum::<BigInt>().is_zero() {
                return Err(Error::Unlucky("the recurrence"));
            }
        }
        Ok(recurrence)
    })
}

/// Returns a monic polynomial whose degree is proven to be that of the shortest recurrence of `s`.
fn candidate(s: &[BigInt], solves: &Solves) -> Result<Polynomial, Error> {
    if s.iter().all(Zero::is_zero) {
        return Polynomial::new([1]);
    }
    let count = s.len();
    let hankel =
        |rows: usize, columns: usize| Structured::hankel(&s[..rows], &s[rows - 1..][..columns]);
    let rank = solves.rank(&hankel(count - count / 2, count / 2 + 1)?)?;
    if rank < count {
        let c = solves.kernel_vector(&hankel(count - rank, rank + 1)?)?;
        if !c[rank].is_zero() {
            return Ok(Polynomial::scaled(&c, &BigInt::ONE, &c[rank]));
        }
    }
    // These d − 1 equations are independent, so they have a solution.
    let order = count + 1 - rank;
    let mut c = vec![BigRational::zero(); order];
    if rank > 1 {
        let (a, b) = (hankel(rank - 1, order)?, Matrix::column(s[order..].iter().map(|x| -x))?);
        let x = linspace_solve::engine::solve_any_within(&a, &b, &solves.child(&a))?.value;
        c = x.iter().map(linspace_solve::Number::to_rational).collect();
    }
    Polynomial::new(c.into_iter().chain([BigRational::one()]))
}
