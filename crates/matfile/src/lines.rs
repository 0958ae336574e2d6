//! Cuts text into numbered lines at LF, CRLF or CR, in a buffer that grows only with the longest.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use crate::error::{Cause, Fault};
use crate::fields::Fields;
use crate::limits::MAX_LINE_BYTES;

const INITIAL_BUFFER_BYTES: usize = 64 << 10;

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
        }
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
            self.number += 1;
            return Ok(true);
        }
    }

    /// Reads more text after the pending part, which is the start of one line.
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
