//! How a run counts its failure probability, and concludes from it.

use super::Context;
use crate::{Certainty, Error, Method, Report};

impl Context {
    /// Returns log₂ of the failure probability that the next randomized step may have. Take it
    /// outside parallel sections, so that a seed repeats.
    #[doc(hidden)]
    pub fn take_failure_share(&self) -> f64 {
        self.risk.take_share()
    }

    /// Counts a step that is wrong with a probability of at most 2^`log2_failure`, in this run and
    /// in all that it is a part of.
    #[doc(hidden)]
    pub fn add_failure(&self, log2_failure: f64) {
        self.risk.add(log2_failure);
    }

    /// Counts a step that was [added](Self::add_failure) before the last [restart](Self::restart),
    /// and on which this answer rests too.
    #[doc(hidden)]
    pub fn add_failure_again(&self, log2_failure: f64) {
        self.risk.add_here(log2_failure);
    }

    /// Returns log₂ of a bound on the probability that any step so far has been wrong.
    #[doc(hidden)]
    pub fn log2_failure(&self) -> f64 {
        self.risk.log2_total()
    }

    /// Returns the certainty that every step so far has been right.
    #[doc(hidden)]
    pub fn certainty(&self) -> Result<Certainty, Error> {
        let certainty = Certainty::from_log2_failure(self.log2_failure());
        certainty.ok_or(Error::Unlucky("the failure bound"))
    }

    /// Returns the report of an answer that is as certain as all the steps of the run together.
    #[doc(hidden)]
    pub fn conclude(&self, method: Method) -> Result<Report, Error> {
        Ok(self.report(method, self.certainty()?))
    }

    /// Returns the report of an answer that has passed an exact check, and so rests on no step.
    #[doc(hidden)]
    pub fn conclude_checked(&self, method: Method) -> Report {
        self.report(method, Certainty::Proven)
    }
}
