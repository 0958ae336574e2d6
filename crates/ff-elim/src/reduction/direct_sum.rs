//! Elimination of a matrix that has several connected components.
//!
//! Their Schur complements are small, and that of the whole is their direct sum. So where only the
//! pivots are wanted, the components are eliminated one by one, the small ones in groups.

use std::ops::Range;

use matvec_core::Error;

use super::{Allowance, FEW_ENTRIES, Job, Source};
use crate::dense::Pivot;
use crate::partition::Partition;

/// What the connected components of a matrix lead to.
pub(super) enum Split {
    /// The pivots, or the bytes that had been reached when the allowance ran out.
    Done(Result<Vec<Pivot>, usize>),
    /// All components are so small that a sparse elimination of the whole has little fill.
    Small,
    /// The matrix is to be taken as a whole.
    Whole,
}

impl Job<'_> {
    /// Eliminates the components one by one, if that fits and pays.
    pub(super) fn by_components(&self) -> Result<Split, Error> {
        let Self { source, allowance, context, .. } = *self;
        let lists = Partition::bytes(source.matrix)
            + size_of::<Pivot>() * source.matrix.rows().min(source.matrix.columns());
        // With one entry in each row, the structural pivots are all that there is to find.
        let is_monomial =
            (0..source.matrix.rows()).all(|i| source.matrix.pattern(i).nth(1).is_none());
        if source.is_dense() || is_monomial || lists > allowance.room / 2 {
            return Ok(Split::Whole);
        }
        let _lists = context.hold(lists);
        let partition = Partition::connected(source.matrix, context)?;
        let length = |&i: &u32| source.matrix.low_plane(i as usize).columns().len();
        let entries = |part: usize| partition.rows(part).iter().map(length).sum::<usize>();
        let largest = (0..partition.count()).map(entries).max().unwrap_or(0);
        let unsplit = if largest <= FEW_ENTRIES { Split::Small } else { Split::Whole };
        if self.needs_rows() || 8 * largest >= 7 * source.own_entries {
            return Ok(unsplit);
        }
        let groups = || groups(partition.count(), &entries);
        // A group also has lists of its rows and columns, which are less than its copy.
        let copy = 2 * groups().map(|group| partition.sum_bytes(group)).max().unwrap_or(0);
        if lists + copy > allowance.room / 2 {
            return Ok(unsplit);
        }
        let _copy = context.hold(copy);
        let mut pivots = Vec::with_capacity(source.matrix.rows().min(source.matrix.columns()));
        for group in groups() {
            let matrix = partition.direct_sum(group.clone())?;
            let own = Source::new(&matrix, source.prime);
            let share = own.own_entries as f64 / source.own_entries as f64;
            let allowance = Allowance {
                room: allowance.room - lists - copy,
                work: share * allowance.work,
                spare_work: share * allowance.spare_work,
                ..allowance
            };
            let found = match (Job { source: own, allowance, ..*self }).connected()? {
                Ok(found) => found.pivots,
                Err(bytes) => return Ok(Split::Done(Err(lists + copy + bytes))),
            };
            let rows = Vec::from_iter(group.clone().flat_map(|part| partition.rows(part)));
            let columns = Vec::from_iter(group.flat_map(|part| partition.columns(part)));
            pivots.extend(found.into_iter().map(|Pivot { row, column, value }| Pivot {
                row: *rows[row] as usize,
                column: *columns[column] as usize,
                value,
            }));
        }
        Ok(Split::Done(Ok(pivots)))
    }
}

/// Cuts `count` parts into runs that have one part, or few `entries` in all.
fn groups(count: usize, entries: &dyn Fn(usize) -> usize) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (first, mut total) = (next, 0);
        while next < count {
            total += entries(next);
            if total > FEW_ENTRIES && next > first {
                break;
            }
            next += 1;
        }
        (next > first).then_some(first..next)
    })
}
