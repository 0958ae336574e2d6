//! Why a call has no answer, and the Python exception for each cause.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use linspace::{Error, files};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// An error that a worker thread can make without the interpreter.
pub(crate) enum Failure {
    Library(Error),
    File(files::Error),
    Panic(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<files::Error> for Failure {
    fn from(error: files::Error) -> Self {
        Self::File(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Library(error) => exception(error),
            Failure::File(error) => match error.kind() {
                files::ErrorKind::Io(kind) => io::Error::new(kind, error.to_string()).into(),
                _ => exception(Error::Invalid(error.to_string())),
            },
            Failure::Panic(text) => PyRuntimeError::new_err(format!("a bug in linspace: {text}")),
        }
    }
}

/// Runs `work`, and turns a panic into a failure.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied());
        Err(Failure::Panic(text.unwrap_or("a panic").into()))
    })
}

/// Returns the exception for an error of the library.
pub(crate) fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    Python::attach(|py| {
        let item = |name: &str| py.import("linspace._errors")?.getattr(name);
        let made = match error {
            Error::Singular(_) => item("SingularMatrixError")?.call1((message,)),
            Error::Inconsistent(_) => item("InconsistentSystemError")?.call1((message,)),
            Error::Collinear { column, others, .. } => {
                item("CollinearError")?.call1((message, column, others))
            }
            Error::ClosedClasses { classes, .. } => {
                item("ReducibleChainError")?.call1((message, classes))
            }
            Error::OverBudget { needed, .. } => item("BudgetError")?.call1((message, needed)),
            Error::Sink(cause) => Err(cause.into()),
            Error::Checkpoint(_) | Error::System(_) => Err(PyOSError::new_err(message)),
            Error::Unlucky(_) | Error::Stalled(_) | Error::Cancelled => {
                Err(PyRuntimeError::new_err(message))
            }
            _ => Err(PyValueError::new_err(item("in_keywords")?.call1((message,))?.unbind())),
        };
        made.map(PyErr::from_value)
    })
    .unwrap_or_else(|raised: PyErr| raised)
}

/// Passes a note to Python's warnings, which may be set to raise it.
pub(crate) fn warn(py: Python<'_>, note: &str) -> PyResult<()> {
    py.import("linspace._errors")?.call_method1("note", (note,)).map(drop)
}
