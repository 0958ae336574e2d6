use std::f64::consts::PI;
use std::sync::{Arc, Mutex};

use num_traits::Signed;
use proptest::prelude::*;
use spectral::{BigInt, BigRational, Budget, Certainty, Error, Matrix, Method, eigenvalues};
use test_support::black_box::Hidden;
use test_support::{
    Table, exact, integer, matrix, noise, ratio, rational_table, strategies, table,
};

use crate::common::{
    assert_near, assert_pairs, budgets, decompose, graph, grid, in_f64, options, rationals, tenth,
};

proptest! {
    #![proptest_config(strategies::config(40))]

    #[test]
    fn agrees_with_nalgebra(a in strategies::symmetric(1..=8, strategies::rational())) {
        let values = decompose(&a, &tenth(10), options());
        let expected = in_f64(&a).symmetric_eigenvalues().as_slice().to_vec();
        assert_near(&values, expected, 1e-10 + 1e-13 * in_f64(&a).norm());
    }
}

#[test]
fn closed_forms_with_their_multiplicities() {
    let wave = |k: usize, period: usize| 2.0 * (2.0 * PI * k as f64 / period as f64).cos();
    let cases: [(Table, &dyn Fn(usize) -> f64); 5] = [
        (graph(120, |i, j| j == i + 1), &|k| wave(k + 1, 242)),
        (graph(100, |i, j| j == i + 1 || j == i + 99), &|k| wave(k, 100)),
        (graph(100, |i, j| j == i + 10 || j == i + 1 && j % 10 > 0), &|k| {
            wave(k / 10 + 1, 22) + wave(k % 10 + 1, 22)
        }),
        (graph(100, |_, _| true), &|k| if k == 0 { 99.0 } else { -1.0 }),
        (graph(128, |i, j| (i ^ j).is_power_of_two()), &|k| 7.0 - 2.0 * f64::from(k.count_ones())),
    ];
    for ((a, value), options) in
        cases.iter().flat_map(|case| budgets().map(|options| (case, options)))
    {
        let answer = eigenvalues(&matrix(a), &options.tolerance(1e-9)).unwrap();
        assert_near(&answer.value, (0..a.len()).map(value).collect(), 1e-9);
        assert_eq!(answer.report.method, Method::Certify);
    }
}

#[test]
fn multiple_eigenvalues_get_orthogonal_vectors() {
    let cube = graph(16, |i, j| (i ^ j).is_power_of_two());
    let expected = [-4, -2, -2, -2, -2, 0, 0, 0, 0, 0, 0, 2, 2, 2, 2, 4].map(integer);
    for epsilon in [integer(1), tenth(9), tenth(40)] {
        assert_eq!(rationals(&decompose(&cube, &epsilon, options())), expected);
    }
    for value in [0, 1] {
        let a = table(7, 7, |i, j| value * i32::from(i == j));
        assert_eq!(rationals(&decompose(&a, &tenth(12), options())), vec![integer(value); 7]);
        assert_eq!(
            rationals(&eigenvalues(&matrix(&a), &options()).unwrap().value),
            vec![integer(value); 7]
        );
    }
    assert!(eigenvalues(&Matrix::diagonal([0; 0]).unwrap(), &options()).unwrap().value.is_empty());
}

/// The first matrix has only fractions for eigenvalues. In the second, one copy of each is moved.
#[test]
fn high_multiplicities_at_fractions_need_no_vectors() {
    let (n, options) = (256, options().threads(1).memory(Budget::Bytes(900 << 10)).tolerance(1e-9));
    let cube = |i: usize, j: usize| ratio(u8::from((i ^ j).is_power_of_two()), 2);
    for corner in [0, 1] {
        let a = rational_table(n, n, |i, j| cube(i, j) + integer(corner * i32::from(i + j == 0)));
        let values = eigenvalues(&matrix(&a), &options).unwrap().value;
        assert_near(&values, in_f64(&a).symmetric_eigenvalues().as_slice().to_vec(), 1e-9);
    }
}

