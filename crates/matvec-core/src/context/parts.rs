//! The views and the children of a run.
//!
//! A *view* is the same run with one aspect changed. A *child* is a run of its own for an inner
//! problem, with its own settings, random choices and progress. Its memory and its failure
//! probability count in its parent as they arise. It is neither saved nor shared among processes,
//! since a checkpoint holds the loops of one integer system.

use std::sync::Arc;

use super::Context;
use crate::random::Offset;
use crate::{Budget, Error, Options, Report};

impl Context {
    /// Returns another handle on the same run, for the caller to adjust.
    fn view(&self) -> Self {
        Self {
            options: self.options.clone(),
            source: Arc::clone(&self.source),
            pool: self.pool.clone(),
            tally: Arc::clone(&self.tally),
            risk: Arc::clone(&self.risk),
            parent: self.parent.clone(),
            team: Arc::clone(&self.team),
            store: self.store.clone(),
            ..*self
        }
    }

    /// Returns a view of this run for work whose probable verdicts the caller ignores.
    #[doc(hidden)]
    #[must_use]
    pub fn untrusted(&self) -> Self {
        Self { risk: Arc::default(), ..self.view() }
    }

    /// Returns a view of this run that works on the calling thread alone.
    #[doc(hidden)]
    #[must_use]
    pub fn sequential(&self) -> Self {
        Self { threads: 1, ..self.view() }
    }

    /// Returns a view of this run whose [allowance](Self::allowance) does not depend on the
    /// threads. It is for problems with several right answers, where the route decides which is
    /// found.
    #[doc(hidden)]
    #[must_use]
    pub fn reproducible(&self) -> Self {
        // What version 1 saved was planned with the whole allowance.
        Self { is_reproducible: !self.saves().are_from_version_1(), ..self.view() }
    }

    /// Returns whether this is such a view.
    #[doc(hidden)]
    pub fn is_reproducible(&self) -> bool {
        self.is_reproducible
    }

    /// Does `work` in the [reproducible](Self::reproducible) view. If that is refused for want of
    /// memory while it `may_repeat`, the work is given the whole allowance instead.
    #[doc(hidden)]
    pub fn reproducibly<T>(
        &self,
        may_repeat: impl FnOnce() -> bool,
        mut work: impl FnMut(&Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match work(&self.reproducible()) {
            Err(Error::OverBudget { .. }) if may_repeat() => work(self),
            outcome => outcome,
        }
    }

    /// Starts a child that may take `bytes`. It has the accuracy, the route, the threads and the
    /// callbacks of this run, and gives every entry in the usual order.
    #[doc(hidden)]
    #[must_use]
    pub fn child(&self, bytes: usize) -> Self {
        self.seeded_child(bytes, self.words().word())
    }

    /// Starts a child with a `seed` that was drawn beforehand, as a parallel section must.
    #[doc(hidden)]
    #[must_use]
    pub fn seeded_child(&self, bytes: usize, seed: u64) -> Self {
        let options = self.options_for_part(bytes, seed);
        let child = Self::start(options, seed, self.threads, self.pool.clone());
        let child = Self { parent: Some(Arc::new(self.view())), ..child };
        // A child without room for its own overhead is refused before it takes that.
        if child.total(0) <= bytes {
            child.note(0);
        }
        child
    }

    /// Changes what a child is asked for, its route or its progress callback, by the methods of
    /// [`Options`]. Its seed, its source and its threads are already fixed.
    #[doc(hidden)]
    #[must_use]
    pub fn with(self, change: impl FnOnce(Options) -> Options) -> Self {
        Self { options: change(self.options), ..self }
    }

    /// Asks a child for the entries that another run is asked for, and in the same order.
    #[doc(hidden)]
    #[must_use]
    pub fn with_entries_of(mut self, other: &Self) -> Self {
        self.options.settings.entries.clone_from(&other.settings().entries);
        self.options.settings.column_major = other.settings().column_major;
        self
    }

    /// Returns the options for a part of this run that may take `bytes`: the same threads, route
    /// and callbacks, a seed drawn from this one, and every entry in the usual order. It is neither
    /// saved nor shared. Whatever failure probability it incurs is counted in this run too.
    pub fn part(&self, bytes: usize) -> Options {
        Options { pool: self.pool.clone(), ..self.options_for_part(bytes, self.words().word()) }
    }

    fn options_for_part(&self, bytes: usize, seed: u64) -> Options {
        let mut options = self.options.clone().memory(Budget::Bytes(bytes)).column_major(false);
        (options.settings.entries, options.checkpoint, options.cluster) = (None, None, None);
        // A source of the caller's has no seed, so the part draws from a distant stretch of it.
        let source = options.source.take().map(|source| Offset::new(source, seed));
        Options { source, risk: Some(self.risk.for_part()), ..options.seed(seed) }
    }

    /// Counts the memory of a [part](Self::part) as this run's, in its report or its refusal.
    pub fn adopt(&self, outcome: Result<Report, Error>) -> Result<Report, Error> {
        outcome.inspect(|report| self.note(report.memory)).map_err(|error| self.adopt_error(error))
    }

    /// Rewords the refusal of a [part](Self::part) in terms of this run.
    pub fn adopt_error(&self, error: Error) -> Error {
        match error {
            Error::OverBudget { allowed, needed } => self.refusal(needed, allowed),
            error => error,
        }
    }
}
