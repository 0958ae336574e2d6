//! Matrix Market: a banner, a size line, then coordinates or an array in column-major order.

use super::banner::{Banner, Layout, Object, Values};
use crate::body::{self, read_declared};
use crate::entries::{Entries, Symmetry, dimension, entry_count};
use crate::error::{Cause, Fault};
use crate::file::{Format, MatrixFile};
use crate::lines::Lines;

pub(super) fn read(lines: &mut Lines, doubles: bool) -> Result<MatrixFile, Fault> {
    let banner = Banner::parse(lines.text()).map_err(|cause| lines.fault(cause))?;
    if !lines.advance_to_data()? {
        return Err(lines.fault(Cause::EndsBeforeSize));
    }
    let (mut entries, declared) = size_line(banner, lines).map_err(|cause| lines.fault(cause))?;
    if banner.values != Values::Integers {
        entries.read_decimals(doubles);
    }
    match declared {
        Some(declared) => read_coordinates(banner, declared, lines, &mut entries)?,
        None => read_array(banner.symmetry, lines, &mut entries)?,
    }
    entries.finish(Format::MatrixMarket)
}

/// An empty matrix of the declared size and, unless it is an array, the number of its entries.
fn size_line(banner: Banner, lines: &Lines) -> Result<(Entries, Option<u64>), Cause> {
    let fields = lines.fields();
    let one = &b"1"[..];
    let (rows, columns, count) = match (banner.object, banner.layout) {
        (Object::Matrix, Layout::Coordinate) => {
            let [rows, columns, count] = fields.exactly("rows columns entries")?;
            (rows, columns, Some(count))
        }
        (Object::Matrix, Layout::Array) => {
            let [rows, columns] = fields.exactly("rows columns")?;
            (rows, columns, None)
        }
        (Object::Vector, Layout::Coordinate) => {
            let [rows, count] = fields.exactly("rows entries")?;
            (rows, one, Some(count))
        }
        (Object::Vector, Layout::Array) => {
            let [rows] = fields.exactly("rows")?;
            (rows, one, None)
        }
    };
    let shape = (dimension(rows)?, dimension(columns)?);
    Ok((
        Entries::new(shape, banner.symmetry, Some(lines.number()))?,
        count.map(entry_count).transpose()?,
    ))
}

fn read_coordinates(
    banner: Banner,
    declared: u64,
    lines: &mut Lines,
    entries: &mut Entries,
) -> Result<(), Fault> {
    let layout = body::Layout {
        rows: Some(entries.rows()),
        columns: (banner.object == Object::Matrix).then_some(entries.columns()),
        has_value: banner.values != Values::Pattern,
        has_terminator: false,
    };
    read_declared(
        lines,
        layout,
        declared,
        #[inline(always)]
        |line, record| entries.add(line, record.position(), record.value),
    )
}

pub(super) fn read_array(
    symmetry: Symmetry,
    lines: &mut Lines,
    entries: &mut Entries,
) -> Result<(), Fault> {
    // Both sizes are below 2³¹.
    let rows = entries.rows() as u64;
    let declared = match symmetry {
        Symmetry::General => rows * entries.columns() as u64,
        Symmetry::Symmetric => rows * (rows + 1) / 2,
        Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
    };
    let first_row = |column: usize| match symmetry {
        Symmetry::General => 0,
        Symmetry::Symmetric => column,
        Symmetry::Skew => column + 1,
    };
    let (mut row, mut column) = (first_row(0), 0);
    read_declared(lines, body::Layout::VALUE, declared, |_, record| {
        entries.set((row, column), record.value)?;
        row += 1;
        if row == entries.rows() {
            column += 1;
            row = first_row(column);
        }
        Ok(())
    })
}
