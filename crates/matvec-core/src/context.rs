//! The state of one run: its seed, threads, progress and budget.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use ff_lanes::Prime;
use rand::TryRng;
use rayon::prelude::*;

use crate::long_run::{Saves, Store, Team};
use crate::options::Settings;
use crate::progress::Meter;
use crate::random::Words;
use crate::{Budget, Certainty, Checkpoint, Error, Method, Options, Report, Seeded, Source};

/// How often a step that fails by bad luck is tried before the run ends in an error.
pub const MAX_ATTEMPTS: usize = 24;

/// An answer that is already probable enough is still proven if that takes no more than this
/// work, about ten milliseconds.
pub const PROOF_WORK: f64 = 2e7;

/// The state of one run.
pub struct Context {
    options: Options,
    seed: u64,
    source: Arc<dyn Source>,
    primes_drawn: AtomicU64,
    streams_drawn: AtomicU64,
    threads: usize,
    pool: Option<Arc<rayon::ThreadPool>>,
    meter: Meter,
    held_bytes: AtomicUsize,
    peak_bytes: AtomicUsize,
    started: Mutex<Instant>,
    team: Arc<Team>,
    pub(crate) store: Option<Mutex<Store>>,
}

/// Bytes that count against the budget until this is dropped.
pub struct Held<'a>(&'a Context, usize);

impl Held<'_> {
    /// How many.
    pub fn bytes(&self) -> usize {
        self.1
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.0.held_bytes.fetch_sub(self.1, Relaxed);
    }
}

