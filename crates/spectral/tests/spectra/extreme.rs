use std::f64::consts::PI;

use spectral::{
    Budget, Error, Matrix, condition_number, nearest_eigenvalue, smallest_singular_value,
};
use test_support::black_box::Hidden;
use test_support::{hard, integer, matrix, noise, rational_table, table};

use crate::common::{assert_near, graph, in_f64, options, tenth};

#[test]
fn the_nearest_eigenvalue_of_a_cycle() {
    let (a, options) =
        (matrix(&graph(40, |i, j| j == i + 1 || j == i + 39)), options().tolerance(1e-12));
    let values = Vec::from_iter((0..=20).map(|k| 2.0 * (PI * f64::from(k) / 20.0).cos()));
    for shift in [0.0, 0.2, 0.15, -1.99, 1e300, -7.0] {
        let distance = |value: &&f64| (*value - f64::clamp(shift, -9.0, 9.0)).abs();
        let nearest = values.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
        assert_near(
            [&nearest_eigenvalue(&a, shift, &options).unwrap().value],
            vec![*nearest],
            1.1e-12,
        );
    }
    let tie =
        nearest_eigenvalue(&Hidden(Matrix::diagonal([1, 3, 9]).unwrap()), 2, &options).unwrap();
    assert_eq!((tie.value.to_f64() - 2.0).abs(), 1.0);
}

#[test]
fn extremes_of_any_shape_agree_with_nalgebra() {
    for (rows, columns) in [(9, 9), (12, 5), (4, 10), (1, 1)] {
        let a = table(rows, columns, |i, j| noise(i, j, 20) + 1);
        let (values, options) = (in_f64(&a).singular_values(), options().digits(12));
        for a in [&matrix(&a) as &dyn spectral::Transposable, &Hidden(matrix(&a))] {
            assert_near(
                [&smallest_singular_value(a, &options).unwrap().value],
                vec![values.min()],
                1e-11 * values.min(),
            );
            let ratio = values.max() / values.min();
            assert_near(
                [&condition_number(a, &options).unwrap().value],
                vec![ratio],
                1e-11 * ratio,
            );
        }
    }
}

#[test]
fn tiny_values_keep_their_digits() {
    // The determinant is 10⁻⁴⁰⁰ and the larger value is 2, to many digits.
    let a = matrix(&rational_table(2, 2, |i, j| integer(1) + tenth(400) * integer(i * j)));
    let options = options().digits(5);
    assert_eq!(smallest_singular_value(&a, &options).unwrap().value.to_string(), "5.0000e-401");
    assert_eq!(condition_number(&a, &options).unwrap().value.to_string(), "4.0000e+400");

    // The inverse of Hilbert's matrix has integers for entries, and its norm is well conditioned.
    let hilbert = hard::hilbert(14);
    let unit = |j| Vec::from_iter((0..14).map(|i| integer(i == j)));
    let inverse =
        Vec::from_iter((0..14).map(|j| test_support::exact::solve(&hilbert, &unit(j)).unwrap()));
    let expected =
        in_f64(&hilbert).singular_values().max() * in_f64(&inverse).singular_values().max();
    let found = condition_number(&matrix(&hilbert), &options.digits(12)).unwrap().value;
    assert_near([&found], vec![expected], 1e-11 * expected);
}

#[test]
fn a_matrix_without_full_rank_has_no_condition_number() {
    for a in [table(3, 3, |i, j| i + j), table(4, 2, |i, j| (i + 1) * (j + 1))] {
        assert!(smallest_singular_value(&matrix(&a), &options()).unwrap().value.is_zero());
        assert!(matches!(condition_number(&matrix(&a), &options()), Err(Error::Singular(_))));
    }
    let one = Matrix::column([1]).unwrap();
    assert!(matches!(condition_number(&one, &options().exact()), Err(Error::Invalid(_))));
}

/// The five-point Laplacian on a square grid, with `centre` on the diagonal.
fn grid(side: usize, centre: f64) -> Matrix {
    let n = side * side;
    let across = (0..n).filter(|v| v % side > 0).map(|v| (v, v - 1));
    let edges = across.chain((side..n).map(|v| (v, v - side)));
    let entries = edges.flat_map(|(i, j)| [(i, j, -1.0), (j, i, -1.0)]);
    Matrix::from_triplets(n, n, entries.chain((0..n).map(|i| (i, i, centre)))).unwrap()
}

/// A budget that does not hold the vectors of long numbers for an order of 1500.
fn too_little_for_exact_solves() -> spectral::Options {
    options().threads(1).memory(Budget::Bytes(8 << 20))
}

#[test]
fn floating_factors_give_the_closed_form_of_an_indefinite_grid() {
    let wave = |k: usize| 2.0 * (PI * k as f64 / 41.0).cos();
    let sizes = (0..1600).map(|k| (3.625 - wave(k / 40 + 1) - wave(k % 40 + 1)).abs());
    let expected = sizes.clone().fold(0.0, f64::max) / sizes.fold(f64::INFINITY, f64::min);
    for digits in [1, 2, 5, 10] {
        let options = too_little_for_exact_solves().digits(digits);
        let found = condition_number(&grid(40, 3.625), &options).unwrap().value;
        assert_near(
            [&found],
            vec![expected],
            10f64.powi(expected.log10() as i32 + 1 - digits as i32),
        );
    }
}

#[test]
fn floating_factors_give_the_closed_form_of_rectangular_differences() {
    let n = 1500;
    let entries = || (0..n).flat_map(|j| [(j, j, 1), (j + 1, j, -1)]);
    let tall = Matrix::from_triplets(n + 1, n, entries()).unwrap();
    let wide = Matrix::from_triplets(n, n + 1, entries().map(|(i, j, x)| (j, i, x))).unwrap();
    let expected = 1.0 / (PI / (2 * n + 2) as f64).tan();
    for a in [tall, wide] {
        let found = condition_number(&a, &too_little_for_exact_solves().digits(4)).unwrap();
        assert_near([&found.value], vec![expected], 0.1);
    }
}

#[test]
fn stored_and_hidden_matrices_agree_on_both_sides_of_the_reach_of_floating_factors() {
    for (rows, columns) in [(6, 6), (11, 11), (14, 14), (18, 18), (22, 22), (14, 8), (13, 20)] {
        let a = rational_table(rows, columns, |i, j| test_support::ratio(1, i + 2 * j + 1));
        let least = |a: &dyn spectral::Transposable, digits| {
            smallest_singular_value(a, &options().digits(digits)).unwrap().value
        };
        let expected = least(&Hidden(matrix(&a)), 8).to_f64();
        let unit = 10f64.powf(expected.log10().floor() - 2.0);
        assert_near([&least(&matrix(&a), 3)], vec![expected], unit);
    }
}
