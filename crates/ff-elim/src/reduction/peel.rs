//! Structural pivots: a large triangular submatrix, found from the pattern alone (Bouillaguet,
//! Delaplace and Voge, "Parallel Sparse PLUQ Factorization modulo p").
//!
//! Columns with one entry go first. Then a row with the fewest live columns is taken, again and
//! again, the one that has waited longest first. One of those columns is its pivot, and all of them
//! are struck. The order of the rows only breaks ties at the start.

use std::collections::VecDeque;

use matvec_core::Error;
use matvec_core::engine::Context;

/// Sets its second argument to the entries of a row that are not zero, with their columns.
pub(super) type Entries<'a, T> = &'a dyn Fn(usize, &mut Vec<(u32, T)>);

/// Returns a bound on the heap of [`peel`].
pub(super) fn peel_bytes((rows, columns): (usize, usize), entries: usize) -> usize {
    12 * entries + 48 * rows + 80 * columns
}

/// Returns the row and the column of each pivot, for which `is_unit` holds. No pivot's row has an
/// entry in the column of a later one.
pub(super) fn peel<T>(
    (height, width): (usize, usize),
    entries: Entries<'_, T>,
    is_unit: impl Fn(&T) -> bool,
    context: &Context,
) -> Result<Vec<(u32, u32)>, Error> {
    let mut pattern = Pattern::new(height, width, entries);
    context.advance(0.0)?;
    let mut row = Vec::new();

    let mut last = Vec::new();
    let mut heights = Vec::from_iter((0..width).map(|j| pattern.column(j).len() as u32));
    let mut lone = Vec::from_iter((0..width as u32).filter(|&j| heights[j as usize] == 1));
    while let Some(j) = lone.pop() {
        let is_live = |&&i: &&u32| pattern.lengths[i as usize] > 0;
        let Some(&i) = pattern.column(j as usize).iter().find(is_live) else { continue };
        entries(i as usize, &mut row);
        if row.iter().any(|entry| entry.0 == j && is_unit(&entry.1)) {
            last.push((i, j));
            pattern.lengths[i as usize] = 0;
            for &(j, _) in &row {
                heights[j as usize] -= 1;
                lone.extend((heights[j as usize] == 1).then_some(j));
            }
        }
    }

    // A row waits in the queue of each length that it has had, and counts only in the present one.
    let Pattern { starts, rows, mut lengths } = pattern;
    let mut queues =
        vec![VecDeque::new(); lengths.iter().max().map_or(0, |&most| most as usize) + 1];
    for (i, &length) in (0..).zip(&lengths).filter(|(_, length)| **length > 0) {
        queues[length as usize].push_back(i);
    }
    let (mut pivots, mut is_live, mut least) = (Vec::new(), vec![true; width], 1);
    while let Some(queue) = queues.get_mut(least) {
        let Some(i) = queue.pop_front() else {
            least += 1;
            continue;
        };
        if lengths[i as usize] as usize != least {
            continue;
        }
        lengths[i as usize] = 0;
        entries(i as usize, &mut row);
        row.retain(|entry| is_live[entry.0 as usize]);
        let Some(pivot) = row.iter().find(|entry| is_unit(&entry.1)) else { continue };
        pivots.push((i, pivot.0));
        for j in row.iter().map(|entry| entry.0 as usize) {
            is_live[j] = false;
            for &i in &rows[starts[j]..starts[j + 1]] {
                let length = &mut lengths[i as usize];
                *length = length.saturating_sub(1);
                if *length > 0 {
                    queues[*length as usize].push_back(i);
                    least = least.min(*length as usize);
                }
            }
        }
    }
    context.advance(0.0)?;
    pivots.extend(last.into_iter().rev());
    Ok(pivots)
}

/// The rows in which each column has an entry, and how many live columns each row has.
struct Pattern {
    starts: Vec<usize>,
    rows: Vec<u32>,
    lengths: Vec<u32>,
}

impl Pattern {
    fn new<T>(height: usize, width: usize, entries: Entries<'_, T>) -> Self {
        let (mut row, mut starts) = (Vec::new(), vec![0; width + 2]);
        let mut measure = |i| {
            entries(i, &mut row);
            row.iter().for_each(|entry| starts[entry.0 as usize + 2] += 1);
            row.len() as u32
        };
        let lengths = (0..height).map(&mut measure).collect();
        (2..width + 2).for_each(|j| starts[j] += starts[j - 1]);
        let mut rows = vec![0; starts[width + 1]];
        for i in 0..height {
            entries(i, &mut row);
            for entry in &row {
                let next = &mut starts[entry.0 as usize + 1];
                rows[*next] = i as u32;
                *next += 1;
            }
        }
        Self { starts, rows, lengths }
    }

    fn column(&self, j: usize) -> &[u32] {
        &self.rows[self.starts[j]..self.starts[j + 1]]
    }
}
