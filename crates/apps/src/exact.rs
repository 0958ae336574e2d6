//! Between the numbers and matrices of the public types and the faster ones of `dashu`.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use ff_lanes::LimbMatrix;
use matvec_core::engine::{from_fast, to_fast};
use matvec_core::{BigRational, Error, Matrix, Operator};

/// The entries of a row that are not zero, with their columns, ascending.
pub(crate) type Sparse = Vec<(u32, IBig)>;

pub(crate) fn rational(value: &BigRational) -> RBig {
    RBig::from_parts_signed(to_fast(value.numer()), to_fast(value.denom()))
}

pub(crate) fn public(value: &RBig) -> BigRational {
    BigRational::new_raw(from_fast(value.numerator()), from_fast(value.denominator().as_ibig()))
}

pub(crate) fn power_of_ten(exponent: usize) -> UBig {
    UBig::from(10u8).pow(exponent)
}

/// The numerators in a row of `matrix`, with their columns.
pub(crate) fn numerators(matrix: &Matrix, row: usize) -> impl Iterator<Item = (usize, IBig)> {
    matrix.numerators().row(row).map(|(column, value)| (column, to_fast(&value)))
}

/// What the numerators in a row of `matrix` are divided by.
pub(crate) fn denominator(matrix: &Matrix, row: usize) -> UBig {
    matrix.denominators().get(row).map_or(UBig::ONE, |value| to_fast(value).unsigned_abs())
}

/// The matrix of these rows of integers, which have so many `limbs` in all, if that is known.
pub(crate) fn integer_matrix(
    rows: impl ExactSizeIterator<Item = Sparse>,
    columns: usize,
    limbs: usize,
) -> Result<Matrix, Error> {
    let too_large = || Error::TooLarge("a matrix formed from the input is too large".into());
    let mut matrix = LimbMatrix::new(columns);
    if !matrix.try_reserve(rows.len(), limbs) {
        return Err(too_large());
    }
    for row in rows {
        let row = Vec::from_iter(row.iter().map(|(column, value)| (*column, from_fast(value))));
        if !matrix.push_row(&row) {
            return Err(too_large());
        }
    }
    Ok(Matrix::from_numerators(matrix))
}
