//! The memory ledger of a run. Every algorithm states its bytes here before it takes them.

use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::{Context, FreeMemory, Tally};
use crate::{Budget, Error, Method};

/// Bytes that count against the budget until this is dropped.
pub struct Held<'a> {
    tally: Arc<Tally>,
    bytes: usize,
    run: PhantomData<&'a Context>,
}

impl Held<'_> {
    /// Returns how many bytes are held.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Returns the same claim in a form that can be stored beside its context.
    #[doc(hidden)]
    pub fn into_owned(mut self) -> Held<'static> {
        let bytes = std::mem::take(&mut self.bytes);
        Held { tally: Arc::clone(&self.tally), bytes, run: PhantomData }
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.tally.held_bytes.fetch_sub(self.bytes, Relaxed);
    }
}

impl Context {
    /// Returns what the run takes whatever the problem: the pool, generators, small tables,
    /// buffers.
    fn overhead(&self) -> usize {
        // The threads of a child are counted by its parent.
        overhead(if self.parent.is_some() { 1 } else { self.threads }, self.store.is_some())
    }

    /// The bytes that an algorithm may take for a matrix of order `n`.
    pub fn allowance(&self, n: usize, entry_bits: u64) -> usize {
        let whole = self.whole_allowance(n, entry_bits);
        if !self.is_reproducible {
            return whole;
        }
        // Each further thread adds its own share to a linear budget. Any other budget keeps back
        // enough for the overhead of 16 threads, or of one for each MiB.
        let budget = self.settings().budget;
        let bytes = budget.bytes(n, entry_bits, 1);
        let threads = if budget == Budget::Linear { 1 } else { (bytes >> 20).max(16) };
        whole.min(bytes.saturating_sub(overhead(threads, true)))
    }

    /// Returns the allowance on all threads, for choices that have no bearing on the answer.
    #[doc(hidden)]
    pub fn whole_allowance(&self, n: usize, entry_bits: u64) -> usize {
        self.settings().budget.bytes(n, entry_bits, self.threads).saturating_sub(self.overhead())
    }

