//! Cuts the records of a table into cells, as in RFC 4180 or at blanks.

use std::ops::Range;

use crate::error::{Cause, Fault};
use crate::fields::{is_spreadsheet_error, strip_blank};
use crate::limits::MAX_LINE_BYTES;
use crate::lines::Lines;

/// What stands between two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    Blanks,
}

/// Where the cells of one record lie, without their quotes and the blanks around them.
#[derive(Default)]
pub(super) struct Cells {
    pub(super) ranges: Vec<Range<usize>>,
    /// The record, if it runs over several lines.
    joined: Vec<u8>,
}

impl Cells {
    /// Cuts the record that starts on the current line, and returns its text.
    #[inline]
    pub(super) fn read<'a>(
        &'a mut self,
        lines: &'a mut Lines<'_>,
        delimiter: Delimiter,
    ) -> Result<(&'a [u8], &'a [Range<usize>]), Fault> {
        if split(lines.text(), delimiter, &mut self.ranges) {
            return Ok((lines.text(), &self.ranges));
        }
        let first = lines.number();
        self.joined.clear();
        self.joined.extend(lines.text());
        while self.joined.len() <= MAX_LINE_BYTES && lines.advance()? {
            self.joined.push(b'\n');
            self.joined.extend(lines.text());
            let closes = memchr::memchr_iter(b'"', lines.text()).count() % 2 == 1;
            if closes && split(&self.joined, delimiter, &mut self.ranges) {
                return Ok((&self.joined, &self.ranges));
            }
        }
        Err(Cause::OpenQuote.at(first))
    }
}

/// Whether a line is a comment.
#[inline]
pub(super) fn is_comment(line: &[u8]) -> bool {
    line.starts_with(b"#") && !is_spreadsheet_error(line)
}

/// Sets `ranges` to the cells of `text`. False if it ends inside quotes.
#[inline]
pub(super) fn split(text: &[u8], delimiter: Delimiter, ranges: &mut Vec<Range<usize>>) -> bool {
    ranges.clear();
    let mut start = 0;
    loop {
        while text.get(start).is_some_and(|&byte| Delimiter::Byte(byte) != delimiter)
            && let Some(rest) = strip_blank(&text[start..])
        {
            start = text.len() - rest.len();
        }
        if delimiter == Delimiter::Blanks && start == text.len() {
            return true;
        }
        let closing = match text.get(start) {
            Some(b'"') => closing_quote(text, start + 1),
            _ => Some(start),
        };
        let Some(closing) = closing else { return false };
        let length = match delimiter {
            Delimiter::Byte(byte) => memchr::memchr(byte, &text[closing..]),
            Delimiter::Blanks => {
                (closing..text.len()).position(|at| strip_blank(&text[at..]).is_some())
            }
        };
        let end = length.map_or(text.len(), |length| closing + length);
        let trimmed = trim_end(text, start..end);
        let is_quoted = closing > start && trimmed.end == closing + 1;
        ranges.push(if is_quoted { trim_end(text, start + 1..closing) } else { trimmed });
        if end == text.len() {
            return true;
        }
        start = end + usize::from(delimiter != Delimiter::Blanks);
    }
}

#[inline]
fn trim_end(text: &[u8], mut cell: Range<usize>) -> Range<usize> {
    loop {
        cell.end -= match text[cell.clone()] {
            [.., b' ' | b'\t' | 0x1a] => 1,
            [.., 0xc2, 0xa0] => 2,
            _ => return cell,
        };
    }
}

/// The first quote from `start` on that is not doubled.
fn closing_quote(text: &[u8], mut start: usize) -> Option<usize> {
    loop {
        let quote = start + memchr::memchr(b'"', &text[start..])?;
        if text.get(quote + 1) != Some(&b'"') {
            return Some(quote);
        }
        start = quote + 2;
    }
}
