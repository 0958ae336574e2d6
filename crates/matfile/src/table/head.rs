//! Finds the delimiter and the header of a table from its first lines.

use super::cells::{Cells, Delimiter, is_comment, split};
use crate::decode::name;
use crate::error::{Cause, Fault};
use crate::fields::is_spreadsheet_error;
use crate::file::Note;
use crate::lines::Lines;
use crate::number::{self, looks_numeric};

/// So many lines are looked at, or as many as first pass so many bytes.
const SAMPLE: (usize, usize) = (32, 16 << 10);

/// A semicolon goes before a comma, which beside it marks decimals.
const DELIMITERS: [Delimiter; 4] =
    [Delimiter::Byte(b';'), Delimiter::Byte(b','), Delimiter::Byte(b'\t'), Delimiter::Blanks];

pub(super) struct Head {
    pub(super) delimiter: Delimiter,
    pub(super) names: Vec<String>,
    /// The last line before the rows.
    pub(super) last_line: u64,
    pub(super) notes: Vec<Note>,
}

impl Head {
    pub(super) fn read(lines: &mut Lines<'_>) -> Result<Self, Fault> {
        let (mut text, mut sample, mut comment) = (Vec::new(), Vec::new(), None);
        while (sample.len() < 2 || sample.len() < SAMPLE.0 && text.len() < SAMPLE.1)
            && lines.advance()?
        {
            let line = lines.text();
            if is_comment(line) {
                comment = sample.is_empty().then(|| line[1..].to_vec()).or(comment);
            } else if line.iter().any(|byte| !b",;\t \x1a".contains(byte)) {
                sample.push((lines.number(), text.len()..text.len() + line.len()));
                text.extend(line.iter().chain(b"\n"));
            }
        }
        if sample.is_empty() {
            return Err(Cause::Empty.into());
        }
        let delimiter = delimiter(&Vec::from_iter(sample.iter().map(|line| &text[line.1.clone()])));

        let mut sampled = Lines::new(Box::new(&text[..]));
        let (mut cells, mut records, mut header_lines) = (Cells::default(), Vec::new(), 0);
        while sampled.advance()? {
            let Ok((text, ranges)) = cells.read(&mut sampled, delimiter) else { break };
            records.push(Vec::from_iter(ranges.iter().map(|cell| text[cell.clone()].to_vec())));
            header_lines =
                if records.len() == 1 { sampled.number() as usize } else { header_lines };
        }
        let Some((first, rest)) = records.split_first() else {
            return Err(Cause::OpenQuote.at(sample[0].0));
        };
        let filled = |record: &Vec<Vec<u8>>| record.iter().rposition(|cell| !cell.is_empty());
        let width = (1 + records.iter().filter_map(filled).max().unwrap_or(0)).min(first.len());

        let (mut titles, mut last_line, mut notes) = (Vec::new(), sample[0].0 - 1, Vec::new());
        if is_header(first, rest) {
            (titles, last_line) = (first.clone(), sample[header_lines - 1].0);
            if first.iter().any(|cell| number::value(cell).is_ok()) {
                notes.push(Note::NumberInHeader { line: sample[0].0 });
            }
        } else if let Some(comment) = comment
            && split(&comment, delimiter, &mut cells.ranges)
            && cells.ranges.len() == width
        {
            titles.extend(cells.ranges.iter().map(|cell| comment[cell.clone()].to_vec()));
        }
        let title = |column: usize| match titles.get(column).filter(|title| !title.is_empty()) {
            Some(title) => name(title).replace("\"\"", "\""),
            None => format!("column{}", column + 1),
        };
        Ok(Self { delimiter, names: (0..width).map(title).collect(), last_line, notes })
    }
}

/// The first that cuts all `lines` into the same number of cells, or else the first that cuts the
/// first line at all. Tabs go first if they cut evenly, since cells between them may hold anything.
fn delimiter(lines: &[&[u8]]) -> Delimiter {
    let mut ranges = Vec::new();
    let mut count = |line, delimiter| split(line, delimiter, &mut ranges).then_some(ranges.len());
    let mut is_even = |delimiter| {
        let mut counts = lines.iter().filter_map(|line| count(line, delimiter));
        counts.next().is_some_and(|first| first > 1 && counts.all(|count| count == first))
    };
    let [semicolon, comma, tab, blanks] = DELIMITERS;
    let is_aligned =
        lines[0].starts_with(b"\t\t") || lines[0].windows(2).any(|pair| pair == b"\t\t");
    let even =
        [tab, semicolon, comma].into_iter().find(|&d| !(d == tab && is_aligned) && is_even(d));
    let cuts = |&delimiter: &Delimiter| matches!(delimiter, Delimiter::Byte(b) if b != b'\t' && lines[0].contains(&b));
    even.or(DELIMITERS.into_iter().find(cuts)).unwrap_or_else(|| {
        let has_tabs = !is_aligned && lines[0].contains(&b'\t');
        if has_tabs && !is_even(blanks) { tab } else { blanks }
    })
}

/// Whether the first record has a word above a number, or has no number and is not all missing.
fn is_header(first: &[Vec<u8>], rest: &[Vec<Vec<u8>>]) -> bool {
    let is_missing = |cell: &Vec<u8>| {
        cell.is_empty()
            || is_spreadsheet_error(cell)
            || matches!(number::value(cell), Err(Cause::NotFinite(_)))
    };
    let is_number = |cell: &Vec<u8>| {
        !matches!(number::value(cell), Err(Cause::NotANumber(_) | Cause::NotFinite(_)))
            && looks_numeric(cell)
    };
    let is_title = |(column, cell): (usize, &Vec<u8>)| {
        !is_missing(cell)
            && !is_number(cell)
            && rest.iter().any(|record| record.get(column).is_some_and(is_number))
    };
    first.iter().enumerate().any(is_title)
        || !(first.iter().any(is_number) || first.iter().all(is_missing))
}