impl Context {
    /// Starts a run.
    pub fn new(options: &Options) -> Result<Self, Error> {
        const MAX_THREADS: usize = 4096;
        let seed = options.seed.map_or_else(random_seed, Ok)?;
        let (threads, pool) = match options.threads {
            0 => (rayon::current_num_threads(), None),
            1 => (1, None),
            threads if options.pool.is_some() => (threads, options.pool.clone()),
            threads @ ..=MAX_THREADS => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
                (threads, Some(Arc::new(pool.map_err(|e| refused("start the threads", &e))?)))
            }
            _ => return Err(Error::Invalid(format!("the limit is {MAX_THREADS} threads"))),
        };
        Ok(Self {
            options: options.clone(),
            seed,
            source: options.source.clone().unwrap_or_else(|| Arc::new(Seeded::new(seed))),
            primes_drawn: AtomicU64::new(0),
            streams_drawn: AtomicU64::new(0),
            threads,
            pool,
            meter: Meter::default(),
            held_bytes: AtomicUsize::new(0),
            peak_bytes: AtomicUsize::new(0),
            started: Mutex::new(Instant::now()),
            team: Arc::default(),
            store: None,
        })
    }

    /// The same as a long run, which has drawn so many primes before.
    pub(crate) fn lengthen(
        self,
        team: Arc<Team>,
        primes_drawn: u64,
        store: impl FnOnce(Checkpoint) -> Mutex<Store>,
    ) -> Self {
        Self {
            team,
            primes_drawn: primes_drawn.into(),
            store: self.options.checkpoint.clone().map(store),
            ..self
        }
    }

    /// The processes that share the run. Only a [`Task`](crate::engine::Task) has others.
    pub fn team(&self) -> &Team {
        &self.team
    }

    /// Its checkpoint. Only a [`Task`](crate::engine::Task) has one.
    pub fn saves(&self) -> Saves<'_> {
        Saves(self)
    }

    pub(crate) fn primes_drawn(&self) -> u64 {
        self.primes_drawn.load(Relaxed)
    }

    /// Starts the clock and the progress afresh, for another problem with the same resources.
    pub fn restart(&self) {
        *self.started.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
        self.meter.restart();
    }

    /// What the caller asked for.
    pub fn settings(&self) -> &Settings {
        &self.options.settings
    }

    pub(crate) fn prime(&self, bits: u32, twos: u32) -> Prime {
        self.source.prime(self.primes_drawn.fetch_add(1, Relaxed), bits, twos)
    }

    /// A fresh stream of random words. Draw it outside parallel sections, so that a seed repeats.
    pub fn words(&self) -> Words {
        Words(self.source.words(self.streams_drawn.fetch_add(1, Relaxed)))
    }

    /// The most threads that may work at once.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// `job` of each item, in order, computed in parallel.
    pub fn map<T: Send, U: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        job: impl Fn(T) -> Result<U, Error> + Sync,
    ) -> Result<Vec<U>, Error> {
        let items = Vec::from_iter(items);
        if self.threads == 1 || items.len() <= 1 {
            return items.into_iter().map(job).collect();
        }
        let run = || items.into_par_iter().map(&job).collect();
        match &self.pool {
            Some(pool) => pool.install(run),
            None => run(),
        }
    }

    /// Names the stage that begins, and predicts all the work that remains.
    pub fn expect(&self, stage: &'static str, remaining_work: f64) {
        self.meter.expect(stage, remaining_work);
    }

    /// Counts work as done, and fails if the run is cancelled.
    pub fn advance(&self, work: f64) -> Result<(), Error> {
        if let Some(report) = &self.options.progress
            && let Some(progress) = self.meter.advance(work)
        {
            report(progress);
        }
        match &self.options.cancelled {
            Some(cancelled) if cancelled() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// What the run takes whatever the problem: the pool, generators, small tables, file buffers.
    fn overhead(&self) -> usize {
        (48 + 12 * self.threads + 32 * usize::from(self.store.is_some())) << 10
    }

    /// The bytes that an algorithm may take for a matrix of order `n`.
    pub fn allowance(&self, n: usize, entry_bits: u64) -> usize {
        self.settings().budget.bytes(n, entry_bits, self.threads).saturating_sub(self.overhead())
    }

    /// Counts `bytes` as in use, beside whatever is reserved later. The caller has seen that
    /// there is [room](Self::room).
    pub fn hold(&self, bytes: usize) -> Held<'_> {
        self.held_bytes.fetch_add(bytes, Relaxed);
        self.note(0);
        Held(self, bytes)
    }

    /// What is left of an `allowance` beside the bytes that are held.
    pub fn room(&self, allowance: usize) -> usize {
        allowance.saturating_sub(self.held_bytes.load(Relaxed))
    }

    /// The whole working memory if `bytes` are in use beside those that are held.
    pub fn total(&self, bytes: usize) -> usize {
        bytes.saturating_add(self.held_bytes.load(Relaxed)).saturating_add(self.overhead())
    }

    /// Notes for the report that `bytes`, for which there was room, are or were in use.
    pub fn note(&self, bytes: usize) {
        self.peak_bytes.fetch_max(self.total(bytes), Relaxed);
    }

    /// Notes that up to `bytes` of an `allowance` will be in use, or refuses.
    pub fn reserve(&self, bytes: usize, allowance: usize) -> Result<(), Error> {
        if bytes > self.room(allowance) {
            return Err(self.refusal(bytes, self.room(allowance)));
        }
        self.note(bytes);
        Ok(())
    }

    /// The error for wanting `bytes` where there is only so much `room`.
    pub fn refusal(&self, bytes: usize, room: usize) -> Error {
        let allowed = match self.settings().budget {
            Budget::Bytes(allowed) => allowed,
            _ => self.total(room),
        };
        Error::OverBudget { allowed, needed: self.total(bytes) }
    }

    /// The options for a part of this run that may take `bytes`: the same threads, route and
    /// callbacks, a seed drawn from this one, and every entry in the usual order. It is neither saved
    /// nor shared.
    pub fn part(&self, bytes: usize) -> Options {
        let mut options = self.options.clone().memory(Budget::Bytes(bytes)).column_major(false);
        (options.settings.entries, options.checkpoint, options.cluster) = (None, None, None);
        Options { pool: self.pool.clone(), ..options.seed(self.words().word()) }
    }

    /// Counts the memory of a [part](Self::part) as this run's, in its report or its refusal.
    pub fn adopt(&self, outcome: Result<Report, Error>) -> Result<Report, Error> {
        outcome.inspect(|report| self.note(report.memory)).map_err(|error| self.adopt_error(error))
    }

    /// The same for its error alone.
    pub fn adopt_error(&self, error: Error) -> Error {
        match error {
            Error::OverBudget { allowed, needed } => self.refusal(needed, allowed),
            error => error,
        }
    }

    /// The report of the run so far.
    pub fn report(&self, method: Method, certainty: Certainty) -> Report {
        let memory = self.peak_bytes.load(Relaxed).max(self.overhead());
        let elapsed = self.started.lock().unwrap_or_else(PoisonError::into_inner).elapsed();
        Report { method, certainty, elapsed, saving: self.saves().spent(), memory, seed: self.seed }
    }
}

pub(crate) fn random_seed() -> Result<u64, Error> {
    rand::rngs::SysRng.try_next_u64().map_err(|cause| refused("get a random seed", &cause))
}

fn refused(what: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::System(format!("cannot {what}: {cause}"))
}
