//! The exact sum of w·a·aᵀ over rows a, as a sparse lower triangle within a limit on memory.
//!
//! The matrix is a leading square with a border. The border has no products of two different
//! columns of its own. A square that outgrows the room is shed, all but its diagonal.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use ff_lanes::limb_count;
use matvec_core::{Error, Matrix};

use crate::exact::{Sparse, integer_matrix};

/// A slot in a vector that grows by doubling, the same while it moves, and an index to it.
const ENTRY_BYTES: usize = 3 * size_of::<(u32, IBig)>() + 12;
/// A limb here with its slack, and twice in a matrix, whose indices grow by doubling.
const LIMB_BYTES: usize = 16 + 2 * (8 + 3 * 4);
/// The least vector of a row, and the lists of rows.
const ROW_BYTES: usize = 256;
/// The record of one plane of a row of a matrix, in a vector that grows by doubling.
const PLANE_BYTES: usize = 3 * 16;
/// A row in which an insertion would move more entries is filled with zeros, if it has an entry in
/// one of so many places.
const LONG_SHIFT: usize = 1024;
const FILLED_SHARE: usize = 64;

pub(crate) struct Sums<'a> {
    rows: Vec<Sparse>,
    order: usize,
    is_whole: bool,
    entries: usize,
    limbs: usize,
    widest: u64,
    /// The bytes that may be taken if entries have so many bits.
    room_for: &'a dyn Fn(u64) -> usize,
    room: usize,
}

impl<'a> Sums<'a> {
    /// Zeros, with a square of this `order` in a matrix of this `width`.
    pub(crate) fn new(order: usize, width: usize, room_for: &'a dyn Fn(u64) -> usize) -> Self {
        let (rows, room) = (vec![Vec::new(); width], room_for(0));
        Self { rows, order, is_whole: true, entries: 0, limbs: 0, widest: 0, room_for, room }
    }

    /// The heap of `entries` entries of so many `bits` in a matrix of this `width`.
    pub(crate) fn bytes_for(width: usize, entries: usize, bits: u64) -> usize {
        let limbs = limb_count(bits);
        entries.saturating_mul(ENTRY_BYTES + limbs * LIMB_BYTES)
            + width * (ROW_BYTES + limbs * PLANE_BYTES)
    }

    /// The heap of the sums and of their [square](Self::square) together.
    pub(crate) fn bytes(&self) -> usize {
        Self::bytes_for(self.rows.len(), 0, self.widest)
            + self.entries * ENTRY_BYTES
            + self.limbs * LIMB_BYTES
    }

    /// The bits of the widest entry.
    pub(crate) fn widest(&self) -> u64 {
        self.widest
    }

    /// Whether the square has not been shed.
    pub(crate) fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// Whether even the diagonal and the border have outgrown the room.
    pub(crate) fn is_over(&self) -> bool {
        self.bytes() > self.room
    }

    /// Whether row `i` keeps entries beside the diagonal.
    #[inline]
    pub(crate) fn is_full_row(&self, i: usize) -> bool {
        self.is_whole || i >= self.order
    }

    /// Whether the entry at a position with `j` ≤ `i` is kept.
    #[inline]
    pub(crate) fn keeps(&self, i: usize, j: usize) -> bool {
        i == j || (j < self.order && self.is_full_row(i))
    }

    /// Adds `weight`·`row`·`row`ᵀ.
    pub(crate) fn add_row(&mut self, weight: &IBig, row: &[(u32, IBig)]) {
        for (k, (i, left)) in row.iter().enumerate() {
            let (i, left) = (*i as usize, left * weight);
            for (j, right) in &row[if self.is_full_row(i) { 0 } else { k }..=k] {
                self.add(i, *j as usize, &left * right);
            }
        }
    }

    /// Adds to the entry at a position with `j` ≤ `i`, if it is kept.
    pub(crate) fn add(&mut self, i: usize, j: usize, value: IBig) {
        if value.is_zero() || !self.keeps(i, j) {
            return;
        }
        let mut found = find(&self.rows[i], j);
        if found.is_err_and(|place| self.rows[i].len() - place > LONG_SHIFT) {
            self.fill_row(i);
            found = find(&self.rows[i], j);
        }
        let row = &mut self.rows[i];
        let place = found.unwrap_or_else(|place| {
            row.insert(place, (j as u32, IBig::ZERO));
            self.entries += 1;
            place
        });
        let entry = &mut row[place].1;
        self.limbs -= limb_count(entry.bit_len() as u64);
        *entry += value;
        self.limbs += limb_count(entry.bit_len() as u64);
        self.widest = self.widest.max(entry.bit_len() as u64);
        if self.is_over() {
            self.make_room();
        }
    }

