//! Results as `nalgebra` and `sprs` values.

use linspace::{Error, Matrix, Options, systems};
use nalgebra::{DMatrix, DVector};
use sprs::CsMat;
use test_support::ratio;

#[test]
fn a_matrix_is_rounded_to_nearest() {
    let a = Matrix::from_triplets(2, 3, [(0, 2, ratio(1, 3)), (1, 0, ratio(-7, 10))]).unwrap();
    assert_eq!(
        DMatrix::try_from(&a).unwrap(),
        DMatrix::from_row_slice(2, 3, &[0.0, 0.0, 1.0 / 3.0, -0.7, 0.0, 0.0])
    );
    assert_eq!(
        CsMat::from(&a),
        CsMat::new((2, 3), vec![0, 1, 2], vec![2, 0], vec![1.0 / 3.0, -0.7])
    );
}

#[test]
fn a_matrix_without_entries_keeps_its_shape() {
    for (rows, columns) in [(0, 0), (0, 3), (3, 0), (2, 2)] {
        let a = Matrix::from_fn(rows, columns, |_, _| 0).unwrap();
        assert_eq!(DMatrix::try_from(&a).unwrap(), DMatrix::<f64>::zeros(rows, columns));
        assert_eq!(CsMat::<f64>::from(&a).shape(), (rows, columns));
    }
}

#[test]
fn a_solution_keeps_its_rows_and_columns() {
    let a = Matrix::try_from(&DMatrix::from_row_slice(2, 2, &[2.0, 0.0, 0.0, 3.0])).unwrap();
    let solve = |b: Matrix| systems::solve(&a, &b, &Options::new().exact()).unwrap().value;
    let x = solve(Matrix::from_rows([[1, 0, 4], [1, 6, 0]]).unwrap());
    assert_eq!(
        DMatrix::from(&x),
        DMatrix::from_row_slice(2, 3, &[0.5, 0.0, 2.0, 1.0 / 3.0, 2.0, 0.0])
    );
    assert_eq!(
        CsMat::from(&x),
        CsMat::new((2, 3), vec![0, 2, 4], vec![0, 2, 0, 1], vec![0.5, 2.0, 1.0 / 3.0, 2.0])
    );
    assert!(matches!(DVector::try_from(&x), Err(Error::Invalid(_))));
    let x = solve(Matrix::column([1, 6]).unwrap());
    assert_eq!(DVector::try_from(&x).unwrap(), DVector::from_row_slice(&[0.5, 2.0]));
}
