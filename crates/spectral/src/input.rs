//! The symmetric matrix that a caller has given, in the form that the routes take.

use matvec_core::engine::{Context, Held};
use matvec_core::{Error, Matrix, Method, Operator};

use crate::black_box::stored_copy;
use crate::norms::Norms;
use crate::operand::{Form, SymmetricOperand};
use crate::symmetry::{
    SymmetricPart, is_symmetric, not_symmetric, prove_symmetric, symmetric_order,
};

/// For a part of its spectrum, a black box is copied only if that takes no more than this work.
const COPY_WORK: f64 = 2e10;

/// Returns a stored copy of a black box, if that fits and serves the route. A `whole` spectrum
/// takes far longer than any copy.
pub(crate) fn copy_if_useful<'a>(
    a: &dyn Operator,
    is_whole: bool,
    context: &'a Context,
) -> Result<Option<(Matrix, Held<'a>)>, Error> {
    let is_cheap = is_whole || a.profile().product_work * a.shape().1 as f64 <= COPY_WORK;
    let is_useful = a.entries().is_none() && context.settings().method != Method::Bisect;
    if is_useful && is_cheap { stored_copy(a, context) } else { Ok(None) }
}

/// A matrix that is symmetric, or that stands for its symmetric part.
pub(crate) struct SymmetricInput<'a> {
    given: &'a dyn Operator,
    copy: Option<(Matrix, Held<'a>)>,
    part: Option<(SymmetricPart<'a>, Held<'a>)>,
    norms: Norms,
    context: &'a Context,
}

impl<'a> SymmetricInput<'a> {
    /// Takes a square, well-formed matrix that is called `name`, with its `norms`. A stored one may
    /// be 2^`log2_slack` away from its symmetric part. A black box is proven symmetric if its
    /// `whole` spectrum is wanted, and may otherwise get only a random test.
    pub(crate) fn new(
        (name, given, norms): (&str, &'a dyn Operator, Norms),
        log2_slack: f64,
        is_whole: bool,
        context: &'a Context,
    ) -> Result<Self, Error> {
        let mut input = Self {
            given,
            copy: copy_if_useful(given, is_whole, context)?,
            part: None,
            norms,
            context,
        };
        if let Some((copy, _)) = &input.copy {
            is_symmetric(copy, f64::NEG_INFINITY, context).map_err(|error| match error {
                Error::NotSymmetric { .. } => not_symmetric(),
                error => error,
            })?;
            input.norms = Norms::of(copy);
        } else if let Some(matrix) = given.entries() {
            input.part = symmetric_part(name, matrix, log2_slack, context)?;
        } else if is_whole {
            prove_symmetric(given, context)?;
        } else {
            symmetric_order(given, context)?;
        }
        Ok(input)
    }

    /// Raises the bound on its norm to an even power of two.
    pub(crate) fn with_even_exponent(mut self) -> Self {
        self.norms.exponent += self.norms.exponent & 1;
        self
    }

    pub(crate) fn operand(&self) -> SymmetricOperand<'_> {
        let source = self.copy.as_ref().map_or(self.given, |copy| &copy.0);
        let operand = SymmetricOperand::new(source, self.norms, self.context);
        match &self.part {
            Some((part, _)) => {
                SymmetricOperand { operator: part, form: Form::SymmetricPart, ..operand }
            }
            None => operand,
        }
    }
}

/// Returns the symmetric part of a square `matrix` with a note, unless that is the matrix itself.
/// One that is further than 2^`log2_slack` from it is refused.
pub(crate) fn symmetric_part<'a>(
    name: &str,
    matrix: &'a Matrix,
    log2_slack: f64,
    context: &'a Context,
) -> Result<Option<(SymmetricPart<'a>, Held<'a>)>, Error> {
    if is_symmetric(matrix, log2_slack, context)? {
        return Ok(None);
    }
    context.tell(&format!(
        "{name} is nearly but not exactly symmetric, so its symmetric part (A + Aᵀ)/2 is used"
    ));
    let part = SymmetricPart::new(matrix);
    let bytes = 2 * matrix.rows() * (48 + part.denominators()[0].bits() as usize / 8);
    context.reserve(bytes, context.allowance(matrix.rows(), part.profile().entry_bits))?;
    Ok(Some((part, context.hold(bytes))))
}
