//! The approximate solvers that refinement corrects. None is trusted, so none needs an error
//! analysis.

mod factors;
mod plan;
mod square;

use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::krylov::{FloatOperator, GaussSeidel, Krylov, Recurrence};

pub(super) use self::plan::FactorPlan;
use super::scaled::Scaled;

/// An approximate inverse of Â.
pub(super) trait Inner: Send {
    /// Sets x so that ‖Â·x − b‖∞ may be below `tolerance`, for ‖b‖∞ about 1. It may overwrite b.
    /// Returns the work done.
    fn solve(
        &mut self,
        scaled: &Scaled<'_>,
        b: &mut [f64],
        x: &mut [f64],
        tolerance: f64,
        context: &Context,
    ) -> Result<f64, Error>;

    /// Returns a guess at the work of a solve.
    fn likely_work(&self) -> f64;
}

impl Inner for Krylov {
    fn solve(
        &mut self,
        scaled: &Scaled<'_>,
        b: &mut [f64],
        x: &mut [f64],
        tolerance: f64,
        context: &Context,
    ) -> Result<f64, Error> {
        Self::solve(self, scaled, b, x, tolerance, context)
    }

    fn likely_work(&self) -> f64 {
        Self::likely_work(self)
    }
}

impl Scaled<'_> {
    /// Returns the Krylov method that the structure suggests, if any.
    pub(super) fn suited_recurrence(&self) -> Option<Recurrence> {
        match self.symmetriser {
            Some(_) => Some(Recurrence::Conjugate),
            None => self.is_dominant.then_some(Recurrence::Stabilised),
        }
    }

    /// Returns the number of stored terms below the diagonal.
    pub(super) fn lower_terms(&self) -> usize {
        let before = |i| self.matrix.low_plane(i).columns().partition_point(|&j| (j as usize) < i);
        (0..self.order()).map(before).sum()
    }

    /// Returns the preconditioner of conjugate gradients, if the matrix seems symmetric.
    pub(super) fn gauss_seidel(&self) -> Option<GaussSeidel> {
        let mut scratch = Vec::new();
        GaussSeidel::new(self, self.lower_terms(), |i, take| {
            let lower = self.row(i, &mut scratch).take_while(|term| term.0 < i);
            lower.for_each(|(j, value)| take(j, value));
        })
    }
}
