//! Progress that never runs backwards, for a run whose length nobody can predict.
//!
//! Each stage is given a share of the part of the bar that is still empty.

use std::cell::Cell;

use matvec_core::Error;
use matvec_core::engine::Context;

pub(super) struct Gauge<'a> {
    context: &'a Context,
    filled: Cell<f64>,
    /// Where the present stage starts on the bar, and its length.
    span: Cell<(f64, f64)>,
}

impl<'a> Gauge<'a> {
    pub(super) fn new(context: &'a Context) -> Self {
        Self { context, filled: Cell::new(0.0), span: Cell::new((0.0, 0.0)) }
    }

    /// Starts a stage that may fill this `share` of what is empty.
    pub(super) fn begin(&self, stage: &'static str, share: f64) -> Result<(), Error> {
        let empty = 1.0 - self.filled.get();
        self.span.set((self.filled.get(), share * empty));
        self.context.expect(stage, empty);
        self.reach(0.0)
    }

    /// Reports that at least this `part` of the stage is done, and fails if the run is cancelled.
    pub(super) fn reach(&self, part: f64) -> Result<(), Error> {
        let (start, length) = self.span.get();
        let filled = self.filled.get().max(start + length * part.clamp(0.0, 1.0));
        self.context.advance(filled - self.filled.replace(filled))
    }
}