    /// Counts `bytes` as in use, beside whatever is reserved later. The caller has seen that
    /// there is [room](Self::room).
    pub fn hold(&self, bytes: usize) -> Held<'_> {
        self.tally.held_bytes.fetch_add(bytes, Relaxed);
        self.note(0);
        Held { tally: Arc::clone(&self.tally), bytes, run: PhantomData }
    }

    /// What is left of an `allowance` beside the bytes that are held.
    pub fn room(&self, allowance: usize) -> usize {
        let granted = self.tally.granted_bytes.load(Relaxed);
        allowance.saturating_add(granted).saturating_sub(self.tally.held_bytes.load(Relaxed))
    }

    /// Returns by how many bytes an `allowance` may be [widened](Self::widen). That is zero unless
    /// the budget of the whole run is `auto`.
    #[doc(hidden)]
    pub fn spare(&self, allowance: usize) -> usize {
        let granted = self.tally.granted_bytes.load(Relaxed);
        match &self.parent {
            _ if self.is_reproducible => 0,
            Some(parent) => {
                let whole = allowance.saturating_add(granted).saturating_add(self.overhead());
                parent.spare_beyond(whole.max(parent.room(parent.allowance(0, 0))))
            }
            None if self.settings().budget == Budget::Auto => self
                .tally
                .ceiling_bytes
                .get_or_init(|| FreeMemory::ceiling(&[FreeMemory::now()]))
                .saturating_sub(self.overhead())
                .saturating_sub(allowance)
                .saturating_sub(granted),
            None => 0,
        }
    }

    /// Returns the [spare](Self::spare) bytes to one who knows only the `room` that is left.
    #[doc(hidden)]
    pub fn spare_beyond(&self, room: usize) -> usize {
        let whole = room.saturating_add(self.tally.held_bytes.load(Relaxed));
        self.spare(whole.saturating_sub(self.tally.granted_bytes.load(Relaxed)))
    }

    /// Fixes the most that an `auto` budget may come to, as the processes of a run have agreed it.
    pub(crate) fn set_ceiling(&self, bytes: usize) {
        self.tally.ceiling_bytes.get_or_init(|| bytes);
    }

    /// Adds `bytes`, which must be [spare](Self::spare), to the room of this run from now on.
    #[doc(hidden)]
    pub fn widen(&self, bytes: usize) {
        self.tally.granted_bytes.fetch_add(bytes, Relaxed);
        self.parent.iter().for_each(|parent| parent.widen(bytes));
    }

    /// The whole working memory if `bytes` are in use beside those that are held.
    pub fn total(&self, bytes: usize) -> usize {
        bytes.saturating_add(self.tally.held_bytes.load(Relaxed)).saturating_add(self.overhead())
    }

    /// Notes for the report that `bytes`, for which there was room, are or were in use.
    pub fn note(&self, bytes: usize) {
        self.tally.peak_bytes.fetch_max(self.total(bytes), Relaxed);
        self.parent.iter().for_each(|parent| parent.note(self.total(bytes)));
    }

    /// Notes that up to `bytes` of an `allowance` will be in use, or refuses.
    pub fn reserve(&self, bytes: usize, allowance: usize) -> Result<(), Error> {
        if bytes > self.room(allowance) {
            return Err(self.refusal(bytes, self.room(allowance)));
        }
        self.note(bytes);
        Ok(())
    }

    /// Notes that `bytes` will be in use where there is so much `room`, or refuses. An `auto`
    /// budget is widened if they need it.
    #[doc(hidden)]
    pub fn make_room(&self, bytes: usize, room: usize) -> Result<(), Error> {
        let missing = bytes.saturating_sub(room);
        if missing > 0 && missing > self.spare_beyond(room) {
            return Err(self.refusal(bytes, room));
        }
        self.widen(missing);
        self.note(bytes);
        Ok(())
    }

    /// Widens an `auto` budget until the `room` has grown to the `wanted` bytes, or as far as it
    /// may.
    #[doc(hidden)]
    pub fn widen_towards(&self, wanted: usize, room: usize) {
        if wanted > room {
            self.widen((wanted - room).min(self.spare_beyond(room)));
        }
    }

    /// Holds the `bytes` of a copy of the input, unless they pass half of the `room`. An `auto`
    /// budget grows by a large copy, so that the work on it has the room that it would have alone.
    #[doc(hidden)]
    pub fn hold_copy(&self, bytes: usize, room: usize) -> Option<Held<'_>> {
        if bytes > room / 16 && bytes <= self.spare_beyond(room) {
            self.widen(bytes);
        } else if bytes > room / 2 {
            return None;
        }
        Some(self.hold(bytes))
    }

    /// Returns the error for wanting `bytes` where there is only so much `room`. A child words it
    /// in terms of the whole run.
    pub fn refusal(&self, bytes: usize, room: usize) -> Error {
        if let Some(parent) = &self.parent {
            return parent.refusal(self.total(bytes), self.total(room));
        }
        let allowed = match self.settings().budget {
            Budget::Bytes(allowed) => allowed,
            _ => self.total(room),
        };
        Error::OverBudget { allowed, needed: self.total(bytes) }
    }

    /// Returns the budget of the whole run under which there would be room for `bytes` here.
    #[doc(hidden)]
    pub fn budget_for(&self, bytes: usize) -> usize {
        let total = self.total(bytes);
        self.parent.as_ref().map_or(total, |parent| parent.budget_for(total))
    }

    /// Tells the user that a slow `method` begins for a `reason`, and which
    /// [budget](Self::budget_for) would help. A run says so only once, whichever of its children
    /// finds it.
    #[doc(hidden)]
    pub fn tell_of_fallback(&self, reason: &str, method: Method, time: Duration, budget: usize) {
        self.tell_of_slow_route(
            &format!("{reason}, so the method {method} is used, which"),
            time,
            budget,
        );
    }

    /// Does the same for a `route` that is given by the start of a sentence.
    #[doc(hidden)]
    pub fn tell_of_slow_route(&self, route: &str, time: Duration, budget: usize) {
        if let Some(parent) = &self.parent {
            return parent.tell_of_slow_route(route, time, budget);
        }
        if self.tally.has_told_of_fallback.swap(true, Relaxed) {
            return;
        }
        let time = match time.as_secs() {
            seconds @ ..120 => format!("{seconds} seconds"),
            seconds @ ..7200 => format!("{} minutes", seconds / 60),
            seconds @ ..172_800 => format!("{} hours", seconds / 3600),
            seconds => format!("{} days", seconds / 86_400),
        };
        let is_auto_enough = self.settings().budget != Budget::Auto
            && budget <= FreeMemory::ceiling(&[FreeMemory::now()]) / self.team.size();
        self.tell(&format!(
            "{route} may take {time}; try a memory budget of {} or more{}",
            Budget::rounded_up(budget),
            if is_auto_enough { ", or `auto`" } else { "" }
        ));
    }

    /// Returns the most working memory that has been noted so far.
    #[doc(hidden)]
    pub fn peak_bytes(&self) -> usize {
        self.tally.peak_bytes.load(Relaxed).max(self.overhead())
    }
}

fn overhead(threads: usize, has_checkpoint: bool) -> usize {
    (48 + 12 * threads + 32 * usize::from(has_checkpoint)) << 10
}
