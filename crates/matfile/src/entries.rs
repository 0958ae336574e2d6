//! What the formats share: checked sizes, the mirror image of a triangle, and the growing matrix.

use matvec_core::{MatrixBuilder, Scalar};

use crate::doubles::Decimals;
use crate::error::{Cause, Excerpt, Fault};
use crate::file::{Format, MatrixFile, Note};
use crate::limits::{
    MAX_DIMENSION, MAX_DIMENSION_BEYOND_ENTRIES, MAX_GROWTH, MAX_GROWTH_PER_ENTRY,
};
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

/// Unless it is general, a file stores one triangle.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symmetry {
    General,
    Symmetric,
    Skew,
}

/// A matrix being read. Until it is finished, its memory depends on the entries and not the size.
pub(crate) struct Entries {
    builder: MatrixBuilder,
    rows: usize,
    columns: usize,
    symmetry: Symmetry,
    size_line: Option<u64>,
    added: u64,
    decimals: Decimals,
    /// Whether the first entry that was mirrored lay below the diagonal, and its line.
    triangle: Option<(bool, u64)>,
}

impl Entries {
    pub(crate) fn new(
        (rows, columns): (usize, usize),
        symmetry: Symmetry,
        size_line: Option<u64>,
    ) -> Result<Self, Cause> {
        if symmetry != Symmetry::General && rows != columns {
            return Err(Cause::NotSquare { rows, columns });
        }
        let builder = MatrixBuilder::new(rows, columns)?.parallel();
        let decimals = Decimals::exact();
        Ok(Self { builder, rows, columns, symmetry, size_line, added: 0, decimals, triangle: None })
    }

    /// Declares that the values come from text, and whether they stand for `doubles`.
    pub(crate) fn read_decimals(&mut self, doubles: bool) {
        self.decimals = Decimals::new(doubles);
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    /// Adds the entry of a `line` and its mirror image. Its position may come again.
    #[inline(always)]
    pub(crate) fn add(
        &mut self,
        line: u64,
        (row, column): Position,
        value: Scalar,
    ) -> Result<(), Cause> {
        let value = self.decimals.take(value)?;
        if self.symmetry != Symmetry::General {
            self.mirror(line, (row, column), &value)?;
        }
        self.added += 1;
        Ok(self.builder.add(row, column, value)?)
    }

    #[inline]
    fn mirror(&mut self, line: u64, (row, column): Position, value: &Scalar) -> Result<(), Cause> {
        let is_skew = self.symmetry == Symmetry::Skew;
        if row == column {
            return if is_skew && !value.is_zero() { Err(Cause::SkewDiagonal) } else { Ok(()) };
        }
        let (below, other_line) = *self.triangle.get_or_insert((row > column, line));
        if below != (row > column) {
            return Err(Cause::BothTriangles { other_line });
        }
        self.added += 1;
        Ok(self.builder.add(column, row, if is_skew { -value.clone() } else { value.clone() })?)
    }

    /// Adds a value of a dense format, where no position comes twice and zeros need no memory.
    #[inline(always)]
    pub(crate) fn set(&mut self, position: Position, value: Scalar) -> Result<(), Cause> {
        if value.is_zero() {
            self.added += 1;
            return Ok(());
        }
        self.add(0, position, value)
    }

    pub(crate) fn finish(mut self, format: Format) -> Result<MatrixFile, Fault> {
        let size = self.rows.max(self.columns);
        if (size as u64).saturating_sub(self.added) > MAX_DIMENSION_BEYOND_ENTRIES as u64 {
            let cause = Cause::MostlyEmpty { size, entries: self.added };
            return Err(match self.size_line {
                Some(line) => cause.at(line),
                None => cause.into(),
            });
        }
        let note = self.builder.repeated().map(|(repeats, row, column)| {
            // A note should name a position that is in the file, not its mirror image.
            let is_image = self.triangle.is_some_and(|(below, _)| below != (row > column));
            let (row, column) = if is_image { (column, row) } else { (row, column) };
            Note::DuplicatesSummed { repeats, row, column }
        });
        let matrix =
            self.builder.max_growth(max_growth(self.added)).build().map_err(Cause::from)?;
        let notes = note.into_iter().chain(self.decimals.note()).collect();
        Ok(MatrixFile { matrix, format, notes })
    }
}

/// The digits that so many entries may gain.
pub(crate) fn max_growth(entries: u64) -> u64 {
    MAX_GROWTH_PER_ENTRY.saturating_mul(entries).saturating_add(MAX_GROWTH)
}
