//! Sums of the digits that refinement finds, to any depth.

use std::mem::take;

use dashu_int::IBig;
use matvec_core::Error;

use super::RefinementPass;
use super::system::Step;

/// Digits are gathered in runs of so many bits, so that the long sums are touched seldom.
const RUN_BITS: usize = 2048;

/// What gives the k-th tracked number for a vector, from its entry in each row.
pub(super) type Tracked<'a> = dyn Fn(usize, &dyn Fn(usize) -> IBig) -> IBig + 'a;

impl RefinementPass<'_> {
    /// Refines until the error of each entry of x is zero or below 2^−`goal`, and the depth s is as
    /// fine. The `values` are 2ˢ times some `tracked` linear forms of x, and are zero at first. So
    /// many `further` bits may follow. Returns `false` to give up.
    pub(super) fn refine_to(
        &mut self,
        goal: f64,
        further: f64,
        tracked: &Tracked<'_>,
        values: &mut [IBig],
    ) -> Result<bool, Error> {
        let exponents = self.system.column_exponents();
        let goal = goal + f64::from(exponents.iter().copied().max().unwrap_or(0));
        let (mut runs, mut run_bits) = (vec![IBig::ZERO; values.len()], 0);
        loop {
            // The grid must be as fine as the error, which a tiny residual need not make it.
            let missing = self
                .log2_error()
                .map_or(0.0, |error| goal + error.max(-self.iteration.depth) as f64);
            let is_done = missing <= 0.0 || values.is_empty();
            if is_done || run_bits >= RUN_BITS {
                for (value, run) in values.iter_mut().zip(&mut runs) {
                    *value = (take(value) << run_bits) + take(run);
                }
                run_bits = 0;
            }
            if is_done {
                return Ok(true);
            }
            let Some(Step { deepen, lift, .. }) =
                self.pace.step(&mut self.iteration, missing + 8.0, self.later + further)?
            else {
                return Ok(false);
            };
            let digit = |row: usize| {
                IBig::from(self.iteration.digits[row]) << (lift + usize::from(exponents[row]))
            };
            for (k, run) in runs.iter_mut().enumerate() {
                *run <<= deepen;
                *run += tracked(k, &digit);
            }
            run_bits += deepen;
        }
    }
}
