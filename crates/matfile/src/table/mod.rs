//! CSV and other tables, read a row at a time and as often as is needed.

mod cells;
mod delimiter;
mod head;
mod record;
mod rows;
mod sample;
mod source;

use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use matvec_core::{RowVisitor, Rows};

pub(crate) use self::head::{Head, Purpose};
use self::source::Source;
use crate::doubles::Decimals;
use crate::error::{Error, ErrorKind, Fault};
use crate::file::Note;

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
    doubles: bool,
    /// The notes of the head and of the rows, once reading the rows has added to them.
    all_notes: OnceLock<Vec<Note>>,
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
        let (drops_incomplete, dropped, doubles, all_notes) = Default::default();
        Ok(Self { name: name.into(), source, head, drops_incomplete, dropped, doubles, all_notes })
    }

    /// Whether a row is left out if a cell that is asked for is missing or no number. By default
    /// that is an error.
    #[must_use]
    pub fn drop_incomplete(self, drops_incomplete: bool) -> Self {
        Self { drops_incomplete, ..self }
    }

    /// Sets whether each decimal stands for the nearest `f64`, as in the program that printed it.
    #[must_use]
    pub fn doubles(self, doubles: bool) -> Self {
        Self { doubles, ..self }
    }

    /// How many rows were left out when the table was last read.
    pub fn dropped(&self) -> u64 {
        self.dropped.load(Relaxed)
    }

    /// The name of each column: from the header, or else `column1`, `column2`, …
    pub fn names(&self) -> &[String] {
        &self.head.names
    }

    /// What the user should be told about how the file is read. Reading the rows may add more.
    pub fn notes(&self) -> &[Note] {
        self.all_notes.get().unwrap_or(&self.head.notes)
    }

    /// The outer error is that of the file, and the inner one that of `visit`.
    fn visit_rows(
        &self,
        columns: &[usize],
        visit: &mut RowVisitor<'_>,
    ) -> Result<Result<(), matvec_core::Error>, Fault> {
        let decimals = Decimals::new(self.doubles);
        let outcome = self.head.visit_rows(
            &mut self.source.lines()?,
            columns,
            self.drops_incomplete,
            &decimals,
            visit,
        )?;
        if let Some(note) = decimals.note() {
            self.all_notes.get_or_init(|| [&self.head.notes[..], &[note]].concat());
        }
        if outcome.is_ok() {
            self.source.check_unchanged()?;
        }
        Ok(outcome.map(|dropped| self.dropped.store(dropped, Relaxed)))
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