#[test]
fn multiple_eigenvalues_get_their_vectors_in_linear_space() {
    let (a, values) = grid(9);
    let pairs = |threads| {
        let options =
            options().threads(threads).memory(Budget::Bytes(330 << 10)).tolerance(tenth(9));
        spectral::eigenpairs(&a, &options).unwrap().value
    };
    assert_near(&pairs(1).values, values, 1e-9);
    assert_pairs(&a, None, &pairs(2), &tenth(9));
}

#[test]
fn a_black_box_takes_the_default_route_whether_or_not_a_copy_fits() {
    let a = rational_table(60, 60, |i, j| ratio(noise(i.min(j), i.max(j), 9), 1 + (i + j) % 3));
    for options in budgets() {
        let answer = eigenvalues(&Hidden(matrix(&a)), &options.tolerance(1e-8)).unwrap();
        assert_near(&answer.value, in_f64(&a).symmetric_eigenvalues().as_slice().to_vec(), 1e-8);
        assert_eq!(
            (answer.report.method, answer.report.certainty),
            (Method::Certify, Certainty::Proven)
        );
    }
}

/// A reflection with rational entries hides a diagonal whose clusters have widths from 10⁻⁵ to 0.
#[test]
fn clusters_may_be_narrower_or_wider_than_the_error() {
    let widths = [tenth(5), tenth(14), tenth(19), tenth(21), tenth(33), tenth(70), integer(0)];
    let values = Vec::from_iter((0..21).map(|k| integer(k / 3) + &widths[k / 3] * integer(k % 3)));
    let reflection = rational_table(21, 21, |i, j| integer(i == j) - ratio(2, 21));
    let scaled = rational_table(21, 21, |i, j| &reflection[i][j] * &values[j]);
    let a = matrix(&exact::product(&scaled, &reflection));
    for epsilon in [tenth(9), tenth(20), tenth(60), tenth(200)] {
        let pairs = spectral::eigenpairs(&a, &options().tolerance(&epsilon)).unwrap().value;
        assert!(
            rationals(&pairs.values)
                .iter()
                .zip(&values)
                .all(|(found, value)| (found - value).abs() <= epsilon)
        );
        assert_pairs(&a, None, &pairs, &epsilon);
    }
}

#[test]
fn components_are_solved_apart_however_they_are_shuffled() {
    let (n, place) = (30_000, |k: usize| k * 7919 % 30_000);
    let entries = (0..n).flat_map(|k| [(place(k), place(k), k / 2), (place(k), place(k ^ 1), 1)]);
    let a = Matrix::from_triplets(n, n, entries).unwrap();
    let expected = Vec::from_iter((0..n).map(|k| (k / 2 + 2 * (k % 2)) as f64 - 1.0));
    let options = options().memory(Budget::Linear).tolerance(1e-3);
    assert_near(&eigenvalues(&a, &options).unwrap().value, expected.clone(), 0.0);
    let magnitudes = expected.into_iter().map(f64::abs).collect();
    assert_near(
        spectral::singular_values(&a, &options).unwrap().value.iter().rev(),
        magnitudes,
        0.0,
    );
}

#[test]
fn a_nearly_symmetric_matrix_stands_for_its_symmetric_part() {
    let a = Matrix::from_rows([
        [integer(2), integer(1) + tenth(16)],
        [integer(1) - tenth(16), integer(2)],
    ])
    .unwrap();
    let notes = Arc::new(Mutex::new(String::new()));
    let heard = Arc::clone(&notes);
    let listening = options().notes(move |note| *heard.lock().unwrap() += note);
    for options in [
        listening,
        options().tolerance(tenth(13)),
        options().method(Method::Bisect).tolerance(0.01),
    ] {
        assert_eq!(rationals(&eigenvalues(&a, &options).unwrap().value), [1, 3].map(integer));
    }
    assert!(notes.lock().unwrap().contains("symmetric part"));
    assert_eq!(spectral::nearest_eigenvalue(&a, 5, &options()).unwrap().value.to_f64(), 3.0);
    assert!(matches!(
        eigenvalues(&a, &options().tolerance(tenth(15))),
        Err(Error::NotSymmetric { .. })
    ));
}

