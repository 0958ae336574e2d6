//! What the formats share: checked sizes and indices, a declared count, and the growing matrix.

use matvec_core::{MatrixBuilder, Scalar};

use crate::error::{Cause, Excerpt, Fault};
use crate::file::{Format, MatrixFile, Note};
use crate::limits::{MAX_DIMENSION, MAX_DIMENSION_BEYOND_ENTRIES};
use crate::lines::Lines;
use crate::number;

/// A row and a column, from 0.
pub(crate) type Position = (usize, usize);

/// The number of rows or columns in a size line.
pub(crate) fn dimension(field: &[u8]) -> Result<usize, Cause> {
    let size = number::count(field).ok_or_else(|| Cause::BadSize(Excerpt::new(field)))?;
    let size = usize::try_from(size).ok().filter(|&size| size <= MAX_DIMENSION);
    size.ok_or_else(|| Cause::LargeDimension(Excerpt::new(field)))
}

/// The number of entries in a size line.
pub(crate) fn entry_count(field: &[u8]) -> Result<u64, Cause> {
    match number::count(field) {
        None => Err(Cause::BadSize(Excerpt::new(field))),
        Some(u64::MAX) => Err(Cause::LargeCount(Excerpt::new(field))),
        Some(count) => Ok(count),
    }
}

/// An index that the file counts from 1, counted from 0.
#[inline(always)]
pub(crate) fn index(field: &[u8], axis: &'static str, size: usize) -> Result<usize, Cause> {
    match number::count(field) {
        Some(0) => Err(Cause::ZeroIndex { axis }),
        Some(index) if index <= size as u64 => Ok(index as usize - 1),
        Some(_) => Err(Cause::IndexOutOfRange { axis, found: Excerpt::new(field), size }),
        None => Err(Cause::BadIndex { axis, found: Excerpt::new(field) }),
    }
}

/// Calls `read_entry` on each data line after the current one, which declares that there are
/// `declared`.
#[inline]
pub(crate) fn read_declared(
    lines: &mut Lines,
    declared: u64,
    mut read_entry: impl FnMut(&Lines) -> Result<(), Cause>,
) -> Result<(), Fault> {
    let size_line = lines.number();
    for found in 0..declared {
        if !lines.advance_to_data()? {
            return Err(lines.fault(Cause::TooFew { declared, found, size_line }));
        }
        read_entry(lines).map_err(|cause| lines.fault(cause))?;
    }
    if lines.advance_to_data()? {
        return Err(lines.fault(Cause::TooMany { declared, size_line }));
    }
    Ok(())
}

/// A matrix being read. Until it is finished, its memory depends on the entries and not the size.
pub(crate) struct Entries {
    builder: MatrixBuilder,
    rows: usize,
    columns: usize,
    size_line: u64,
    added: u64,
}

impl Entries {
    pub(crate) fn new(rows: usize, columns: usize, size_line: u64) -> Result<Self, Cause> {
        Ok(Self { builder: MatrixBuilder::new(rows, columns)?, rows, columns, size_line, added: 0 })
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    /// The position that two index fields name.
    #[inline(always)]
    pub(crate) fn position(&self, row: &[u8], column: &[u8]) -> Result<Position, Cause> {
        Ok((index(row, "row", self.rows)?, index(column, "column", self.columns)?))
    }

    /// Adds an entry whose position may come again.
    #[inline(always)]
    pub(crate) fn add(&mut self, (row, column): Position, value: Scalar) -> Result<(), Cause> {
        self.added += 1;
        Ok(self.builder.add(row, column, value)?)
    }

    /// Adds a value of a dense format, where no position comes twice and zeros need no memory.
    #[inline]
    pub(crate) fn set(&mut self, position: Position, value: Scalar) -> Result<(), Cause> {
        if value.is_zero() {
            self.added += 1;
            return Ok(());
        }
        self.add(position, value)
    }

    pub(crate) fn finish(mut self, format: Format) -> Result<MatrixFile, Fault> {
        let size = self.rows.max(self.columns);
        if (size as u64).saturating_sub(self.added) > MAX_DIMENSION_BEYOND_ENTRIES as u64 {
            return Err(Cause::MostlyEmpty { size, entries: self.added }.at(self.size_line));
        }
        let repeated = self.builder.repeated();
        let note =
            repeated.map(|(repeats, row, column)| Note::DuplicatesSummed { repeats, row, column });
        let matrix = self.builder.build().map_err(Cause::from)?;
        Ok(MatrixFile { matrix, format, notes: note.into_iter().collect() })
    }
}