    /// Stores the zeros of row `i` too, so that no later entry has to be inserted, unless the row
    /// is very sparse or that does not fit.
    #[cold]
    fn fill_row(&mut self, i: usize) {
        let (row, length) = (&self.rows[i], self.order.min(i + 1));
        if row.len() * FILLED_SHARE < length || self.bytes() + length * ENTRY_BYTES > self.room {
            return;
        }
        let mut filled = Vec::with_capacity(length + 1);
        filled.extend((0..length as u32).map(|j| (j, IBig::ZERO)));
        self.entries -= row.len();
        for (j, value) in std::mem::take(&mut self.rows[i]) {
            match filled.get_mut(j as usize).filter(|entry| entry.0 == j) {
                Some(entry) => entry.1 = value,
                None => filled.push((j, value)),
            }
        }
        self.entries += filled.len();
        self.rows[i] = filled;
    }

    /// Multiplies one column of A by `factor`, or with `None` the weights.
    pub(crate) fn scale(&mut self, column: Option<usize>, factor: &IBig) {
        let growth = 2 * factor.bit_len() as u64;
        let most = if column.is_some() { self.entries.min(self.rows.len()) } else { self.entries };
        self.limbs += most * limb_count(growth);
        self.make_room();
        for (i, row) in self.rows.iter_mut().enumerate() {
            let Some(column) = column else {
                row.iter_mut().for_each(|entry| entry.1 *= factor);
                continue;
            };
            if i == column {
                row.iter_mut().for_each(|entry| entry.1 *= factor);
            }
            if let Ok(place) = find(row, column) {
                row[place].1 *= factor;
            }
        }
        self.recount();
    }

    /// Divides each row and its column by a power of two, so that the diagonal keeps about so many
    /// `bits` where it has more, and rounds to nearest. Returns the exponents.
    pub(crate) fn shorten(&mut self, bits: usize) -> Vec<usize> {
        let excess = |i| self.get(i, i).bit_len().saturating_sub(bits) / 2;
        let exponents = Vec::from_iter((0..self.rows.len()).map(excess));
        for (row, own) in self.rows.iter_mut().zip(&exponents) {
            for (j, entry) in row {
                if let Some(shift) = (own + exponents[*j as usize]).checked_sub(1) {
                    *entry = ((&*entry >> shift) + IBig::ONE) >> 1;
                }
            }
        }
        exponents
    }

    #[cold]
    fn make_room(&mut self) {
        self.room = (self.room_for)(self.widest);
        if self.is_over() && self.is_whole {
            self.shed();
        }
    }

    /// Drops the entries of the square beside its diagonal.
    pub(crate) fn shed(&mut self) {
        self.is_whole = false;
        for (i, row) in self.rows[..self.order].iter_mut().enumerate() {
            *row = Vec::from_iter(row.pop().filter(|entry| entry.0 as usize == i));
        }
        self.recount();
    }

    fn recount(&mut self) {
        let lengths = || self.rows.iter().flatten().map(|entry| entry.1.bit_len() as u64);
        (self.entries, self.limbs) = (lengths().count(), lengths().map(limb_count).sum());
        self.widest = lengths().max().unwrap_or(0);
    }

    /// The entry at a position with `j` ≤ `i` that is kept.
    pub(crate) fn get(&self, i: usize, j: usize) -> IBig {
        find(&self.rows[i], j).map_or(IBig::ZERO, |place| self.rows[i][place].1.clone())
    }

    /// The square with both triangles, unless it has been shed.
    pub(crate) fn square(&self) -> Result<Option<Matrix>, Error> {
        if !self.is_whole {
            return Ok(None);
        }
        let rows = &self.rows[..self.order];
        let mut below = vec![Vec::new(); self.order];
        for (i, row) in (0..).zip(rows) {
            row.iter().filter(|entry| entry.0 < i).for_each(|e| below[e.0 as usize].push(i));
        }
        let whole_row = |(i, below): (usize, Vec<u32>)| {
            let mirrored = below.into_iter().map(|k| (k, self.get(k as usize, i)));
            rows[i].iter().cloned().chain(mirrored).filter(|entry| !entry.1.is_zero()).collect()
        };
        integer_matrix(below.into_iter().enumerate().map(whole_row), self.order, 2 * self.limbs)
            .map(Some)
    }
}

#[inline]
fn find(row: &[(u32, IBig)], column: usize) -> Result<usize, usize> {
    // A dense row needs no search.
    if row.get(column).is_some_and(|entry| entry.0 as usize == column) {
        return Ok(column);
    }
    row.binary_search_by_key(&column, |entry| entry.0 as usize)
}
