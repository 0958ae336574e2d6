//! Whether refinement is converging fast enough to go on.

use matvec_core::Error;
use matvec_core::engine::Context;

use super::inner::{Inner, RANGE_BITS};
use super::iteration::Iteration;
use super::rival::Rival;
use super::system::Step;

/// Every so many solves in doubles must gain so many bits. A residual may grow at first, when the
/// matrix is nearly too ill-conditioned, and still converge. A longer solve must gain them alone.
const WINDOW: (u32, i64) = (3, 6);

/// An inner solver on trial.
pub(super) struct Pace<'a> {
    inner: &'a mut dyn Inner,
    /// The work above which another route is faster.
    rival: Rival<'a>,
    /// The work so far, and the bits that it gained.
    pub(super) spent: f64,
    gained: f64,
    /// The solves in the current window, and their gain.
    window: (u32, i64),
    /// Whether it has given up because the inner solver is not precise enough.
    pub(super) has_stalled: bool,
    pub(super) context: &'a Context,
}

impl<'a> Pace<'a> {
    pub(super) fn new(inner: &'a mut dyn Inner, rival: Rival<'a>, context: &'a Context) -> Self {
        Self { inner, rival, spent: 0.0, gained: 0.0, window: (0, 0), has_stalled: false, context }
    }

    /// Forgets a long solve that was left unfinished, because it had already gained enough.
    pub(super) fn begin_vector(&mut self) {
        self.window = (0, 0);
    }

    /// Returns whether another route takes less than `work`.
    pub(super) fn is_beaten(&self, work: f64) -> Result<bool, Error> {
        Ok(!self.rival.exceeds(work)?)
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
        // The residual grows until the last digits of a long solve, so only whole solves are
        // judged.
        if !iteration.is_within_a_solve() {
            let solves = if self.inner.range_bits() > RANGE_BITS { 1 } else { WINDOW.0 };
            self.has_stalled |=
                self.window.0 >= solves && std::mem::take(&mut self.window).1 < WINDOW.1;
            if self.has_stalled || self.is_beaten(remaining.max(self.spent))? {
                return Ok(None);
            }
            self.window.0 += 1;
        }
        self.context.expect(
            "refining",
            if iteration.is_within_a_solve() { 0.0 } else { remaining }
                .max(self.inner.likely_work() * (bits + later) / crate::cost::STEP_BITS),
        );
        let before = iteration.log2_residual();
        let Some(step) = iteration.step(self.inner, bits, self.context)? else {
            self.has_stalled = true;
            return Ok(None);
        };
        let gain =
            before.zip(iteration.log2_residual()).map_or(64, |(before, after)| before - after);
        self.window.1 += gain;
        self.spent += step.work;
        // A lucky step in doubles says nothing of the pace. Within a long solve the residual may
        // rise and fall by any amount, and only the sum counts.
        let most = if self.inner.range_bits() > RANGE_BITS { i64::MAX } else { 64 };
        self.gained += gain.min(most) as f64;
        Ok(Some(step))
    }
}
