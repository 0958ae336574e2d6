//! Markowitz's order ("The Elimination Form of the Inverse and its Application to Linear
//! Programming"), for patterns that are far from symmetric.
//!
//! It eliminates modulo one small prime, so it never picks a pivot that has cancelled. It stops
//! when the rest is dense or zero. Time is that of the elimination so far, and memory about 20
//! bytes for each entry of the active submatrix.

use std::mem::take;

use super::buckets::Buckets;
use super::local::{Local, mul_add, negated_inverse};
use super::{Order, SMALLEST_TAIL};
use crate::limits::{Ledger, Stop};
use crate::{Goal, cost};

/// From this density on, what is left fills in within a few more pivots. Stopping at 0.5 halves the
/// analysis, but stores up to two fifths more entries, which every solve reads.
const DENSE: f64 = 0.8;
/// How many of the shortest rows and columns a search compares.
const SEARCHED_LINES: usize = 8;

/// Sets `order`, and returns the number of sparse pivots.
pub(super) fn markowitz(
    block: &Local<'_>,
    entries: usize,
    goal: &Goal,
    order: &mut Order,
    ledger: &mut Ledger<'_>,
) -> Result<usize, Stop> {
    let (n, held) = (block.order(), ledger.held);
    let mut active = Active::new(block, entries, ledger)?;
    let (mut factor_entries, mut terms) = (0, 0.0);
    order.clear();
    loop {
        let left = n - order.rows.len();
        if left >= SMALLEST_TAIL && active.entries as f64 >= DENSE * (left as f64).powi(2) {
            break;
        }
        let Some((row, column)) = active.search(left) else { break };
        let (below, beside) = active.eliminate(row, column, ledger)?;
        order.rows.push(row);
        order.columns.push(column);
        factor_entries += below + beside + 1;
        terms += (below * beside) as f64;
        // When the best pivot has d neighbours, at least a dense block of order d lies ahead.
        let ahead = ((below * beside) as f64).powf(1.5) / 3.0;
        let fill = factor_entries + active.entries;
        let work = (terms + ahead) * cost::DENSE_TERM + fill as f64 * cost::FACTOR_ENTRY;
        ledger.foresee(goal.least_bytes(fill), work)?;
    }
    let pivots = order.rows.len();
    order.rows.extend((0..n as u32).filter(|&i| !active.row_done[i as usize]));
    order.columns.extend((0..n as u32).filter(|&j| !active.column_done[j as usize]));
    ledger.held = held;
    Ok(pivots)
}

/// The submatrix that is yet to be eliminated.
struct Active {
    /// (column, residue), in no order. Entries that cancel stay, as they will in the factors.
    rows: Vec<Vec<(u32, u32)>>,
    /// The rows of each column, with some that are done.
    columns: Vec<Vec<u32>>,
    column_counts: Vec<u32>,
    row_done: Vec<bool>,
    column_done: Vec<bool>,
    rows_by_count: Buckets,
    columns_by_count: Buckets,
    entries: usize,
    /// The pivot row divided by minus the pivot, by column. Zero between pivots.
    pivot_row: Vec<u32>,
    /// Some row that has an entry in each column, plus one.
    seen_in: Vec<u32>,
}

impl Active {
    fn new(block: &Local<'_>, entries: usize, ledger: &mut Ledger<'_>) -> Result<Self, Stop> {
        let n = block.order();
        let mut active = Self {
            rows: ledger.filled(Vec::new(), n)?,
            columns: ledger.filled(Vec::new(), n)?,
            column_counts: ledger.filled(0, n)?,
            row_done: ledger.filled(false, n)?,
            column_done: ledger.filled(false, n)?,
            rows_by_count: Buckets::new(n, ledger)?,
            columns_by_count: Buckets::new(n, ledger)?,
            entries: 0,
            pivot_row: ledger.filled(0, n)?,
            seen_in: ledger.filled(0, n)?,
        };
        // A very long row would be read at every pivot. It waits for the dense tail instead.
        let longest = 10 * n.isqrt().max(entries / n);
        for i in (0..n as u32).rev() {
            let length = block.pattern(i).count();
            if length > longest {
                continue;
            }
            let mut row = ledger.empty(length)?;
            block.residues(i, &mut row);
            for &(j, _) in &row {
                active.link(i, j, ledger)?;
            }
            active.rows[i as usize] = row;
            active.rows_by_count.place(i, length);
            ledger.spend(cost::ORDERING_ENTRY * length as f64)?;
        }
        for j in (0..n).rev() {
            active.columns_by_count.place(j as u32, active.column_counts[j] as usize);
        }
        Ok(active)
    }

