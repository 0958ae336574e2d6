//! The first records of a table, cut into cells.

use super::cells::{Cells, Delimiter, is_comment};
use super::delimiter;
use super::record::Record;
use crate::error::{Cause, Fault};
use crate::lines::Lines;

/// So many lines are looked at: the most, or the fewest once they pass so many bytes.
const SAMPLE_LINES: (usize, usize) = (32, 6);
const SAMPLE_BYTES: usize = 16 << 10;

/// The first records, of which there is at least one, and the last comment above them.
pub(super) struct Sample {
    pub(super) delimiter: Delimiter,
    pub(super) records: Vec<Record>,
    pub(super) comment: Option<Vec<u8>>,
}

impl Sample {
    pub(super) fn read(lines: &mut Lines<'_>) -> Result<Self, Fault> {
        let (mut text, mut sample, mut comment) = (Vec::new(), Vec::new(), None);
        while sample.len()
            < (if text.len() < SAMPLE_BYTES { SAMPLE_LINES.0 } else { SAMPLE_LINES.1 })
            && lines.advance()?
        {
            let line = lines.text();
            if is_comment(line) {
                comment = sample.is_empty().then(|| line[1..].to_vec()).or(comment);
            } else if line.iter().any(|byte| !b",;\t \x0c\x1a\xc2\xa0".contains(byte)) {
                sample.push((lines.number(), text.len()..text.len() + line.len()));
                text.extend(line.iter().chain(b"\n"));
            }
        }
        let first_line = sample.first().ok_or(Cause::Empty)?.0;
        let delimiter =
            delimiter::find(&Vec::from_iter(sample.iter().map(|line| &text[line.1.clone()])));

        let mut sampled = Lines::new(Box::new(&text[..]));
        let (mut cells, mut records) = (Cells::default(), Vec::new());
        let line_of = |sampled: &Lines| sample[sampled.number() as usize - 1].0;
        while sampled.advance()? {
            let (first_line, is_quoted) = (line_of(&sampled), sampled.text().starts_with(b"\""));
            let Ok((text, ranges)) = cells.read(&mut sampled, delimiter) else { break };
            let cells = Vec::from_iter(ranges.iter().map(|cell| text[cell.clone()].to_vec()));
            let record = Record { cells, is_quoted, first_line, last_line: line_of(&sampled) };
            records.extend(Some(record).filter(|record| record.filled() > 0));
        }
        if records.is_empty() {
            let is_open = text.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            return Err(if is_open {
                Cause::OpenQuote.at(first_line)
            } else {
                Cause::Empty.into()
            });
        }
        Ok(Self { delimiter, records, comment })
    }
}
