use apps::{BigInt, BigRational, Budget, Error, Matrix, Method, Options, lstsq, lstsq_into};
use nalgebra::{DMatrix, DVector};
use num_traits::Signed;
use proptest::prelude::*;
use test_support::{
    Table, exact, integer, matrix, noise, ratio, rational_table, strategies, table,
};

use crate::common::{normal_solution, rationals, routes};

/// Asserts that x solves the normal equations, and is the limit of the ridge solutions.
fn assert_shortest(a: &Table, b: &[BigRational], x: &[BigRational]) {
    let (transposed, d) = (exact::transpose(a), x.len());
    let (gram, h) = (exact::product(&transposed, a), exact::apply(&transposed, b));
    assert_eq!(exact::apply(&gram, x), h);
    let tiny = ratio(1, BigInt::ONE << 4000);
    let ridged =
        exact::solve(&rational_table(d, d, |i, j| &gram[i][j] + &tiny * integer(i == j)), &h)
            .unwrap();
    assert!(ridged.iter().zip(x).all(|(near, x)| (near - x).abs() < ratio(1, BigInt::ONE << 100)));
}

#[test]
fn one_equation_in_two_unknowns_has_a_shortest_solution() {
    let (a, b) = (Matrix::from_rows([[3, 4]]).unwrap(), Matrix::column([5]).unwrap());
    for options in routes() {
        assert_eq!(
            rationals(&lstsq(&a, &b, &options.exact()).unwrap().value),
            [ratio(3, 5), ratio(4, 5)]
        );
    }
}

proptest! {
    #![proptest_config(strategies::config(60))]

    #[test]
    fn matches_the_normal_equations(
        rows in 1..9usize,
        columns in 1..5usize,
        cells in prop::collection::vec((-3..4i64, 1..7i64, 0..300u32), 48),
    ) {
        let cell = |k: usize| {
            let (above, below, shift) = cells[k];
            ratio(BigInt::from(above) << if shift > 250 { shift } else { 0 }, below)
        };
        let a = rational_table(rows, columns, |i, j| cell(5 * i + j));
        let b = Vec::from_iter((0..rows).map(|i| cell(40 + i)));
        for options in routes() {
            match (lstsq(&matrix(&a), &Matrix::column(&b).unwrap(), &options.exact()), normal_solution(&a, &b)) {
                (Ok(x), Some(expected)) => prop_assert_eq!(rationals(&x.value), expected),
                (Ok(x), None) => assert_shortest(&a, &b, &rationals(&x.value)),
                (found, expected) => prop_assert!(false, "{found:?} for {expected:?}"),
            }
        }
    }
}

#[test]
fn agrees_with_nalgebra_when_well_conditioned() {
    let entry = |i, j| noise(i, j, 1000) as f64 / 7.0;
    let (a, b) = (DMatrix::from_fn(700, 12, entry), DVector::from_fn(700, |i, _| entry(i, 12)));
    let ours = lstsq(
        &Matrix::from_fn(700, 12, entry).unwrap(),
        &Matrix::column(b.iter()).unwrap(),
        &Options::new(),
    );
    let ours = DVector::from_iterator(12, ours.unwrap().value.iter().map(apps::Number::to_f64));
    assert!((&ours - a.svd(true, true).solve(&b, 0.0).unwrap()).amax() < 1e-13 * ours.amax());
}

/// Läuchli's matrix, whose normal equations are singular in floating point.
#[test]
fn a_tiny_difference_between_columns_is_enough() {
    let tiny = ratio(1, BigInt::from(10).pow(200));
    let a =
        rational_table(4, 3, |i, j| if i == 0 { integer(1) } else { &tiny * integer(i == j + 1) });
    let x = lstsq(&matrix(&a), &Matrix::column([1, 0, 0, 0]).unwrap(), &Options::new().exact());
    assert_eq!(rationals(&x.unwrap().value), vec![integer(1) / (integer(3) + &tiny * &tiny); 3]);
}

#[test]
fn a_gram_matrix_that_does_not_fit_is_applied_row_by_row() {
    let (rows, columns) = (70, 50);
    let a = rational_table(rows, columns, |i, j| ratio(noise(i, j, 9), 1 + i % 3));
    let planted = table(columns, 2, |j, k| noise(j, 100 + k, 50));
    let (a, b) = (matrix(&a), matrix(&exact::product(&a, &planted)));
    let options = Options::new().threads(1).exact().memory(Budget::Bytes(400 << 10));
    let answer = lstsq(&a, &b, &options).unwrap();
    assert_eq!(rationals(&answer.value), planted.concat());
    let stored = lstsq(&a, &b, &options.method(Method::Elimination));
    assert!(matches!(stored, Err(Error::OverBudget { .. })), "{stored:?}");
}

