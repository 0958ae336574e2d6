//! Finds the titles, the header and the labels of a table from its first lines.

use super::cells::{Delimiter, split};
use super::record::{Record, is_text, is_valid, is_word};
use super::sample::Sample;
use crate::decode::name;
use crate::error::Fault;
use crate::file::Note;
use crate::lines::Lines;
use crate::number::looks_numeric;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Table,
    /// Names are of no use, so a row of numbers with a typing error must not pass for a header.
    Matrix,
}

pub(crate) struct Head {
    pub(super) delimiter: Delimiter,
    pub(crate) names: Vec<String>,
    /// The last line before the rows.
    pub(super) last_line: u64,
    /// How many columns at the left label the rows.
    pub(crate) labels: usize,
    /// Whether any row of the sample holds a number, or a failed attempt at one.
    pub(crate) has_number: bool,
    pub(crate) notes: Vec<Note>,
}

impl Head {
    pub(crate) fn read(lines: &mut Lines<'_>, purpose: Purpose) -> Result<Self, Fault> {
        let Sample { delimiter, mut records, comment } = Sample::read(lines)?;
        let mut notes = Vec::new();
        let titles = count_titles(&records, delimiter, purpose);
        notes.extend((titles > 0).then(|| Note::TitleSkipped { line: records[0].first_line }));
        records.drain(..titles);
        if let [first, second, ..] = &mut records[..]
            && first.lacks_corner(second)
        {
            first.cells.insert(0, Vec::new());
        }

        let (first, rest) = (&records[0], &records[1..]);
        let width = records
            .iter()
            .map(Record::filled)
            .max()
            .unwrap_or(0)
            .clamp(1, first.cells.len().max(1));
        let has_header = first.is_header(rest, purpose);
        let rows = if has_header { rest } else { &records[..] };
        let is_doubtful = if purpose == Purpose::Matrix { looks_numeric } else { is_valid };
        if has_header && !first.has_corner() && first.cells.iter().any(|cell| is_doubtful(cell)) {
            notes.push(Note::NumberInHeader { line: first.first_line });
        }
        let names = match has_header {
            true => first.cells.clone(),
            false => {
                comment.and_then(|comment| names_in(&comment, delimiter, width)).unwrap_or_default()
            }
        };
        let title = |column: usize| match names.get(column).filter(|title| !title.is_empty()) {
            Some(title) => name(title).replace("\"\"", "\""),
            None => format!("column{}", column + 1),
        };
        let is_indexed = has_header && first.has_corner();
        let is_label =
            |&column: &usize| column == 0 && is_indexed || is_text(rows, column, has_header);
        Ok(Self {
            delimiter,
            names: (0..width).map(title).collect(),
            last_line: if has_header { first.last_line } else { first.first_line - 1 },
            labels: (0..width - 1).take_while(is_label).count(),
            has_number: rows.iter().flat_map(|row| &row.cells).any(|cell| looks_numeric(cell)),
            notes,
        })
    }
}

/// The records at the top that start with a word and do not have the width of a typical row, or
/// stand above the header.
fn count_titles(records: &[Record], delimiter: Delimiter, purpose: Purpose) -> usize {
    let mut rows = Vec::from_iter(records.iter().filter(|record| record.has_number()));
    // Titles with a number in them come first, so of two the later is the row.
    rows.drain(..rows.len() / 2);
    rows.sort_by_key(|row| row.filled());
    let Some(typical) = rows.get(rows.len().saturating_sub(1) / 2) else { return 0 };
    let is_title = |[record, next]: &&[Record; 2]| {
        let is_misfit = !(typical.filled()..=typical.cells.len()).contains(&record.filled());
        // Right below a header that names columns, more words may rather be their units.
        let is_apart = next.first_line > record.last_line + 1
            || delimiter == Delimiter::Blanks
            || purpose == Purpose::Matrix;
        let is_above_header = is_apart
            && !(record.has_number() && is_word(&typical.cells[0]))
            && next.cells[..next.filled()].iter().all(|cell| is_word(cell));
        is_word(&record.cells[0]) && (is_misfit || is_above_header) && !record.lacks_corner(next)
    };
    let titles = records.array_windows().take_while(is_title).count();
    if !records[titles].has_number() {
        return titles;
    }
    // Right above the rows, a line of several cells is rather a header that does not fit them.
    let is_one_text = |record: &&Record| record.filled() == 1 || delimiter == Delimiter::Blanks;
    records[..titles].iter().take_while(is_one_text).count()
}

/// The names in a comment, as NumPy writes a header.
fn names_in(comment: &[u8], delimiter: Delimiter, width: usize) -> Option<Vec<Vec<u8>>> {
    let mut ranges = Vec::new();
    (split(comment, delimiter, &mut ranges) && ranges.len() == width)
        .then(|| ranges.into_iter().map(|cell| comment[cell].to_vec()).collect())
}
