//! SMS: `rows columns M`, then `row column value` lines, closed by `0 0 0`.

use crate::entries::{Entries, dimension};
use crate::error::{Cause, Fault};
use crate::file::{Format, MatrixFile};
use crate::lines::Lines;
use crate::number;

/// The letter that ends the size line: `M`, or `I` or `R` for integer or real values.
pub(super) fn is_type_letter(field: &[u8]) -> bool {
    matches!(field, [b'M' | b'm' | b'I' | b'i' | b'R' | b'r'])
}

pub(super) fn read(lines: &mut Lines) -> Result<MatrixFile, Fault> {
    let mut entries = size_line(lines).map_err(|cause| lines.fault(cause))?;
    loop {
        if !lines.advance_to_data()? {
            return Err(lines.fault(Cause::NoTerminator));
        }
        if !read_entry(lines, &mut entries).map_err(|cause| lines.fault(cause))? {
            break;
        }
    }
    if lines.advance_to_data()? {
        return Err(lines.fault(Cause::AfterTerminator));
    }
    entries.finish(Format::Sms)
}

fn size_line(lines: &Lines) -> Result<Entries, Cause> {
    let [rows, columns, _] = lines.fields().exactly("rows columns M")?;
    Entries::new(dimension(rows)?, dimension(columns)?, lines.number())
}

/// Adds the entry on the current line. False if the line is the closing one.
fn read_entry(lines: &Lines, entries: &mut Entries) -> Result<bool, Cause> {
    let [row, column, value] = lines.fields().exactly("row column value")?;
    let value = number::value(value)?;
    if value.is_zero() && [row, column].map(number::count) == [Some(0); 2] {
        return Ok(false);
    }
    entries.add(entries.position(row, column)?, value)?;
    Ok(true)
}
