//! Reports many small steps of work in a few calls, since each call may take a lock.

use matvec_core::Error;
use matvec_core::engine::Context;

/// Work that has yet to be reported to a context.
pub(crate) struct Ticker<'a> {
    context: &'a Context,
    pending: f64,
}

impl<'a> Ticker<'a> {
    pub(crate) fn new(context: &'a Context) -> Self {
        Self { context, pending: 0.0 }
    }

    /// Counts work as done, and now and then fails if the run is cancelled.
    #[inline(always)]
    pub(crate) fn tick(&mut self, work: f64) -> Result<(), Error> {
        /// A fraction of a millisecond.
        const INTERVAL: f64 = 250_000.0;
        self.pending += work;
        if self.pending < INTERVAL { Ok(()) } else { self.flush() }
    }

    pub(crate) fn flush(&mut self) -> Result<(), Error> {
        self.context.advance(std::mem::take(&mut self.pending))
    }
}
