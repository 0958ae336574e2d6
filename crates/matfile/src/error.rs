//! Every reason to refuse a file, each with its message: the cause, then what to do.

use std::{fmt, io};

use crate::cplex::CplexCause;
use crate::formats::{BoeingCause, NumpyCause};
use crate::limits::{
    MAX_DIGITS, MAX_DIMENSION, MAX_DIMENSION_BEYOND_ENTRIES, MAX_EXPONENT, MAX_LINE_BYTES,
};
use crate::mps::MpsCause;

/// Why a file was not read. It displays as `NAME, line N: cause; what to do`.
#[derive(Debug)]
pub struct Error {
    name: String,
    fault: Fault,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be opened or read.
    Io(io::ErrorKind),
    /// The file is in a format, or holds a type of number, that is not read.
    Unsupported,
    /// The file breaks the rules of its format.
    Malformed,
    /// The file could mean more than one matrix.
    Ambiguous,
    /// The file is over one of the [`limits`](crate::limits), or too large for the memory.
    Limit,
}

impl Error {
    /// The path, or the name that the input was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The line at fault, from 1, unless the file as a whole is.
    pub fn line(&self) -> Option<u64> {
        self.fault.0.line
    }

    /// The class of the cause.
    pub fn kind(&self) -> ErrorKind {
        self.fault.0.cause.kind()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { line, cause, reading } = &*self.fault.0;
        for character in self.name.chars() {
            if character.is_control() {
                write!(formatter, "{}", character.escape_default())?;
            } else {
                write!(formatter, "{character}")?;
            }
        }
        if let Some(line) = line {
            write!(formatter, ", line {line}")?;
        }
        write!(formatter, ": {cause}")?;
        reading.map_or(Ok(()), |reading| write!(formatter, " ({reading})"))
    }
}

impl std::error::Error for Error {}

/// An [`Error`] that still lacks the file's name. Boxed, because a result is returned per line.
#[derive(Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Debug)]
struct Details {
    line: Option<u64>,
    cause: Cause,
    reading: Option<&'static str>,
}

impl Fault {
    pub(crate) fn named(self, name: &str) -> Error {
        Error { name: name.to_owned(), fault: self }
    }

