//! The matrix of a system, with what is known of it beyond any one right-hand side.

use ff_plan::{BlockForm, Structure};
use ff_structured::engine::Operand;
use matvec_core::engine::{Context, Held};
use matvec_core::{Certainty, Error, Method, Operator};

use crate::problem::Problem;

/// The coefficient matrix of a system, its block triangular form, and the run that they belong to.
#[derive(Clone, Copy)]
pub(crate) struct Coefficients<'a> {
    pub(crate) operand: Operand<'a>,
    pub(crate) form: Option<&'a BlockForm>,
    pub(crate) context: &'a Context,
}

impl<'a> Coefficients<'a> {
    pub(crate) fn operator(&self) -> &'a dyn Operator {
        self.operand.operator()
    }

    /// Returns the route that the options ask for.
    pub(crate) fn method(&self) -> Method {
        self.context.settings().method
    }

    /// Returns which unknowns depend on the largest diagonal block, whose determinant is most of
    /// their denominators. The list is empty if all do.
    pub(crate) fn after_largest_block(&self) -> Result<Vec<bool>, Error> {
        let parts = self.operand.stored().zip(self.form.filter(|form| form.block_count() > 1));
        let Some((matrix, form)) = parts else { return Ok(Vec::new()) };
        let largest = form.blocks().max_by_key(ExactSizeIterator::len).unwrap_or_default();
        form.reach(matrix.numerators(), |row| row == form.rows()[largest.start] as usize)
    }
}

/// Counts the block form against the budget, also where it does not fit: a budget that is then
/// said to do must have room for it.
pub(crate) fn hold_form<'a>(problem: &Problem<'a>) -> Held<'a> {
    problem.context.hold(problem.a.entries().map_or(0, |_| BlockForm::kept_bytes(problem.n)))
}

/// The block form of a stored matrix, if it fits. Call [`hold_form`] first.
pub(crate) fn block_form(problem: &Problem<'_>) -> Result<Option<BlockForm>, Error> {
    let scratch = BlockForm::peak_bytes(problem.n) - BlockForm::kept_bytes(problem.n);
    let Some(matrix) = problem.a.entries().filter(|_| problem.admits(scratch)) else {
        return Ok(None);
    };
    match BlockForm::find(matrix.numerators(), problem.context)? {
        Structure::Blocks(form) => Ok(Some(form)),
        Structure::Singular { .. } => Err(Error::Singular(Certainty::Proven)),
    }
}
