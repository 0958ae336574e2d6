//! The reasons to refuse an MPS file.

use crate::error::{ErrorKind, Excerpt};

#[derive(Debug, thiserror::Error)]
pub(crate) enum MpsCause {
    #[error(
        "{0} comes before any section of an MPS file; such a file starts with NAME or ROWS, and \
         one in the CPLEX LP format with Minimize or Maximize"
    )]
    NotMps(Excerpt),
    #[error("{0} is no section that is read; write ROWS, COLUMNS, RHS, RANGES, BOUNDS or ENDATA")]
    UnknownSection(Excerpt),
    #[error("the file ends without ENDATA; it may have been cut short, otherwise add that line")]
    NoEnd,
    #[error("data after ENDATA; keep one program in a file, with that line last")]
    AfterEnd,
    #[error("{found} is no {what}; write {choices}")]
    Keyword { what: &'static str, found: Excerpt, choices: &'static str },
    #[error("{name} is not among the {what}; correct the name, or declare it there first")]
    Undeclared { what: &'static str, name: Excerpt },
    #[error("the row {0} is declared twice; give each row a name of its own")]
    RepeatedRow(Excerpt),
    #[error("the row {0} has a value in this section already; keep the one that is meant")]
    RepeatedValue(Excerpt),
    #[error("the {0} makes this an integer program; relax it (--relax) to drop integrality")]
    Integer(&'static str),
    #[error(
        "{name} declares {what}, and only linear programs are solved; remove it if that is meant"
    )]
    NotLinear { name: &'static str, what: &'static str },
}

impl MpsCause {
    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::NotMps(_) | Self::Integer(_) | Self::NotLinear { .. } => ErrorKind::Unsupported,
            Self::RepeatedValue(_) => ErrorKind::Ambiguous,
            _ => ErrorKind::Malformed,
        }
    }
}
