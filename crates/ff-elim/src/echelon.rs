//! Echelon form of a sparse matrix of any shape and rank modulo one prime, within limits.
//!
//! Short rows go first. Each is cleared by the pivots before it, and takes for its own the column
//! that the fewest rows still to come have. A reduced row may hold later pivots, but no earlier one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ff_lanes::Prime;
use matvec_core::Error;
use matvec_core::engine::Context;

/// Residues that are not zero, with their columns.
pub type SparseRow = Vec<(u32, u64)>;

/// A matrix to eliminate.
pub struct Rows<'a> {
    /// The prime.
    pub prime: Prime,
    /// The rows that take part.
    pub rows: Vec<u32>,
    /// The number of columns. A further column, for a right-hand side, is a pivot only of a row
    /// that has no other.
    pub columns: usize,
    /// The entries of a row.
    pub entries: &'a dyn Fn(usize) -> SparseRow,
}

/// The pivots of a matrix, and its reduced rows.
pub struct Echelon {
    prime: Prime,
    /// The row, the column and the value of each.
    pivots: Vec<(u32, u32, u64)>,
    /// Each row over minus its pivot, without that.
    reduced: Vec<SparseRow>,
}

const NONE: u32 = u32::MAX;

/// A row while it is cleared.
struct Work {
    sums: Vec<u128>,
    is_used: Vec<bool>,
    /// The pivot of each column.
    pivot_of: Vec<u32>,
    /// The pivots that the row meets, earliest first, and its other columns.
    pending: BinaryHeap<Reverse<u32>>,
    others: Vec<u32>,
}

impl Work {
    #[inline]
    fn add(&mut self, prime: Prime, factor: u64, row: &[(u32, u64)]) {
        for &(column, value) in row {
            let j = column as usize;
            self.sums[j] = prime.accumulate(self.sums[j], factor, value);
            if !std::mem::replace(&mut self.is_used[j], true) {
                match self.pivot_of[j] {
                    NONE => self.others.push(column),
                    pivot => self.pending.push(Reverse(pivot)),
                }
            }
        }
    }

    fn take(&mut self, prime: Prime, column: u32) -> u64 {
        self.is_used[column as usize] = false;
        prime.reduce_wide(std::mem::take(&mut self.sums[column as usize]))
    }
}

impl Echelon {
    /// The form, unless it would pass the `room` in bytes or the `patience` in operations. Then the
    /// inner error is the bytes that it has reached. If it `is_hasty` it stops when that looks likely.
    pub fn new(
        matrix: Rows<'_>,
        (room, patience, is_hasty): (usize, f64, bool),
        context: &Context,
    ) -> Result<Result<Self, usize>, Error> {
        let Rows { prime, rows, columns, entries } = matrix;
        let (width, most) = (columns + 1, rows.len().min(columns + 1));
        let (mut bytes, mut operations) = (112 * width + 16 * rows.len() + 40 * most, 0);
        if bytes > room {
            return Ok(Err(bytes));
        }
        let mut counts = vec![0u32; width];
        let mut measure = |i: u32| {
            (
                entries(i as usize).iter().inspect(|entry| counts[entry.0 as usize] += 1).count()
                    as u32,
                i,
            )
        };
        let mut rows = Vec::from_iter(rows.into_iter().map(&mut measure));
        rows.sort_unstable();
        let most = most.min(counts.iter().filter(|&&count| count > 0).count());

        let mut form =
            Self { prime, pivots: Vec::with_capacity(most), reduced: Vec::with_capacity(most) };
        let (sums, is_used, pivot_of) = (vec![0; width], vec![false; width], vec![NONE; width]);
        let mut work =
            Work { sums, is_used, pivot_of, pending: BinaryHeap::new(), others: Vec::new() };
        for (_, i) in rows {
            if form.pivots.len() == most {
                break;
            }
            let own = entries(i as usize);
            own.iter().for_each(|entry| counts[entry.0 as usize] -= 1);
            work.add(prime, 1, &own);
            while let Some(Reverse(k)) = work.pending.pop() {
                let factor = work.take(prime, form.pivots[k as usize].1);
                if factor != 0 {
                    work.add(prime, factor, &form.reduced[k as usize]);
                    operations += form.reduced[k as usize].len();
                }
            }
            let others = std::mem::take(&mut work.others).into_iter();
            let mut row = SparseRow::from_iter(
                others.map(|j| (j, work.take(prime, j))).filter(|entry| entry.1 != 0),
            );
            let merit = |j: u32| (j as usize == columns, counts[j as usize], j);
            if let Some(best) = (0..row.len()).min_by_key(|&k| merit(row[k].0)) {
                let (column, pivot) = row.swap_remove(best);
                let factor = prime.sub(0, prime.inverse(pivot).unwrap_or(0));
                row.iter_mut().for_each(|entry| entry.1 = prime.mul(entry.1, factor));
                row.shrink_to_fit();
                bytes += size_of_val(&row[..]);
                work.pivot_of[column as usize] = form.pivots.len() as u32;
                form.pivots.push((i, column, pivot));
                form.reduced.push(row);
            }
            context.advance(0.0)?;
            // Rows grow until the rest is dense, so the last one foretells a part of what is to come.
            let (left, last) = (most - form.pivots.len(), form.reduced.last().map_or(0, Vec::len));
            let foreseen = if is_hasty { bytes + 4 * left * last.min(left) } else { bytes };
            if foreseen > room || operations as f64 > patience {
                context.note(bytes.min(room));
                return Ok(Err(bytes));
            }
        }
        context.note(bytes);
        Ok(Ok(form))
    }

    /// The row and the column of each pivot. They pick a largest nonsingular square.
    pub fn pivots(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.pivots.iter().map(|&(row, column, _)| (row as usize, column as usize))
    }

    /// Sets the entries of x at the pivots so that all rows vanish on it.
    pub fn complete(&self, x: &mut [u64]) {
        for (&(_, column, _), row) in self.pivots.iter().zip(&self.reduced).rev() {
            let sum = row
                .iter()
                .fold(0, |sum, &(j, value)| self.prime.accumulate(sum, value, x[j as usize]));
            x[column as usize] = self.prime.reduce_wide(sum);
        }
    }

    /// The determinant, if the matrix is square of this `order`.
    pub fn determinant(&self, order: usize) -> u64 {
        if self.pivots.len() < order {
            return 0;
        }
        let (prime, mut places) = (self.prime, vec![0; order]);
        self.pivots().for_each(|(row, column)| places[row] = column);
        let mut product = self.pivots.iter().fold(1, |product, pivot| prime.mul(product, pivot.2));
        for i in 0..order {
            while places[i] != i {
                let j = places[i];
                places.swap(i, j);
                product = prime.sub(0, product);
            }
        }
        product
    }
}
