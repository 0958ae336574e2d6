//! Builds a matrix from rows of machine integers or doubles, in one pass and with no copy between.
//!
//! Every such number is an integer times a power of two, so the denominator of a row is a power of
//! two. A row whose numerators fit 127 bits needs no big integer.

use std::ops::AddAssign;

use ff_lanes::LIMB_BITS;
use num_bigint::BigInt;
use num_traits::{Zero, float::FloatCore};

use super::piece::Piece;
use crate::clearing::{Overflow, stored};
use crate::{Error, Matrix, MatrixBuilder};

/// A machine number that is an integer times a power of two.
#[doc(hidden)]
pub trait Dyadic: Copy + std::fmt::Display {
    /// How many limbs such a number usually takes in a matrix.
    const LIMBS: usize;

    /// Returns that integer and the exponent, if the number is finite. The integer is odd or zero
    /// where the exponent is negative.
    fn split(self) -> Option<(i64, i32)>;

    /// Returns the number if it is an integer whose magnitude is below 2⁶³, and otherwise zero or
    /// an end of the range.
    fn word(self) -> i64;
}

impl Dyadic for i64 {
    const LIMBS: usize = 1;

    #[inline(always)]
    fn split(self) -> Option<(i64, i32)> {
        Some((self, 0))
    }

    #[inline(always)]
    fn word(self) -> i64 {
        self
    }
}

impl Dyadic for f64 {
    const LIMBS: usize = 2;

    #[inline(always)]
    fn split(self) -> Option<(i64, i32)> {
        let (mantissa, exponent, sign) = self.integer_decode();
        let zeros = mantissa.trailing_zeros() % u64::BITS;
        let odd = (mantissa >> zeros) as i64 * i64::from(sign);
        self.is_finite().then_some((odd, i32::from(exponent) + zeros as i32))
    }

    #[inline(always)]
    fn word(self) -> i64 {
        if self as i64 as f64 == self { self as i64 } else { 0 }
    }
}

/// Builds a [`Matrix`] from its rows, which arrive in order.
#[doc(hidden)]
pub struct MachineRows {
    /// It checks the shape and words the errors, and holds no entries.
    shape: MatrixBuilder,
    piece: Piece,
    terms: Vec<Term>,
    narrow: Vec<(u32, i128)>,
    has_repeats: bool,
}

/// The entry `significand`·2^`exponent` in a `column`.
#[derive(Clone, Copy)]
struct Term {
    column: u32,
    exponent: i32,
    significand: i64,
}

impl MachineRows {
    /// Makes room for about so many `entries` of the type `T`.
    pub fn new<T: Dyadic>(rows: usize, columns: usize, entries: usize) -> Result<Self, Error> {
        let shape = MatrixBuilder::new(rows, columns)?;
        let mut piece = Piece::new(columns);
        let limbs = entries.saturating_mul(T::LIMBS);
        piece.reserve(rows, limbs).map_err(|overflow| shape.explain(overflow))?;
        Ok(Self { shape, piece, terms: Vec::new(), narrow: Vec::new(), has_repeats: false })
    }

    /// Appends a row of (column, value) pairs in any order. Values in one column are summed.
    #[inline]
    pub fn push<T: Dyadic>(
        &mut self,
        row: impl ExactSizeIterator<Item = (usize, T)> + Clone,
    ) -> Result<(), Error> {
        if self.is_one_plane(row.clone()) {
            let words = row.map(|(column, value)| (column as u32, value.word()));
            let pushed = self.piece.push_cleared(BigInt::ONE, |to| stored(to.push_limb_row(words)));
            return pushed.map_err(|overflow| self.shape.explain(overflow));
        }
        self.terms.clear();
        for (column, value) in row {
            match value.split() {
                _ if column >= self.shape.columns => {
                    return Err(self.shape.outside(self.piece.rows(), column));
                }
                Some((0, _)) => {}
                Some((significand, exponent)) => {
                    self.terms.push(Term { column: column as u32, exponent, significand });
                }
                None => {
                    let row = self.piece.rows();
                    return Err(Error::Invalid(format!(
                        "the entry at ({row}, {column}), counted from 0, is {value}"
                    )));
                }
            }
        }
        self.push_terms().map_err(|overflow| self.shape.explain(overflow))
    }

    /// Returns whether any position has had more than one nonzero value.
    pub fn has_repeats(&self) -> bool {
        self.has_repeats
    }

    /// Returns the matrix of the rows so far.
    pub fn build(self) -> Result<Matrix, Error> {
        self.piece.into_matrix().map_err(|overflow| self.shape.explain(overflow))
    }

    /// Whether a row can be stored as it stands: in order, with nonzero integers of one limb.
    #[inline]
    fn is_one_plane<T: Dyadic>(&self, mut row: impl Iterator<Item = (usize, T)>) -> bool {
        let mut next = 0;
        row.all(|(column, value)| {
            let is_in_order = (next..self.shape.columns).contains(&column);
            next = column.wrapping_add(1);
            is_in_order && (1..1 << LIMB_BITS).contains(&value.word().unsigned_abs())
        })
    }

