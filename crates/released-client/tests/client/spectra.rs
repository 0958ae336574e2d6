//! Finds eigenvalues and singular values, to within their stated errors.
//!
//! Never edit this file to suit a change.

use spectral::{Matrix, Number, Options, paper};

use crate::Outcome;

fn options() -> Options {
    Options::new().tolerance(1e-6).seed(1)
}

#[track_caller]
fn assert_near(values: &[Number], expected: &[f64]) {
    assert_eq!(values.len(), expected.len());
    for (value, expected) in values.iter().zip(expected) {
        assert!((value.to_f64() - expected).abs() <= 1e-6, "{value} is not {expected}");
    }
}

#[test]
fn a_symmetric_matrix_has_eigenvalues() -> Outcome {
    let a = Matrix::from_rows([[5, 2], [2, 2]])?;
    assert_near(&spectral::eigenvalues(&a, &options())?.value, &[1.0, 6.0]);
    assert_near(&paper::spectrum(&a, &options())?.value, &[1.0, 6.0]);
    assert_near(&[spectral::nearest_eigenvalue(&a, 5, &options())?.value], &[6.0]);
    let mut slopes = Vec::new();
    spectral::eigendecompose(&a, &options(), |_, vector| {
        slopes.push((10.0 * vector[1].to_f64() / vector[0].to_f64()).round());
        Ok(())
    })?;
    assert_eq!(slopes, [-20.0, 5.0]);
    Ok(())
}

#[test]
fn any_matrix_has_singular_values() -> Outcome {
    let a = Matrix::from_rows([[3, 0], [0, 4], [0, 0]])?;
    assert_near(&spectral::singular_values(&a, &options())?.value, &[4.0, 3.0]);
    assert_near(&[spectral::smallest_singular_value(&a, &Options::new())?.value], &[3.0]);
    assert_near(&[spectral::condition_number(&a, &Options::new())?.value], &[4.0 / 3.0]);
    let mut lengths = Vec::new();
    spectral::svd(&a, &options(), |_, left, right| {
        lengths.push([left.len(), right.len()]);
        Ok(())
    })?;
    assert_eq!(lengths, [[3, 2]; 2]);
    Ok(())
}
