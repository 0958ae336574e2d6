//! A symmetric matrix whose spectrum is wanted, and the choice of the route to it.

use matvec_core::engine::Context;
use matvec_core::{Error, Matrix, Method, Operator};
use verified_float::real::Real;

use crate::norms::Norms;
use crate::tolerance::{Enclosure, Tolerance};
use crate::{guess, paper};

/// How a operand is made of a stored matrix A.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Itself,
    /// A leading square of Aᵀ·A.
    GramOfColumns,
    /// A leading square of A·Aᵀ.
    GramOfRows,
}

pub(crate) struct SymmetricOperand<'a> {
    pub(crate) operator: &'a dyn Operator,
    /// A, with its norms.
    pub(crate) source: (&'a dyn Operator, Norms),
    pub(crate) form: Form,
    /// The operand may take one of so many shares of the budget.
    pub(crate) shares: usize,
    pub(crate) context: &'a Context,
}

/// Unit eigenvectors, one at a time.
pub(crate) type Vectors<'a> = Box<dyn Iterator<Item = Result<Vec<Real>, Error>> + 'a>;

/// A spectrum that has been proven, with the means to find its vectors again.
pub(crate) trait Spectrum {
    fn method(&self) -> Method;

    /// The intervals, ascending, for the operand over 2 to its
    /// [exponent](SymmetricOperand::exponent).
    fn enclosures(&self) -> &[Enclosure];

    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_>;
}

impl<'a> SymmetricOperand<'a> {
    pub(crate) fn order(&self) -> usize {
        self.operator.shape().0
    }

    pub(crate) fn stored(&self) -> Option<&'a Matrix> {
        self.source.0.entries()
    }

    /// The norm is at most 2 to this power.
    pub(crate) fn exponent(&self) -> isize {
        self.source.1.exponent * if self.form == Form::Itself { 1 } else { 2 }
    }

    /// The length of the longest vector in a product.
    pub(crate) fn length(&self) -> usize {
        let (rows, columns) = self.source.0.shape();
        rows.max(columns)
    }

    /// The bytes that may still be taken for numbers of so many `bits`.
    pub(crate) fn room(&self, bits: usize) -> usize {
        let width = self.source.0.profile().entry_bits.max(bits.next_multiple_of(64) as u64);
        self.context.room(self.context.allowance(self.length(), width)) / self.shares
    }

    /// The spectrum by the route that is forced, or else by the first that proves it.
    pub(crate) fn spectrum(
        &'a self,
        tolerance: Tolerance,
    ) -> Result<Box<dyn Spectrum + 'a>, Error> {
        let tolerance = tolerance.over(self.exponent());
        let method = self.context.settings().method;
        method.check_for("a spectrum", &[Method::Certify, Method::Bisect])?;
        let may_guess = method != Method::Bisect;
        if let Some(matrix) = self.stored().filter(|_| may_guess)
            && let Some(spectrum) = guess::certify(self, matrix, tolerance)?
        {
            return Ok(spectrum);
        }
        Ok(Box::new(paper::bisect(self, tolerance)?))
    }

    /// The eigenvalues of a `spectrum` of this operand, ascending.
    pub(crate) fn values(&self, spectrum: &dyn Spectrum) -> Vec<Real> {
        spectrum.enclosures().iter().map(|own| own.centre.clone() << self.exponent()).collect()
    }
}
