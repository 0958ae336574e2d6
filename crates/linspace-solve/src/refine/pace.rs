//! Whether refinement is converging fast enough to go on.

use matvec_core::Error;
use matvec_core::engine::Context;

use super::inner::Inner;
use super::iteration::{Iteration, Step};

/// Every so many steps must gain so many bits. A residual may grow at first, when the matrix is
/// nearly too ill-conditioned, and still converge.
const WINDOW: (u32, i64) = (3, 6);

/// An inner solver on trial.
pub(super) struct Pace<'a> {
    inner: &'a mut dyn Inner,
    /// The work above which another route is faster.
    rival: f64,
    /// If `rival` is only a lower bound, what finds the true figure.
    appeal: Option<&'a dyn Fn() -> Result<f64, Error>>,
    /// The work so far, and the bits that it gained.
    pub(super) spent: f64,
    gained: f64,
    /// The steps in the current window, and their gain.
    window: (u32, i64),
    pub(super) context: &'a Context,
}

impl<'a> Pace<'a> {
    pub(super) fn new(inner: &'a mut dyn Inner, rival: f64, context: &'a Context) -> Self {
        Self { inner, rival, appeal: None, spent: 0.0, gained: 0.0, window: (0, 0), context }
    }

    pub(super) fn with_appeal(self, appeal: &'a dyn Fn() -> Result<f64, Error>) -> Self {
        Self { appeal: Some(appeal), ..self }
    }

    /// Whether another route takes less than `work`.
    pub(super) fn is_beaten(&mut self, work: f64) -> Result<bool, Error> {
        if let Some(appeal) = self.appeal.take_if(|_| work > self.rival) {
            self.rival = self.rival.max(appeal()?);
        }
        Ok(work > self.rival)
    }

    /// The work that so many more bits would take at the pace so far.
    pub(super) fn work_of(&self, bits: f64) -> f64 {
        bits * self.spent / self.gained.max(0.5)
    }

    /// A step towards `bits` more, with `later` bits to follow. Returns nothing to give up.
    pub(super) fn step(
        &mut self,
        iteration: &mut Iteration<'_>,
        bits: f64,
        later: f64,
    ) -> Result<Option<Step>, Error> {
        let remaining = self.work_of(bits + later);
        if self.is_beaten(remaining.max(self.spent))? {
            return Ok(None);
        }
        if self.window.0 == WINDOW.0 && std::mem::take(&mut self.window).1 < WINDOW.1 {
            return Ok(None);
        }
        self.context.expect(
            "refining",
            remaining.max(self.inner.likely_work() * (bits + later) / crate::cost::STEP_BITS),
        );
        let before = iteration.log2_residual();
        let Some(step) = iteration.step(self.inner, bits, self.context)? else { return Ok(None) };
        let gain =
            before.zip(iteration.log2_residual()).map_or(64, |(before, after)| before - after);
        self.window = (self.window.0 + 1, self.window.1 + gain);
        self.spent += step.work;
        self.gained += gain.min(64) as f64;
        Ok(Some(step))
    }
}
