//! Entries on their way to the sink, as many at a time as fit the budget.

use matvec_core::Error;

use crate::Number;
use crate::problem::{Problem, Sink};

/// Consecutive entries of the layout, as far as they are known.
pub(crate) struct Block {
    pub(crate) start: usize,
    pub(crate) entries: Vec<Option<Number>>,
}

impl Block {
    pub(crate) fn end(&self) -> usize {
        self.start + self.entries.len()
    }

    pub(crate) fn has(&self, entry: usize) -> bool {
        self.entries[entry - self.start].is_some()
    }

    pub(crate) fn set(&mut self, entry: usize, value: Number) {
        self.entries[entry - self.start] = Some(value);
    }
}

/// A way to find the entries of a block, one column in each pass.
pub(crate) trait Passes {
    /// How many entries fit the budget at once; at least one.
    fn block_length(&self) -> usize;

    /// Finds the entries of `block` in the column of `first`, and may shorten the block. Returns
    /// `false` to give up.
    fn fill_column(&mut self, block: &mut Block, first: usize) -> Result<bool, Error>;
}

/// Sends the entries from `start` on to `sink`. Returns the first one that is not sent.
pub(crate) fn deliver(
    problem: &Problem<'_>,
    passes: &mut dyn Passes,
    mut start: usize,
    sink: &mut Sink<'_>,
) -> Result<usize, Error> {
    let layout = &problem.layout;
    while start < layout.len() {
        let mut block = Block { start, entries: Vec::new() };
        block.entries.resize(passes.block_length().min(layout.len() - start), None);
        for offset in 0.. {
            let Some(entry) = block.entries.get(offset) else { break };
            if entry.is_none() && !passes.fill_column(&mut block, start + offset)? {
                return Ok(start);
            }
        }
        for entry in block.entries.into_iter().flatten() {
            let (row, column) = layout.position(start);
            problem.context.advance(0.0)?;
            sink(row, column, entry)?;
            start += 1;
        }
    }
    Ok(start)
}
