//! Matrix arguments: a path, or `-` for standard input.

use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use linspace::matrices::Transpose;
use linspace::{Error, Matrix, Operator, files};

use crate::failure::Failure;
use crate::options::Common;
use crate::structured::AsOperator;
use crate::{console, job};

/// Whether `--doubles` is given, which holds for every file of the run.
static DOUBLES: AtomicBool = AtomicBool::new(false);

pub(crate) fn take_decimals_as_doubles(doubles: bool) {
    DOUBLES.store(doubles, Relaxed);
}

/// A matrix, and what messages call it.
pub(crate) struct Input<M = Matrix> {
    pub(crate) name: String,
    pub(crate) matrix: M,
}

impl Input {
    /// Reads the matrix that a command works on, which `--transpose` applies to.
    pub(crate) fn read_operand(path: &Path, common: &Common) -> Result<Self, Failure> {
        let Self { name, matrix } = Self::read(path)?;
        if !common.transpose {
            return Ok(Self { name, matrix });
        }
        let transposed = Transpose::new(matrix)?.entries().cloned();
        let matrix = transposed.expect("the transpose of a stored matrix is stored");
        Ok(Self { name: format!("the transpose of {name}"), matrix })
    }

    /// Reads the matrix and passes the reader's notes on to the user.
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        let name = name_of(path);
        if is_standard_stream(path) && job::cluster().is_some() {
            return Err(Failure::bad_input(
                "each process reads the input, so it must be a file, not standard input",
            ));
        }
        if let Some(a) = crate::structured::read(path)? {
            return Ok(Self { name, matrix: a.to_matrix()? });
        }
        let reader = files::MatrixReader::new().doubles(DOUBLES.load(Relaxed));
        let file = match is_standard_stream(path) {
            true => reader.read(io::stdin().lock(), &name)?,
            false => reader.read_path(path)?,
        };
        pass_on(&name, file.notes());
        Ok(Self { name, matrix: file.into_matrix() })
    }
}

impl<M: AsOperator> Input<M> {
    /// The order of the matrix, which must be square.
    pub(crate) fn order(&self) -> Result<usize, Error> {
        let (rows, columns) = self.matrix.operator().shape();
        if rows == columns { Ok(rows) } else { Err(Error::NotSquare { rows, columns }) }
    }

    /// The right-hand sides at `path` for this matrix, as columns. Without a path: all ones.
    pub(crate) fn right_hand_side(&self, path: Option<&Path>) -> Result<Matrix, Failure> {
        let height = self.matrix.operator().shape().0;
        let Some(path) = path else { return Ok(Matrix::from_fn(height, 1, |_, _| 1)?) };
        self.vectors(path, "right-hand side")
    }

    /// Reads the columns of a `role` from `path`, with one row for each of this matrix's.
    pub(crate) fn vectors(&self, path: &Path, role: &str) -> Result<Matrix, Failure> {
        let (height, width) = self.matrix.operator().shape();
        let Input { name, matrix: b } = Input::read(path)?;
        match (b.rows(), b.columns()) {
            (rows, _) if rows == height => Ok(b),
            (1, columns) if columns == height => {
                Ok(Matrix::from_fn(height, 1, |i, _| b.get(0, i))?)
            }
            (rows, columns) => Err(Failure::bad_input(format_args!(
                "{} is {height} × {}, but {name} is {rows} × {columns}; the {role} needs \
                 one row for each row of the matrix",
                self.name, width
            ))),
        }
    }
}

/// What messages call an input.
pub(crate) fn name_of(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

pub(crate) fn pass_on(name: &str, notes: &[files::Note]) {
    notes
        .iter()
        .filter(|_| job::is_first())
        .for_each(|note| console::note(&format!("{name}: {note}")));
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}
