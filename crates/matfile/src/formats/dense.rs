//! A table as a matrix: CSV or cells between blanks, without its header and its labels of rows.

use matvec_core::{Error, Scalar};

use super::outline::are_positions;
use crate::doubles::Decimals;
use crate::entries::{Entries, Symmetry};
use crate::error::{Cause, Excerpt, Fault};
use crate::file::{Format, MatrixFile, Note};
use crate::lines::Lines;
use crate::table::{Head, Purpose};

pub(super) fn read(lines: &mut Lines, doubles: bool) -> Result<MatrixFile, Fault> {
    lines.hide_comments();
    let head = Head::read(&mut lines.preview()?.0, Purpose::Matrix)?;
    if !head.has_number {
        lines.advance_to_data()?;
        return Err(lines.fault(Cause::Unrecognised(Excerpt::new(lines.text()))));
    }
    let chosen = Vec::from_iter(head.labels..head.names.len());
    let mut values = Vec::new();
    let mut keep = |row: &[Scalar]| {
        let full = |_| Error::TooLarge("the table does not fit the memory".into());
        values.try_reserve(row.len()).map_err(full).map(|()| values.extend_from_slice(row))
    };
    let decimals = Decimals::new(doubles);
    head.visit_rows(lines, &chosen, false, &decimals, &mut keep)?.map_err(Cause::from)?;

    let (columns, mut notes) = (chosen.len(), head.notes);
    let rows = values.len().checked_div(columns).ok_or(Cause::Empty)?;
    notes.extend((head.labels > 0).then_some(Note::LabelsSkipped { columns: head.labels }));
    notes.extend(doubt(&values, rows, columns));
    notes.extend(decimals.note());
    let mut entries = Entries::new((rows, columns), Symmetry::General, None)?;
    for (at, value) in values.into_iter().enumerate() {
        entries.set((at / columns, at % columns), value)?;
    }
    let format = if rows == 1 || columns == 1 { Format::Vector } else { Format::Table };
    Ok(MatrixFile { notes, ..entries.finish(format)? })
}

/// Another meaning that the cells may well have.
fn doubt(values: &[Scalar], rows: usize, columns: usize) -> Option<Note> {
    /// Enough to tell.
    const SAMPLE_ROWS: usize = 1000;
    let whole = |value: &Scalar| match value.as_decimal()? {
        (significand, 0) => u64::try_from(significand).ok(),
        _ => None,
    };
    let positions =
        values.chunks_exact(3).take(SAMPLE_ROWS).map(|row| whole(&row[0]).zip(whole(&row[1])));
    if columns > 1
        && rows == columns + 1
        && (0..columns).all(|j| whole(&values[j]) == Some(j as u64))
    {
        Some(Note::MayBeHeader)
    } else {
        (columns == 3 && are_positions(positions)).then_some(Note::MayBeTriplets)
    }
}
