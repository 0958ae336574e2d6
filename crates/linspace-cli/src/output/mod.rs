//! Writes a result as its values arrive, through one buffer of fixed size.
//!
//! `table` lays the values out in a format, `speller` spells long ones, `destination` finds where
//! the bytes go, and `draft` makes a file appear whole.

mod destination;
mod draft;
mod json;
mod npy;
mod outcome;
mod pattern;
mod plot;
mod speller;
mod table;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{self, Path, PathBuf};

use linspace::files::Field;
use linspace::{BigRational, Error, Report};

pub(crate) use draft::abandon_drafts;
pub(crate) use json::report_fields;
pub(crate) use outcome::OutcomeStyle;
pub use pattern::plot_pattern;
pub use plot::plot_values;
pub(crate) use speller::Speller;
pub(crate) use table::{Layout, Shape, Table};

use crate::failure::Failure;
use crate::input::is_standard_stream;
use crate::job;
use destination::Destination;
use table::Format;

/// The narrowest field of a Matrix Market file that holds these exact values.
pub(crate) fn field_of<'a>(values: impl IntoIterator<Item = &'a BigRational>) -> Field {
    if values.into_iter().all(BigRational::is_integer) { Field::Integer } else { Field::Rational }
}

const BUFFER_BYTES: usize = 64 << 10;

/// A place that is known to be writable, and the format for it.
pub(crate) struct Output {
    name: String,
    format: Format,
    destination: Destination,
}

impl Output {
    /// The file at `path`, or standard output.
    pub(crate) fn open(path: Option<&Path>, json: bool) -> Result<Self, Failure> {
        let path = path.filter(|path| !is_standard_stream(path));
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let format = path.map_or(Format::Text, Format::of);
        let format = match (json, format.matrix_file()) {
            (false, _) => format,
            (true, None) => Format::Json,
            (true, Some(kind)) => {
                return Err(Failure::bad_input(format_args!(
                    "{name} would be {kind}, but --json asks for JSON; drop --json or \
                     choose another name"
                )));
            }
        };
        // Only the first process of a job writes, and the others' tables are mute.
        let path = path.filter(|_| job::is_first());
        let destination = path.map_or_else(Destination::standard_output, Destination::open);
        let destination = destination.map_err(|error| Failure::cannot_write(&name, &error))?;
        Ok(Self { name, format, destination })
    }

    /// Whether the format states the shape of the result before its values.
    pub(crate) fn is_matrix_file(&self) -> bool {
        self.format.matrix_file().is_some()
    }

    pub(crate) fn is_json(&self) -> bool {
        matches!(self.format, Format::Json)
    }

    /// Writes a result of one value.
    pub(crate) fn write_one(
        self,
        name: &'static str,
        field: Field,
        value: &dyn Display,
        report: Report,
    ) -> Result<Report, Failure> {
        self.write_all(Layout { name, field, shape: Shape::Scalar }, report, |_, _| value)
    }

    /// Writes a result of one column.
    pub(crate) fn write_column(
        self,
        name: &'static str,
        field: Field,
        values: &[impl Display],
        report: Report,
    ) -> Result<Report, Failure> {
        let shape = Shape::Matrix { rows: values.len(), columns: 1, chosen: None };
        self.write_all(Layout { name, field, shape }, report, |row, _| &values[row])
    }

    /// Writes a result that is all known. `entry` takes the place among the rows that are written,
    /// and the column.
    pub(crate) fn write_all<T: Display>(
        self,
        layout: Layout<'_>,
        report: Report,
        entry: impl Fn(usize, usize) -> T,
    ) -> Result<Report, Failure> {
        let (rows, columns, chosen) = layout.shape.parts();
        let rows = chosen.map_or(rows, <[usize]>::len);
        self.write(layout, Failure::from, |table| {
            for index in 0..rows * columns {
                let (k, column) = match table.is_column_major() {
                    true => (index % rows, index / rows),
                    false => (index / columns, index % columns),
                };
                table.push(chosen.map_or(k, |chosen| chosen[k]), column, &entry(k, column))?;
            }
            Ok(report)
        })
    }

    /// Refuses a name that asks for a matrix file, for a result that is no matrix.
    pub(crate) fn for_description(self) -> Result<Self, Failure> {
        let Some(kind) = self.format.matrix_file() else { return Ok(self) };
        Err(Failure::bad_input(format_args!(
            "{} would be {kind}, but this result is no matrix; choose another name",
            self.name
        )))
    }

    /// Writes a description, which is no matrix: `text`, or `json` if that is asked for.
    pub(crate) fn describe(self, text: &str, json: &serde_json::Value) -> Result<(), Failure> {
        let is_json = self.is_json();
        self.for_description()?.write_with(|output| match is_json {
            true => writeln!(output, "{json:#}"),
            false => output.write_all(text.as_bytes()),
        })
    }

    /// Writes what `content` does, in a format of its own.
    pub(crate) fn write_with(
        self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, self.destination);
        let written = content(&mut buffer).and_then(|()| buffer.flush());
        let (destination, _) = buffer.into_parts();
        written
            .and_then(|()| destination.commit())
            .map_err(|e| Failure::cannot_write(&self.name, &e))
    }

    /// Writes the values that `work` pushes. `explain` words its errors, save those of writing.
    pub(crate) fn write(
        self,
        layout: Layout<'_>,
        explain: impl FnOnce(Error) -> Failure,
        work: impl FnOnce(&mut Table<'_>) -> Result<Report, Error>,
    ) -> Result<Report, Failure> {
        let Self { name, format, destination } = self;
        let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, destination);
        let written = fill(&mut buffer, format, layout, work);
        // Dropping the buffer would flush it, and print the header of a result that never came.
        let (destination, _) = buffer.into_parts();
        let committed = written.and_then(|report| Ok(destination.commit().map(|()| report)?));
        committed.map_err(|error| match error {
            Error::Sink(error) => Failure::cannot_write(&name, &error),
            error => explain(error),
        })
    }
}

/// Whether no two of the result and the `others` would go to one place.
pub(crate) fn are_apart(result: Option<&Path>, others: &[Option<&Path>]) -> bool {
    let place = |path: &Path| match is_standard_stream(path) {
        true => path.into(),
        false => path::absolute(path).unwrap_or_default(),
    };
    let paths = others.iter().copied().flatten().chain([result.unwrap_or(Path::new("-"))]);
    let places: Vec<PathBuf> = paths.map(place).collect();
    (1..places.len()).all(|k| !places[..k].contains(&places[k]))
}

fn fill(
    output: &mut dyn Write,
    format: Format,
    layout: Layout<'_>,
    work: impl FnOnce(&mut Table<'_>) -> Result<Report, Error>,
) -> Result<Report, Error> {
    let mut table = Table::begin(output, format, layout)?;
    let report = work(&mut table)?;
    table.finish(&report)?;
    Ok(report)
}
