//! The price that refinement has to beat.

use std::cell::Cell;

use matvec_core::Error;

/// The work of the exact route, in the unit of refinement. Finding it takes an analysis, so a lower
/// bound stands in for as long as that settles the question.
pub(crate) struct Rival<'a> {
    known: Cell<f64>,
    find: Cell<Option<&'a dyn Fn() -> Result<f64, Error>>>,
}

impl<'a> Rival<'a> {
    /// Starts from the lower bound `floor`, and calls `find` at most once.
    pub(crate) fn new(floor: f64, find: &'a dyn Fn() -> Result<f64, Error>) -> Self {
        Self { known: Cell::new(floor), find: Cell::new(Some(find)) }
    }

    /// Returns a rival whose `work` is known.
    pub(super) fn fixed(work: f64) -> Self {
        Self { known: Cell::new(work), find: Cell::new(None) }
    }

    /// Returns the best lower bound so far.
    pub(super) fn known(&self) -> f64 {
        self.known.get()
    }

    /// Returns the true figure.
    pub(super) fn work(&self) -> Result<f64, Error> {
        if let Some(find) = self.find.take() {
            self.known.set(self.known().max(find()?));
        }
        Ok(self.known())
    }

    /// Returns whether the exact route takes at least so much `work`.
    pub(super) fn exceeds(&self, work: f64) -> Result<bool, Error> {
        Ok(self.known() >= work || self.work()? >= work)
    }
}
