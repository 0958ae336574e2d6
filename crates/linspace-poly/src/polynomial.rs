//! A polynomial with rational coefficients.

use matvec_core::engine::{lowest_terms, rationals};
use matvec_core::{BigInt, BigRational, Entry, Error};
use num_traits::{Signed, Zero};

use crate::integers::primitive;

/// A polynomial in one variable over Q.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Vec<BigRational>);

impl Polynomial {
    /// From its coefficients, constant term first.
    pub fn new(coefficients: impl IntoIterator<Item: Entry>) -> Result<Self, Error> {
        rationals(coefficients).map(Self::trimmed)
    }

    fn trimmed(mut coefficients: Vec<BigRational>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self(coefficients)
    }

    /// `integers` times `above`/`below`, where that is not zero.
    pub(crate) fn scaled(integers: &[BigInt], above: &BigInt, below: &BigInt) -> Self {
        let (above, below) = (above * below.signum(), below.abs());
        Self::trimmed(integers.iter().map(|x| lowest_terms(x * &above, below.clone())).collect())
    }

    /// The coefficients, constant term first and up to the last that is not zero.
    pub fn coefficients(&self) -> &[BigRational] {
        &self.0
    }

    /// The degree, unless it is the zero polynomial.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }

    /// Its multiple with the leading coefficient one. Zero stays zero.
    #[must_use]
    pub fn monic(&self) -> Self {
        let (_, integers) = primitive(&self.0);
        integers
            .last()
            .map_or_else(Self::default, |last| Self::scaled(&integers, &BigInt::ONE, last))
    }

    pub(crate) fn is_integral(&self) -> bool {
        self.0.iter().all(BigRational::is_integer)
    }
}
