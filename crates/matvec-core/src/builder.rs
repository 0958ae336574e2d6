//! Collects entries in any order and clears their denominators row by row.

use ff_lanes::LimbMatrix;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::integers::{gcd, lcm};
use crate::{Entry, Error, Matrix, Scalar};

/// The most rows or columns that a matrix can have.
pub const MAX_DIMENSION: usize = i32::MAX as usize;

/// Builds a [`Matrix`] entry by entry.
#[derive(Clone, Debug)]
pub struct MatrixBuilder {
    rows: usize,
    columns: usize,
    entries: Vec<((u32, u32), Scalar)>,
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
        self.entries.sort_unstable_by_key(|entry| entry.0);
        let mut repeats = self.entries.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        let (row, column) = repeats.next()?[0].0;
        Some((1 + repeats.count(), row as usize, column as usize))
    }

    /// The matrix.
    pub fn build(mut self) -> Result<Matrix, Error> {
        self.entries.sort_unstable_by_key(|entry| entry.0);
        let mut numerators = LimbMatrix::new(self.columns);
        if !numerators.try_reserve(self.rows, self.entries.len()) {
            return Err(self.out_of_memory());
        }
        let (mut denominators, mut row) = (Vec::new(), Row::default());
        let mut rest = self.entries.as_slice();
        for i in 0..self.rows {
            let length = rest.iter().take_while(|entry| entry.0.0 as usize == i).count();
            let denominator = row.clear_denominators(&rest[..length]);
            rest = &rest[length..];
            if !numerators.push_row(&row.numerators) {
                return Err(Error::TooLarge(
                    "the entries pass the limit of 2³² limbs in all".into(),
                ));
            }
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

    #[cold]
    fn out_of_memory(&self) -> Error {
        let Self { rows, columns, .. } = self;
        Error::TooLarge(format!("there is not enough memory to hold the {rows} × {columns} matrix"))
    }
}

/// Buffers for one row.
#[derive(Default)]
struct Row {
    numerators: Vec<(u32, BigInt)>,
    denominators: Vec<BigInt>,
}

impl Row {
    /// Fills `numerators` from sorted entries and returns their least common denominator.
    fn clear_denominators(&mut self, entries: &[((u32, u32), Scalar)]) -> BigInt {
        self.numerators.clear();
        self.denominators.clear();
        for ((_, column), value) in entries {
            let (numerator, denominator) = value.to_parts();
            self.numerators.push((*column, numerator));
            self.denominators.push(denominator);
        }
        let common = self.denominators.iter().fold(BigInt::ONE, lcm);
        for ((_, numerator), own) in self.numerators.iter_mut().zip(&self.denominators) {
            if *own != common {
                *numerator *= &common / own;
            }
        }
        self.numerators.dedup_by(|later, kept| {
            let repeated = later.0 == kept.0;
            if repeated {
                kept.1 += &later.1;
            }
            repeated
        });
        self.numerators.retain(|(_, numerator)| !numerator.is_zero());

        let mut surplus = common.clone();
        for (_, numerator) in &self.numerators {
            if surplus.is_one() {
                return common;
            }
            surplus = gcd(&surplus, numerator);
        }
        self.numerators.iter_mut().for_each(|(_, numerator)| *numerator /= &surplus);
        common / surplus
    }
}
