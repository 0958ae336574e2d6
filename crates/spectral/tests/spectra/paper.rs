use spectral::paper::{self, Magnitude};
use spectral::{Certainty, Error, Matrix, Method};
use test_support::black_box::Hidden;
use test_support::{integer, matrix, noise, ratio, rational_table, table};

use crate::common::{
    assert_near, assert_orthonormal, decompose, in_f64, options, rationals, residual, tenth,
};

/// Its eigenvalue 5 lies beyond twice the largest entry, where the paper's search ends.
#[test]
fn the_matrix_of_ones() {
    let ones = table(5, 5, |_, _| 1);
    let answer = paper::spectrum(&matrix(&ones), &options().tolerance(1e-3)).unwrap();
    assert_eq!(rationals(&answer.value), [0, 0, 0, 0, 5].map(integer));
    assert_eq!(
        (answer.report.method, answer.report.certainty),
        (Method::Bisect, Certainty::Proven)
    );
    decompose(&table(3, 3, |_, _| 1), &tenth(3), options().method(Method::Bisect));
}

#[test]
fn the_search_gives_values_and_vectors_of_a_black_box() {
    let a = rational_table(8, 8, |i, j| ratio(noise(i.min(j), i.max(j), 9), 1 + (i + j) % 2));
    let (hidden, options) = (Hidden(matrix(&a)), options().tolerance(tenth(2)));
    let expected = in_f64(&a).symmetric_eigenvalues().as_slice().to_vec();
    let answer = paper::spectrum(&hidden, &options).unwrap();
    assert_near(&answer.value, expected, 1e-2);
    assert_eq!(answer.report.method, Method::Bisect);
    let mut vectors = Vec::new();
    let report = paper::eigendecompose(&hidden, &options, |value, vector| {
        let vector = rationals(vector);
        assert!(residual(&a, &vector, &value.to_rational(), &vector) <= tenth(4));
        vectors.push(vector);
        Ok(())
    });
    assert_eq!((report.unwrap().method, vectors.len()), (Method::Bisect, 8));
    assert_orthonormal(&vectors, &tenth(9));
}

#[test]
fn the_search_gives_a_singular_value_decomposition() {
    let a = table(6, 6, |i, j| noise(i, j, 9));
    let (mut values, mut left, mut right) = (Vec::new(), Vec::new(), Vec::new());
    let report = paper::svd(&matrix(&a), &options().tolerance(tenth(2)), |value, u, v| {
        let (u, v) = (rationals(u), rationals(v));
        assert!(residual(&a, &v, &value.to_rational(), &u) <= tenth(4));
        values.push(value);
        left.push(u);
        right.push(v);
        Ok(())
    });
    assert_eq!(report.unwrap().method, Method::Bisect);
    assert_near(values.iter().rev(), in_f64(&a).singular_values().as_slice().to_vec(), 1e-2);
    [left, right].iter().for_each(|vectors| assert_orthonormal(vectors, &tenth(9)));
}

/// Dividing by σ, as the paper does, would fail here.
#[test]
fn a_singular_value_of_zero_has_vectors() {
    let a = table(2, 3, |i, j| (i + 1) * [1, 2, 2][j]);
    let values = crate::singular::decompose(
        &a,
        &Hidden(matrix(&a)),
        &tenth(2),
        options().method(Method::Bisect),
    );
    assert_near(values.iter().rev(), vec![0.0, 45f64.sqrt()], 1e-2);
}

#[test]
fn inverse_powers_find_the_least_magnitude() {
    let a = Hidden(Matrix::from_rows([[-1, 3], [3, -1]]).unwrap());
    let Magnitude::About(least) = paper::inv_power(&a, 0.2, 0.5, &options()).unwrap().value else {
        panic!()
    };
    assert_near([&least], vec![2.0], 0.01);
    for (a, delta) in [(&a, 3.0), (&Hidden(Matrix::diagonal([0, 1]).unwrap()), 1e-9)] {
        assert!(matches!(
            paper::inv_power(a, 0.2, delta, &options()).unwrap().value,
            Magnitude::AtMostDelta
        ));
    }

    let (value, vector) = paper::inv_power_gap(&a, 1e-12, &options()).unwrap().value;
    assert_near([&value], vec![2.0], 2e-12);
    assert_near(&vector, vec![0.5f64.sqrt(); 2], 1e-12);
    let tied = paper::inv_power_gap(&Matrix::diagonal([1, -1]).unwrap(), 1e-3, &options());
    assert!(matches!(tied, Err(Error::Invalid(_))));
}

#[test]
fn the_test_of_an_interval() {
    let a = Matrix::diagonal([1, 10]).unwrap();
    for (left, right, expected) in [(0, 1, true), (1, 10, true), (3, 8, false), (12, 16, false)] {
        assert_eq!(paper::shift_invert(&a, left, right, &options()).unwrap().value, expected);
    }
    assert!(paper::shift_invert(&a, 2, 2, &options()).is_err());
}

#[test]
fn a_perturbation_parts_the_identity() {
    let b = paper::perturb_spectrum(Matrix::diagonal([1; 3]).unwrap(), &options().tolerance(0.01))
        .unwrap();
    let values = rationals(&paper::spectrum(&b, &options().tolerance(1e-7)).unwrap().value);
    assert!(
        integer(1) <= values[0]
            && values.is_sorted_by(|a, b| a < b)
            && values[2] <= ratio(201, 200)
    );
}
