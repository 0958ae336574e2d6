//! Triplets as in SPEX: `rows columns entries`, then `row column value` lines.
//!
//! A Matrix Market file that lost its banner looks the same, and may store half of a symmetric
//! matrix. So a square file that fills only one triangle is refused.

use crate::entries::{Entries, dimension, entry_count, read_declared};
use crate::error::{Cause, Fault};
use crate::file::{Format, MatrixFile, Note};
use crate::lines::Lines;
use crate::number;

const READING: &str = "the file has no banner, so its first line was taken as the size line \
    `rows columns entries`; a table or a pattern needs a Matrix Market banner";

pub(super) fn read(lines: &mut Lines) -> Result<MatrixFile, Fault> {
    let first_line = lines.number();
    let (mut entries, declared) = size_line(lines).map_err(|cause| lines.fault(cause))?;
    let (mut below, mut above) = (false, false);
    read_declared(lines, declared, |line| {
        let [row, column, value] = line.fields().exactly("row column value")?;
        let (row, column) = entries.position(row, column)?;
        below |= row > column;
        above |= row < column;
        entries.add((row, column), number::value(value)?)
    })
    .map_err(|fault| fault.when_read_as(READING))?;
    if entries.rows() == entries.columns() && below != above {
        return Err(Cause::OneTriangle.at(first_line));
    }
    let mut file = entries.finish(Format::Triplets)?;
    if declared == 2 {
        file.notes.push(Note::MayBeTable);
    }
    Ok(file)
}

fn size_line(lines: &Lines) -> Result<(Entries, u64), Cause> {
    let [rows, columns, count] = lines.fields().exactly("rows columns entries")?;
    Ok((Entries::new(dimension(rows)?, dimension(columns)?, lines.number())?, entry_count(count)?))
}
