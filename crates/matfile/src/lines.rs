//! Cuts text into numbered lines at LF, CRLF or CR, in a buffer that grows only with the longest.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use crate::error::{Cause, Fault};
use crate::fields::{Fields, before_comment};
use crate::limits::MAX_LINE_BYTES;

const INITIAL_BUFFER_BYTES: usize = 64 << 10;
/// A preview has this many lines, if they fit the limit of one.
const PREVIEW_LINES: usize = 40;

/// A cursor over the lines of a text. It starts before the first line.
pub(crate) struct Lines<'a> {
    text: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    current: Range<usize>,
    /// The part of the buffer after the current line and its line end.
    pending: Range<usize>,
    number: u64,
    after_carriage_return: bool,
    exhausted: bool,
    hides_comments: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: Box<dyn Read + 'a>) -> Self {
        Self {
            text,
            buffer: vec![0; INITIAL_BUFFER_BYTES],
            current: 0..0,
            pending: 0..0,
            number: 0,
            after_carriage_return: false,
            exhausted: false,
            hides_comments: false,
        }
    }

    /// From now on a line ends where a comment in a table would begin.
    pub(crate) fn hide_comments(&mut self) {
        self.hides_comments = true;
    }

    /// Moves back to before the current line. It can be done once after each advance.
    pub(crate) fn step_back(&mut self) {
        self.pending.start = self.current.start;
        self.number -= 1;
        self.after_carriage_return = false;
    }

    /// A second cursor over the lines to come, and whether it has them all.
    pub(crate) fn preview(&mut self) -> Result<(Lines<'_>, bool), Cause> {
        let has_enough = |text: &[u8]| {
            text.len() > MAX_LINE_BYTES || line_ends(text).nth(2 * PREVIEW_LINES).is_some()
        };
        while !(self.exhausted
            || self.pending.len() == self.buffer.len() && has_enough(&self.buffer))
        {
            self.refill()?;
        }
        let text = &self.buffer[self.pending.clone()];
        let length = if self.exhausted { text.len() } else { whole_lines(text) };
        let Self { number, after_carriage_return, hides_comments, .. } = *self;
        let fresh = Lines::new(Box::new(&text[..length]));
        Ok((Lines { number, after_carriage_return, hides_comments, ..fresh }, self.exhausted))
    }

    /// Sets `block` to the next lines, about so many `bytes` of them, for the caller to cut and
    /// [count](Self::count). It is empty at the end of the text. A line may be over the limit.
    pub(crate) fn take_block(&mut self, block: &mut Vec<u8>, bytes: usize) -> Result<(), Cause> {
        block.clear();
        self.buffer.resize(self.buffer.len().max(bytes), 0);
        while block.is_empty() && !(self.exhausted && self.pending.is_empty()) {
            let is_ready = self.exhausted || self.pending.len() == self.buffer.len();
            let text = &self.buffer[self.pending.clone()];
            let length = match self.exhausted {
                true => text.len(),
                false if is_ready => whole_lines(text),
                false => 0,
            };
            if length == 0 {
                self.refill()?;
                continue;
            }
            let completes_crlf = self.after_carriage_return && text[0] == b'\n';
            block.extend_from_slice(&text[usize::from(completes_crlf)..length]);
            self.after_carriage_return = text[length - 1] == b'\r';
            self.pending.start += length;
        }
        Ok(())
    }

    /// Accounts for the lines of a block.
    pub(crate) fn count(&mut self, lines: u32) {
        self.number += u64::from(lines);
    }

    /// The current line, without its line end.
    #[inline]
    pub(crate) fn text(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    /// The fields of the current line.
    #[inline]
    pub(crate) fn fields(&self) -> Fields<'_> {
        Fields::new(self.text())
    }

    /// The number of the current line, from 1. At the end of the text, that of the last line.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// Blames the current line.
    #[cold]
    pub(crate) fn fault(&self, cause: Cause) -> Fault {
        cause.at(self.number)
    }

    /// Moves to the next line that is neither blank nor a comment. False at the end of the text.
    #[inline]
    pub(crate) fn advance_to_data(&mut self) -> Result<bool, Fault> {
        while self.advance()? {
            if matches!(self.text(), [b'0'..=b'9' | b'-', ..]) || self.fields().next().is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next line. False at the end of the text.
    #[inline]
    pub(crate) fn advance(&mut self) -> Result<bool, Fault> {
        let mut searched = 0;
        loop {
            let Range { start, end } = self.pending;
            if let Some(offset) = memchr::memchr2(b'\n', b'\r', &self.buffer[start + searched..end])
            {
                let line_end = start + searched + offset;
                let is_line_feed = self.buffer[line_end] == b'\n';
                let completes_crlf =
                    is_line_feed && self.after_carriage_return && line_end == start;
                self.after_carriage_return = !is_line_feed;
                self.pending.start = line_end + 1;
                if completes_crlf {
                    continue;
                }
                self.current = start..line_end;
            } else if self.exhausted {
                self.current = std::mem::replace(&mut self.pending, end..end);
                if self.current.is_empty() {
                    return Ok(false);
                }
            } else {
                searched = end - start;
                self.refill().map_err(|cause| cause.at(self.number + 1))?;
                continue;
            }
            if self.hides_comments {
                self.current.end = self.current.start + before_comment(self.text()).len();
            }
            self.number += 1;
            return Ok(true);
        }
    }

    /// Reads more text after the pending part, which must not be over the limit of a line.
    #[cold]
    fn refill(&mut self) -> Result<(), Cause> {
        let length = self.pending.len();
        if length > MAX_LINE_BYTES {
            return Err(Cause::LongLine);
        }
        if self.pending.start > 0 {
            self.buffer.copy_within(self.pending.clone(), 0);
            self.pending = 0..length;
        }
        if length == self.buffer.len() {
            self.buffer.resize((2 * length).min(MAX_LINE_BYTES + 1), 0);
        }
        match self.text.read(&mut self.buffer[length..]) {
            Ok(0) => self.exhausted = true,
            Ok(count) => self.pending.end += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}

fn line_ends(text: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    memchr::memchr2_iter(b'\n', b'\r', text)
}

/// The length of `text` up to its last line end.
fn whole_lines(text: &[u8]) -> usize {
    line_ends(text).next_back().map_or(0, |end| end + 1)
}

/// The first line of `text`, and what follows its line end.
pub(crate) fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = text.split_at(line_ends(text).next().unwrap_or(text.len()));
    (line, rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default())
}