    /// Enters a new entry in its column.
    #[inline]
    fn link(&mut self, i: u32, j: u32, ledger: &mut Ledger<'_>) -> Result<(), Stop> {
        ledger.reserve(&mut self.columns[j as usize], 1)?;
        self.columns[j as usize].push(i);
        self.column_counts[j as usize] += 1;
        self.entries += 1;
        Ok(())
    }

    /// The nonzero entry of a few short lines with the least product of neighbours in its row and
    /// its column. A line that turns out to be zero leaves the lists, so that it is not read again.
    fn search(&mut self, left: usize) -> Option<(u32, u32)> {
        let (mut best, mut least, mut searched) = (None, usize::MAX, 0);
        for count in 1..=left {
            // Entries of lines that have not been read cost at least this.
            let floor = (count - 1) * (count - 1);
            let mut columns = self.columns_by_count.first(count);
            let mut rows = self.rows_by_count.first(count);
            while columns.is_some() || rows.is_some() {
                if best.is_some() && (least <= floor || searched >= SEARCHED_LINES) {
                    return best;
                }
                if let Some(j) = columns {
                    columns = self.columns_by_count.after(j);
                    self.columns[j as usize].retain(|&i| !self.row_done[i as usize]);
                    for &i in &self.columns[j as usize] {
                        let row = &self.rows[i as usize];
                        let cost = (count - 1) * (row.len() - 1);
                        if cost < least && row.iter().any(|entry| entry.0 == j && entry.1 != 0) {
                            (best, least) = (Some((i, j)), cost);
                        }
                    }
                    match best {
                        Some(_) => searched += 1,
                        None => self.columns_by_count.remove(j),
                    }
                }
                if let Some(i) = rows {
                    rows = self.rows_by_count.after(i);
                    for &(j, value) in &self.rows[i as usize] {
                        let cost = (count - 1) * (self.column_counts[j as usize] as usize - 1);
                        if cost < least && value != 0 {
                            (best, least) = (Some((i, j)), cost);
                        }
                    }
                    match best {
                        Some(_) => searched += 1,
                        None => self.rows_by_count.remove(i),
                    }
                }
            }
            if least <= count * count {
                break;
            }
        }
        best
    }

    /// Eliminates with one pivot, and returns how many other entries its column and its row have.
    fn eliminate(
        &mut self,
        row: u32,
        column: u32,
        ledger: &mut Ledger<'_>,
    ) -> Result<(usize, usize), Stop> {
        let mut beside = take(&mut self.rows[row as usize]);
        let mut below = take(&mut self.columns[column as usize]);
        (self.row_done[row as usize], self.column_done[column as usize]) = (true, true);
        self.rows_by_count.remove(row);
        self.columns_by_count.remove(column);
        below.retain(|&i| !self.row_done[i as usize]);
        self.entries -= beside.len() + below.len();
        let scale = negated_inverse(extract(&mut beside, column));
        for &(j, value) in &beside {
            self.pivot_row[j as usize] = mul_add(value, scale, 0);
        }
        let mut visits = 100;
        for &i in &below {
            let mut target = take(&mut self.rows[i as usize]);
            let factor = extract(&mut target, column);
            for (j, value) in &mut target {
                *value = mul_add(factor, self.pivot_row[*j as usize], *value);
                self.seen_in[*j as usize] = i + 1;
            }
            for &(j, _) in &beside {
                if self.seen_in[j as usize] != i + 1 {
                    ledger.reserve(&mut target, 1)?;
                    target.push((j, mul_add(factor, self.pivot_row[j as usize], 0)));
                    self.link(i, j, ledger)?;
                }
            }
            visits += target.len() + 10;
            self.rows_by_count.place(i, target.len());
            self.rows[i as usize] = target;
        }
        for &(j, _) in &beside {
            self.pivot_row[j as usize] = 0;
            self.column_counts[j as usize] -= 1;
            self.columns_by_count.place(j, self.column_counts[j as usize] as usize);
        }
        let counts = (below.len(), beside.len());
        ledger.free(below);
        ledger.free(beside);
        ledger.spend(cost::MARKOWITZ_TERM * visits as f64)?;
        Ok(counts)
    }
}

/// Takes the entry of `column` out of a row.
fn extract(row: &mut Vec<(u32, u32)>, column: u32) -> u32 {
    row.iter().position(|entry| entry.0 == column).map_or(0, |k| row.swap_remove(k).1)
}
