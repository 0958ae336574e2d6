//! What a line of entries holds, and how it is read in any spelling.

use matvec_core::Scalar;

use crate::entries::Position;
use crate::error::{Cause, Excerpt};
use crate::fields::Fields;
use crate::limits::MAX_LINE_BYTES;
use crate::number;

/// The fields of a line. An index is there if its size is, and is 1 otherwise; so is the value.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) rows: Option<usize>,
    pub(crate) columns: Option<usize>,
    pub(crate) has_value: bool,
    /// Whether `0 0 0` may occur.
    pub(crate) has_terminator: bool,
}

/// One line, with its indices within their sizes and counted from 1, unless it is `0 0 0`.
pub(crate) struct Record {
    pub(super) row: u32,
    pub(super) column: u32,
    pub(crate) value: Scalar,
}

impl Record {
    #[inline]
    pub(crate) fn is_terminator(&self) -> bool {
        self.row == 0
    }

    #[inline]
    pub(crate) fn position(&self) -> Position {
        (self.row as usize - 1, self.column as usize - 1)
    }
}

impl Layout {
    pub(crate) const VALUE: Self =
        Self { rows: None, columns: None, has_value: true, has_terminator: false };

    pub(crate) fn triplet(rows: usize, columns: usize) -> Self {
        Self { rows: Some(rows), columns: Some(columns), ..Self::VALUE }
    }

    /// Nothing for a line that is blank or a comment.
    #[inline(never)]
    pub(super) fn parse(self, line: &[u8]) -> Result<Option<Record>, Cause> {
        match line.len() {
            0..=MAX_LINE_BYTES if Fields::new(line).next().is_none() => Ok(None),
            0..=MAX_LINE_BYTES => self.record(Fields::new(line)).map(Some),
            _ => Err(Cause::LongLine),
        }
    }

    fn record(self, fields: Fields<'_>) -> Result<Record, Cause> {
        const ONE: &[u8] = b"1";
        let [row, column, value] = match (self.rows, self.columns, self.has_value) {
            (None, ..) => fields.exactly("value").map(|[value]| [ONE, ONE, value]),
            (_, None, false) => fields.exactly("row").map(|[row]| [row, ONE, ONE]),
            (_, None, true) => fields.exactly("row value").map(|[row, value]| [row, ONE, value]),
            (.., false) => fields.exactly("row column").map(|[row, column]| [row, column, ONE]),
            (.., true) => fields.exactly("row column value"),
        }?;
        if self.has_terminator && [row, column, value].map(number::count) == [Some(0); 3] {
            return Ok(Record { row: 0, column: 0, value: 0.into() });
        }
        Ok(Record {
            row: index(row, "row", self.rows.unwrap_or(1))?,
            column: index(column, "column", self.columns.unwrap_or(1))?,
            value: number::value(value)?,
        })
    }
}

/// An index from 1 to `size`, which is below 2³¹.
#[inline]
pub(crate) fn index(field: &[u8], axis: &'static str, size: usize) -> Result<u32, Cause> {
    match number::count(field) {
        Some(0) => Err(Cause::ZeroIndex { axis }),
        Some(index) if index <= size as u64 => Ok(index as u32),
        Some(_) => Err(Cause::IndexOutOfRange { axis, found: Excerpt::new(field), size }),
        None => Err(Cause::BadIndex { axis, found: Excerpt::new(field) }),
    }
}
