//! Matrices, tables and linear programs in files, read and written exactly.
//!
//! ```
//! let text = "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 0.1\n2 1 -3\n";
//! let matrix = matfile::read(text.as_bytes(), "example")?.into_matrix();
//! assert_eq!(matrix.get(0, 0).to_string(), "1/10");
//! assert_eq!(matrix.get(0, 1).to_string(), "-3");
//! # Ok::<(), matfile::Error>(())
//! ```
//!
//! [`read`] and [`read_path`] recognise each [`Format`] by its content and take every number as
//! the rational it spells. They stream the text, a long one through the current `rayon` pool, and
//! refuse a file that is damaged, ambiguous or over the [`limits`] with its name, the line and the
//! cause. A [`MatrixReader`] can take decimals as the doubles that they were printed from.
//!
//! [`Table`] streams the rows of a CSV file, and [`read_program`] or a [`ProgramReader`] reads MPS
//! and the CPLEX LP format. [`write_matrix_market`] and [`write_sms`] write a matrix without losing
//! a digit, and [`ArrayWriter`] and [`CoordinateWriter`] stream results out as Matrix Market.

// Data flows down this list: bytes, text, lines, fields and numbers, a format's entries, a matrix.
mod decode;

mod lines;

mod doubles;
mod fields;
mod number;

mod body;
mod cplex;
mod formats;
mod mps;
mod program;
mod table;

mod entries;
mod file;
mod reader;

mod error;
mod export;
pub mod limits;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use matvec_core::BigRational;

pub use error::{Error, ErrorKind};
pub use export::{write_matrix_market, write_sms};
pub use file::{Format, MatrixFile, Note};
pub use program::{Integers, ProgramFile, ProgramReader};
pub use reader::MatrixReader;
pub use table::Table;
pub use write::{ArrayWriter, CoordinateWriter, Field};

use error::{Cause, Fault};

/// Reads the matrix in the file at `path`. A vector comes back as one column, or as one row if it
/// is written on one line.
pub fn read_path(path: impl AsRef<Path>) -> Result<MatrixFile, Error> {
    MatrixReader::new().read_path(path)
}

/// Reads a matrix from `reader`, which needs no buffering. Errors call the input `name`.
pub fn read(reader: impl Read, name: &str) -> Result<MatrixFile, Error> {
    MatrixReader::new().read(reader, name)
}

/// Reads the linear program in the file at `path`, in MPS or in the CPLEX LP format.
pub fn read_program_path(path: impl AsRef<Path>, integers: Integers) -> Result<ProgramFile, Error> {
    ProgramReader::new(integers).read_path(path)
}

/// Reads a linear program in MPS or in the CPLEX LP format. Errors call the input `name`.
pub fn read_program(
    reader: impl Read,
    name: &str,
    integers: Integers,
) -> Result<ProgramFile, Error> {
    ProgramReader::new(integers).read(reader, name)
}

/// The rational that `text` spells, written as in any of the formats.
pub fn parse_number(text: &str) -> Result<BigRational, Error> {
    let value = number::value(text.trim().as_bytes());
    value.map(|value| value.to_rational()).map_err(|cause| Fault::from(cause).named("the value"))
}

fn open(path: &Path) -> Result<(File, String), Error> {
    let name = path.to_string_lossy().into_owned();
    let file = File::open(path).map_err(|error| Fault::from(Cause::Io(error)).named(&name))?;
    Ok((file, name))
}
