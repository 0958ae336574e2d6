//! Matrix arguments: a path, or `-` for standard input.

use std::io;
use std::path::Path;

use matvec_core::{Error, Matrix};

use crate::console;
use crate::failure::Failure;

/// A matrix, and what messages call it.
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) matrix: Matrix,
}

impl Input {
    /// Reads the matrix and passes the reader's notes on to the user.
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        let (name, file) = if is_standard_stream(path) {
            let name = "standard input";
            (name.to_owned(), matfile::read(io::stdin().lock(), name)?)
        } else {
            (path.display().to_string(), matfile::read_path(path)?)
        };
        for note in file.notes() {
            console::say(format_args!("note: {name}: {note}"));
        }
        Ok(Self { name, matrix: file.into_matrix() })
    }

    /// The order of the matrix, which must be square.
    pub(crate) fn order(&self) -> Result<usize, Error> {
        let (rows, columns) = (self.matrix.rows(), self.matrix.columns());
        if rows == columns { Ok(rows) } else { Err(Error::NotSquare { rows, columns }) }
    }

    /// The right-hand sides at `path` for this matrix, as columns. Without a path: all ones.
    pub(crate) fn right_hand_side(&self, path: Option<&Path>) -> Result<Matrix, Failure> {
        let height = self.matrix.rows();
        let Some(path) = path else { return Ok(Matrix::from_fn(height, 1, |_, _| 1)?) };
        let Self { name, matrix: b } = Self::read(path)?;
        match (b.rows(), b.columns()) {
            (rows, _) if rows == height => Ok(b),
            (1, columns) if columns == height => {
                Ok(Matrix::from_fn(height, 1, |i, _| b.get(0, i))?)
            }
            (rows, columns) => Err(Failure::bad_input(format_args!(
                "{} is {height} × {}, but {name} is {rows} × {columns}; the right-hand side needs \
                 one row for each row of the matrix",
                self.name,
                self.matrix.columns()
            ))),
        }
    }
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}
