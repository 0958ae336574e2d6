//! The reasons to refuse a file in the CPLEX LP format.

use crate::error::{ErrorKind, Excerpt};

#[derive(Debug, thiserror::Error)]
pub(crate) enum CplexCause {
    #[error("found {found} where the CPLEX LP format needs {expected}")]
    Unexpected { found: Excerpt, expected: &'static str },
    #[error("the file ends without End; it may have been cut short, otherwise add that line")]
    NoEnd,
    #[error("data after End; keep one program in a file, with that line last")]
    AfterEnd,
    #[error("{0} is out of place; write one objective, then the constraints, then the rest")]
    Misplaced(Excerpt),
    #[error("{0} names both a variable and a section; rename the variable")]
    KeywordAsName(Excerpt),
    #[error("the two relations of a range must both be <= or both be >=; write two lines instead")]
    MixedRelations,
    #[error("{0} is declared an integer; relax the program (--relax) to drop integrality")]
    Integer(Excerpt),
    #[error("the file has {0}, and only linear programs are solved; remove them if that is meant")]
    NotLinear(&'static str),
}

impl CplexCause {
    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::Integer(_) | Self::NotLinear(_) => ErrorKind::Unsupported,
            Self::KeywordAsName(_) => ErrorKind::Ambiguous,
            _ => ErrorKind::Malformed,
        }
    }
}
