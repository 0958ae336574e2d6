//! Echelon form of a sparse matrix of any shape and rank modulo one prime or its power, within
//! limits.
//!
//! Short rows go first. Each is cleared by the pivots before it, and takes for its own the unit in
//! the column that the fewest rows still to come have. A reduced row may hold later pivots, but no
//! earlier one.

mod local;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use ff_lanes::Prime;
use ff_ring::Ring;
use matvec_core::Error;
use matvec_core::engine::Context;

pub use self::local::{Local, local_smith_form};
use crate::dense::Pivot;

/// Residues that are not zero, with their columns.
pub type SparseRow<T = u64> = Vec<(u32, T)>;

/// A matrix to eliminate.
pub struct Rows<'a, R: Ring = Prime> {
    /// The arithmetic.
    pub ring: R,
    /// The rows that take part.
    pub rows: Vec<u32>,
    /// The number of columns.
    pub columns: usize,
    /// The further columns, for right-hand sides. One is a pivot only of a row that has no other.
    pub borders: usize,
    /// The entries of a row.
    pub entries: &'a dyn Fn(usize) -> SparseRow<R::Element>,
}

/// The pivots of a matrix, and its reduced rows.
pub struct Echelon<R: Ring = Prime> {
    ring: R,
    /// The row, the column and the value of each.
    pivots: Vec<(u32, u32, R::Element)>,
    /// Each row over minus its pivot, without that.
    reduced: Vec<SparseRow<R::Element>>,
    /// The rows that have no unit, cleared by all pivots. Over a field there are none.
    leftovers: Vec<SparseRow<R::Element>>,
    /// What has ended the work, if it was taken for a unit and is none.
    zero_divisor: Option<R::Element>,
}

/// How the pivots are picked.
#[derive(Clone, Copy)]
pub(crate) enum PivotRule<'a> {
    /// For little fill, after the rows and columns of these structural pivots. If there are any,
    /// all rows must take part in their own order.
    After(&'a [(u32, u32)]),
    /// The first entry of each row, so that the columns are the column rank profile.
    Leftmost,
}

const NONE: u32 = u32::MAX;

/// Returns the heap that one entry of a [`SparseRow`] takes.
fn entry_bytes<R: Ring>(ring: &R) -> usize {
    size_of::<(u32, R::Element)>() + ring.element_heap_bytes()
}

/// A row while it is cleared.
struct Work<R: Ring> {
    sums: Vec<R::Sum>,
    is_used: Vec<bool>,
    /// The pivot of each column.
    pivot_of: Vec<u32>,
    /// The pivots that the row meets, earliest first, and its other columns.
    pending: BinaryHeap<Reverse<u32>>,
    others: Vec<u32>,
    operations: usize,
}

impl<R: Ring> Work<R> {
    fn new(width: usize) -> Self {
        let (sums, is_used, pivot_of) =
            (vec![R::Sum::default(); width], vec![false; width], vec![NONE; width]);
        Self {
            sums,
            is_used,
            pivot_of,
            pending: BinaryHeap::new(),
            others: Vec::new(),
            operations: 0,
        }
    }

    /// `row` without the columns of the pivots of `form`.
    fn clear(&mut self, form: &Echelon<R>, row: &[(u32, R::Element)]) -> SparseRow<R::Element> {
        let ring = &form.ring;
        self.add(ring, &ring.one(), row);
        while let Some(Reverse(k)) = self.pending.pop() {
            let factor = self.take(ring, form.pivots[k as usize].1);
            if !ring.is_zero(&factor) {
                self.add(ring, &factor, &form.reduced[k as usize]);
                self.operations += form.reduced[k as usize].len();
            }
        }
        let mut others = std::mem::take(&mut self.others);
        let mut row = Vec::from_iter(others.drain(..).map(|j| (j, self.take(ring, j))));
        self.others = others;
        row.retain(|entry| !ring.is_zero(&entry.1));
        row.shrink_to_fit();
        row
    }

    #[inline]
    fn add(&mut self, ring: &R, factor: &R::Element, row: &[(u32, R::Element)]) {
        for (column, value) in row {
            let j = *column as usize;
            ring.add_product(&mut self.sums[j], factor, value);
            if !std::mem::replace(&mut self.is_used[j], true) {
                match self.pivot_of[j] {
                    NONE => self.others.push(*column),
                    pivot => self.pending.push(Reverse(pivot)),
                }
            }
        }
    }

    fn take(&mut self, ring: &R, column: u32) -> R::Element {
        self.is_used[column as usize] = false;
        ring.reduce(std::mem::take(&mut self.sums[column as usize]))
    }
}

impl<R: Ring> Echelon<R> {
    /// The form, unless it would pass the `room` in bytes or the `work_limit` in operations. Then
    /// the inner error is the bytes that it has reached. If it `is_hasty` it stops when that looks
    /// likely.
    pub fn new(
        matrix: Rows<'_, R>,
        limits: (usize, f64, bool),
        context: &Context,
    ) -> Result<Result<Self, usize>, Error> {
        Self::by_rule(matrix, PivotRule::After(&[]), limits, context)
    }

