//! What reading a file gives: the matrix, the format it was in, and notes for the user.

use std::fmt;

use matvec_core::Matrix;

/// A matrix that was read from a file.
#[derive(Debug)]
pub struct MatrixFile {
    pub(crate) matrix: Matrix,
    pub(crate) format: Format,
    pub(crate) notes: Vec<Note>,
}

impl MatrixFile {
    /// The matrix, with both triangles where the file stores one.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// The matrix alone.
    pub fn into_matrix(self) -> Matrix {
        self.matrix
    }

    /// The format that the file was recognised as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What the user should be told about how the file was read. Empty for a clean file.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// A file format that is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A `%%MatrixMarket` banner, then coordinates or an array.
    MatrixMarket,
    /// `rows columns M`, then `row column value` lines up to `0 0 0`.
    Sms,
    /// `rows columns entries`, then `row column value` lines, as in SPEX.
    Triplets,
    /// Values on one line, or one a line, perhaps after the `rows 1` of a SPEX right-hand side.
    Vector,
    /// Harwell-Boeing or Rutherford-Boeing: compressed columns in Fortran formats.
    HarwellBoeing,
    /// A row a line, with commas, semicolons, tabs or blanks between the cells.
    Table,
    /// NumPy's `.npy`.
    Numpy,
    /// A linear program, of which the matrix is that of the constraints.
    Mps,
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Format::MatrixMarket => "Matrix Market",
            Format::Sms => "SMS",
            Format::Triplets => "triplets",
            Format::Vector => "vector",
            Format::HarwellBoeing => "Harwell-Boeing",
            Format::Table => "table",
            Format::Numpy => "NumPy",
            Format::Mps => "MPS",
        })
    }
}

