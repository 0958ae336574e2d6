//! A column of values, one a line: alone, or after the `rows 1` line of a SPEX right-hand side.

use matvec_core::Scalar;

use crate::entries::{Entries, dimension, read_declared};
use crate::error::{Cause, Fault};
use crate::file::{Format, MatrixFile};
use crate::lines::Lines;
use crate::number;

const PLAIN_READING: &str = "the file starts with a lone value, so it was taken as a vector";
const SIZED_READING: &str = "the file has no banner, so its first line was taken as the size \
    line `rows 1` of a vector; a table needs a Matrix Market banner";

pub(super) fn read_plain(lines: &mut Lines) -> Result<MatrixFile, Fault> {
    let first_line = lines.number();
    let mut values = Vec::new();
    loop {
        values.push(value(lines).map_err(|cause| lines.fault(cause).when_read_as(PLAIN_READING))?);
        if !lines.advance_to_data()? {
            break;
        }
    }
    let mut entries = Entries::new(values.len(), 1, first_line)?;
    for (row, value) in values.into_iter().enumerate() {
        entries.set((row, 0), value)?;
    }
    entries.finish(Format::Vector)
}

pub(super) fn read_sized(lines: &mut Lines) -> Result<MatrixFile, Fault> {
    let mut entries = size_line(lines).map_err(|cause| lines.fault(cause))?;
    let mut row = 0;
    read_declared(lines, entries.rows() as u64, |line| {
        entries.set((row, 0), value(line)?)?;
        row += 1;
        Ok(())
    })
    .map_err(|fault| fault.when_read_as(SIZED_READING))?;
    entries.finish(Format::Vector)
}

fn size_line(lines: &Lines) -> Result<Entries, Cause> {
    let [rows, _] = lines.fields().exactly("rows 1")?;
    Entries::new(dimension(rows)?, 1, lines.number())
}

fn value(lines: &Lines) -> Result<Scalar, Cause> {
    let [value] = lines.fields().exactly("value")?;
    number::value(value)
}
