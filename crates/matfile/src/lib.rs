//! Matrix files, read and written exactly.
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
//! the rational it spells. They hold one line of text at a time, and refuse a file that is
//! damaged, ambiguous or over the [`limits`] with its name, the line and the cause.
//! [`ArrayWriter`] and [`CoordinateWriter`] stream results out as Matrix Market.

// Data flows down this list: bytes, text, lines, fields and numbers, a format's entries, a matrix.
mod decode;

mod lines;

mod fields;
mod number;

mod formats;

mod entries;
mod file;

mod error;
pub mod limits;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use error::{Error, ErrorKind};
pub use file::{Format, MatrixFile, Note};
pub use write::{ArrayWriter, CoordinateWriter, Field};

use error::{Cause, Fault};
use lines::Lines;

/// Reads the matrix in the file at `path`. A vector comes back as a matrix of one column.
pub fn read_path(path: impl AsRef<Path>) -> Result<MatrixFile, Error> {
    let name = path.as_ref().to_string_lossy();
    let file = File::open(&path).map_err(|error| Fault::from(Cause::Io(error)).named(&name))?;
    read(file, &name)
}

/// Reads a matrix from `reader`, which needs no buffering. Errors call the input `name`.
pub fn read(mut reader: impl Read, name: &str) -> Result<MatrixFile, Error> {
    read_unnamed(&mut reader).map_err(|fault| fault.named(name))
}

fn read_unnamed(reader: &mut dyn Read) -> Result<MatrixFile, Fault> {
    formats::read(&mut Lines::new(decode::text(reader)?))
}
