//! Matrix arguments that name a kind and the files of its defining vectors: `toeplitz:COLUMN,ROW`.

use std::borrow::Cow;
use std::path::Path;

use linspace::matrices::Structured;
use linspace::{BigRational, Error, Matrix, Method, Transposable};

use crate::failure::Failure;
use crate::input::{Input, name_of};
use crate::options::Common;

/// Each kind, with what follows its colon.
const KINDS: [(&str, &str); 7] = [
    ("toeplitz", "COLUMN[,ROW]"),
    ("hankel", "COLUMN,LAST_ROW or hankel:SEQUENCE"),
    ("circulant", "COLUMN"),
    ("sylvester", "F,G"),
    ("generators", "G,H"),
    ("cauchy", "X,Y"),
    ("vandermonde", "X[,COLUMNS]"),
];

/// A matrix as it was given.
pub(crate) enum Operand {
    Stored(Matrix),
    Structured(Structured),
}

/// A matrix in either form.
pub(crate) trait AsOperator {
    fn operator(&self) -> &dyn Transposable;
}

impl AsOperator for Matrix {
    fn operator(&self) -> &dyn Transposable {
        self
    }
}

impl AsOperator for Operand {
    fn operator(&self) -> &dyn Transposable {
        match self {
            Self::Stored(a) => a,
            Self::Structured(a) => a,
        }
    }
}

impl Operand {
    /// With every entry stored.
    pub(crate) fn stored(&self) -> Result<Cow<'_, Matrix>, Error> {
        match self {
            Self::Stored(a) => Ok(Cow::Borrowed(a)),
            Self::Structured(a) => a.to_matrix().map(Cow::Owned),
        }
    }
}

impl Input<Operand> {
    /// Reads a matrix, and keeps a structured one as its vectors unless `method` needs entries.
    pub(crate) fn read_for(path: &Path, common: &Common) -> Result<Self, Failure> {
        if common.transpose {
            let Input { name, matrix } = Input::read_operand(path, common)?;
            return Ok(Self { name, matrix: Operand::Stored(matrix) });
        }
        let matrix = match read(path)? {
            Some(a) if matches!(common.method, Method::Elimination | Method::Refine) => {
                Operand::Stored(a.to_matrix()?)
            }
            Some(a) => Operand::Structured(a),
            None => Operand::Stored(Input::read(path)?.matrix),
        };
        Ok(Self { name: name_of(path), matrix })
    }
}

/// The values of one column or one row.
pub(crate) fn read_vector(path: &Path) -> Result<Vec<BigRational>, Failure> {
    let Input { name, matrix } = Input::read(path)?;
    match (matrix.rows(), matrix.columns()) {
        (rows, 1) => Ok((0..rows).map(|i| matrix.get(i, 0)).collect()),
        (1, columns) => Ok((0..columns).map(|j| matrix.get(0, j)).collect()),
        (rows, columns) => Err(Failure::bad_input(format_args!(
            "{name} is {rows} × {columns}, but a vector is needed: one value a line"
        ))),
    }
}

/// Refuses to read standard input twice.
pub(crate) fn check_streams<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| crate::input::is_standard_stream(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::bad_input("only one vector can come from standard input")),
    }
}

/// The matrix that `argument` describes, unless it has no such form or is the name of a file.
pub(crate) fn read(argument: &Path) -> Result<Option<Structured>, Failure> {
    let parts = argument.to_str().and_then(|text| text.split_once(':'));
    let known = parts.and_then(|(kind, rest)| Some((KINDS.iter().find(|k| k.0 == kind)?, rest)));
    let Some((&(kind, form), rest)) = known.filter(|_| !argument.exists()) else { return Ok(None) };
    let misspelt =
        || Failure::bad_input(format_args!("{}: write it as {kind}:{form}", argument.display()));
    let files = Vec::from_iter(rest.split(',').map(Path::new));
    if files.contains(&Path::new("")) {
        return Err(misspelt());
    }
    check_streams(files.iter().copied())?;
    let vector = read_vector;
    let built = match (kind, &files[..]) {
        ("toeplitz", [column]) => vector(column).map(|c| Structured::toeplitz(&c, &c))?,
        ("toeplitz", [column, row]) => Structured::toeplitz(vector(column)?, vector(row)?),
        ("hankel", [sequence]) => square_hankel(&vector(sequence)?),
        ("hankel", [column, row]) => Structured::hankel(vector(column)?, vector(row)?),
        ("circulant", [column]) => Structured::circulant(vector(column)?),
        ("sylvester", [f, g]) => Structured::sylvester(vector(f)?, vector(g)?),
        ("generators", [g, h]) => {
            Structured::from_generators(&Input::read(g)?.matrix, &Input::read(h)?.matrix)
        }
        ("cauchy", [x, y]) => Structured::cauchy(vector(x)?, vector(y)?),
        ("vandermonde", [x]) => vector(x).map(|x| Structured::vandermonde(&x, x.len()))?,
        ("vandermonde", [x, columns]) => {
            let columns =
                columns.to_str().and_then(|text| text.parse().ok()).ok_or_else(misspelt)?;
            Structured::vandermonde(vector(x)?, columns)
        }
        _ => return Err(misspelt()),
    };
    built.map(Some).map_err(|error| match error {
        Error::Invalid(cause) => {
            Failure::bad_input(format_args!("{}: {cause}", argument.display()))
        }
        error => error.into(),
    })
}

fn square_hankel(sequence: &[BigRational]) -> Result<Structured, Error> {
    let count = sequence.len();
    if count.is_multiple_of(2) {
        return Err(Error::Invalid(format!(
            "a square Hankel matrix of order n has 2n − 1 values, not {count}"
        )));
    }
    Structured::hankel(&sequence[..=count / 2], &sequence[count / 2..])
}
