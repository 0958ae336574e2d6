//! Matrix Market: a banner, a size line, then coordinates or an array in column-major order.
//!
//! A symmetric or skew-symmetric file stores one triangle, which is mirrored here.

use matvec_core::Scalar;

use super::banner::{Banner, Layout, Object, Symmetry, Values};
use crate::entries::{Entries, Position, dimension, entry_count, index, read_declared};
use crate::error::{Cause, Fault};
use crate::fields::Fields;
use crate::file::{Format, MatrixFile, Note};
use crate::lines::Lines;
use crate::number;

pub(super) fn read(lines: &mut Lines) -> Result<MatrixFile, Fault> {
    let banner = Banner::parse(lines.text()).map_err(|cause| lines.fault(cause))?;
    if !lines.advance_to_data()? {
        return Err(lines.fault(Cause::EndsBeforeSize));
    }
    let (entries, declared) = size_line(banner, lines).map_err(|cause| lines.fault(cause))?;
    match declared {
        Some(declared) => read_coordinates(banner, declared, lines, entries),
        None => read_array(banner.symmetry, lines, entries),
    }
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
    let (rows, columns) = (dimension(rows)?, dimension(columns)?);
    if banner.symmetry != Symmetry::General && rows != columns {
        return Err(Cause::NotSquare { rows, columns });
    }
    Ok((Entries::new(rows, columns, lines.number())?, count.map(entry_count).transpose()?))
}

fn read_coordinates(
    banner: Banner,
    declared: u64,
    lines: &mut Lines,
    mut entries: Entries,
) -> Result<MatrixFile, Fault> {
    // Whether the first entry off the diagonal lay below it, and its line.
    let mut stored_triangle = None;
    read_declared(lines, declared, |line| {
        let ((row, column), value) = coordinate_entry(banner, line.fields(), &entries)?;
        if let Some(image) = mirror_image(banner.symmetry, (row, column), &value)? {
            let (below, other_line) = *stored_triangle.get_or_insert((row > column, line.number()));
            if below != (row > column) {
                return Err(Cause::BothTriangles { other_line });
            }
            entries.add((column, row), image)?;
        }
        entries.add((row, column), value)
    })?;
    let mut file = entries.finish(Format::MatrixMarket)?;
    // A note should name a position that is in the file, not its mirror image.
    if let (Some((below, _)), [Note::DuplicatesSummed { row, column, .. }]) =
        (stored_triangle, &mut file.notes[..])
        && below != (row > column)
    {
        std::mem::swap(row, column);
    }
    Ok(file)
}

#[inline]
fn coordinate_entry(
    banner: Banner,
    fields: Fields,
    entries: &Entries,
) -> Result<(Position, Scalar), Cause> {
    let vector_position = |row| index(row, "row", entries.rows()).map(|row| (row, 0));
    Ok(match (banner.object, banner.values) {
        (Object::Matrix, Values::Pattern) => {
            let [row, column] = fields.exactly("row column")?;
            (entries.position(row, column)?, Scalar::from(1i64))
        }
        (Object::Matrix, _) => {
            let [row, column, value] = fields.exactly("row column value")?;
            (entries.position(row, column)?, number::value(value)?)
        }
        (Object::Vector, Values::Pattern) => {
            let [row] = fields.exactly("row")?;
            (vector_position(row)?, Scalar::from(1i64))
        }
        (Object::Vector, _) => {
            let [row, value] = fields.exactly("row value")?;
            (vector_position(row)?, number::value(value)?)
        }
    })
}

fn read_array(
    symmetry: Symmetry,
    lines: &mut Lines,
    mut entries: Entries,
) -> Result<MatrixFile, Fault> {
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
    read_declared(lines, declared, |line| {
        let [value] = line.fields().exactly("value")?;
        let value = number::value(value)?;
        if let Some(image) = mirror_image(symmetry, (row, column), &value)? {
            entries.set((column, row), image)?;
        }
        entries.set((row, column), value)?;
        row += 1;
        if row == entries.rows() {
            column += 1;
            row = first_row(column);
        }
        Ok(())
    })?;
    entries.finish(Format::MatrixMarket)
}

/// The value that an entry implies on the other side of the diagonal.
#[inline]
fn mirror_image(
    symmetry: Symmetry,
    (row, column): Position,
    value: &Scalar,
) -> Result<Option<Scalar>, Cause> {
    match symmetry {
        Symmetry::Symmetric if row != column => Ok(Some(value.clone())),
        Symmetry::Skew if row != column => Ok(Some(-value.clone())),
        Symmetry::Skew if !value.is_zero() => Err(Cause::SkewDiagonal),
        _ => Ok(None),
    }
}