    /// Says how a file without a banner was taken, if the cause suggests that it is something else.
    pub(crate) fn when_read_as(mut self, reading: &'static str) -> Self {
        use Cause::{BadIndex, IndexOutOfRange, TooFew, TooMany, WrongFields};
        if let BadIndex { .. }
        | IndexOutOfRange { .. }
        | TooFew { .. }
        | TooMany { .. }
        | WrongFields { .. } = self.0.cause
        {
            self.0.reading = Some(reading);
        }
        self
    }
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self(Box::new(Details { line: None, cause, reading: None }))
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("cannot read the file: {0}")]
    Io(#[from] io::Error),
    #[error(transparent)]
    Matrix(#[from] matvec_core::Error),
    #[error(transparent)]
    Mps(#[from] MpsCause),
    #[error(transparent)]
    Cplex(#[from] CplexCause),
    #[error(transparent)]
    Boeing(#[from] BoeingCause),
    #[error(transparent)]
    Numpy(#[from] NumpyCause),

    #[error("the file is {what}; {remedy}")]
    Foreign { what: &'static str, remedy: &'static str },
    #[error("the file holds no data; check the path or the program that wrote it")]
    Empty,
    #[error(
        "{0} starts none of the formats that are read (Matrix Market, SMS, Harwell-Boeing, \
         triplets, a table of numbers, NumPy, MPS); export the matrix as one of them"
    )]
    Unrecognised(Excerpt),
    #[error(
        "{0} comes before a Matrix Market banner; put % before a title, and keep one matrix in a \
         file"
    )]
    AboveBanner(Excerpt),
    #[error("the banner is damaged; write it like `%%MatrixMarket matrix coordinate real general`")]
    BadBanner,
    #[error("unknown {what} {found} in the banner; write {choices}")]
    BannerWord { what: &'static str, found: Excerpt, choices: &'static str },
    #[error("the banner contradicts itself: {0}")]
    BannerConflict(&'static str),
    #[error("the file ends before its size line; it may have been cut short")]
    EndsBeforeSize,
    #[error(
        "{0} looks like an entry, so the size line is missing; add the lines \
         `%%MatrixMarket matrix coordinate real general` and `ROWS COLUMNS ENTRIES` above it, or, \
         if this is a table, put commas between the cells or names above them"
    )]
    NoSizeLine(Excerpt),
    #[error("{0} is not a size; write a whole number that is not negative")]
    BadSize(Excerpt),
    #[error(
        "a symmetric or skew-symmetric matrix must be square, not {rows} x {columns}; correct the \
         size, or declare it `general`"
    )]
    NotSquare { rows: usize, columns: usize },

    #[error(
        "expected `{expected}` but found {found}; correct the line, with blanks between fields"
    )]
    WrongFields { expected: &'static str, found: Excerpt },
    #[error("{found} is not a {axis} index; write a whole number, counting from 1")]
    BadIndex { axis: &'static str, found: Excerpt },
    #[error("{axis} index 0, but indices count from 1; if this file counts from 0, add 1 to each")]
    ZeroIndex { axis: &'static str },
    #[error("{axis} index {found} is beyond the declared {size}; correct it or the size line")]
    IndexOutOfRange { axis: &'static str, found: Excerpt, size: usize },
    #[error(
        "the file ends after {found} of the {declared} entries that line {size_line} declares; it \
         may have been cut short, otherwise correct that line"
    )]
    TooFew { declared: u64, found: u64, size_line: u64 },
    #[error(
        "more entries than the {declared} that line {size_line} declares; correct that line or \
         remove the extra entries"
    )]
    TooMany { declared: u64, size_line: u64 },
    #[error("the closing `0 0 0` is missing; the file may have been cut short, otherwise add it")]
    NoTerminator,
    #[error("data after the closing `0 0 0`; keep one matrix in a file, with that line last")]
    AfterTerminator,
    #[error(
        "a skew-symmetric matrix has only zeros on its diagonal; remove this entry, or store the \
         whole matrix as `general`"
    )]
    SkewDiagonal,

    #[error(
        "this entry and the one on line {other_line} lie in opposite triangles, but the header \
         says that only one is stored; keep one triangle, or declare the matrix `general`"
    )]
    BothTriangles { other_line: u64 },
    #[error(
        "the file has no banner and entries in only one triangle, so the matrix may be symmetric \
         or triangular; add the first line `%%MatrixMarket matrix coordinate real symmetric`, or \
         the same with `general` for a triangular matrix"
    )]
    OneTriangle,
    #[error(
        "without a banner, {0} may be a row of a table or the size of a matrix in unknown order; \
         write the line `%%MatrixMarket matrix array real general`, then `ROWS COLUMNS`, then one \
         value a line, column by column"
    )]
    UnknownOrder(Excerpt),

    #[error("column {column} ({name}): {cause}")]
    Cell { column: usize, name: Excerpt, cause: Box<Cause> },
    #[error("the cell is empty; fill it in, or drop such rows")]
    EmptyCell,
    #[error(
        "{found} cells, but the table has {width} columns; add or remove cells, quote those that \
         hold the separator, or put # before a title"
    )]
    Ragged { found: usize, width: usize },
    #[error("a quote is never closed; close it, and double each quote within a cell")]
    OpenQuote,
    #[error(
        "the last row is labelled as a total of the others; put # before it, or give it another \
         label if it is data"
    )]
    TotalRow,
    #[error(
        "with {0} the table has both points and commas in numbers, so one may mark thousands; \
         write one decimal mark and no thousands separators"
    )]
    MixedMarks(Excerpt),
    #[error("{0}")]
    Row(String),
    #[error("a stream can be read only once; save it to a file")]
    ReadTwice,
    #[error("the file changed while it was being read; wait for the program that writes it")]
    Changed,

    #[error("{0} is not a number; write it like -12, 0.5, 1.5e-3 or 2/3")]
    NotANumber(Excerpt),
    #[error(
        "the comma in {0} may mark decimals, thousands or columns; write a decimal point, no \
         thousands separators, and blanks between fields"
    )]
    Comma(Excerpt),
    #[error("{0} has no exact value; replace it with a finite number")]
    NotFinite(Excerpt),
    #[error("{0} is beyond the range of doubles; read the file without --doubles")]
    BeyondDoubles(Excerpt),
    #[error("{0} divides by zero; replace it with a finite number")]
    ZeroDenominator(Excerpt),
    #[error("complex values are not supported; write A + iB as the real matrix [A -B; B A]")]
    Complex,

    #[error("the size {0} is over the limit of {MAX_DIMENSION} rows or columns; check the header")]
    LargeDimension(Excerpt),
    #[error(
        "the size {size} exceeds the number of entries, {entries}, by more than the limit of \
         {MAX_DIMENSION_BEYOND_ENTRIES}; check the header, or drop the empty rows and columns"
    )]
    MostlyEmpty { size: usize, entries: u64 },
    #[error("the count {0} is over the limit of what a file can hold; check this line")]
    LargeCount(Excerpt),
    #[error("{0} is over the limit of {MAX_DIGITS} digits; check for missing separators")]
    ManyDigits(Excerpt),
    #[error("the exponent of {0} is over the limit of {MAX_EXPONENT}; check it, or scale the data")]
    LargeExponent(Excerpt),
    #[error("the line is over the limit of {MAX_LINE_BYTES} bytes; write one entry a line")]
    LongLine,
    #[error(
        "written out, the numbers grow by more than the limit of {0} digits; check the exponents, \
         or scale the data"
    )]
    Growth(u64),
}

