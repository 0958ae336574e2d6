//! The bounds that a file gives a column, and the intervals that rows and columns end up with.

use std::ops::Bound;

use matvec_core::{BigRational, Scalar};

use super::infinity::Side;
use super::notes::Notes;
use crate::file::Note;

/// A closed interval, in which an end that is `None` is infinite.
pub(crate) struct Interval {
    pub(crate) lower: Option<BigRational>,
    pub(crate) upper: Option<BigRational>,
}

impl Interval {
    pub(crate) fn into_range(self) -> (Bound<Scalar>, Bound<Scalar>) {
        let end = |end: Option<BigRational>| {
            end.map_or(Bound::Unbounded, |end| Bound::Included(Scalar::from(end)))
        };
        (end(self.lower), end(self.upper))
    }
}

/// A lower or an upper bound that a line has set.
pub(crate) struct ColumnBound {
    /// The bound, or `None` if it is infinite.
    pub(crate) value: Option<BigRational>,
    line: u64,
}

/// The bounds of a column, as far as the file has set them.
#[derive(Default)]
pub(crate) struct ColumnBounds {
    pub(crate) lower: Option<ColumnBound>,
    pub(crate) upper: Option<ColumnBound>,
}

impl ColumnBounds {
    /// Sets one bound of a `column`. Solvers differ on a repeated bound, so a change gets a note.
    pub(crate) fn set(
        &mut self,
        column: &str,
        side: Side,
        value: Option<BigRational>,
        line: u64,
        notes: &mut Notes,
    ) {
        let slot = if side == Side::Lower { &mut self.lower } else { &mut self.upper };
        if let Some(earlier) = slot.as_ref().filter(|earlier| earlier.value != value) {
            let column = column.to_owned();
            notes.add(Note::BoundReplaced { column, earlier_line: earlier.line, line });
        }
        *slot = Some(ColumnBound { value, line });
    }
}
