//! The basis of a basic solution.

use std::fmt;

/// The part that a variable, or the sum of a constraint, has in a basic solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// Its value follows from the values of those that are not basic.
    Basic,
    /// It is at its lower bound.
    Lower,
    /// It is at its upper bound.
    Upper,
    /// It has no bounds, is not basic, and is zero.
    Free,
}

impl fmt::Display for Status {
    /// Writes `basic`, `lower`, `upper` or `free`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Basic => "basic",
            Self::Lower => "lower",
            Self::Upper => "upper",
            Self::Free => "free",
        })
    }
}

/// A status for each variable and each constraint. In the basis of a solution, as many are basic
/// as there are constraints.
///
/// Any basis of the right size will do as a start for [`solve_vertex`](super::solve_vertex), which
/// repairs one that is singular or names a bound that is not there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Basis {
    /// The status of each variable.
    pub variables: Vec<Status>,
    /// The status of each constraint.
    pub constraints: Vec<Status>,
}

impl Basis {
    /// Returns the basis with these statuses.
    pub fn new(variables: Vec<Status>, constraints: Vec<Status>) -> Self {
        Self { variables, constraints }
    }
}
