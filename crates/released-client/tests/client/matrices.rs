//! Builds stored, composed and structured matrices.
//!
//! Never edit this file to suit a change.

use ff_structured::Structured;
use matvec_core::{
    Entry, Error, Gram, Matrix, MatrixBuilder, Operator, Product, Scalar, Shift, Transpose,
};

use crate::{Outcome, exact, small};

struct Cents(i64);

impl Entry for Cents {
    fn into_scalar(self) -> Result<Scalar, Error> {
        Ok(Scalar::decimal(self.0, -2))
    }
}

fn determinant(a: &dyn Operator) -> String {
    intmat_det::determinant(a, &exact()).unwrap().value.to_string()
}

#[test]
fn entries_are_exact() -> Outcome {
    let mut builder = MatrixBuilder::new(2, 2)?;
    builder.add(0, 0, Cents(10))?;
    builder.add(1, 1, 0.75)?;
    assert_eq!(determinant(&builder.build()?), "3/40");
    assert_eq!(determinant(&Matrix::from_triplets(2, 2, [(0, 1, 2), (1, 0, 3)])?), "-6");
    assert_eq!(determinant(&Matrix::from_fn(2, 2, |i, j| i + 2 * j)?), "-2");
    Ok(())
}

#[test]
fn matrices_of_other_crates_convert() -> Outcome {
    let dense = nalgebra::DMatrix::from_row_slice(2, 2, &[1.0, 2.0, 3.0, 4.0]);
    assert_eq!(Matrix::try_from(&dense)?.get(0, 1).to_string(), "2");
    let sparse = sprs::CsMat::new((2, 2), vec![0, 1, 2], vec![1, 0], vec![2, 3]);
    assert_eq!(Matrix::try_from(&sparse)?.get(1, 0).to_string(), "3");
    Ok(())
}

#[test]
fn operators_compose() -> Outcome {
    assert_eq!(determinant(&Transpose::new(small())?), "56");
    assert_eq!(determinant(&Gram::new(small())?), "3136");
    assert_eq!(determinant(&Product::new(small(), Matrix::diagonal([1, 1, 2])?)?), "112");
    assert_eq!(determinant(&Shift::new(Matrix::diagonal([3, 5])?, 1)?), "24");
    Ok(())
}

#[test]
fn vectors_define_matrices() -> Outcome {
    assert_eq!(determinant(&Structured::toeplitz([1, 2], [1, 4])?), "-7");
    assert_eq!(determinant(&Structured::hankel([1, 2], [2, 7])?), "3");
    assert_eq!(determinant(&Structured::circulant([1, 2, 3])?), "18");
    assert_eq!(determinant(&Structured::cauchy([1, 2], [0, -1])?), "1/12");
    assert_eq!(determinant(&Structured::vandermonde([1, 2, 4], 3)?.to_matrix()?), "6");
    Ok(())
}
