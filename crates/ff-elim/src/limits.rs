//! The limits of an elimination, and the ledger that holds its analysis to them.

use matvec_core::Error;
use matvec_core::engine::Context;

use crate::ticker::Ticker;

/// What an [`Elimination`](crate::Elimination) may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub(crate) bytes: usize,
    pub(crate) work: f64,
}

impl Limits {
    /// No limit.
    pub const NONE: Self = Self::new(usize::MAX, f64::INFINITY);

    /// `bytes` bounds the heap during the analysis, and afterwards with one batch in progress.
    /// `work` bounds the analysis plus one factorisation, in the unit of
    /// [`Profile::product_work`](matvec_core::Profile::product_work).
    pub const fn new(bytes: usize, work: f64) -> Self {
        Self { bytes, work }
    }
}

/// The limit that an [`Elimination`](crate::Elimination) would pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The byte limit.
    Memory {
        /// No smaller limit would do.
        at_least: usize,
        /// About the limit that would do, if the analysis came far enough to tell. It is exact if
        /// it equals `at_least`.
        estimate: Option<usize>,
    },
    /// The work limit.
    Work,
}

/// Why an analysis ends early.
pub(crate) enum Stop {
    Refused(Refusal),
    Failed(Error),
}

/// The heap and the work of an analysis. Every allocation is entered before it is made.
///
/// No choice of the analysis depends on the limits, so `peak` is the least limit that passes.
pub(crate) struct Ledger<'a> {
    limits: Limits,
    ticker: Ticker<'a>,
    /// The bytes in use. A stage that frees its scratch restores this.
    pub(crate) held: usize,
    pub(crate) most_held: usize,
    pub(crate) peak: usize,
    pub(crate) work: f64,
    /// The bytes and the work that a factorisation is already known to take.
    pub(crate) committed: (usize, f64),
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(limits: Limits, context: &'a Context) -> Self {
        let ticker = Ticker::new(context);
        Self { limits, ticker, held: 0, most_held: 0, peak: 0, work: 0.0, committed: (0, 0.0) }
    }

    /// Refuses unless `bytes` in all are allowed.
    #[inline]
    pub(crate) fn require(&mut self, bytes: usize, estimate: Option<usize>) -> Result<(), Stop> {
        self.peak = self.peak.max(bytes);
        if bytes <= self.limits.bytes {
            return Ok(());
        }
        Err(Stop::Refused(Refusal::Memory { at_least: bytes, estimate }))
    }

    /// Refuses if a factorisation that takes so much beyond what is committed passes a limit.
    #[inline]
    pub(crate) fn foresee(&mut self, bytes: usize, work: f64) -> Result<(), Stop> {
        self.require(self.committed.0.saturating_add(bytes), None)?;
        if self.work + self.committed.1 + work > self.limits.work {
            return Err(Stop::Refused(Refusal::Work));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn spend(&mut self, work: f64) -> Result<(), Stop> {
        self.work += work;
        self.ticker.tick(work).map_err(Stop::Failed)?;
        self.foresee(0, 0.0)
    }

    /// Reports the last of the work, and refuses if what is committed passes a limit.
    pub(crate) fn close(&mut self) -> Result<(), Stop> {
        self.ticker.flush().map_err(Stop::Failed)?;
        self.foresee(0, 0.0)
    }

    #[inline]
    pub(crate) fn hold(&mut self, bytes: usize) -> Result<(), Stop> {
        self.held = self.held.saturating_add(bytes);
        self.require(self.held, None)?;
        self.most_held = self.most_held.max(self.held);
        Ok(())
    }

    pub(crate) fn filled<T: Clone>(&mut self, value: T, length: usize) -> Result<Vec<T>, Stop> {
        self.hold(length.saturating_mul(size_of::<T>()))?;
        Ok(vec![value; length])
    }

    pub(crate) fn empty<T>(&mut self, capacity: usize) -> Result<Vec<T>, Stop> {
        self.hold(capacity.saturating_mul(size_of::<T>()))?;
        Ok(Vec::with_capacity(capacity))
    }

    /// Makes room for `more` elements. The old and the new buffer may both exist for a moment.
    #[inline]
    pub(crate) fn reserve<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<(), Stop> {
        let (old, needed) = (list.capacity(), list.len() + more);
        if needed > old {
            let new = needed.max(old + old / 2 + 4);
            self.hold(new.saturating_mul(size_of::<T>()))?;
            list.reserve_exact(new - list.len());
            self.held -= old * size_of::<T>();
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn free<T>(&mut self, list: Vec<T>) {
        self.held -= list.capacity() * size_of::<T>();
    }
}
