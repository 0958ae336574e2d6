//! What comes with every answer: how it was found and how sure it is.

use std::fmt;
use std::time::Duration;

use crate::Method;

/// How sure an answer is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Certainty {
    /// It is right whatever the random choices were.
    Proven,
    /// It is wrong with probability at most 2^−`bits`, and `bits` is at least 64.
    Probable {
        /// The exponent of the bound.
        bits: u32,
    },
}

impl Certainty {
    /// The certainty that log₂ of a failure probability gives, if that is enough for an answer.
    pub fn from_log2_failure(log2_failure: f64) -> Option<Self> {
        match log2_failure {
            f64::NEG_INFINITY => Some(Self::Proven),
            ..=-64.0 => Some(Self::Probable { bits: -log2_failure as u32 }),
            _ => None,
        }
    }
}

impl fmt::Display for Certainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Proven => f.write_str("proven"),
            Self::Probable { bits } => write!(f, "failure bound 2^-{bits}"),
        }
    }
}

/// A result with its report.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer<T> {
    /// The result.
    pub value: T,
    /// How it was found.
    pub report: Report,
}

impl Report {
    /// `value` with this report.
    pub fn with<T>(self, value: T) -> Answer<T> {
        Answer { value, report: self }
    }
}

/// How an answer was found. It displays as one line.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The route taken.
    pub method: Method,
    /// How sure the answer is.
    pub certainty: Certainty,
    /// The wall-clock time, the sink's included.
    pub elapsed: Duration,
    /// The part of that time that went into writing the checkpoint, if there is one.
    pub saving: Option<Duration>,
    /// An upper bound on the working memory, in bytes.
    pub memory: usize,
    /// The seed that repeats the run.
    pub seed: u64,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { method, certainty, seed, .. } = self;
        let seconds = self.elapsed.as_secs_f64();
        let mebibytes = (self.memory as f64 / f64::from(1 << 20) * 10.0).ceil() / 10.0;
        write!(f, "{method}, {certainty}, {seconds:.3} s")?;
        if let Some(saving) = self.saving {
            write!(f, " ({:.3} s saving)", saving.as_secs_f64())?;
        }
        write!(f, ", working memory ≤ {mebibytes} MiB, seed {seed}")
    }
}

/// What a route is expected to take, before the work.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The route.
    pub method: Method,
    /// A rough time on a processor with AVX-512. It is absent if the route does not fit the budget
    /// or the matrix, or if only a trial can tell.
    pub time: Option<Duration>,
    /// The least working memory in bytes, unless finding that out would pass the budget.
    pub memory: Option<usize>,
}

impl Prediction {
    /// From work in the unit of [`Profile::product_work`](crate::Profile::product_work).
    #[doc(hidden)]
    pub fn new(method: Method, work: Option<f64>, memory: Option<usize>) -> Self {
        /// From the `product` benchmarks.
        const SECONDS_PER_UNIT: f64 = 0.75e-9;
        let time = work.and_then(|work| Duration::try_from_secs_f64(work * SECONDS_PER_UNIT).ok());
        Self { method, time, memory }
    }
}
