//! A result on its way out, one value at a time, as text, JSON, Matrix Market or `.npy`.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use linspace::files::{ArrayWriter, CoordinateWriter, Field};
use linspace::{Number, Report};

use super::json::JsonWriter;
use super::npy::NpyWriter;
use crate::job;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Text,
    Json,
    MatrixMarket,
    Numpy,
}

impl Format {
    /// Returns the format that the name of a file asks for.
    pub(super) fn of(path: &Path) -> Self {
        match path.extension() {
            Some(ending) if ending.eq_ignore_ascii_case("mtx") => Self::MatrixMarket,
            Some(ending) if ending.eq_ignore_ascii_case("npy") => Self::Numpy,
            _ => Self::Text,
        }
    }

    /// Returns what messages call the format, if it holds only matrices.
    pub(super) fn matrix_file(self) -> Option<&'static str> {
        match self {
            Self::Text | Self::Json => None,
            Self::MatrixMarket => Some("Matrix Market"),
            Self::Numpy => Some("a NumPy array"),
        }
    }
}

/// What is known of a result before its values.
#[derive(Clone, Copy)]
pub(crate) struct Layout<'a> {
    /// Its key in JSON.
    pub(crate) name: &'static str,
    pub(crate) field: Field,
    pub(crate) shape: Shape<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Shape<'a> {
    Scalar,
    /// Only the `chosen` rows are written, if there is a choice.
    Matrix {
        rows: usize,
        columns: usize,
        chosen: Option<&'a [usize]>,
    },
}

impl<'a> Shape<'a> {
    /// The rows, the columns and the chosen rows.
    pub(super) fn parts(self) -> (usize, usize, Option<&'a [usize]>) {
        match self {
            Self::Scalar => (1, 1, None),
            Self::Matrix { rows, columns, chosen } => (rows, columns, chosen),
        }
    }
}

/// Takes the values of a result row by row, unless it [is column-major](Self::is_column_major).
pub(crate) struct Table<'a>(Writer<'a>);

enum Writer<'a> {
    Mute { is_column_major: bool },
    Text { output: &'a mut dyn Write, columns: usize },
    Json(JsonWriter<'a>),
    Array(ArrayWriter<&'a mut dyn Write>),
    Coordinate(CoordinateWriter<&'a mut dyn Write>),
    Numpy(NpyWriter<'a>),
}

impl<'a> Table<'a> {
    pub(super) fn begin(
        output: &'a mut dyn Write,
        format: Format,
        layout: Layout<'a>,
    ) -> io::Result<Self> {
        let Layout { name, field, shape } = layout;
        let (rows, columns, chosen) = shape.parts();
        Ok(Self(match (format, chosen) {
            _ if !job::is_first() => {
                Writer::Mute { is_column_major: format.matrix_file().is_some() && chosen.is_none() }
            }
            (Format::Numpy, _) => Writer::Numpy(NpyWriter::new(output, layout)?),
            (Format::Text, _) => Writer::Text { output, columns },
            (Format::Json, _) => Writer::Json(JsonWriter::new(output, name, shape)?),
            (Format::MatrixMarket, None) => {
                Writer::Array(ArrayWriter::new(output, field, rows, columns)?)
            }
            (Format::MatrixMarket, Some(chosen)) => {
                let entries = chosen.len().saturating_mul(columns);
                Writer::Coordinate(CoordinateWriter::new(output, field, rows, columns, entries)?)
            }
        }))
    }

    pub(crate) fn is_column_major(&self) -> bool {
        match &self.0 {
            Writer::Mute { is_column_major } => *is_column_major,
            Writer::Numpy(writer) => writer.is_column_major,
            writer => matches!(writer, Writer::Array(_)),
        }
    }

    /// Writes the next value. Its position in the whole result counts from 0.
    pub(crate) fn push(
        &mut self,
        row: usize,
        column: usize,
        value: &dyn Display,
    ) -> io::Result<()> {
        match &mut self.0 {
            Writer::Mute { .. } => Ok(()),
            Writer::Text { output, columns } if column + 1 < *columns => {
                write!(output, "{value}\t")
            }
            Writer::Text { output, .. } => writeln!(output, "{value}"),
            Writer::Json(writer) => writer.push(column, value),
            Writer::Array(writer) => writer.push(value),
            Writer::Numpy(writer) => writer.push(value),
            Writer::Coordinate(writer) => writer.push(row, column, value),
        }
    }

    /// Writes the next value, in the fastest way that the format has for a number.
    pub(crate) fn push_number(
        &mut self,
        row: usize,
        column: usize,
        value: &Number,
    ) -> io::Result<()> {
        match &mut self.0 {
            Writer::Numpy(writer) => writer.push_number(value),
            _ => self.push(row, column, value),
        }
    }

    /// Writes the next row, or column, of a result whose rows are not chosen.
    pub(crate) fn push_line(&mut self, values: &[impl Display]) -> io::Result<()> {
        values.iter().enumerate().try_for_each(|(k, value)| self.push(0, k, value))
    }

    /// Ends the result and flushes it.
    pub(super) fn finish(self, report: &Report) -> io::Result<()> {
        match self.0 {
            Writer::Mute { .. } => Ok(()),
            Writer::Text { output, .. } => output.flush(),
            Writer::Json(writer) => writer.finish(report),
            Writer::Numpy(writer) => writer.finish(),
            Writer::Array(writer) => writer.finish().map(drop),
            Writer::Coordinate(writer) => writer.finish().map(drop),
        }
    }
}
