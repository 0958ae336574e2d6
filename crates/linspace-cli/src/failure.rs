//! Why a run ends without its answer, and the exit status of each cause.

use std::fmt::Display;
use std::io;

use linspace::{Budget, Error, Method, Report, files};

/// An exit status other than success.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Status {
    NoSuchAnswer = 1,
    /// Also what `clap` exits with.
    BadInput = 2,
    OverLimit = 3,
    Interrupted = 130,
    #[cfg(unix)]
    Terminated = 143,
}

#[derive(Debug)]
pub(crate) enum Failure {
    Error(Status, String),
    /// The result has been written, and is that there is no such answer.
    Negative(Report),
    /// The reader of the results has seen enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn bad_input(message: impl Display) -> Self {
        Self::Error(Status::BadInput, message.to_string())
    }

    pub(crate) fn cannot_write(place: &str, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::bad_input(format_args!("cannot write to {place}: {error}")),
        }
    }

    /// An error from the work on the matrix called `name`, which it names if that is the cause.
    pub(crate) fn of_matrix(name: &str, error: &Error) -> Self {
        let message = match error {
            Error::Singular(_)
            | Error::Collinear { .. }
            | Error::ClosedClasses { .. }
            | Error::NotSquare { .. } => {
                format!("{name}: {error}")
            }
            _ => error.to_string(),
        };
        Self::Error(status(error), message)
    }

    /// Words the refusal of a budget by a nonsingular solve or an exact determinant over the
    /// rationals. The size that they name is enough, unless the `method` prepares the matrix first.
    pub(crate) fn of_sufficient_budget(error: &Error, method: Method) -> Option<Self> {
        let &Error::OverBudget { allowed, needed } = error else { return None };
        let message = format!(
            "a memory budget of {} is too small: {} would do",
            Budget::rounded_down(allowed),
            Budget::rounded_up(needed)
        );
        matches!(method, Method::Auto | Method::Wiedemann | Method::Refine)
            .then_some(Self::Error(Status::OverLimit, message))
    }

    /// Adds what the user can do about it.
    pub(crate) fn advise(mut self, advice: &str) -> Self {
        if let Self::Error(_, message) = &mut self {
            *message = format!("{message}; {advice}");
        }
        self
    }
}

fn status(error: &Error) -> Status {
    match error {
        Error::Singular(_)
        | Error::Inconsistent(_)
        | Error::Collinear { .. }
        | Error::ClosedClasses { .. } => Status::NoSuchAnswer,
        Error::TooLarge(_)
        | Error::OverBudget { .. }
        | Error::Unlucky(_)
        | Error::Stalled(_)
        | Error::System(_) => Status::OverLimit,
        Error::Cancelled => Status::Interrupted,
        _ => Status::BadInput,
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(status(&error), error.to_string())
    }
}

impl From<files::Error> for Failure {
    fn from(error: files::Error) -> Self {
        let status = match error.kind() {
            files::ErrorKind::Limit => Status::OverLimit,
            _ => Status::BadInput,
        };
        Self::Error(status, error.to_string())
    }
}
