//! Which entries of a solution are wanted, numbered in the order that the sink takes them.

use std::iter::StepBy;
use std::ops::Range;
use std::sync::Arc;

use matvec_core::Error;
use matvec_core::engine::Settings;

pub(crate) struct Layout {
    chosen: Option<Arc<[usize]>>,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) column_major: bool,
}

impl Layout {
    pub(crate) fn new(n: usize, columns: usize, settings: &Settings) -> Result<Self, Error> {
        let chosen = settings.entries.clone();
        if let Some(row) = chosen.iter().flat_map(|rows| rows.iter()).find(|&&row| row >= n) {
            return Err(Error::Invalid(format!(
                "there is no entry {row}, counted from 0, in a solution of {n} entries"
            )));
        }
        let rows = chosen.as_ref().map_or(n, |rows| rows.len());
        if rows.checked_mul(columns).is_none() {
            return Err(Error::TooLarge("the solution has too many entries to count".into()));
        }
        Ok(Self { chosen, rows, columns, column_major: settings.column_major })
    }

    pub(crate) fn len(&self) -> usize {
        self.rows * self.columns
    }

    /// Returns whether each column is wanted whole.
    pub(crate) fn has_all_rows(&self) -> bool {
        self.chosen.is_none()
    }

    /// Whether entry k is in row k.
    pub(crate) fn is_one_whole_column(&self) -> bool {
        self.chosen.is_none() && self.columns == 1
    }

    /// The row in the solution of the `k`-th chosen entry.
    pub(crate) fn row(&self, k: usize) -> usize {
        self.chosen.as_ref().map_or(k, |rows| rows[k])
    }

    /// The row and column of an entry.
    pub(crate) fn position(&self, entry: usize) -> (usize, usize) {
        if self.column_major {
            (self.row(entry % self.rows), entry / self.rows)
        } else {
            (self.row(entry / self.columns), entry % self.columns)
        }
    }

    /// The entries from `first` up to `end` that share the column of `first`.
    pub(crate) fn column_from(&self, first: usize, end: usize) -> StepBy<Range<usize>> {
        if self.column_major {
            (first..end.min((first / self.rows + 1) * self.rows)).step_by(1)
        } else {
            (first..end).step_by(self.columns)
        }
    }

    /// How many times a column is met when the entries are taken `block` at a time.
    pub(crate) fn passes(&self, entries: usize, block: usize) -> usize {
        let blocks = entries.div_ceil(block);
        if self.column_major {
            blocks.max(entries.div_ceil(self.rows.max(1)))
        } else {
            blocks * self.columns.min(block)
        }
    }
}
