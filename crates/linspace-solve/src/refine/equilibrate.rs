//! Powers of two for the columns that undo a bad scaling, in O(n) words.
//!
//! With them and those of the rows, no entry exceeds 1, and some permutation of entries near 1
//! covers all rows. They are the dual solution of the assignment problem on the lengths of the
//! entries, found by shortest augmenting paths. Scaling by norms or means alone is led astray by
//! a few huge or tiny entries.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ff_lanes::LimbMatrix;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::scaled::exponent_above;

/// Keeps C·x, times a limb, far from overflow.
pub(super) const MAX_EXPONENT: u16 = 600;

/// The heap for each row, scratch included.
pub(super) const ROW_BYTES: usize = 128;

/// Columns that differ by no more bits are left alone, which makes products faster.
const EVEN_BITS: i64 = 8;

/// The search may visit each entry so many times. What it has by then is still a scaling.
const VISITS: usize = 24;

const NONE: u32 = u32::MAX;

/// The column and the bit length of each nonzero entry of a row.
pub(super) fn lengths<'s>(
    matrix: &'s LimbMatrix,
    row: usize,
    scratch: &'s mut Vec<(f64, u64)>,
) -> impl Iterator<Item = (usize, i64)> + Clone + 's {
    matrix.approximate_row(row, scratch);
    let terms = matrix.low_plane(row).columns().iter().zip(&*scratch);
    let nonzero = terms.filter(|(_, (mantissa, _))| *mantissa != 0.0);
    nonzero
        .map(|(&j, &(mantissa, exponent))| (j as usize, exponent_above(mantissa) + exponent as i64))
}

/// Returns γ, for a square matrix that is not singular by its pattern.
pub(super) fn column_exponents(matrix: &LimbMatrix, context: &Context) -> Result<Vec<u16>, Error> {
    let mut search = Assignment::new(matrix);
    if search.widest_gap > EVEN_BITS {
        search.run(context)?;
    }
    let columns = search.columns;
    let (least, most) = (columns.iter().min().unwrap_or(&0), columns.iter().max().unwrap_or(&0));
    let limit = if most - least <= EVEN_BITS { 0 } else { MAX_EXPONENT.into() };
    Ok(columns.iter().map(|exponent| (exponent - least).min(limit) as u16).collect())
}

/// Returns the row that is assigned to each column, unless the search takes too long. The entries
/// that this picks have nearly the greatest product.
pub(super) fn large_transversal(
    matrix: &LimbMatrix,
    context: &Context,
) -> Result<Option<Vec<u32>>, Error> {
    let mut search = Assignment::new(matrix);
    search.run(context)?;
    Ok(Some(search.row_of).filter(|rows| !rows.contains(&NONE)))
}

/// The state of the search. The *slack* of an entry is ρᵢ − γⱼ − its length. None is negative, and
/// those assigned are zero.
struct Assignment<'a> {
    matrix: &'a LimbMatrix,
    rows: Vec<i64>,
    columns: Vec<i64>,
    /// The number of entries, and the most by which two in one row differ in length.
    entries: usize,
    widest_gap: i64,
    row_of: Vec<u32>,
    /// For each column reached: its distance, and the column whose row reached it.
    paths: Vec<(i64, u32)>,
    reached: Vec<u32>,
    queue: BinaryHeap<Reverse<(i64, bool, u32)>>,
    scratch: Vec<(f64, u64)>,
    visits: usize,
}

impl<'a> Assignment<'a> {
    /// Starts from the scaling of each row, and then each column, by its largest entry.
    fn new(matrix: &'a LimbMatrix) -> Self {
        let n = matrix.rows();
        let mut search = Self {
            matrix,
            rows: vec![0; n],
            columns: vec![i64::MAX; n],
            entries: 0,
            widest_gap: 0,
            row_of: Vec::new(),
            paths: Vec::new(),
            reached: Vec::new(),
            queue: BinaryHeap::new(),
            scratch: Vec::new(),
            visits: 0,
        };
        for (i, top) in search.rows.iter_mut().enumerate() {
            let lengths = lengths(matrix, i, &mut search.scratch);
            *top = lengths.clone().map(|(_, length)| length).max().unwrap_or(0);
            for (j, length) in lengths {
                search.columns[j] = search.columns[j].min(*top - length);
                search.widest_gap = search.widest_gap.max(*top - length);
                search.entries += 1;
            }
        }
        search
    }

    fn run(&mut self, context: &Context) -> Result<(), Error> {
        let n = self.rows.len();
        self.row_of = vec![NONE; n];
        self.paths = vec![(i64::MAX, NONE); n];
        self.reached.reserve_exact(n);
        self.queue.reserve_exact(2 * n);
        for row in 0..n {
            if self.visits > VISITS * self.entries {
                break;
            }
            self.assign(row);
            if row % 256 == 0 {
                context.advance(0.0)?;
            }
        }
        Ok(())
    }

    /// Gives `root` a column along the path of least slack, by Dijkstra's method.
    fn assign(&mut self, root: usize) {
        self.expand(root, 0, NONE);
        while let Some(Reverse((distance, is_taken, column))) = self.queue.pop() {
            if !is_taken {
                self.augment(root, column, distance);
                break;
            } else if distance == self.paths[column as usize].0 {
                self.expand(self.row_of[column as usize] as usize, distance, column);
            }
        }
        self.queue.clear();
        self.reached.drain(..).for_each(|column| self.paths[column as usize].0 = i64::MAX);
    }

    fn expand(&mut self, row: usize, distance: i64, through: u32) {
        for (j, length) in lengths(self.matrix, row, &mut self.scratch) {
            self.visits += 1;
            let distance = distance + self.rows[row] - self.columns[j] - length;
            if distance < self.paths[j].0 {
                if self.paths[j].0 == i64::MAX {
                    self.reached.push(j as u32);
                }
                self.paths[j] = (distance, through);
                if self.queue.len() == self.queue.capacity() {
                    self.queue.retain(|item| item.0.0 == self.paths[item.0.2 as usize].0);
                }
                self.queue.push(Reverse((distance, self.row_of[j] != NONE, j as u32)));
            }
        }
    }

    /// Takes the slack out of the path that ends in the free `column`, and shifts its rows along.
    fn augment(&mut self, root: usize, mut column: u32, length: i64) {
        self.rows[root] -= length;
        for &j in &self.reached {
            let gain = length - self.paths[j as usize].0;
            if gain > 0 {
                self.columns[j as usize] -= gain;
                self.rows[self.row_of[j as usize] as usize] -= gain;
            }
        }
        while column != NONE {
            let through = self.paths[column as usize].1;
            self.row_of[column as usize] =
                self.row_of.get(through as usize).map_or(root as u32, |&row| row);
            column = through;
        }
    }
}