#[test]
fn chosen_entries_are_streamed_in_order() {
    let a = Matrix::from_rows([[1, 0], [0, 2], [0, 0]]).unwrap();
    let (b, mut seen) = (Matrix::from_rows([[1, 2], [3, 4], [5, 6]]).unwrap(), String::new());
    let options = Options::new().exact().entries([1, 0]).column_major(true);
    lstsq_into(&a, &b, &options, |i, j, x| {
        seen += &format!("{i}{j}:{x} ");
        Ok(())
    })
    .unwrap();
    assert_eq!(seen, "10:3/2 00:1 11:2 01:2 ");
}

#[test]
fn shapes_that_do_not_fit_are_errors() {
    let (a, options) = (Matrix::from_rows([[1, 2, 4], [1, 3, 9]]).unwrap(), Options::new());
    assert!(matches!(lstsq(&a, &Matrix::column([1]).unwrap(), &options), Err(Error::Invalid(_))));
    let none = Matrix::from_fn(2, 0, |_, _| 0).unwrap();
    assert_eq!(lstsq(&none, &Matrix::column([1, 2]).unwrap(), &options).unwrap().value.rows(), 0);
}

#[test]
fn sparse_matrices_of_any_shape_and_rank_have_the_shortest_solution() {
    let block = |(m, n, rank): (usize, usize, usize)| {
        let a = test_support::planted(m, n, rank, m + n);
        rational_table(m, n, |i, j| &a[i][j] / integer(1 + i))
    };
    for shapes in [
        [(2, 2, 2), (1, 1, 1), (3, 3, 3), (1, 1, 1)],
        [(1, 3, 1), (2, 4, 2), (1, 1, 1), (2, 0, 0)],
        [(2, 2, 1), (3, 3, 1), (1, 1, 0), (2, 2, 2)],
        [(2, 4, 1), (3, 2, 2), (1, 3, 0), (1, 1, 1)],
    ] {
        let a = test_support::direct_sum(&shapes.map(block), [1, 2]);
        let b = Vec::from_iter((0..a.len()).map(|i| ratio(noise(i, 0, 9), 1 + i % 3)));
        let solve = |options: Options| {
            lstsq(&matrix(&a), &Matrix::column(&b).unwrap(), &options.exact())
                .map(|x| rationals(&x.value))
        };
        let x = solve(Options::new()).unwrap();
        assert_shortest(&a, &b, &x);
        assert_eq!(solve(Options::new().entries([3, 0])).unwrap(), [x[3].clone(), x[0].clone()]);
        assert!(matches!(solve(Options::new().entries([x.len()])), Err(Error::Invalid(_))));
    }
}

/// The Gram matrices would have 2500² entries, far beyond the budget.
#[test]
fn a_dense_row_leaves_the_problem_sparse() {
    let (n, options) = (2500, Options::new().exact().memory(Budget::Bytes(32 << 20)));
    let ones = |rows| Matrix::column(vec![1; rows]).unwrap();
    let wide = Matrix::from_fn(1, n, |_, _| 1).unwrap();
    let tall =
        Matrix::from_triplets(n + 1, n, (0..n).flat_map(|j| [(j, j, 1), (n, j, 1)])).unwrap();
    for (a, entry) in [(wide, ratio(1, n)), (tall, ratio(2, n + 1))] {
        let x = lstsq(&a, &ones(a.rows()), &options).unwrap().value;
        assert_eq!(rationals(&x), vec![entry; n]);
    }
}

#[test]
fn rows_in_any_order_give_the_same_sums() {
    let (n, order) = (3000, test_support::shuffled(3000, 1));
    let a = Matrix::from_triplets(2 * n, n, (0..2 * n).map(|i| (i, order[i % n], 1))).unwrap();
    let b = Matrix::column((0..2 * n).map(|i| order[i % n] + 2 * (i / n))).unwrap();
    let x = lstsq(&a, &b, &Options::new().exact()).unwrap().value;
    assert_eq!(rationals(&x), Vec::from_iter((1..=n).map(integer)));
}
