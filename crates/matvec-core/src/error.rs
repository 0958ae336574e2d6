//! The one error type of the algorithm crates.

use crate::{Budget, Certainty};

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system has no unique solution.
    #[error("the matrix is singular ({0})")]
    Singular(Certainty),
    /// The system has no solution.
    #[error("the system has no solution ({0})")]
    Inconsistent(Certainty),
    /// A regression has no unique solution.
    #[error("{} ({certainty})", collinearity(column, others))]
    #[non_exhaustive]
    Collinear {
        /// The name of the first column that is a linear combination of those before it.
        column: String,
        /// The names of those that take part: none if it is zero.
        others: Vec<String>,
        /// How sure it is that the columns are dependent.
        certainty: Certainty,
    },
    /// A Markov chain has more than one stationary distribution.
    #[error(
        "the stationary distribution is not unique: the chain has {} closed classes of states, \
         counted from 1: {}",
        classes.len(),
        listed(classes, |class| format!("{{{}}}", listed(class, |state| (state + 1).to_string())))
    )]
    #[non_exhaustive]
    ClosedClasses {
        /// The states of each class that cannot be left, counted from 0 and ascending.
        classes: Vec<Vec<usize>>,
    },
    /// The problem is defined for symmetric matrices only.
    #[error(
        "the matrix is not symmetric: its entries at ({row}, {column}) and ({column}, {row}), \
         counted from 0, differ"
    )]
    #[non_exhaustive]
    NotSymmetric {
        /// The row of an entry that differs from its mirror image.
        row: usize,
        /// Its column.
        column: usize,
    },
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
    /// No route fits the memory budget.
    ///
    /// The size that it names is enough for a nonsingular solve or an exact determinant over the
    /// rationals, by the method `auto`, `wiedemann` or `refine`. Those are refused before their
    /// work begins. Other problems learn their needs step by step. They may be refused after some
    /// work, even after a sink has been given results, and a later step may ask for more.
    #[error(
        "a memory budget of {} is too small: try at least {}, though a later step may need more",
        Budget::rounded_down(*allowed),
        Budget::rounded_up(*needed)
    )]
    OverBudget {
        /// The budget in bytes.
        allowed: usize,
        /// The budget in bytes to try next.
        needed: usize,
    },
    /// Every retry failed. With sound randomness this means a faulty black box.
    #[error(
        "gave up on {0} after repeated bad luck: a black box may not be linear or may have a wrong \
         profile, or the source is not random"
    )]
    Unlucky(&'static str),
    /// An iteration has stopped making progress at every precision that it may use.
    #[error("{0} stopped making progress")]
    Stalled(&'static str),
    /// The operating system refused a seed or a thread, or another process of the run has failed.
    #[error("{0}")]
    System(String),
    /// The checkpoint cannot be read or written, is damaged, or is that of another run.
    #[error("{0}")]
    Checkpoint(String),
    /// The sink did not take a result.
    #[error("cannot write the result: {0}")]
    Sink(#[from] std::io::Error),
    /// The caller asked to stop.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// The error for an entry that differs from its mirror image.
    #[doc(hidden)]
    pub fn not_symmetric(row: usize, column: usize) -> Self {
        Self::NotSymmetric { row, column }
    }

    /// The error for a `column` that is a linear combination of the `others`.
    #[doc(hidden)]
    pub fn collinear(column: String, others: Vec<String>, certainty: Certainty) -> Self {
        Self::Collinear { column, others, certainty }
    }

    /// Returns the error for a Markov chain with these closed `classes`.
    #[doc(hidden)]
    pub fn closed_classes(classes: Vec<Vec<usize>>) -> Self {
        Self::ClosedClasses { classes }
    }
}

/// Spells the first few `items`, and counts the others.
fn listed<T>(items: &[T], spell: impl Fn(&T) -> String) -> String {
    const SHOWN: usize = 6;
    let first = Vec::from_iter(items.iter().take(SHOWN).map(spell)).join(", ");
    match items.len() {
        ..=SHOWN => first,
        count => format!("{first} and {} more", count - SHOWN),
    }
}

fn collinearity(column: &str, others: &[String]) -> String {
    const SHOWN: usize = 12;
    let names =
        Vec::from_iter(others.iter().take(SHOWN).map(|name| format!("{name:?}"))).join(", ");
    match others.len() {
        0 => format!("{column:?} is zero in every row"),
        1..=SHOWN => format!("{column:?} is collinear with {names}"),
        count => format!("{column:?} is collinear with {names} and {} more", count - SHOWN),
    }
}
