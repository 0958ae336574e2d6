//! Writes Matrix Market files one value at a time, so that a result need not be held in memory.
//!
//! Values are written as they display. A writer refuses more or fewer of them than its header
//! declares, with an error of kind [`io::ErrorKind::InvalidInput`].

use std::fmt::{self, Display};
use std::io::{self, Write};

/// The type of number that a banner announces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// Integers of any size.
    Integer,
    /// Decimals, with or without an exponent.
    Real,
    /// Integers and fractions `p/q`. This extends the format, so other programs may refuse it.
    Rational,
}

impl Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Field::Integer => "integer",
            Field::Real => "real",
            Field::Rational => "rational",
        })
    }
}

/// Writes every value of a matrix, column by column. Give it a buffered output.
///
/// ```
/// use matfile::{ArrayWriter, Field};
///
/// let mut writer = ArrayWriter::new(Vec::new(), Field::Rational, 2, 1)?;
/// writer.push("1/3")?;
/// writer.push(-2)?;
/// assert_eq!(writer.finish()?, b"%%MatrixMarket matrix array rational general\n2 1\n1/3\n-2\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct ArrayWriter<W> {
    body: Body<W>,
}

impl<W: Write> ArrayWriter<W> {
    /// Writes the header.
    pub fn new(mut output: W, field: Field, rows: usize, columns: usize) -> io::Result<Self> {
        writeln!(output, "%%MatrixMarket matrix array {field} general\n{rows} {columns}")?;
        Ok(Self { body: Body { output, missing: rows as u128 * columns as u128 } })
    }

    /// Writes the next value in column-major order.
    pub fn push(&mut self, value: impl Display) -> io::Result<()> {
        self.body.push(format_args!("{value}"))
    }

    /// Checks that every value was written, then flushes and returns the output.
    pub fn finish(self) -> io::Result<W> {
        self.body.finish()
    }
}

/// Writes the entries of a sparse matrix, in any order. Give it a buffered output.
#[derive(Debug)]
pub struct CoordinateWriter<W> {
    body: Body<W>,
    rows: usize,
    columns: usize,
}

impl<W: Write> CoordinateWriter<W> {
    /// Writes the header of a matrix with this many `entries`.
    pub fn new(
        mut output: W,
        field: Field,
        rows: usize,
        columns: usize,
        entries: usize,
    ) -> io::Result<Self> {
        writeln!(output, "%%MatrixMarket matrix coordinate {field} general")?;
        writeln!(output, "{rows} {columns} {entries}")?;
        Ok(Self { body: Body { output, missing: entries as u128 }, rows, columns })
    }

    /// Writes one entry. `row` and `column` count from 0.
    pub fn push(&mut self, row: usize, column: usize, value: impl Display) -> io::Result<()> {
        let Self { rows, columns, .. } = *self;
        if row >= rows || column >= columns {
            return Err(misuse(format!(
                "({row}, {column}) is outside a {rows} x {columns} matrix"
            )));
        }
        self.body.push(format_args!("{} {} {value}", row + 1, column + 1))
    }

    /// Checks that every entry was written, then flushes and returns the output.
    pub fn finish(self) -> io::Result<W> {
        self.body.finish()
    }
}

/// The lines after a header, counted against it.
#[derive(Debug)]
struct Body<W> {
    output: W,
    missing: u128,
}

impl<W: Write> Body<W> {
    fn push(&mut self, line: fmt::Arguments<'_>) -> io::Result<()> {
        if self.missing == 0 {
            return Err(misuse("more entries than the header declares".to_owned()));
        }
        writeln!(self.output, "{line}")?;
        self.missing -= 1;
        Ok(())
    }

    fn finish(mut self) -> io::Result<W> {
        if self.missing > 0 {
            return Err(misuse(format!("{} of the declared entries are missing", self.missing)));
        }
        self.output.flush()?;
        Ok(self.output)
    }
}

fn misuse(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, message)
}
