//! The one options builder of all the crates.

use std::fmt;
use std::sync::Arc;

use crate::context::RiskAccount;
use crate::{Budget, Checkpoint, Cluster, Entry, Error, Progress, Scalar, Source};

/// How precisely each entry of a solution is given.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Accuracy {
    /// Rounded to nearest at so many significant decimal digits.
    Digits(u64),
    /// With enough digits for a relative error of at most this.
    Epsilon(f64),
    /// As a fraction in lowest terms.
    Exact,
}

/// A route to the answer. All give the same one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest that fits the budget.
    #[default]
    Auto,
    /// Matrix-vector products modulo primes, in linear space.
    Wiedemann,
    /// Products too, with block projections: each vector of a block saves time and takes memory.
    Block,
    /// Toeplitz-like matrices by their generators, in nearly linear time for each prime.
    Structured,
    /// LU factorisation modulo primes, in as much space as its fill takes.
    Elimination,
    /// Floating-point solves with exact residuals and a bound on the inverse. A system that it
    /// cannot certify is handed to a modular route, which the report then names.
    Refine,
    /// For spectra: guesses in floating point with rigorous bounds. What it cannot certify is
    /// handed to `Bisect`.
    Certify,
    /// For spectra: a search by inverse powers, from products alone.
    Bisect,
}

impl Method {
    /// Refuses a method that is neither `Auto` nor among the `routes` to a `result`.
    #[doc(hidden)]
    pub fn check_for(self, result: &str, routes: &[Self]) -> Result<(), Error> {
        if self == Self::Auto || routes.contains(&self) {
            return Ok(());
        }
        let routes = String::from_iter(routes.iter().map(|route| format!(" or {route}")));
        Err(Error::Invalid(format!("the method {self} is not for {result}; choose auto{routes}")))
    }

    /// The error for forcing this route on a black box.
    #[doc(hidden)]
    pub fn needs_entries(self) -> Error {
        Error::Invalid(format!(
            "the method {self} needs the entries of the matrix, not a black box"
        ))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Wiedemann => "wiedemann",
            Self::Block => "block",
            Self::Structured => "structured",
            Self::Elimination => "elimination",
            Self::Refine => "refine",
            Self::Certify => "certify",
            Self::Bisect => "bisect",
        })
    }
}

/// What to compute, and with which resources. A problem ignores the options that it has no use for.
///
/// ```
/// use matvec_core::{Budget, Options};
/// let options = Options::new().digits(100).memory(Budget::Linear).threads(2).seed(7);
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) seed: Option<u64>,
    pub(crate) threads: usize,
    /// The threads of the run that this one is a part of.
    pub(crate) pool: Option<Arc<rayon::ThreadPool>>,
    /// The account of a part, through which its failure probability reaches the whole run.
    pub(crate) risk: Option<Arc<RiskAccount>>,
    pub(crate) source: Option<Arc<dyn Source>>,
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub(crate) notes: Option<Arc<Listener>>,
    pub(crate) cancelled: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    pub(crate) checkpoint: Option<Checkpoint>,
    pub(crate) cluster: Option<Arc<dyn Cluster>>,
}

type Listener = dyn Fn(&str) + Send + Sync;

/// The plain values among the [`Options`], as an algorithm reads them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// See [`Options::digits`].
    pub accuracy: Accuracy,
    /// See [`Options::tolerance`]. What is no number is held as zero.
    pub tolerance: Option<Scalar>,
    /// See [`Options::entries`].
    pub entries: Option<Arc<[usize]>>,
    /// See [`Options::column_major`].
    pub column_major: bool,
    /// See [`Options::memory`].
    pub budget: Budget,
    /// See [`Options::method`].
    pub method: Method,
}

impl Default for Settings {
    fn default() -> Self {
        let (tolerance, entries, column_major, budget, method) = Default::default();
        Self { accuracy: Accuracy::Digits(17), tolerance, entries, column_major, budget, method }
    }
}

impl Options {
    /// Returns the accuracy that is asked for.
    #[doc(hidden)]
    pub fn accuracy_asked(&self) -> Accuracy {
        self.settings.accuracy
    }

    /// 17 digits of every entry, on all cores, within the default budget, with a seed from the OS.
    pub fn new() -> Self {
        Self::default()
    }

    /// Rounds each entry to nearest at so many significant digits.
    pub fn digits(mut self, digits: u64) -> Self {
        self.settings.accuracy = Accuracy::Digits(digits);
        self
    }

    /// Gives each entry a relative error of at most `epsilon`. Below 10⁻³⁰⁰, use
    /// [`digits`](Self::digits).
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.settings.accuracy = Accuracy::Epsilon(epsilon);
        self
    }

    /// Gives each entry as a fraction in lowest terms.
    pub fn exact(mut self) -> Self {
        self.settings.accuracy = Accuracy::Exact;
        self
    }

    /// Gives eigenvalues and singular values an absolute error of at most `epsilon`. The default is
    /// 10⁻⁹ times the length of the longest row, or for a black box times its bound on the norm.
    pub fn tolerance(mut self, epsilon: impl Entry) -> Self {
        self.settings.tolerance = Some(epsilon.into_scalar().unwrap_or(0.into()));
        self
    }

    /// Computes only these rows of a solution, counted from 0, in this order.
    pub fn entries(mut self, rows: impl IntoIterator<Item = usize>) -> Self {
        self.settings.entries = Some(rows.into_iter().collect());
        self
    }

    /// Sends a solution of several columns to a sink column by column, not row by row.
    pub fn column_major(mut self, column_major: bool) -> Self {
        self.settings.column_major = column_major;
        self
    }

    /// Limits the working memory.
    pub fn memory(mut self, budget: Budget) -> Self {
        self.settings.budget = budget;
        self
    }

    /// Forces a route.
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Works on at most so many threads. With 0, the default, the current `rayon` pool is used.
    /// That is fastest from inside the pool, where no thread waits for another to wake.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Fixes the random choices. The answer does not depend on them.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Replaces the seeded generator, so that a test can force bad luck. Failure bounds assume
    /// a source that is random.
    pub fn source(self, source: impl Source + 'static) -> Self {
        Self { source: Some(Arc::new(source)), ..self }
    }

    /// Calls `report`, from any thread, as the work advances.
    pub fn progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Calls `listen`, from any thread, with a sentence for the user whenever the run does
    /// something that costs unexpected time, such as starting again what a checkpoint had begun.
    pub fn notes(self, listen: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { notes: Some(Arc::new(listen)), ..self }
    }

    /// Reports no progress, as suits one of many short parts of a run.
    #[doc(hidden)]
    pub fn quiet(self) -> Self {
        Self { progress: None, ..self }
    }

    /// Saves the state at intervals and when the run is cancelled, and resumes from what is there.
    ///
    /// It serves `determinant`, `solve` and `solve_into` over Q, and the solves, ranks and kernels
    /// of `ff_plan::field`. Other calls save nothing. The same call resumes, on any threads and
    /// with any budget, and its sink gets the whole result.
    pub fn checkpoint(self, checkpoint: Checkpoint) -> Self {
        Self { checkpoint: Some(checkpoint), ..self }
    }

    /// Shares those same problems among processes, which must all make the same call. Each has the
    /// whole budget, and gets the whole result.
    pub fn cluster(self, cluster: Arc<dyn Cluster>) -> Self {
        Self { cluster: Some(cluster), ..self }
    }

    /// Asks `cancelled` often, from any thread, and stops with an error once it says yes.
    pub fn cancel_when(self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { cancelled: Some(Arc::new(cancelled)), ..self }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("settings", &self.settings)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}