    fn push_terms(&mut self) -> Result<(), Overflow> {
        let Self { terms, narrow, piece, .. } = self;
        let mut repeats = false;
        if !terms.is_sorted_by(|a, b| a.column < b.column) {
            terms.sort_unstable_by_key(|term| term.column);
            repeats = terms.array_windows().any(|[a, b]| a.column == b.column);
            self.has_repeats |= repeats;
        }
        let (lowest, highest) = terms.iter().fold((0, 0), |(lowest, highest), term| {
            let bits = u64::BITS - term.significand.unsigned_abs().leading_zeros();
            (term.exponent.min(lowest), (term.exponent + bits as i32).max(highest))
        });
        let carries = if repeats { terms.len().ilog2() + 1 } else { 0 };
        let mut twos = lowest.unsigned_abs();
        if highest.abs_diff(lowest) + carries < i128::BITS {
            let scaled = |term: &Term| i128::from(term.significand) << (term.exponent - lowest);
            narrow.clear();
            narrow.extend(terms.iter().map(|term| (term.column, scaled(term))));
            if repeats {
                merge(narrow);
                let shared = narrow.iter().fold(twos, |k, entry| entry.1.trailing_zeros().min(k));
                narrow.iter_mut().for_each(|entry| entry.1 >>= shared);
                twos -= shared;
            }
            return piece.push_cleared(power_of_two(twos), |to| stored(to.push_narrow_row(narrow)));
        }
        let scaled = |term: &Term| BigInt::from(term.significand) << (term.exponent - lowest);
        let mut wide = Vec::from_iter(terms.iter().map(|term| (term.column, scaled(term))));
        if repeats {
            merge(&mut wide);
            let zeros = wide.iter().filter_map(|entry| entry.1.trailing_zeros());
            let shared = zeros.fold(twos.into(), u64::min) as u32;
            wide.iter_mut().for_each(|entry| entry.1 >>= shared);
            twos -= shared;
        }
        piece.push_cleared(power_of_two(twos), |to| stored(to.push_row(&wide)))
    }
}

#[inline]
fn power_of_two(exponent: u32) -> BigInt {
    match exponent {
        ..64 => (1u64 << exponent).into(),
        64..128 => (1u128 << exponent).into(),
        _ => BigInt::ONE << exponent,
    }
}

/// Sums the values of each column in a sorted row, and drops the sums that are zero.
fn merge<T: Zero + for<'a> AddAssign<&'a T>>(row: &mut Vec<(u32, T)>) {
    row.dedup_by(|later, kept| {
        let repeated = later.0 == kept.0;
        if repeated {
            kept.1 += &later.1;
        }
        repeated
    });
    row.retain(|entry| !entry.1.is_zero());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Operator;

    #[test]
    fn rows_match_those_of_the_general_builder() {
        let rows: [&[(usize, f64)]; 12] = [
            &[(0, 4.0), (1, -1.0), (2, 7.0)],
            &[(1, 2f64.powi(LIMB_BITS as i32) - 1.0)],
            &[(1, 2f64.powi(LIMB_BITS as i32))],
            &[(0, 2f64.powi(63))],
            &[(2, 1.0), (2, 3.0)],
            &[(0, 0.1), (1, -0.0), (2, 3e10)],
            &[],
            &[(2, 5e-324), (0, f64::MAX)],
            &[(1, 0.25), (0, 6.0), (1, 0.75)],
            &[(1, 1e-200), (2, 1e200), (1, -1e-200)],
            &[(0, 0.1), (0, -0.1)],
            &[(0, 2f64.powi(126)), (0, 2f64.powi(126))],
        ];
        let mut builder = MachineRows::new::<f64>(rows.len(), 3, 0).unwrap();
        rows.iter().for_each(|row| builder.push(row.iter().copied()).unwrap());
        assert!(builder.has_repeats());
        let triplets = (0..).zip(rows).flat_map(|(i, row)| row.iter().map(move |t| (i, t.0, t.1)));
        let expected = Matrix::from_triplets(rows.len(), 3, triplets).unwrap();
        let found = builder.build().unwrap();
        assert_eq!(found, expected);
        assert_eq!(found.denominators(), expected.denominators());
    }

    #[test]
    fn a_bad_entry_is_named() {
        let mut builder = MachineRows::new::<f64>(1, 2, 1).unwrap();
        let error = builder.push([(1, f64::NAN)].into_iter()).unwrap_err();
        assert_eq!(error.to_string(), "the entry at (0, 1), counted from 0, is NaN");
        assert!(builder.push([(2, i64::MIN)].into_iter()).is_err());
    }
}