/// Something unusual in a file that was read all the same. It displays without the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// Some positions were given more than one value, and each holds the sum.
    #[non_exhaustive]
    DuplicatesSummed {
        /// How many entries fell on a position that had one, mirror images included.
        repeats: usize,
        /// The row of one such position, from 0.
        row: usize,
        /// Its column, from 0.
        column: usize,
    },
    /// Three lines of three numbers were read as triplets, though they also make a square table.
    MayBeTable,
    /// A table of three columns was read as it stands, though it looks like a list of entries.
    MayBeTriplets,
    /// The first row of a table was read as values, though it numbers the columns from 0.
    MayBeHeader,
    /// Text above a table was skipped.
    #[non_exhaustive]
    TitleSkipped {
        /// Its first line, from 1.
        line: u64,
    },
    /// Columns at the left of a table label its rows, and are no part of the matrix.
    #[non_exhaustive]
    LabelsSkipped {
        /// How many.
        columns: usize,
    },
    /// A Harwell-Boeing file has values without a decimal point, which its format then places.
    ImpliedPoint,
    /// A Harwell-Boeing file has right-hand sides, which were not read.
    RightHandSidesSkipped,
    /// Of a linear program, only the matrix of the constraints was taken.
    ConstraintsOnly,
    /// The first line of a table was taken as its header, though it holds a number.
    #[non_exhaustive]
    NumberInHeader {
        /// That line, from 1.
        line: u64,
    },
    /// A column of a program has several values in one row, which were summed.
    #[non_exhaustive]
    TermsSummed {
        /// The first such row.
        row: String,
        /// The column.
        column: String,
    },
    /// A program has N rows beside its objective, which were dropped.
    #[non_exhaustive]
    RowIgnored {
        /// The first of them.
        row: String,
    },
    /// A section of a program has several sets, of which only the first counts.
    #[non_exhaustive]
    SetIgnored {
        /// The first that does not.
        set: String,
    },
    /// A column with a negative upper bound and no lower one was taken as unbounded below.
    #[non_exhaustive]
    NegativeUpperBound {
        /// The first such column.
        column: String,
    },
    /// A bound of 1e30 or more in magnitude was taken as none.
    HugeBound,
    /// Integer variables were taken as continuous.
    #[non_exhaustive]
    Relaxed {
        /// How many.
        count: usize,
    },
    /// A Harwell-Boeing file has blank fields among its values, which were read as zeros.
    #[non_exhaustive]
    BlankField {
        /// The line of the first such field, from 1.
        line: u64,
    },
    /// A column between integer markers has no line in BOUNDS, and was given the bounds 0 and 1.
    #[non_exhaustive]
    TakenAsBinary {
        /// The first such column.
        column: String,
    },
    /// A `*SENSE:` comment gives another sense than the program would have without it.
    #[non_exhaustive]
    SenseComment {
        /// The line of the comment, from 1.
        line: u64,
        /// Whether the comment decided the sense. An OBJSENSE section overrules it.
        is_followed: bool,
    },
    /// A right-hand side or a range was taken as infinite, or a bound under a chosen threshold.
    #[non_exhaustive]
    TakenAsInfinite {
        /// The line of one such value, from 1.
        line: u64,
    },
    /// A huge number was taken as written, because infinity would remove no limit in its place.
    #[non_exhaustive]
    TakenAsFinite {
        /// The line of one such number, from 1.
        line: u64,
    },
    /// A limit of 1e20 or more in magnitude was taken as finite, though some solvers drop it.
    #[non_exhaustive]
    MayBeInfinite {
        /// The line of one such limit, from 1.
        line: u64,
    },
    /// A bound of a column was given two different values, of which the later counts.
    #[non_exhaustive]
    BoundReplaced {
        /// The first such column.
        column: String,
        /// The line of the value that was replaced, from 1.
        earlier_line: u64,
        /// The line of the value that replaced it, from 1.
        line: u64,
    },
    /// The decimals were read as they are spelt, though they look like printed doubles.
    MayBeDoubles,
    /// A variable of an LP file has a negative upper bound, and keeps its lower bound of 0.
    #[non_exhaustive]
    UpperBoundBelowZero {
        /// The first such variable.
        column: String,
    },
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Note::DuplicatesSummed { repeats, row, column } => {
                let (row, column) = (row + 1, column + 1);
                write!(formatter, "summed the duplicate entries at row {row}, column {column}")?;
                if repeats > 1 {
                    write!(formatter, " (the matrix has {repeats} repeats in all)")?;
                }
                Ok(())
            }
            Note::MayBeTable => formatter.write_str(
                "read as `rows columns entries` and two entries; if it is a 3 x 3 table, put \
                 commas between the cells",
            ),
            Note::MayBeTriplets => formatter.write_str(
                "read as a table of three columns; if it lists `row column value`, write it as \
                 Matrix Market",
            ),
            Note::MayBeHeader => formatter.write_str(
                "read the first row, 0, 1, …, as values; if it numbers the columns, put # before \
                 it",
            ),
            Note::TitleSkipped { line } => {
                write!(formatter, "skipped the title that starts on line {line}")
            }
            Note::LabelsSkipped { columns: 1 } => {
                formatter.write_str("took the first column as labels of the rows")
            }
            Note::LabelsSkipped { columns } => {
                write!(formatter, "took the first {columns} columns as labels of the rows")
            }
            Note::ImpliedPoint => formatter.write_str(
                "gave values without a decimal point the decimals of their format, as Fortran does",
            ),
            Note::RightHandSidesSkipped => {
                formatter.write_str("did not read the right-hand sides that follow the matrix")
            }
            Note::ConstraintsOnly => formatter.write_str(
                "took the matrix of the constraints, without the objective, right-hand sides and \
                 bounds of this linear program",
            ),
            Note::NumberInHeader { line } => {
                write!(formatter, "took line {line} as the header, though it holds a number")
            }
            Note::TermsSummed { ref row, ref column } => {
                write!(
                    formatter,
                    "summed repeated entries, first of column {column:?} in row {row:?}"
                )
            }
            Note::RowIgnored { ref row } => {
                write!(formatter, "dropped the N rows beside the objective, such as {row:?}")
            }
            Note::SetIgnored { ref set } => {
                write!(formatter, "only the first set of a section counts, and not {set:?}")
            }
            Note::NegativeUpperBound { ref column } => write!(
                formatter,
                "took columns such as {column:?}, with a negative upper bound and no lower one, as \
                 unbounded below"
            ),
            Note::HugeBound => formatter.write_str("took bounds of 1e30 or more as infinite"),
            Note::Relaxed { count } => {
                write!(formatter, "integer variables taken as continuous: {count}")
            }
            Note::TakenAsBinary { ref column } => write!(
                formatter,
                "gave integer columns with no line in BOUNDS, such as {column:?}, the bounds 0 \
                 and 1; a PL bound removes the 1"
            ),
            Note::SenseComment { line, is_followed: true } => write!(
                formatter,
                "maximised the objective, as the *SENSE comment on line {line} says; --minimize \
                 overrides it"
            ),
            Note::SenseComment { line, is_followed: false } => write!(
                formatter,
                "followed OBJSENSE, though the *SENSE comment on line {line} says the opposite"
            ),
            Note::TakenAsInfinite { line } => {
                write!(formatter, "took values such as that on line {line} as infinite")
            }
            Note::TakenAsFinite { line } => write!(
                formatter,
                "took huge numbers such as that on line {line} as written, since they cannot be \
                 infinite there"
            ),
            Note::MayBeInfinite { line } => write!(
                formatter,
                "took values of 1e20 or more, such as that on line {line}, as finite; other \
                 solvers take them as infinite, as --infinity 1e20 does"
            ),
            Note::BoundReplaced { ref column, earlier_line, line } => write!(
                formatter,
                "the bound of column {column:?} on line {line} replaces that on line {earlier_line}"
            ),
            Note::MayBeDoubles => formatter.write_str(
                "the numbers look like printed doubles, but were read as exact decimals; \
                 --doubles reads the doubles",
            ),
            Note::UpperBoundBelowZero { ref column } => write!(
                formatter,
                "kept the lower bound of 0 for {column:?}, though its upper bound is negative; \
                 `-inf <=` before its name removes it"
            ),
            Note::BlankField { line } => write!(
                formatter,
                "read blank fields as zeros, as Fortran does, first on line {line}"
            ),
        }
    }
}
