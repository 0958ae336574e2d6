//! The diagonal blocks of Â as they are factored: which row stands with which column, and whether a
//! scaling makes a block symmetric.

use std::ops::Range;

use ff_lanes::Prime;
use ff_plan::BlockForm;
use matvec_core::engine::Context;
use matvec_core::{BigInt, Error, Operator};
use verified_float::FixedFloat;
use verified_float::sparse::Pattern;

use crate::refine::equilibrate::large_transversal;
use crate::refine::scaled::{Scaled, entries_in, integer_in};
use crate::refine::system::seems_symmetric;

/// The rows and the columns of Â in the order of the block triangular form.
pub(super) struct Arrangement<'a> {
    pub(super) form: &'a BlockForm,
    /// The row and the column at each position. Within a block the columns ascend.
    pub(super) rows: Vec<u32>,
    pub(super) columns: Vec<u32>,
    /// The position of each column.
    positions: Vec<u32>,
    /// Whether A equals its transpose, as far as a test modulo one prime can tell.
    pub(super) is_symmetric: bool,
    /// The assignment of rows to columns with large entries, once a block has asked for it.
    transversal: Option<Option<Vec<u32>>>,
}

impl<'a> Arrangement<'a> {
    /// The heap for each row.
    pub(super) const ROW_BYTES: usize = 16;

    /// Starts with the entries of the form's own transversal on the diagonal.
    pub(super) fn new(scaled: &Scaled<'_>, form: &'a BlockForm) -> Self {
        let mut columns = form.columns().to_vec();
        form.blocks().for_each(|block| columns[block].sort_unstable());
        let mut positions = vec![0; columns.len()];
        (0..).zip(&columns).for_each(|(position, &j)| positions[j as usize] = position);
        let rows =
            columns.iter().map(|&j| form.rows()[form.positions()[j as usize] as usize]).collect();
        Self {
            form,
            rows,
            columns,
            positions,
            is_symmetric: Prime::new((1 << 61) - 1)
                .is_some_and(|prime| seems_symmetric(scaled.a, prime)),
            transversal: None,
        }
    }

    /// Puts the diagonal of A on that of a `block`, if the block has a nearly symmetric pattern
    /// then. Otherwise it puts large entries there. Returns whether it has done the former.
    pub(super) fn arrange(
        &mut self,
        scaled: &Scaled<'_>,
        block: Range<usize>,
        context: &Context,
    ) -> Result<bool, Error> {
        /// The share of the entries that must have a mirror image.
        const MIRRORED: f64 = 0.6;
        let is_inside = |j: u32| block.contains(&(self.positions[j as usize] as usize));
        if self.rows[block.clone()].iter().all(|&i| is_inside(i)) {
            let columns = |i: u32| scaled.matrix.low_plane(i as usize).columns();
            let [mut mirrored, mut all] = [0.0; 2];
            for &i in self.rows[block.clone()].iter().filter(|_| !self.is_symmetric) {
                for &j in columns(i).iter().filter(|&&j| j != i && is_inside(j)) {
                    mirrored += f64::from(u8::from(columns(j).binary_search(&i).is_ok()));
                    all += 1.0;
                }
            }
            let is_full = || {
                self.rows[block.clone()].iter().all(|&i| scaled.diagonal[i as usize].abs() > 1e-4)
            };
            if mirrored >= MIRRORED * all || is_full() {
                self.rows[block.clone()].copy_from_slice(&self.columns[block]);
                return Ok(true);
            }
        }
        if self.transversal.is_none() {
            self.transversal = Some(large_transversal(scaled.matrix, context)?);
        }
        if let Some(Some(rows)) = &self.transversal {
            block.for_each(|position| self.rows[position] = rows[self.columns[position] as usize]);
        }
        Ok(false)
    }

    /// Returns a bound on the entries of a `block`.
    pub(super) fn entries(&self, scaled: &Scaled<'_>, block: Range<usize>) -> usize {
        self.rows[block].iter().map(|&i| scaled.matrix.low_plane(i as usize).limbs().len()).sum()
    }

    /// Passes each entry in row `i` of a `block` to `take`, with its column in the block.
    pub(super) fn row<T: FixedFloat>(
        &self,
        scaled: &Scaled<'_>,
        block: &Range<usize>,
        i: usize,
        scratch: &mut Vec<T>,
        mut take: impl FnMut(usize, T),
    ) {
        let row = self.rows[block.start + i] as usize;
        let exponent = |j: usize| i64::from(scaled.column_exponents[j]) - scaled.row_exponents[row];
        entries_in(scaled.matrix, row, exponent, scratch, |j, value| {
            let position = self.positions[j] as usize;
            if block.contains(&position) {
                take(position - block.start, value);
            }
        });
    }

    /// Returns whether the arrangement changes the sign of the determinant.
    pub(super) fn is_odd(&self) -> bool {
        let mut targets =
            Vec::from_iter(self.rows.iter().map(|&i| self.positions[i as usize] as usize));
        let mut is_odd = false;
        for k in 0..targets.len() {
            while targets[k] != k {
                let other = targets[k];
                targets.swap(k, other);
                is_odd = !is_odd;
            }
        }
        is_odd
    }

    /// Returns the pattern of a `block`, with the magnitudes of its entries.
    pub(super) fn pattern(&self, scaled: &Scaled<'_>, block: Range<usize>) -> (Pattern, Vec<f32>) {
        let entries = self.entries(scaled, block.clone());
        let mut sizes = Vec::with_capacity(entries);
        let mut scratch = Vec::new();
        let pattern = Pattern::new(block.len(), entries, |i, columns| {
            self.row(scaled, &block, i, &mut scratch, |j, value: f64| {
                columns.push(j as u32);
                sizes.push(value.abs() as f32);
            });
        });
        (pattern, sizes)
    }
}

impl Scaled<'_> {
    /// Returns the factors of row `i` and of column `i` that turn Â into E·A·E. E holds the
    /// geometric means of the scales of rows and columns, so that is symmetric if A is, and has a
    /// norm near one.
    pub(super) fn balancing<T: FixedFloat>(&self, i: usize) -> (T, T) {
        let denominator = self.a.denominators().get(i).unwrap_or(&BigInt::ONE);
        let length = denominator.bits() as i64;
        let row = self.row_exponents[i] - length;
        let column = i64::from(self.column_exponents[i]);
        let mean = (column - row).div_euclid(2);
        let power = |exponent: i64| T::from_f64(1.0).scaled(exponent);
        (power(mean + row) / &integer_in(denominator, -length), power(mean - column))
    }
}