    /// Does the same with the pivots that a `rule` picks.
    pub(crate) fn by_rule(
        matrix: Rows<'_, R>,
        rule: PivotRule<'_>,
        limits: (usize, f64, bool),
        context: &Context,
    ) -> Result<Result<Self, usize>, Error> {
        let (room, work_limit, is_hasty) = limits;
        let Rows { ring, rows, columns, borders, entries } = matrix;
        let width = columns + borders;
        let each = entry_bytes(&ring);
        let most = rows.len().min(width);
        let mut bytes = (16 + 6 * each) * width + 16 * rows.len() + (24 + each) * most;
        if bytes > room {
            return Ok(Err(bytes));
        }
        let mut counts = vec![0u32; width];
        let mut measure = |i: u32| {
            let own = entries(i as usize);
            own.iter().for_each(|entry| counts[entry.0 as usize] += 1);
            // Rows that share their first column hand the pivot on to their last, as in an arrow.
            // Taken from the right, none of them then meets a chain of such pivots.
            let last = own.last().filter(|_| matches!(rule, PivotRule::Leftmost));
            (own.len() as u32, Reverse(last.map_or(0, |entry| entry.0)), i)
        };
        let mut rows = Vec::from_iter(rows.into_iter().map(&mut measure));
        let given = if let PivotRule::After(given) = rule { given } else { &[] };
        // In the opposite order, no row has an entry in the column of an earlier pivot.
        given.iter().for_each(|pivot| rows[pivot.0 as usize].0 = 0);
        rows.retain(|row| row.0 > 0);
        rows.sort_unstable();
        let rows = given.iter().rev().copied().chain(rows.into_iter().map(|row| (row.2, NONE)));
        let most = most.min(counts.iter().filter(|&&count| count > 0).count());

        let (pivots, reduced) = (Vec::with_capacity(most), Vec::with_capacity(most));
        let mut form = Self { ring, pivots, reduced, leftovers: Vec::new(), zero_divisor: None };
        let mut work = Work::new(width);
        for (i, forced) in rows {
            if form.pivots.len() == most || form.zero_divisor.is_some() {
                break;
            }
            let own = entries(i as usize);
            own.iter().for_each(|entry| counts[entry.0 as usize] -= 1);
            let row = work.clear(&form, &own);
            bytes += each * row.len();
            let merit = |j: u32| match rule {
                PivotRule::After(_) => (j != forced, j as usize >= columns, counts[j as usize], j),
                PivotRule::Leftmost => (false, false, 0, j),
            };
            let units = (0..row.len()).filter(|&k| form.ring.may_be_unit(&row[k].1));
            match units.min_by_key(|&k| merit(row[k].0)) {
                Some(best) => {
                    work.pivot_of[row[best].0 as usize] = form.pivots.len() as u32;
                    form.push(i, row, best);
                }
                None if row.is_empty() => {}
                None => {
                    // It is cleared again at the end, so a later pivot in its columns causes fill.
                    row.iter().for_each(|entry| counts[entry.0 as usize] += 1);
                    bytes += 3 * size_of_val(&row);
                    form.leftovers.push(row);
                }
            }
            context.advance(0.0)?;
            // Rows grow until the rest is dense, so the last one foretells a part of what is to
            // come.
            let (left, last) = (most - form.pivots.len(), form.reduced.last().map_or(0, Vec::len));
            let foreseen =
                if is_hasty && forced == NONE { bytes + 4 * left * last.min(left) } else { bytes };
            if foreseen > room || work.operations as f64 > work_limit {
                context.note(bytes.min(room));
                return Ok(Err(bytes));
            }
        }
        for k in 0..if form.zero_divisor.is_none() { form.leftovers.len() } else { 0 } {
            let row = work.clear(&form, &form.leftovers[k]);
            bytes = bytes + each * row.len() - each * form.leftovers[k].len();
            form.leftovers[k] = row;
            context.advance(0.0)?;
            context.note(bytes.min(room));
            if bytes > room {
                return Ok(Err(bytes));
            }
        }
        context.note(bytes);
        Ok(Ok(form))
    }

    /// Takes the entry at `place` of the cleared row `i` as a pivot.
    fn push(&mut self, i: u32, mut row: SparseRow<R::Element>, place: usize) {
        let (column, pivot) = row.swap_remove(place);
        let Some(factor) = self.ring.inverse(&pivot).map(|inverse| self.ring.neg(&inverse)) else {
            return self.zero_divisor = Some(pivot);
        };
        for (_, value) in &mut row {
            *value = self.ring.mul(value, &factor);
        }
        self.pivots.push((i, column, pivot));
        self.reduced.push(row);
    }
}

impl Echelon {
    /// The row and the column of each pivot. They pick a largest nonsingular square.
    pub fn pivots(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.pivots.iter().map(|&(row, column, _)| (row as usize, column as usize))
    }

