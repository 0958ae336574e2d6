//! Polynomials over a ring, and polynomials of matrices. All are stored constant term first.

mod binomials;
mod integers;
mod product;
mod recurrence;
mod recurrence_in_lanes;
mod sigma_basis;

pub use self::binomials::Binomial;
pub use self::integers::IntegerPolynomial;
pub use self::product::{Shape, add_product, product};
pub(crate) use self::recurrence::{SUBQUADRATIC_TERMS, berlekamp_massey, by_sigma_basis};
pub use self::recurrence_in_lanes::TERM_WORK;
pub(crate) use self::recurrence_in_lanes::berlekamp_massey_in_lanes;
pub use self::sigma_basis::{BasisProduct, Factors, SigmaBasis, SigmaSearch};
use crate::Ring;

/// Returns the first terms of 1/a, as many as `a` has. Its constant term must be one.
pub fn series_inverse<R: Ring>(ring: &R, a: &[R::Element]) -> Vec<R::Element> {
    let mut inverse = Vec::with_capacity(a.len());
    inverse.push(ring.one());
    while inverse.len() < a.len() {
        let mut sum = R::Sum::default();
        a[1..].iter().zip(inverse.iter().rev()).for_each(|(a, b)| ring.add_product(&mut sum, a, b));
        inverse.push(ring.neg(&ring.reduce(sum)));
    }
    inverse
}
