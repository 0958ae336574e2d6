//! The state of one run: its seed, threads, progress, budget and failure probability.

mod certainty;
mod free_memory;
mod memory;
mod parts;
mod risk;

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use ff_lanes::Prime;
use rand::TryRng;
use rayon::prelude::*;

pub(crate) use self::free_memory::FreeMemory;
pub use self::memory::Held;
pub(crate) use self::risk::RiskAccount;
pub use self::risk::log2_sum;
use crate::long_run::{Saves, Store, Team};
use crate::options::Settings;
use crate::progress::Meter;
use crate::random::Words;
use crate::{Certainty, Checkpoint, Error, Method, Options, Report, Seeded, Source};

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
    threads: usize,
    pool: Option<Arc<rayon::ThreadPool>>,
    /// Whether allowances are cut to what they would be on any number of threads.
    is_reproducible: bool,
    tally: Arc<Tally>,
    risk: Arc<RiskAccount>,
    /// The run that this one is a child of.
    parent: Option<Arc<Self>>,
    team: Arc<Team>,
    pub(crate) store: Option<Arc<Mutex<Store>>>,
}

/// What a run counts as it goes. All the views of one [`Context`] share it.
struct Tally {
    primes_drawn: AtomicU64,
    streams_drawn: AtomicU64,
    meter: Meter,
    held_bytes: AtomicUsize,
    peak_bytes: AtomicUsize,
    /// The bytes by which an `auto` budget has been widened, and the most that it may come to.
    granted_bytes: AtomicUsize,
    ceiling_bytes: OnceLock<usize>,
    has_told_of_fallback: AtomicBool,
    started: Mutex<Instant>,
}

impl Context {
    /// Starts a run.
    pub fn new(options: &Options) -> Result<Self, Error> {
        const MAX_THREADS: usize = 4096;
        let seed = options.seed.map_or_else(random_seed, Ok)?;
        let (threads, pool) = match options.threads {
            0 => (rayon::current_num_threads(), None),
            1 => (1, None),
            threads if options.pool.is_some() => (useful_threads(threads), options.pool.clone()),
            threads @ ..=MAX_THREADS => {
                let threads = useful_threads(threads);
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
                (threads, Some(Arc::new(pool.map_err(|e| refused("start the threads", &e))?)))
            }
            _ => return Err(Error::Invalid(format!("the limit is {MAX_THREADS} threads"))),
        };
        Ok(Self::start(options.clone(), seed, threads, pool))
    }

    fn start(
        options: Options,
        seed: u64,
        threads: usize,
        pool: Option<Arc<rayon::ThreadPool>>,
    ) -> Self {
        Self {
            seed,
            source: options.source.clone().unwrap_or_else(|| Arc::new(Seeded::new(seed))),
            threads,
            pool,
            is_reproducible: false,
            tally: Arc::new(Tally {
                primes_drawn: AtomicU64::new(0),
                streams_drawn: AtomicU64::new(0),
                meter: Meter::default(),
                held_bytes: AtomicUsize::new(0),
                peak_bytes: AtomicUsize::new(0),
                granted_bytes: AtomicUsize::new(0),
                ceiling_bytes: OnceLock::new(),
                has_told_of_fallback: AtomicBool::new(false),
                started: Mutex::new(Instant::now()),
            }),
            risk: options.risk.clone().unwrap_or_default(),
            parent: None,
            team: Arc::default(),
            store: None,
            options,
        }
    }

    /// Turns this run into one that can be saved and shared, with `primes_drawn` already used.
    pub(crate) fn lengthen(
        self,
        team: Arc<Team>,
        primes_drawn: u64,
        store: impl FnOnce(Checkpoint) -> Mutex<Store>,
    ) -> Self {
        self.tally.primes_drawn.store(primes_drawn, Relaxed);
        Self { team, store: self.options.checkpoint.clone().map(store).map(Arc::new), ..self }
    }

    /// Passes a sentence to whoever listens for [notes](Options::notes).
    #[doc(hidden)]
    pub fn tell(&self, note: &str) {
        self.options.notes.iter().for_each(|listen| listen(note));
    }

    /// The processes that share the run. Only a [`Task`](crate::engine::Task) has others.
    pub fn team(&self) -> &Team {
        &self.team
    }

