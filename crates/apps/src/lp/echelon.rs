//! A largest nonsingular square within a sparse integer matrix, by elimination modulo one prime.
//!
//! The square is nonsingular over the rationals too. An unlucky prime makes it too small, which
//! the checker then notices.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ff_lanes::Prime;
use matvec_core::Error;
use matvec_core::engine::Context;

type Row = Vec<(u32, u64)>;

/// The (row, column) of each pivot, among the `rows` whose residues `entries` gives. Short rows
/// and columns go first, to limit the fill, which may take `room`.
pub(super) fn pivots<Entries: Iterator<Item = (usize, u64)>>(
    mut rows: Vec<usize>,
    columns: usize,
    entries: impl Fn(usize) -> Entries,
    (prime, room): (Prime, usize),
    context: &Context,
) -> Result<Vec<(usize, usize)>, Error> {
    let mut counts = vec![0u32; columns];
    rows.iter().flat_map(|&i| entries(i)).for_each(|(j, _)| counts[j] += 1);
    rows.sort_by_cached_key(|&i| entries(i).count());

    let (mut pivots, mut reduced) = (Vec::<(usize, usize)>::new(), Vec::<Row>::new());
    let (mut pivot_of, mut work) = (vec![None; columns], vec![None::<u64>; columns]);
    let mut bytes = 64 * (columns + 2 * rows.len());
    for i in rows {
        // The pivots that the row meets, earliest first, and its other columns.
        let (mut pending, mut others) = (BinaryHeap::new(), Vec::new());
        let mut add = |work: &mut [Option<u64>], pending: &mut BinaryHeap<_>, j: usize, value| {
            match (work[j], pivot_of[j]) {
                (Some(_), _) => {}
                (None, Some(k)) => pending.push(Reverse(k)),
                (None, None) => others.push(j),
            }
            let sum = work[j].unwrap_or(0) + value;
            work[j] = Some(if sum < prime.get() { sum } else { sum - prime.get() });
        };
        entries(i).for_each(|(j, value)| add(&mut work, &mut pending, j, value));
        while let Some(Reverse(k)) = pending.pop() {
            let (k, taken): (usize, _) = (k, work[pivots[k].1].take());
            let Some(factor) = taken.filter(|&factor| factor != 0) else { continue };
            for &(j, value) in &reduced[k] {
                add(&mut work, &mut pending, j as usize, prime.mul(factor, value));
            }
        }
        let mut row = Row::from_iter(others.into_iter().filter_map(|j| {
            work[j].take().filter(|&value| value != 0).map(|value| (j as u32, value))
        }));
        entries(i).for_each(|(j, _)| counts[j] -= 1);
        let Some(best) = (0..row.len()).min_by_key(|&k| (counts[row[k].0 as usize], row[k].0))
        else {
            continue;
        };
        let (column, pivot) = row.swap_remove(best);
        let factor = prime.sub(0, prime.inverse(pivot).unwrap_or_default());
        row.iter_mut().for_each(|entry| entry.1 = prime.mul(entry.1, factor));
        row.shrink_to_fit();
        bytes += size_of_val(&row[..]);
        if bytes > room {
            return Err(context.refusal(2 * bytes, room));
        }
        context.advance(0.0)?;
        pivot_of[column as usize] = Some(pivots.len());
        pivots.push((i, column as usize));
        reduced.push(row);
    }
    context.note(bytes);
    Ok(pivots)
}
