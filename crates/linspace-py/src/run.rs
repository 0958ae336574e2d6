//! The options of one call, and what its work and its caller tell each other.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use linspace::plumbing::METHODS;
use linspace::{Accuracy, Budget, Certainty, Checkpoint, Method, Options, Prime, Progress, Report};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::failure::{exception, warn};
use crate::scalars::scalar;

/// What the threads of a call share with the thread that waits for them.
#[derive(Default)]
pub(crate) struct Mailbox {
    is_cancelled: AtomicBool,
    progress: Mutex<Option<Progress>>,
    notes: Mutex<Vec<String>>,
    /// The first exception of a black box.
    raised: Mutex<Option<PyErr>>,
    report: Mutex<Option<Report>>,
}

impl Mailbox {
    pub(crate) fn cancel(&self) {
        self.is_cancelled.store(true, SeqCst);
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(SeqCst)
    }

    pub(crate) fn note(&self, note: String) {
        locked(&self.notes).push(note);
    }

    /// Ends the call with this exception, whatever its work returns.
    pub(crate) fn raise(&self, error: PyErr) {
        locked(&self.raised).get_or_insert(error);
        self.cancel();
    }

    pub(crate) fn conclude(&self, report: Report) {
        *locked(&self.report) = Some(report);
    }

    pub(crate) fn progress(&self) -> Option<(&'static str, f64)> {
        locked(&self.progress).map(|progress| (progress.stage, progress.fraction))
    }

    /// Raises what a black box has raised, and warns of the notes so far.
    pub(crate) fn deliver(&self, py: Python<'_>) -> PyResult<()> {
        let raised = locked(&self.raised).take();
        raised.map_or(Ok(()), Err)?;
        let notes = std::mem::take(&mut *locked(&self.notes));
        notes.iter().try_for_each(|note| warn(py, note))
    }
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The options of one call. Once it has been cancelled, it is of no further use.
#[pyclass(module = "_linspace.native")]
pub(crate) struct Run {
    pub(crate) options: Options,
    pub(crate) accuracy: Accuracy,
    budget: Budget,
    pub(crate) method: Method,
    pub(crate) prime: Option<Prime>,
    pub(crate) threads: usize,
    pub(crate) checkpoint: Option<Checkpoint>,
    /// What is called with the stage and the fraction done, or with `None`, while the caller waits.
    pub(crate) watcher: Option<Py<PyAny>>,
    pub(crate) mailbox: Arc<Mailbox>,
}

impl Run {
    /// Returns the options for a tiny problem, which gains nothing from threads or more memory.
    /// Finding out how much memory is free would take several times as long as solving it.
    pub(crate) fn tiny_options(&self) -> Options {
        let budget = if self.budget == Budget::Auto { Budget::Default } else { self.budget };
        self.options.clone().threads(1).memory(budget)
    }
}

/// The method, the bits of the failure bound, the seconds, the bytes, the seed, and all as a line.
type ReportFields = (String, Option<u32>, f64, usize, u64, String);

#[pymethods]
impl Run {
    /// Without `digits`, results are exact.
    #[new]
    fn new(
        digits: Option<u64>,
        memory: &str,
        method: &str,
        threads: usize,
        seed: Option<u64>,
    ) -> PyResult<Self> {
        let method = parse_method(method)?;
        let budget = memory.parse().map_err(exception)?;
        let mailbox = Arc::<Mailbox>::default();
        let [for_notes, for_cancel] = [(); 2].map(|()| Arc::clone(&mailbox));
        let options = digits
            .map_or_else(|| Options::new().exact(), |digits| Options::new().digits(digits))
            .memory(budget)
            .method(method)
            .notes(move |note| for_notes.note(note.into()))
            .cancel_when(move || for_cancel.is_cancelled());
        Ok(Self {
            options: seed.into_iter().fold(options, Options::seed),
            accuracy: digits.map_or(Accuracy::Exact, Accuracy::Digits),
            budget,
            method,
            prime: None,
            threads,
            checkpoint: None,
            watcher: None,
            mailbox,
        })
    }

    fn set_modulus(&mut self, modulus: u64) -> PyResult<()> {
        let composite = || PyValueError::new_err(format!("the modulus {modulus} is not a prime"));
        self.prime = Some(Prime::new(modulus).ok_or_else(composite)?);
        Ok(())
    }

    fn set_entries(&mut self, entries: Vec<usize>) {
        self.options = self.options.clone().entries(entries);
    }

    fn set_tolerance(&mut self, eps: &Bound<'_, PyAny>) -> PyResult<()> {
        self.options = self.options.clone().tolerance(scalar(eps, &|| "eps".into())?);
        Ok(())
    }

    fn set_checkpoint(&mut self, path: PathBuf, interval: Option<Duration>) {
        let checkpoint = interval.into_iter().fold(Checkpoint::new(path), Checkpoint::every);
        self.options = self.options.clone().checkpoint(checkpoint.clone());
        self.checkpoint = Some(checkpoint);
    }

    fn set_watcher(&mut self, watcher: Py<PyAny>) {
        let mailbox = Arc::clone(&self.mailbox);
        let keep = move |progress| *locked(&mailbox.progress) = Some(progress);
        self.options = self.options.clone().progress(keep);
        self.watcher = Some(watcher);
    }

    fn remove_checkpoint(&self) -> PyResult<()> {
        Ok(self.checkpoint.iter().try_for_each(Checkpoint::remove)?)
    }

    /// Returns the report of the latest answer.
    fn report(&self) -> Option<ReportFields> {
        let report = (*locked(&self.mailbox.report))?;
        let bits = match report.certainty {
            Certainty::Probable { bits } => Some(bits),
            _ => None,
        };
        let (method, seconds) = (report.method.to_string(), report.elapsed.as_secs_f64());
        Some((method, bits, seconds, report.memory, report.seed, report.to_string()))
    }
}

fn parse_method(name: &str) -> PyResult<Method> {
    METHODS.into_iter().find(|method| method.to_string() == name).ok_or_else(|| {
        let names = METHODS.map(|method| method.to_string()).join(", ");
        PyValueError::new_err(format!("there is no method {name:?}; choose one of {names}"))
    })
}
