//! Entries on their way to the sink, as many at a time as fit the budget.

use matvec_core::Error;
use matvec_core::engine::{Digest, Team, Wire, malformed};

use crate::Number;
use crate::problem::{Problem, Sink};

/// The chance that entries which an earlier run has refined are wrong. It is the sum of a run's
/// first two shares of the failure bound: one for the bound on the inverse, and one for the zeros.
const LOG2_REFINED_FAILURE: f64 = -65.0;

/// Consecutive entries of the layout, as far as they are known.
pub(crate) struct EntryBlock {
    pub(crate) start: usize,
    pub(crate) entries: Vec<Option<Number>>,
}

impl EntryBlock {
    pub(crate) fn end(&self) -> usize {
        self.start + self.entries.len()
    }

    pub(crate) fn has(&self, entry: usize) -> bool {
        self.entries[entry - self.start].is_some()
    }

    pub(crate) fn set(&mut self, entry: usize, value: Number) {
        self.entries[entry - self.start] = Some(value);
    }

    /// Shows `visit` the entries that are known. Each is held by the process of the `team` that
    /// owns its row, and the others hold a zero.
    pub(crate) fn known(
        &self,
        problem: &Problem<'_>,
        team: &Team,
        visit: impl FnMut(usize, Number) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let own = |k: usize| {
            self.entries[k - self.start]
                .as_ref()
                .filter(|_| team.owns(problem.layout.position(k).0))
                .cloned()
        };
        team.in_turn((self.start..self.end()).filter(|&k| self.has(k)), own, visit)
    }
}

/// A way to find the entries of a block, one column in each pass.
pub(crate) trait Passes {
    /// Whether it is lifting, which the processes share and whose entries are proven.
    fn is_lifting(&self) -> bool {
        false
    }

    /// How many entries fit the budget at once; at least one.
    fn block_length(&self) -> usize;

    /// Finds the entries of `block` in the column of `first`, and may shorten the block. Returns
    /// `false` to give up.
    fn fill_column(&mut self, block: &mut EntryBlock, first: usize) -> Result<bool, Error>;
}

/// Sends the entries from `start` on to `sink`. Returns the first one that is not sent.
pub(crate) fn deliver(
    problem: &Problem<'_>,
    passes: &mut dyn Passes,
    mut start: usize,
    sink: &mut Sink<'_>,
) -> Result<usize, Error> {
    let Problem { layout, context, .. } = problem;
    while start < layout.len() {
        let mut block = EntryBlock { start, entries: Vec::new() };
        block.entries.resize(passes.block_length().min(layout.len() - start), None);
        for offset in 0.. {
            let Some(entry) = block.entries.get(offset) else { break };
            if entry.is_none() && !passes.fill_column(&mut block, start + offset)? {
                return Ok(start);
            }
        }
        let team = if passes.is_lifting() { context.team() } else { &Team::default() };
        // The last block is followed by no work that could be lost.
        if block.end() < layout.len() {
            context.saves().record(key(start), &mut |to| {
                (passes.is_lifting(), block.entries.len()).put(to);
                block.known(problem, team, |_, entry| {
                    entry.put(to);
                    Ok(())
                })
            })?;
        }
        let (first, end) = (start, block.end());
        let own =
            |k: usize| block.entries[k - first].take().filter(|_| team.owns(layout.position(k).0));
        team.in_turn(first..end, own, |k, entry| send(problem, k, entry, sink))?;
        start = end;
    }
    Ok(start)
}

/// Sends the entries from `start` on that an earlier run has recorded. Returns the first one that
/// is not sent.
pub(crate) fn replay(
    problem: &Problem<'_>,
    mut start: usize,
    sink: &mut Sink<'_>,
) -> Result<usize, Error> {
    let mut are_proven = true;
    while let Some(mut saved) = problem.context.saves().recall(key(start))? {
        let (is_proven, count): (bool, usize) = saved.read()?;
        if !(1..=problem.layout.len() - start).contains(&count) {
            return Err(malformed());
        }
        (start..start + count).try_for_each(|k| send(problem, k, saved.read()?, sink))?;
        start += count;
        are_proven &= is_proven;
    }
    if !are_proven {
        // Only the first run can have refined.
        problem.context.add_failure(LOG2_REFINED_FAILURE);
    }
    Ok(start)
}

/// Returns the checkpoint key under which the block at `start` is recorded.
pub(crate) fn key(start: usize) -> u64 {
    Digest::named("entries", |to| start.put(to))
}

fn send(problem: &Problem<'_>, k: usize, entry: Number, sink: &mut Sink<'_>) -> Result<(), Error> {
    let (row, column) = problem.layout.position(k);
    problem.context.advance(0.0)?;
    Ok(sink(row, column, entry)?)
}
