//! A SPEX right-hand side: `rows 1`, then one value a line.

use super::matrix_market::read_array;
use crate::entries::{Entries, Symmetry, dimension};
use crate::error::{Cause, Fault};
use crate::file::{Format, MatrixFile};
use crate::lines::Lines;

const READING: &str = "the file has no banner, so its first line was taken as the size line \
    `rows 1` of a vector";

pub(super) fn read(lines: &mut Lines, doubles: bool) -> Result<MatrixFile, Fault> {
    let mut entries = size_line(lines).map_err(|cause| lines.fault(cause))?;
    entries.read_decimals(doubles);
    read_array(Symmetry::General, lines, &mut entries)
        .map_err(|fault| fault.when_read_as(READING))?;
    entries.finish(Format::Vector)
}

fn size_line(lines: &Lines) -> Result<Entries, Cause> {
    let [rows, _] = lines.fields().exactly("rows 1")?;
    Entries::new((dimension(rows)?, 1), Symmetry::General, Some(lines.number()))
}