/// Asserts that det(A − x) changes its sign within ε of each value.
#[track_caller]
fn assert_roots(a: &Table, values: &[BigRational], epsilon: &BigRational) {
    let is_positive = |x: BigRational| {
        exact::determinant(&rational_table(a.len(), a.len(), |i, j| {
            &a[i][j] - &x * integer(i == j)
        }))
        .is_positive()
    };
    assert!(
        values.iter().all(|value| is_positive(value - epsilon) != is_positive(value + epsilon))
    );
}

#[test]
fn the_top_pair_of_wilkinsons_matrix_is_parted() {
    let a =
        table(21, 21, |i, j| if i == j { i.abs_diff(10) } else { usize::from(i.abs_diff(j) == 1) });
    let values = rationals(&decompose(&a, &tenth(20), options()));
    let gap = (&values[20] - &values[19]) / tenth(14);
    assert!(integer(7) < gap && gap < ratio(73, 10));
    assert_roots(&a, &values[19..], &tenth(20));
}

#[test]
fn a_graded_matrix_keeps_its_least_eigenvalues() {
    let a = rational_table(7, 7, |i, j| {
        tenth(3 * (i + j) as u32) * integer(if i == j { 9 } else { 1 + (i + j) % 3 })
    });
    let values =
        rationals(&eigenvalues(&matrix(&a), &options().tolerance(tenth(45))).unwrap().value);
    assert!(values[0] > tenth(36) && values.is_sorted());
    assert_roots(&a, &values, &tenth(45));
}

#[test]
fn the_range_of_doubles_is_no_limit() {
    for scale in [tenth(500), integer(BigInt::from(10).pow(500))] {
        let a = rational_table(3, 3, |_, _| scale.clone());
        let values = eigenvalues(&matrix(&a), &options()).unwrap().value;
        assert_eq!(rationals(&values), [integer(0), integer(0), scale * integer(3)]);
    }
}

#[test]
fn a_seed_gives_the_same_vectors_on_any_threads() {
    let a =
        Matrix::from_fn(
            110,
            110,
            |i, j| if (i + j) % 7 < 2 { noise(i.min(j), i.max(j), 99) } else { 0 },
        )
        .unwrap();
    let spelt = |threads| {
        let mut text = String::new();
        spectral::eigendecompose(&a, &options().threads(threads), |value, vector| {
            text += &format!("{value} {}", vector[0]);
            Ok(())
        })
        .unwrap();
        text
    };
    assert_eq!(spelt(1), spelt(3));
}

#[test]
fn bad_input_is_an_error() {
    let a = Matrix::from_rows([[ratio(1, 3), ratio(1, 2)], [ratio(1, 6), ratio(1, 2)]]).unwrap();
    assert!(matches!(
        eigenvalues(&a, &options()),
        Err(Error::NotSymmetric { row: 0, column: 1, .. })
    ));
    assert!(matches!(eigenvalues(&Hidden(a), &options()), Err(Error::Invalid(_))));
    assert!(matches!(
        eigenvalues(&Matrix::column([1, 2]).unwrap(), &options()),
        Err(Error::NotSquare { .. })
    ));
    let a = matrix(&graph(4, |_, _| true));
    for options in
        [options().tolerance(0), options().tolerance(f64::NAN), options().method(Method::Refine)]
    {
        assert!(matches!(eigenvalues(&a, &options), Err(Error::Invalid(_))));
    }
    assert!(matches!(eigenvalues(&a, &options().cancel_when(|| true)), Err(Error::Cancelled)));
}

/// The random test of symmetry sees nothing in vectors of zeros.
#[test]
fn a_proven_spectrum_does_not_rest_on_a_random_test_of_symmetry() {
    let rigged = options().source(test_support::rigged::Rigged::new(1).zero_streams(1));
    let a = Matrix::from_rows([[1.0, 0.5], [0.25, 3.0]]).unwrap();
    let outcome = eigenvalues(&test_support::black_box::Hidden(a), &rigged);
    assert!(matches!(outcome, Err(Error::Invalid(text)) if text.contains("not symmetric")));
}
