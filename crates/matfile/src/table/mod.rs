//! CSV and other tables, read a row at a time and as often as is needed.

mod cells;
mod head;
mod source;

use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use matvec_core::{RowVisitor, Rows, Scalar};

use self::cells::{Cells, Delimiter, is_comment};
use self::head::Head;
use self::source::Source;
use crate::error::{Cause, Error, ErrorKind, Excerpt, Fault};
use crate::file::Note;
use crate::number;

/// A table whose cells are separated by commas, semicolons, tabs or blanks, with or without a
/// header. It holds one row at a time, and only the columns that are asked for must be numbers.
///
/// ```
/// use matvec_core::Rows;
/// let table = matfile::Table::from_reader(&b"city,x\nOslo,0.5\n"[..], "example")?;
/// assert_eq!(table.names(), ["city", "x"]);
/// table.read(&[1], &mut |row| Ok(assert_eq!(row[0].to_rational().to_string(), "1/2")))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Table {
    name: String,
    source: Source,
    head: Head,
    drops_incomplete: bool,
    dropped: AtomicU64,
}

impl Table {
    /// The table in the file at `path`, which must not change while it is in use.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(Source::open(path.as_ref()), &path.as_ref().to_string_lossy())
    }

    /// The table in `reader`, whose rows can be read once. Errors call it `name`.
    pub fn from_reader(reader: impl Read + Send + 'static, name: &str) -> Result<Self, Error> {
        Self::new(Source::stream(Box::new(reader)), name)
    }

    fn new(opened: Result<(Source, Head), Fault>, name: &str) -> Result<Self, Error> {
        let (source, head) = opened.map_err(|fault| fault.named(name))?;
        Ok(Self { name: name.into(), source, head, drops_incomplete: false, dropped: 0.into() })
    }

    /// Whether a row is left out if a cell that is asked for is missing or no number. By default
    /// that is an error.
    #[must_use]
    pub fn drop_incomplete(self, drops_incomplete: bool) -> Self {
        Self { drops_incomplete, ..self }
    }

    /// How many rows were left out when the table was last read.
    pub fn dropped(&self) -> u64 {
        self.dropped.load(Relaxed)
    }

    /// The name of each column: from the header, or else `column1`, `column2`, …
    pub fn names(&self) -> &[String] {
        &self.head.names
    }

    /// What the user should be told about how the file is read.
    pub fn notes(&self) -> &[Note] {
        &self.head.notes
    }

    /// The outer error is that of the file, and the inner one that of `visit`.
    fn visit_rows(
        &self,
        columns: &[usize],
        visit: &mut RowVisitor<'_>,
    ) -> Result<Result<(), matvec_core::Error>, Fault> {
        let Head { delimiter, ref names, last_line, .. } = self.head;
        let (mut lines, mut cells) = (self.source.lines()?, Cells::default());
        let mut marks = (delimiter == Delimiter::Byte(b';')).then(Marks::default);
        let (mut row, mut dropped) = (Vec::with_capacity(columns.len()), 0);
        while lines.advance()? {
            let line = lines.number();
            if line <= last_line || is_comment(lines.text()) {
                continue;
            }
            let (text, ranges) = cells.read(&mut lines, delimiter)?;
            let Some(last) = ranges.iter().rposition(|cell| !cell.is_empty()) else { continue };
            let ragged = || Cause::Ragged { found: ranges.len(), width: names.len() };
            if last >= names.len() {
                return Err(ragged().at(line));
            }
            row.clear();
            let parsed = columns.iter().try_for_each(|&column| {
                let cell = ranges.get(column).filter(|_| ranges.len() >= names.len());
                let cell = &text[cell.ok_or_else(ragged)?.clone()];
                let value =
                    marks.as_mut().map_or_else(|| number::value(cell), |marks| marks.value(cell));
                row.push(value.map_err(|cause| self.blame_cell(column, cell, cause))?);
                Ok::<(), Cause>(())
            });
            match parsed.map(|()| visit(&row)) {
                Ok(Ok(())) => {}
                Ok(Err(matvec_core::Error::Invalid(why))) => return Err(Cause::Row(why).at(line)),
                Ok(error) => return Ok(error),
                Err(cause) if self.drops_incomplete && cause.kind() == ErrorKind::Malformed => {
                    dropped += 1
                }
                Err(cause) => return Err(cause.at(line)),
            }
        }
        self.source.check_unchanged()?;
        self.dropped.store(dropped, Relaxed);
        Ok(Ok(()))
    }

    #[cold]
    fn blame_cell(&self, column: usize, cell: &[u8], cause: Cause) -> Cause {
        let cause = Box::new(if cell.is_empty() { Cause::EmptyCell } else { cause });
        Cause::Cell {
            column: column + 1,
            name: Excerpt::new(self.head.names[column].as_bytes()),
            cause,
        }
    }
}

impl Rows for Table {
    fn width(&self) -> usize {
        self.head.names.len()
    }

    fn read(
        &self,
        columns: &[usize],
        visit: &mut RowVisitor<'_>,
    ) -> Result<(), matvec_core::Error> {
        if let Some(column) = columns.iter().find(|&&column| column >= self.width()) {
            let message = format!("the table has no column {column}, counted from 0");
            return Err(matvec_core::Error::Invalid(message));
        }
        self.visit_rows(columns, visit).map_err(|fault| match fault.named(&self.name) {
            error if error.kind() == ErrorKind::Limit => {
                matvec_core::Error::TooLarge(error.to_string())
            }
            error => matvec_core::Error::Invalid(error.to_string()),
        })?
    }

    fn name(&self, column: usize) -> String {
        self.head.names.get(column).cloned().unwrap_or_default()
    }

    fn is_repeatable(&self) -> bool {
        matches!(self.source, Source::File { .. })
    }
}

/// Between semicolons a comma or a point may mark decimals. Where both occur, one marks thousands.
#[derive(Default)]
struct Marks {
    has_comma: bool,
    has_point: bool,
    spelt: Vec<u8>,
}

impl Marks {
    fn value(&mut self, cell: &[u8]) -> Result<Scalar, Cause> {
        let (has_comma, has_point) = (cell.contains(&b','), cell.contains(&b'.'));
        self.spelt.clear();
        self.spelt.extend(cell.iter().map(|&byte| if byte == b',' { b'.' } else { byte }));
        let value = number::value(&self.spelt).or_else(|_| number::value(cell))?;
        self.has_comma |= has_comma;
        self.has_point |= has_point;
        if self.has_comma && self.has_point {
            Err(Cause::MixedMarks(Excerpt::new(cell)))
        } else {
            Ok(value)
        }
    }
}