    /// Its checkpoint. Only a [`Task`](crate::engine::Task) has one.
    pub fn saves(&self) -> Saves<'_> {
        Saves(self)
    }

    /// Returns how many primes the run has drawn, those before it was resumed included.
    #[doc(hidden)]
    pub fn primes_drawn(&self) -> u64 {
        self.tally.primes_drawn.load(Relaxed)
    }

    /// Starts the clock, the progress and the failure probability afresh, for another problem with
    /// the same resources.
    pub fn restart(&self) {
        *self.tally.started.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
        self.tally.meter.restart();
        self.risk.restart();
    }

    /// What the caller asked for.
    pub fn settings(&self) -> &Settings {
        &self.options.settings
    }

    pub(crate) fn prime(&self, bits: u32, twos: u32) -> Prime {
        self.source.prime(self.tally.primes_drawn.fetch_add(1, Relaxed), bits, twos)
    }

    /// A fresh stream of random words. Draw it outside parallel sections, so that a seed repeats.
    pub fn words(&self) -> Words {
        Words(self.source.words(self.tally.streams_drawn.fetch_add(1, Relaxed)))
    }

    /// The most threads that may work at once.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Returns the result of `job` for each item, in order, computed in parallel.
    pub fn map<T: Send, U: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        job: impl Fn(T) -> Result<U, Error> + Sync,
    ) -> Result<Vec<U>, Error> {
        self.map_listed(Vec::from_iter(items), &job)
    }

    fn map_listed<T: Send, U: Send>(
        &self,
        items: Vec<T>,
        job: &(dyn Fn(T) -> Result<U, Error> + Sync),
    ) -> Result<Vec<U>, Error> {
        let mut results = Vec::with_capacity(items.len());
        if self.threads == 1 || items.len() <= 1 {
            for item in items {
                results.push(job(item)?);
            }
            return Ok(results);
        }
        let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
        self.for_each_index(slots.len(), &|index| {
            let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
            *result = item.take().map(job).transpose()?;
            Ok(())
        })?;
        for slot in slots {
            results.extend(slot.into_inner().unwrap_or_else(PoisonError::into_inner).1);
        }
        Ok(results)
    }

    /// Runs `job` for each index below `count`, in parallel. It is not generic, so that rayon's
    /// machinery is compiled once and not for each of a hundred callers.
    fn for_each_index(
        &self,
        count: usize,
        job: &(dyn Fn(usize) -> Result<(), Error> + Sync),
    ) -> Result<(), Error> {
        let run = || (0..count).into_par_iter().try_for_each(job);
        match &self.pool {
            Some(pool) => pool.install(run),
            None => run(),
        }
    }

    /// Names the stage that begins, and predicts all the work that remains.
    pub fn expect(&self, stage: &'static str, remaining_work: f64) {
        self.tally.meter.expect(stage, remaining_work);
    }

    /// Counts work as done, and fails if the run is cancelled.
    pub fn advance(&self, work: f64) -> Result<(), Error> {
        if let Some(report) = &self.options.progress
            && let Some(progress) = self.tally.meter.advance(work)
        {
            report(progress);
        }
        match &self.options.cancelled {
            Some(cancelled) if cancelled() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// Returns the report of the run so far, with a certainty that the caller has worked out.
    pub fn report(&self, method: Method, certainty: Certainty) -> Report {
        let memory = self.peak_bytes();
        let elapsed = self.tally.started.lock().unwrap_or_else(PoisonError::into_inner).elapsed();
        Report { method, certainty, elapsed, saving: self.saves().spent(), memory, seed: self.seed }
    }
}

/// Returns how many of the `wanted` threads are started: at most one for each core, or 16 if that
/// is more. Idle threads search each other for work, in a time that grows as their number squared.
pub fn useful_threads(wanted: usize) -> usize {
    const ALWAYS_STARTED: usize = 16;
    if wanted <= ALWAYS_STARTED {
        return wanted;
    }
    let cores = std::thread::available_parallelism().map_or(wanted, usize::from);
    wanted.min(cores.max(ALWAYS_STARTED))
}

pub(crate) fn random_seed() -> Result<u64, Error> {
    rand::rngs::SysRng.try_next_u64().map_err(|cause| refused("get a random seed", &cause))
}

fn refused(what: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::System(format!("cannot {what}: {cause}"))
}