impl Cause {
    /// Blames a line.
    #[cold]
    pub(crate) fn at(self, line: u64) -> Fault {
        Fault(Box::new(Details { line: Some(line), cause: self, reading: None }))
    }

    pub(crate) fn kind(&self) -> ErrorKind {
        use Cause::*;
        match self {
            Io(error) if error.kind() == io::ErrorKind::FileTooLarge => ErrorKind::Limit,
            Io(error) => ErrorKind::Io(error.kind()),
            Mps(cause) => cause.kind(),
            Boeing(cause) => cause.kind(),
            Cplex(cause) => cause.kind(),
            Numpy(cause) => cause.kind(),
            Cell { cause, .. } => cause.kind(),
            MixedMarks(_) | NoSizeLine(_) | TotalRow => ErrorKind::Ambiguous,
            Foreign { .. } | Unrecognised(_) | Complex | BeyondDoubles(_) => ErrorKind::Unsupported,
            BothTriangles { .. } | OneTriangle | UnknownOrder(_) | Comma(_) => ErrorKind::Ambiguous,
            Matrix(_) | LargeDimension(_) | MostlyEmpty { .. } | LargeCount(_) => ErrorKind::Limit,
            ManyDigits(_) | LargeExponent(_) | LongLine | Growth(_) => ErrorKind::Limit,
            _ => ErrorKind::Malformed,
        }
    }
}

/// The start of some text from the file, quoted and escaped so that it is safe on a terminal.
#[derive(Debug)]
pub(crate) struct Excerpt(Box<str>);

impl Excerpt {
    const MAX_BYTES: usize = 48;

    #[cold]
    pub(crate) fn new(text: &[u8]) -> Self {
        let text = text.trim_ascii();
        let mut shown = String::new();
        for character in String::from_utf8_lossy(&text[..text.len().min(Self::MAX_BYTES)]).chars() {
            match character {
                '\t' => shown.push(' '),
                ' '..='~' => shown.push(character),
                _ => shown.extend(character.escape_debug()),
            }
        }
        if text.len() > Self::MAX_BYTES {
            shown.push_str("...");
        }
        Self(shown.into())
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "`{}`", self.0)
    }
}
