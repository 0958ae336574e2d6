//! The probability that a run's answer is wrong, as a union bound over its randomized steps.
//!
//! Each step that can be wrong adds its bound to the account of its run, and so to the accounts of
//! all the runs that this one is a part of. A report reads the account, so no caller has to pass a
//! certainty on. All probabilities are held as logarithms to base 2.
//!
//! The number of steps is not known beforehand. So the j-th step or part of a run is allowed the
//! fraction 3/(4·j·(j + 1)) of the run's limit, and these fractions sum to 3/4. The last quarter,
//! 2⁻⁶⁶ in a run of its own, is for the few steps whose bounds are constants.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// No answer may be wrong with a higher probability than 2 to this power.
const LOG2_LIMIT: f64 = -64.0;

/// The failure probability that one run has incurred, and the limit on it.
#[derive(Debug)]
pub(crate) struct RiskAccount {
    log2_limit: f64,
    shares_taken: AtomicU64,
    log2_total: Mutex<f64>,
    parent: Option<Arc<Self>>,
}

impl Default for RiskAccount {
    fn default() -> Self {
        Self::new(LOG2_LIMIT, None)
    }
}

impl RiskAccount {
    fn new(log2_limit: f64, parent: Option<Arc<Self>>) -> Self {
        let log2_total = Mutex::new(f64::NEG_INFINITY);
        Self { log2_limit, shares_taken: AtomicU64::new(0), log2_total, parent }
    }

    /// Opens the account of a part of this run, whose limit is the next share.
    pub(crate) fn for_part(self: &Arc<Self>) -> Arc<Self> {
        Arc::new(Self::new(self.take_share(), Some(Arc::clone(self))))
    }

    /// Returns the failure probability that is allowed to the next step.
    pub(crate) fn take_share(&self) -> f64 {
        let j = (self.shares_taken.fetch_add(1, Relaxed) + 1) as f64;
        self.log2_limit + (0.75 / (j * (j + 1.0))).log2()
    }

    /// Adds a failure probability to this account and to all those above it.
    pub(crate) fn add(&self, log2_failure: f64) {
        for account in std::iter::successors(Some(self), |account| account.parent.as_deref()) {
            account.add_here(log2_failure);
        }
    }

    /// Adds a failure probability to this account alone.
    pub(crate) fn add_here(&self, log2_failure: f64) {
        let mut total = self.lock();
        *total = log2_sum(*total, log2_failure);
    }

    /// Returns the sum so far, which is −∞ if every step has been a proof.
    pub(crate) fn log2_total(&self) -> f64 {
        *self.lock()
    }

    /// Clears the sum for another answer. The accounts above keep theirs.
    pub(crate) fn restart(&self) {
        *self.lock() = f64::NEG_INFINITY;
    }

    fn lock(&self) -> MutexGuard<'_, f64> {
        self.log2_total.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Returns log₂(2ᵃ + 2ᵇ) without underflow. It is NaN if either is.
pub fn log2_sum(a: f64, b: f64) -> f64 {
    let [low, high] = if a < b { [a, b] } else { [b, a] };
    if low == f64::NEG_INFINITY { high } else { high + (1.0 + (low - high).exp2()).log2() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_nested_steps_stays_within_the_limit() {
        let root = Arc::new(RiskAccount::default());
        for _ in 0..300 {
            let part = root.for_part();
            (0..300).for_each(|_| part.add(part.take_share()));
            root.add(root.take_share());
        }
        assert!((-65.0..-64.41).contains(&root.log2_total()), "{}", root.log2_total());
    }

    #[test]
    fn a_tiny_or_undefined_bound_is_not_taken_for_a_proof() {
        assert_eq!(log2_sum(f64::NEG_INFINITY, f64::NEG_INFINITY), f64::NEG_INFINITY);
        assert_eq!(log2_sum(-5000.0, -5000.0), -4999.0);
        assert!(log2_sum(f64::NEG_INFINITY, f64::NAN).is_nan());
        assert!(log2_sum(f64::NAN, f64::NEG_INFINITY).is_nan());
    }
}
