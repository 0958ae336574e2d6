//! The choice that the formats of matrices leave to whoever reads a file.

use std::io::Read;
use std::path::Path;

use crate::{Error, MatrixFile, formats};

/// Reads matrices, with a choice of what their decimals stand for.
///
/// ```
/// let file = matfile::MatrixReader::new().doubles(true).read(&b"0.1"[..], "example")?;
/// assert_eq!(file.matrix().get(0, 0).to_string(), "3602879701896397/36028797018963968");
/// # Ok::<(), matfile::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct MatrixReader {
    doubles: bool,
}

impl MatrixReader {
    /// Creates a reader that takes each number as the rational it spells.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets whether each decimal stands for the nearest `f64`, as in the program that printed it.
    ///
    /// Fractions and the values of a Matrix Market file of the field `integer` stay as they are. A
    /// decimal that would become zero or infinite is an error.
    pub fn doubles(self, doubles: bool) -> Self {
        Self { doubles }
    }

    /// Reads the matrix in the file at `path`.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<MatrixFile, Error> {
        let (file, name) = crate::open(path.as_ref())?;
        self.read(file, &name)
    }

    /// Reads a matrix from `input`, which needs no buffering. Errors call the input `name`.
    pub fn read(&self, mut input: impl Read, name: &str) -> Result<MatrixFile, Error> {
        formats::read(&mut input, self.doubles).map_err(|fault| fault.named(name))
    }
}
