//! What a run saves and finds again: a record of each finished part, and the state of the loop at
//! work.
//!
//! Both go by a key that names the part. A resumed run starts from the top with the same seed, and
//! each part that finds its key skips the work. A key that no part asks for only costs that work.

use std::fs::File;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::binding::system_of;
use super::checkpoint::Checkpoint;
use super::files::{self, Loaded, Saved, Writer};
use super::wire::{Digest, Encoder, Wire};
use crate::context::Context;
use crate::{Error, Operator};

/// For so long a state that was found, and that no loop has asked for yet, is not replaced.
const CATCHING_UP: Duration = Duration::from_secs(600);

pub(crate) struct Store {
    checkpoint: Checkpoint,
    loaded: Loaded,
    started: Instant,
    /// When the last save ended, and how long it took.
    last: (Instant, Duration),
    /// The time of all saves and records.
    spent: Duration,
    /// Whether the file still holds progress that has been dropped here.
    is_file_stale: bool,
    _lock: Option<File>,
}

impl Store {
    pub(super) fn new(checkpoint: Checkpoint, loaded: Loaded, lock: Option<File>) -> Mutex<Self> {
        Mutex::new(Self {
            checkpoint,
            loaded,
            started: Instant::now(),
            last: (Instant::now(), Duration::ZERO),
            spent: Duration::ZERO,
            is_file_stale: false,
            _lock: lock,
        })
    }
}

/// The checkpoint of a run. Without one, nothing is found and nothing is written.
///
/// Every process of a team makes the same calls, and the first one writes.
#[derive(Clone, Copy)]
pub struct Saves<'a>(pub(crate) &'a Context);

impl<'a> Saves<'a> {
    fn store(&self) -> Option<MutexGuard<'a, Store>> {
        self.0.store.as_ref().map(|store| store.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Whether there is a checkpoint.
    pub fn are_kept(&self) -> bool {
        self.0.store.is_some()
    }

    pub(crate) fn spent(&self) -> Option<Duration> {
        self.store().map(|store| store.spent)
    }

    /// Whether an earlier run has left anything that is still to be used.
    pub fn have_progress(&self) -> bool {
        self.store().is_some_and(|store| !store.loaded.is_empty())
    }

    /// Returns whether the progress was begun in version 1 of the format.
    #[doc(hidden)]
    pub fn are_from_version_1(&self) -> bool {
        self.store().is_some_and(|store| store.loaded.header.first_version == 1)
    }

    /// Returns whether there is progress that would be lost on a structured copy of the `stored`
    /// matrix, but not on that matrix itself.
    #[doc(hidden)]
    pub fn need_stored_matrix(&self, stored: &dyn Operator, has_two_forms: bool) -> bool {
        let needs = |store: MutexGuard<'_, Store>| {
            let system = system_of(stored);
            (has_two_forms || !store.loaded.suits_a_copy())
                && store.loaded.system(system) == Some(system)
        };
        self.have_progress() && self.store().is_some_and(needs)
    }

    /// Names `used` as the operator whose integer matrix the loops will work on, and drops any
    /// progress that may belong to another. If the task's matrix has two integer forms, `stored` is
    /// the one that was given.
    #[doc(hidden)]
    pub fn bind(&self, used: &dyn Operator, stored: Option<&dyn Operator>) {
        let Some(mut store) = self.store() else { return };
        let system = system_of(used);
        let saved = match stored {
            Some(stored) => store.loaded.system(system_of(stored)),
            None => store.loaded.header.system.or(Some(system)),
        };
        let is_foreign = saved != Some(system) && !store.loaded.is_empty();
        if is_foreign {
            // The file is left alone until there is something to save, since the run may yet be
            // refused.
            store.loaded.clear();
            store.is_file_stale = true;
        }
        store.loaded.header.system = Some(system);
        drop(store);
        if !is_foreign {
            return;
        }
        self.0.tell(match saved {
            None => {
                "the checkpoint is of version 1, which does not say how the denominators of this \
                 matrix were cleared; its work starts again"
            }
            Some(_) => {
                "the checkpoint was saved by the structured route, which does not fit this memory \
                 budget; its work starts again"
            }
        });
    }

