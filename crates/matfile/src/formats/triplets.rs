//! Triplets as in SPEX: `rows columns entries`, then `row column value` lines.
//!
//! A Matrix Market file that lost its banner looks the same, and may store half of a symmetric
//! matrix. So a square file that fills only one triangle is refused.

use crate::body::{Layout, read_declared};
use crate::entries::{Entries, Symmetry, dimension, entry_count};
use crate::error::{Cause, Fault};
use crate::file::{Format, MatrixFile, Note};
use crate::lines::Lines;

const READING: &str = "the file has no banner, so its first line was taken as the size line \
    `rows columns entries`; if it is a table, put commas between the cells or names above them";

pub(super) fn read(lines: &mut Lines, doubles: bool) -> Result<MatrixFile, Fault> {
    let first_line = lines.number();
    let (mut entries, declared) = size_line(lines).map_err(|cause| lines.fault(cause))?;
    entries.read_decimals(doubles);
    let (mut below, mut above) = (false, false);
    let layout = Layout::triplet(entries.rows(), entries.columns());
    read_declared(lines, layout, declared, |line, record| {
        let (row, column) = record.position();
        below |= row > column;
        above |= row < column;
        entries.add(line, (row, column), record.value)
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
    let shape = (dimension(rows)?, dimension(columns)?);
    Ok((Entries::new(shape, Symmetry::General, Some(lines.number()))?, entry_count(count)?))
}