    /// Sets the entries of x at the pivots so that all rows vanish on it.
    pub fn complete(&self, x: &mut [u64]) {
        for (&(_, column, _), row) in self.pivots.iter().zip(&self.reduced).rev() {
            let sum = row
                .iter()
                .fold(0, |sum, &(j, value)| self.ring.accumulate(sum, value, x[j as usize]));
            x[column as usize] = self.ring.reduce_wide(sum);
        }
    }

    /// Returns each row of the reduced echelon form with the column of its pivot, and without the
    /// one there. The matrix has this `width`.
    pub(crate) fn into_reduced_rows(
        mut self,
        width: usize,
        context: &Context,
    ) -> Result<Vec<(usize, SparseRow)>, Error> {
        let mut work = Work::new(width);
        (0..).zip(&self.pivots).for_each(|(k, pivot)| work.pivot_of[pivot.1 as usize] = k);
        for k in (0..self.pivots.len()).rev() {
            self.reduced[k] = work.clear(&self, &self.reduced[k]);
            context.advance(1.0)?;
        }
        self.reduced.iter_mut().flatten().for_each(|entry| entry.1 = self.ring.sub(0, entry.1));
        Ok(self.pivots.iter().map(|pivot| pivot.1 as usize).zip(self.reduced).collect())
    }

    /// The determinant, if the matrix is square of this `order`.
    pub fn determinant(&self, order: usize) -> u64 {
        let pivots = self.pivots.iter().map(|&(i, j, value)| (i as usize, j as usize, value));
        determinant(self.ring, order, pivots)
    }

    pub(crate) fn pivots_with_values(&self) -> Vec<Pivot> {
        let pivot =
            |&(i, j, value): &(u32, u32, u64)| Pivot { row: i as usize, column: j as usize, value };
        self.pivots.iter().map(pivot).collect()
    }

    /// Moves the entries of several `borders` from the rows to a list for each, by the columns of
    /// the pivots, so that a solve need not pass those of the others. There are no lists if they
    /// would not fit the `room`.
    pub(crate) fn take_borders(
        &mut self,
        borders: Range<usize>,
        room: usize,
        context: &Context,
    ) -> Vec<SparseRow> {
        let border_of = |entry: &(u32, u64)| (entry.0 as usize).checked_sub(borders.start);
        let entries = || self.reduced.iter().flatten();
        let count = entries().count() + entries().filter_map(border_of).count();
        let bytes = 16 * count + 48 * (self.pivots.capacity() + borders.end);
        if borders.len() < 2 || bytes > room {
            return Vec::new();
        }
        context.note(bytes);
        let mut lengths = vec![0; borders.len()];
        entries().filter_map(border_of).for_each(|k| lengths[k] += 1);
        let mut lists = Vec::from_iter(lengths.into_iter().map(SparseRow::with_capacity));
        for (pivot, row) in self.pivots.iter().zip(&mut self.reduced) {
            row.retain(|entry| {
                border_of(entry).map(|k| lists[k].push((pivot.1, entry.1))).is_none()
            });
        }
        lists
    }

    /// Does what [`complete`](Self::complete) does for an x without borders that is zero at the
    /// pivots. The `free` entries have those of the borders, which may have been taken into `lists`.
    pub(crate) fn complete_beside(
        &self,
        x: &mut [u64],
        free: &[(usize, u64)],
        lists: &[SparseRow],
    ) {
        let (prime, columns) = (self.ring, x.len());
        let mut borders = Vec::new();
        for (k, value) in
            free.iter().filter_map(|&(j, value)| Some((j.checked_sub(columns)?, value)))
        {
            match lists.get(k) {
                Some(list) => list.iter().for_each(|&(j, entry)| {
                    x[j as usize] = prime.add(x[j as usize], prime.mul(entry, value));
                }),
                None => {
                    borders.resize(borders.len().max(k + 1), 0);
                    borders[k] = value;
                }
            }
        }
        for (&(_, column, _), row) in self.pivots.iter().zip(&self.reduced).rev() {
            let at = |j: usize| x.get(j).or_else(|| borders.get(j - columns)).map_or(0, |&x| x);
            let term = |sum, &(j, value): &(u32, u64)| prime.accumulate(sum, value, at(j as usize));
            x[column as usize] =
                prime.reduce_wide(row.iter().fold(x[column as usize].into(), term));
        }
    }
}

/// Returns the determinant of a matrix of this `order` whose `pivots` have these rows, columns and
/// values.
pub(crate) fn determinant(
    prime: Prime,
    order: usize,
    pivots: impl ExactSizeIterator<Item = (usize, usize, u64)>,
) -> u64 {
    if pivots.len() < order {
        return 0;
    }
    let (mut places, mut product) = (vec![0; order], 1);
    for (row, column, value) in pivots {
        (places[row], product) = (column, prime.mul(product, value));
    }
    for i in 0..order {
        while places[i] != i {
            let j = places[i];
            places.swap(i, j);
            product = prime.sub(0, product);
        }
    }
    product
}