    /// Drops a saved state that the run will not come to, if there is one, and tells the user the
    /// `reason`.
    #[doc(hidden)]
    pub fn abandon_state(&self, reason: &str) {
        if self.store().and_then(|mut store| store.loaded.state.take()).is_some() {
            self.0.tell(&format!("{reason}; the loop that was saved starts again"));
        }
    }

    /// Whether it has left a record or a state for `key`.
    pub fn have(&self, key: u64) -> bool {
        self.store().is_some_and(|store| store.loaded.has(key))
    }

    /// What an earlier run has [recorded](Self::record) for `key`.
    pub fn recall(&self, key: u64) -> Result<Option<Saved>, Error> {
        self.store().map_or(Ok(None), |store| store.loaded.record(&store.checkpoint, key))
    }

    /// The state in which an earlier run has left the loop with this `key`. It is given once.
    pub fn resume(&self, key: u64) -> Option<Saved> {
        Some(self.store()?.loaded.state.take_if(|state| state.0 == key)?.1)
    }

    /// Keeps the result of a finished part.
    pub fn record(&self, key: u64, write: &mut Writer<'_>) -> Result<(), Error> {
        if self.store().is_some_and(|store| store.is_file_stale) {
            // The file must stop counting on the journal before that is written over.
            self.save(0, &mut |_| Ok(()))?;
        }
        let (Some(mut store), begun) = (self.store(), Instant::now()) else { return Ok(()) };
        let Store { checkpoint, loaded, spent, .. } = &mut *store;
        match self.0.team().rank() {
            0 => files::append_record(checkpoint, &mut loaded.header, key, write)?,
            _ => write(&mut Digest::new())?,
        }
        *spent += begun.elapsed();
        Ok(())
    }

    /// What an earlier run has recorded for `key`, or else the result of `work`, which is recorded.
    pub fn once<T: Wire>(
        &self,
        key: u64,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        match self.recall(key)? {
            Some(mut saved) => saved.read(),
            None => work().and_then(|value| self.keep(key, &value).map(|()| value)),
        }
    }

    /// Records one value.
    pub fn keep(&self, key: u64, value: &impl Wire) -> Result<(), Error> {
        self.record(key, &mut |to| {
            value.put(to);
            Ok(())
        })
    }

    /// Takes one `step` of a loop. Its `state` is saved before that if it is time, and after it if
    /// it is cancelled, in which case the step must have left the state as it was.
    pub fn step<S, T>(
        &self,
        (key, state): (u64, &mut S),
        write: impl Fn(&S, &mut dyn Encoder) -> Result<(), Error>,
        step: impl FnOnce(&mut S) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let is_due = |store: MutexGuard<'_, Store>| {
            store.last.0.elapsed()
                >= store.checkpoint.interval(store.started.elapsed(), store.last.1)
        };
        let Some(is_due) = self.store().map(is_due) else { return step(state) };
        if self.0.team().gather(is_due)?[0] {
            self.save(key, &mut |to| write(state, to))?;
        }
        // No process leaves the step before it knows that none was cancelled in it.
        let outcome = step(state).and_then(|value| self.0.team().gather(true).map(|_| value));
        match outcome.map_err(|error| self.0.team().stop(error)) {
            Err(Error::Cancelled) => {
                self.0.team().go_on();
                self.save(key, &mut |to| write(state, to)).and(Err(Error::Cancelled))
            }
            outcome => outcome,
        }
    }

    /// Saves the state of a loop now.
    pub fn save(&self, key: u64, write: &mut Writer<'_>) -> Result<(), Error> {
        let (Some(mut store), begun) = (self.store(), Instant::now()) else { return Ok(()) };
        // The run may be on its way to the state that it found, through parts too short to be
        // recorded.
        let is_early = store.loaded.state.is_some() && store.started.elapsed() < CATCHING_UP;
        if self.0.team().gather(is_early)?[0] {
            return Ok(());
        }
        store.loaded.header.primes_drawn = self.0.primes_drawn();
        match self.0.team().rank() {
            0 => files::write_state(&store.checkpoint, &store.loaded.header, key, write)?,
            _ => write(&mut Digest::new())?,
        }
        store.is_file_stale = false;
        store.last = (Instant::now(), begun.elapsed());
        store.spent += begun.elapsed();
        Ok(())
    }
}
