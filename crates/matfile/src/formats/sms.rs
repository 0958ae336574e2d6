//! SMS: `rows columns M`, then `row column value` lines, closed by `0 0 0`.

use crate::body::{self, Layout};
use crate::entries::{Entries, Symmetry, dimension};
use crate::error::{Cause, Fault};
use crate::file::{Format, MatrixFile};
use crate::lines::Lines;

/// The letter that ends the size line: `M`, or `I` or `R` for integer or real values.
pub(super) fn is_type_letter(field: &[u8]) -> bool {
    matches!(field, [b'M' | b'm' | b'I' | b'i' | b'R' | b'r'])
}

pub(super) fn read(lines: &mut Lines, doubles: bool) -> Result<MatrixFile, Fault> {
    let mut entries = size_line(lines).map_err(|cause| lines.fault(cause))?;
    entries.read_decimals(doubles);
    let layout =
        Layout { has_terminator: true, ..Layout::triplet(entries.rows(), entries.columns()) };
    let mut is_closed = false;
    body::read(lines, layout, |line, record| {
        if is_closed {
            return Err(Cause::AfterTerminator);
        }
        let record = record?;
        is_closed = record.is_terminator();
        if is_closed { Ok(()) } else { entries.add(line, record.position(), record.value) }
    })?;
    if !is_closed {
        return Err(lines.fault(Cause::NoTerminator));
    }
    entries.finish(Format::Sms)
}

fn size_line(lines: &Lines) -> Result<Entries, Cause> {
    let [rows, columns, _] = lines.fields().exactly("rows columns M")?;
    Entries::new((dimension(rows)?, dimension(columns)?), Symmetry::General, Some(lines.number()))
}
