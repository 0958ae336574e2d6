//! Finished rows: those of one band while a thread works on it, or those of the whole matrix.

use ff_lanes::LimbMatrix;
use num_bigint::BigInt;
use num_traits::One;

use super::band::Band;
use crate::Matrix;
use crate::clearing::{Allowance, Clearing, Overflow, stored};

pub(super) struct Piece {
    numerators: LimbMatrix,
    /// Those of the rows up to the last whose denominator is not 1.
    denominators: Vec<BigInt>,
    clearing: Clearing,
}

impl Piece {
    pub(super) fn new(columns: usize) -> Self {
        let (denominators, clearing) = Default::default();
        Self { numerators: LimbMatrix::new(columns), denominators, clearing }
    }

    pub(super) fn reserve(&mut self, rows: usize, entries: usize) -> Result<(), Overflow> {
        stored(self.numerators.try_reserve(rows, entries))
    }

    /// Appends so many `rows` of a sorted band, and frees it.
    pub(super) fn push(
        &mut self,
        band: Band,
        rows: usize,
        allowance: &Allowance,
    ) -> Result<(), Overflow> {
        for row in band.rows(rows) {
            let denominator = self.clearing.push_row(row, &mut self.numerators, allowance)?;
            self.close_row(denominator)?;
        }
        Ok(())
    }

    /// Appends a row over this `denominator`, whose numerators `push` stores.
    #[inline]
    pub(super) fn push_cleared(
        &mut self,
        denominator: BigInt,
        push: impl FnOnce(&mut LimbMatrix) -> Result<(), Overflow>,
    ) -> Result<(), Overflow> {
        push(&mut self.numerators)?;
        self.close_row(denominator)
    }

    pub(super) fn rows(&self) -> usize {
        self.numerators.rows()
    }

    #[inline]
    fn close_row(&mut self, denominator: BigInt) -> Result<(), Overflow> {
        if !denominator.is_one() {
            self.pad_denominators(self.numerators.rows() - 1, 1)?;
            self.denominators.push(denominator);
        }
        Ok(())
    }

    /// Moves the rows of `other` below these.
    pub(super) fn append(&mut self, other: &mut Self) -> Result<(), Overflow> {
        if !other.denominators.is_empty() {
            self.pad_denominators(self.numerators.rows(), other.denominators.len())?;
            self.denominators.append(&mut other.denominators);
        }
        stored(self.numerators.append(&mut other.numerators))
    }

    pub(super) fn into_matrix(mut self) -> Result<Matrix, Overflow> {
        if !self.denominators.is_empty() {
            self.pad_denominators(self.numerators.rows(), 0)?;
        }
        self.numerators.shrink_to_fit();
        self.denominators.shrink_to_fit();
        Ok(Matrix::from_parts(self.numerators, self.denominators))
    }

    /// Fills up with ones to a `length`, and makes room for `more`.
    #[inline]
    fn pad_denominators(&mut self, length: usize, more: usize) -> Result<(), Overflow> {
        let added = length + more - self.denominators.len();
        self.denominators.try_reserve(added).map_err(|_| Overflow::Storage)?;
        self.denominators.resize(length, BigInt::ONE);
        Ok(())
    }
}
