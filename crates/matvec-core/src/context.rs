//! The state of one run: its seed, threads, progress, budget and failure probability.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use ff_lanes::Prime;
use rand::TryRng;
use rayon::prelude::*;

use crate::long_run::{Saves, Store, Team};
use crate::options::Settings;
use crate::progress::Meter;
use crate::random::{Offset, Words};
use crate::risk::RiskAccount;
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
    threads: usize,
    pool: Option<Arc<rayon::ThreadPool>>,
    /// Whether allowances are cut to what they would be on any number of threads.
    is_reproducible: bool,
    tally: Arc<Tally>,
    risk: Arc<RiskAccount>,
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
    started: Mutex<Instant>,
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
        self.0.tally.held_bytes.fetch_sub(self.1, Relaxed);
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
            threads,
            pool,
            is_reproducible: false,
            tally: Arc::new(Tally {
                primes_drawn: AtomicU64::new(0),
                streams_drawn: AtomicU64::new(0),
                meter: Meter::default(),
                held_bytes: AtomicUsize::new(0),
                peak_bytes: AtomicUsize::new(0),
                started: Mutex::new(Instant::now()),
            }),
            risk: options.risk.clone().unwrap_or_default(),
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
        self.tally.primes_drawn.store(primes_drawn, Relaxed);
        Self { team, store: self.options.checkpoint.clone().map(store).map(Arc::new), ..self }
    }

    /// Returns another handle on the same run, for the caller to adjust.
    fn view(&self) -> Self {
        Self {
            options: self.options.clone(),
            source: Arc::clone(&self.source),
            pool: self.pool.clone(),
            tally: Arc::clone(&self.tally),
            risk: Arc::clone(&self.risk),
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

    /// Returns a view of this run whose [allowance](Self::allowance) does not depend on the threads.
    /// It is for problems with several right answers, where the route decides which is found.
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

    /// What the run takes whatever the problem: the pool, generators, small tables, file buffers.
    fn overhead(&self) -> usize {
        overhead(self.threads, self.store.is_some())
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
        Held(self, bytes)
    }

    /// What is left of an `allowance` beside the bytes that are held.
    pub fn room(&self, allowance: usize) -> usize {
        allowance.saturating_sub(self.tally.held_bytes.load(Relaxed))
    }

    /// The whole working memory if `bytes` are in use beside those that are held.
    pub fn total(&self, bytes: usize) -> usize {
        bytes.saturating_add(self.tally.held_bytes.load(Relaxed)).saturating_add(self.overhead())
    }

    /// Notes for the report that `bytes`, for which there was room, are or were in use.
    pub fn note(&self, bytes: usize) {
        self.tally.peak_bytes.fetch_max(self.total(bytes), Relaxed);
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
    /// nor shared. Whatever failure probability it incurs is counted in this run too.
    pub fn part(&self, bytes: usize) -> Options {
        let mut options = self.options.clone().memory(Budget::Bytes(bytes)).column_major(false);
        (options.settings.entries, options.checkpoint, options.cluster) = (None, None, None);
        let seed = self.words().word();
        // A source of the caller's has no seed, so the part draws from a distant stretch of it.
        let source = options.source.take().map(|source| Offset::new(source, seed));
        let risk = Some(self.risk.for_part());
        Options { pool: self.pool.clone(), source, risk, ..options.seed(seed) }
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

    /// Returns the report of the run so far, with a certainty that the caller has worked out.
    pub fn report(&self, method: Method, certainty: Certainty) -> Report {
        let memory = self.tally.peak_bytes.load(Relaxed).max(self.overhead());
        let elapsed = self.tally.started.lock().unwrap_or_else(PoisonError::into_inner).elapsed();
        Report { method, certainty, elapsed, saving: self.saves().spent(), memory, seed: self.seed }
    }
}

fn overhead(threads: usize, has_checkpoint: bool) -> usize {
    (48 + 12 * threads + 32 * usize::from(has_checkpoint)) << 10
}

pub(crate) fn random_seed() -> Result<u64, Error> {
    rand::rngs::SysRng.try_next_u64().map_err(|cause| refused("get a random seed", &cause))
}

fn refused(what: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::System(format!("cannot {what}: {cause}"))
}
