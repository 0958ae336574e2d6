//! What a line at the top of a table looks like: a row of numbers, a header or a title.

use super::head::Purpose;
use crate::error::Cause;
use crate::fields::is_spreadsheet_error;
use crate::number::{self, looks_numeric};

/// A row or a line above the rows. It has a cell that is not empty.
pub(super) struct Record {
    pub(super) cells: Vec<Vec<u8>>,
    pub(super) is_quoted: bool,
    pub(super) first_line: u64,
    pub(super) last_line: u64,
}

impl Record {
    /// The number of cells up to the last that is not empty.
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_number(cell))
    }

    /// Whether its first cell is empty, as above the labels of rows.
    pub(super) fn has_corner(&self) -> bool {
        self.cells[0].is_empty()
    }

    /// Whether it names all the columns of a `row` but that of the labels, as R writes it.
    pub(super) fn lacks_corner(&self, row: &Self) -> bool {
        self.cells.len() + 1 == row.filled()
            && self.filled() == self.cells.len()
            && !self.has_number()
            && row.has_number()
            && (self.is_quoted && row.is_quoted || is_word(&row.cells[0]) && self.cells.len() > 1)
    }

    /// Whether it has a word above a number, or has no number and is not all missing, or numbers
    /// the columns from 0 beside an empty corner, as pandas does.
    pub(super) fn is_header(&self, rows: &[Self], purpose: Purpose) -> bool {
        let is_above_number = |column| {
            rows.iter()
                .any(|row| row.cells.get(column).is_some_and(|cell: &Vec<u8>| is_number(cell)))
        };
        let cells = || self.cells.iter().enumerate();
        let is_numbered = self.has_corner()
            && cells().skip(1).all(|(column, cell)| *cell == (column - 1).to_string().as_bytes());
        let has_labels =
            !rows.is_empty() && is_text(rows, 0, true) && rows.iter().any(|row| !row.has_corner());
        if is_numbered && !rows.is_empty() && !rows[0].has_corner()
            || self.has_corner() && has_labels
        {
            return true;
        }
        if purpose == Purpose::Matrix && self.cells.iter().any(|cell| is_valid(cell)) {
            return false;
        }
        cells().any(|(column, cell)| is_word(cell) && is_above_number(column))
            || !(self.has_number() || self.cells.iter().all(|cell| is_missing(cell)))
    }
}

/// Whether a column has only words and empty cells. One word alone may be a mistyped number.
pub(super) fn is_text(rows: &[Record], column: usize, has_header: bool) -> bool {
    let is_label = |cell: &Vec<u8>| cell.is_empty() || is_word(cell) && !looks_numeric(cell);
    (has_header || rows.len() > 1)
        && rows.iter().all(|row| row.cells.get(column).is_some_and(is_label))
}

pub(super) fn is_valid(cell: &[u8]) -> bool {
    number::value(cell).is_ok()
}

/// Also with a decimal comma, over a limit, or complex.
fn is_number(cell: &[u8]) -> bool {
    looks_numeric(cell)
        && !matches!(number::value(cell), Err(Cause::NotANumber(_) | Cause::NotFinite(_)))
}

fn is_missing(cell: &[u8]) -> bool {
    cell.is_empty()
        || is_spreadsheet_error(cell)
        || matches!(number::value(cell), Err(Cause::NotFinite(_)))
}

pub(super) fn is_word(cell: &[u8]) -> bool {
    !is_missing(cell) && !is_number(cell)
}
