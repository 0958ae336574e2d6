//! Collects entries in any order and sorts them into rows, in linear time for the usual orders.

use ff_lanes::LimbMatrix;
use num_bigint::BigInt;
use num_traits::One;

use crate::clearing::{Clearing, Placed};
use crate::{Entry, Error, Matrix};

/// The most rows or columns that a matrix can have.
pub const MAX_DIMENSION: usize = i32::MAX as usize;

/// Builds a [`Matrix`] entry by entry.
#[derive(Clone, Debug)]
pub struct MatrixBuilder {
    rows: usize,
    columns: usize,
    entries: Vec<Placed>,
}

impl MatrixBuilder {
    /// A builder for a matrix of zeros. It allocates only as entries arrive.
    pub fn new(rows: usize, columns: usize) -> Result<Self, Error> {
        if rows.max(columns) > MAX_DIMENSION {
            return Err(Error::TooLarge(format!(
                "a {rows} × {columns} matrix is beyond the limit of {MAX_DIMENSION} rows or columns"
            )));
        }
        Ok(Self { rows, columns, entries: Vec::new() })
    }

    /// Adds `value` to the entry at a position counted from 0.
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: impl Entry) -> Result<(), Error> {
        if row >= self.rows || column >= self.columns {
            return Err(Error::Invalid(format!(
                "position ({row}, {column}), counted from 0, lies outside the {} × {} matrix",
                self.rows, self.columns
            )));
        }
        self.entries.try_reserve(1).map_err(|_| self.out_of_memory())?;
        self.entries.push(((row as u32, column as u32), value.into_scalar()?));
        Ok(())
    }

    /// If entries were added to a position that had one: how many, and the first such row and
    /// column.
    pub fn repeated(&mut self) -> Option<(usize, usize, usize)> {
        self.sort();
        let mut repeats = self.entries.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        let (row, column) = repeats.next()?[0].0;
        Some((1 + repeats.count(), row as usize, column as usize))
    }

    /// The matrix.
    pub fn build(mut self) -> Result<Matrix, Error> {
        self.sort();
        let mut numerators = LimbMatrix::new(self.columns);
        if !numerators.try_reserve(self.rows, self.entries.len()) {
            return Err(self.out_of_memory());
        }
        let (mut denominators, mut clearing) = (Vec::new(), Clearing::default());
        let mut rest = self.entries.as_slice();
        for i in 0..self.rows {
            let length = rest.iter().take_while(|entry| entry.0.0 as usize == i).count();
            let denominator =
                clearing.push_row(&rest[..length], &mut numerators).ok_or_else(|| {
                    Error::TooLarge("the entries pass the limit of 2³² limbs in all".into())
                })?;
            rest = &rest[length..];
            if !denominator.is_one() {
                if denominators.is_empty() {
                    denominators.try_reserve_exact(self.rows).map_err(|_| self.out_of_memory())?;
                    denominators.resize(self.rows, BigInt::ONE);
                }
                denominators[i] = denominator;
            }
        }
        numerators.shrink_to_fit();
        Ok(Matrix::from_parts(numerators, denominators))
    }

    fn sort(&mut self) {
        let key = |&((row, column), _): &Placed| u64::from(row) << 32 | u64::from(column);
        if self.entries.is_sorted_by_key(key) {
            return;
        }
        if self.group_by_row().is_none() {
            return self.entries.sort_unstable_by_key(key);
        }
        for row in self.entries.chunk_by_mut(|a, b| a.0.0 == b.0.0) {
            row.sort_unstable_by_key(|entry| entry.0.1);
        }
    }

    /// A counting sort, if it pays and the memory can be had. It is stable, so entries that came
    /// column by column, as in most files, need no more sorting.
    fn group_by_row(&mut self) -> Option<()> {
        if self.rows > self.entries.len() {
            return None;
        }
        let (mut next, mut grouped) = (Vec::new(), Vec::new());
        next.try_reserve_exact(self.rows).ok()?;
        grouped.try_reserve_exact(self.entries.len()).ok()?;
        next.resize(self.rows, 0);
        grouped.resize_with(self.entries.len(), || ((0, 0), 0.into()));
        self.entries.iter().for_each(|entry| next[entry.0.0 as usize] += 1);
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for entry in self.entries.drain(..) {
            let place = &mut next[entry.0.0 as usize];
            grouped[*place] = entry;
            *place += 1;
        }
        self.entries = grouped;
        Some(())
    }

    #[cold]
    fn out_of_memory(&self) -> Error {
        let Self { rows, columns, .. } = self;
        Error::TooLarge(format!("there is not enough memory to hold the {rows} × {columns} matrix"))
    }
}
