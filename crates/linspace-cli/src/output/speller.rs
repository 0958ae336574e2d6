//! Spells long fractions on several threads, since that can take longer than finding them.

use std::io;

use linspace::Number;
use rayon::prelude::*;

use super::Table;

/// About so much text waits at once for each thread, or else one number does. Their count is
/// limited too, since the next numbers may be far longer than those seen.
const SHARE_BYTES: usize = 2 << 20;
const SHARE_NUMBERS: usize = 48;

/// Shorter numbers are spelt as they come.
const LONG_BYTES: usize = 2000;

/// Passes numbers on to a table, in their order.
pub(crate) struct Speller<'t, 'a> {
    table: &'t mut Table<'a>,
    threads: usize,
    waiting: Vec<(usize, usize, Number)>,
    /// The length of the longest text so far.
    longest: usize,
}

impl<'t, 'a> Speller<'t, 'a> {
    /// With no threads, no text is ever held whole.
    pub(crate) fn new(table: &'t mut Table<'a>, threads: usize) -> Self {
        Self { table, threads, waiting: Vec::new(), longest: 0 }
    }

    pub(crate) fn push(&mut self, row: usize, column: usize, number: Number) -> io::Result<()> {
        if self.threads == 0 {
            return self.table.push(row, column, &number);
        }
        self.waiting.push((row, column, number));
        let is_full = self.waiting.len()
            >= self.threads * SHARE_BYTES.div_ceil(self.longest.max(1)).min(SHARE_NUMBERS);
        if self.longest < LONG_BYTES || is_full { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        let numbers = Vec::from_iter(self.waiting.iter().map(|entry| &entry.2));
        let shares = numbers
            .par_chunks(numbers.len().div_ceil(self.threads.max(1)).next_multiple_of(8).max(1));
        let texts: Vec<_> = shares.flat_map_iter(Number::spell_all).collect();
        for ((row, column, _), text) in self.waiting.drain(..).zip(texts) {
            self.longest = self.longest.max(text.len());
            self.table.push(row, column, &text)?;
        }
        Ok(())
    }
}
