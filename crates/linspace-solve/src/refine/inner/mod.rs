//! Solvers in floating point. None is trusted, so none needs an error analysis.

mod blocks;
mod cholesky;
mod dense;
mod krylov;
mod sparse;
mod triangle;

use matvec_core::Error;
use matvec_core::engine::Context;

pub(super) use self::blocks::BlockPlan;
pub(super) use self::cholesky::CholeskyPlan;
pub(super) use self::krylov::{Krylov, Recurrence};
pub(super) use self::triangle::Triangle;
use super::scaled::Scaled;

/// Something like Â⁻¹.
pub(super) trait Inner: Send {
    /// Sets x so that ‖Â·x − b‖∞ may be below `tolerance`, for ‖b‖∞ about 1. It may overwrite b.
    /// Returns the work done.
    fn solve(
        &mut self,
        scaled: &Scaled<'_>,
        b_and_x: (&mut [f64], &mut [f64]),
        tolerance: f64,
        context: &Context,
    ) -> Result<f64, Error>;

    /// A guess at the work of a solve.
    fn likely_work(&self) -> f64;
}

/// What factors are expected to take. The bytes are a bound, scratch included.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    pub(super) factor_work: f64,
    pub(super) solve_work: f64,
    pub(super) bytes: usize,
}

/// An order of elimination, with its estimate.
pub(super) trait FactorPlan<'a> {
    fn estimate(&self) -> Estimate;

    /// The factors, unless they break down.
    fn factor(
        self: Box<Self>,
        scaled: &Scaled<'_>,
        context: &Context,
    ) -> Result<Option<Box<dyn Inner + 'a>>, Error>;
}
