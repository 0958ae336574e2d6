//! The one error type of the algorithm crates.

use crate::{Budget, Certainty};

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system has no unique solution.
    #[error("the matrix is singular ({0})")]
    Singular(Certainty),
    /// The problem is defined for square matrices only.
    #[error("the matrix is {rows} × {columns}, not square")]
    NotSquare {
        /// Its number of rows.
        rows: usize,
        /// Its number of columns.
        columns: usize,
    },
    /// An argument is malformed; the text says which and how.
    #[error("{0}")]
    Invalid(String),
    /// The input passes a stated limit; the text says which.
    #[error("{0}")]
    TooLarge(String),
    /// No route fits the memory budget. Nothing has been computed.
    #[error("a memory budget of {} is too small: {} would do", Budget::Bytes(*allowed), Budget::rounded_up(*needed))]
    OverBudget {
        /// The budget in bytes.
        allowed: usize,
        /// A budget in bytes that would do.
        needed: usize,
    },
    /// Every retry failed. With sound randomness this means a faulty black box.
    #[error(
        "gave up on {0} after repeated bad luck: a black box may not be linear or may have a wrong \
         profile, or the source is not random"
    )]
    Unlucky(&'static str),
    /// The operating system refused a seed or a thread.
    #[error("{0}")]
    System(String),
    /// The sink did not take a result.
    #[error("cannot write the result: {0}")]
    Sink(#[from] std::io::Error),
    /// The caller asked to stop.
    #[error("cancelled")]
    Cancelled,
}
