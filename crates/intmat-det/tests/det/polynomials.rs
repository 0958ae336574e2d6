//! Characteristic and minimal polynomials.

use intmat_det::{BigRational, Matrix, Options, characteristic_polynomial, minimal_polynomial};
use matvec_core::{BigInt, Seeded, Source};
use proptest::prelude::*;
use test_support::{Table, exact, hard, integer, matrix, noise, rational_table, strategies, table};
use test_support::{direct_sum, ratio};

fn both(a: &Table) -> [Vec<BigRational>; 2] {
    let (a, options) = (matrix(a), Options::new().seed(1));
    [characteristic_polynomial, minimal_polynomial].map(|find| find(&a, &options).unwrap().value)
}

/// Asserts that c(x) = det(x·I − A) at these `points`.
fn assert_values(a: &Table, c: &[BigRational], points: std::ops::RangeInclusive<usize>) {
    for x in points.map(integer) {
        let shifted = rational_table(a.len(), a.len(), |i, j| &x * integer(i == j) - &a[i][j]);
        assert_eq!(
            c.iter().rev().fold(integer(0), |sum, c| sum * &x + c),
            exact::determinant(&shifted)
        );
    }
}

proptest! {
    #![proptest_config(strategies::config(40))]

    /// Two copies of a matrix have its minimal polynomial, and the square of the other.
    #[test]
    fn random_matrices(a in strategies::any_square(4)) {
        let n = a.len();
        let twice = rational_table(2 * n, 2 * n, |i, j| &a[i % n][j % n] * integer(i / n == j / n));
        let ([c, f], [squared, same]) = (both(&a), both(&twice));
        assert_values(&a, &c, 0..=n);
        assert_values(&twice, &squared, 0..=2 * n);
        let zero = table(n, n, |_, _| 0);
        let step = |sum: Table, c: &BigRational| {
            let product = exact::product(&sum, &a);
            rational_table(n, n, |i, j| &product[i][j] + c * integer(i == j))
        };
        prop_assert_eq!(f.iter().rev().fold(zero.clone(), step), zero);
        prop_assert_eq!(f, same);
    }
}

#[test]
fn kinds_that_others_have_got_wrong() {
    let power = |k: usize| Vec::from_iter((0..=k).map(|i| integer(i == k)));
    assert_eq!(both(&table(3, 3, |_, _| 0)), [power(3), power(1)]);
    assert_eq!(both(&Vec::new()), [power(0), power(0)]);
    assert_eq!(both(&hard::nilpotent(&[3, 1, 2, 3, 1, 1, 2, 3, 2, 1])), [power(19), power(3)]);

    let wide = table(60, 60, |i, j| {
        if (i + 2 * j) % 13 < 2 { BigInt::from(noise(i, j, 1 << 20)).pow(12) } else { BigInt::ZERO }
    });
    let c = characteristic_polynomial(&matrix(&wide), &Options::new()).unwrap().value;
    assert_values(&wide, &c, 1..=1);
}

#[test]
fn a_prime_where_the_degree_drops_is_discarded() {
    for index in [0, 3] {
        let p = Seeded::new(1).prime(index, 50, 0).get();
        let options = Options::new().seed(1).method(matvec_core::Method::Wiedemann);
        let f = minimal_polynomial(&Matrix::diagonal([0, p, 0]).unwrap(), &options);
        assert_eq!(f.unwrap().value, [integer(0), -integer(p), integer(1)]);
    }
}

/// The first prime divides an entry, so in its lane alone the Krylov space ends early.
#[test]
fn elimination_and_products_agree_even_on_an_unlucky_prime() {
    use matvec_core::Method::{Elimination, Wiedemann};
    let prime = Seeded::new(1).prime(0, 50, 0).get();
    let fractions = rational_table(20, 20, |i, j| ratio(noise(i, j, 99), 1 + i % 5));
    for a in [table(2, 2, |i, j| [[1, 2], [prime, 3]][i][j]), fractions] {
        let find =
            |method| characteristic_polynomial(&matrix(&a), &Options::new().seed(1).method(method));
        let (dense, black_box) = (find(Elimination).unwrap(), find(Wiedemann).unwrap());
        assert_eq!((dense.report.method, &dense.value), (Elimination, &black_box.value));
        assert_values(&a, &dense.value, 0..=2);
    }
}

#[test]
fn parts_give_what_products_with_the_whole_give() {
    let bases = [ratio(1, 1), ratio(-1, 1), ratio(2, 1), ratio(-2, 3), ratio(4, 9)];
    for salt in 0..24 {
        let pick = |k: usize, count: usize| noise(k, salt, 999).unsigned_abs() as usize % count;
        let block = |k: usize| match 1 + pick(k, 6) {
            // Cycles whose weights are powers of one number have roots in common.
            n if salt % 2 == 0 || k < 2 => {
                rational_table(n, n, |i, j| &bases[pick(k / 3 + 9, 5)] * integer(j == (i + 1) % n))
            }
            n => rational_table(n, n, |i, j| ratio(noise(i + k % 2, j, 3) << 40, 1 + i)),
        };
        let a = direct_sum(&Vec::from_iter((0..7).map(block)), [salt; 2]);
        let options = Options::new().seed(1).method(matvec_core::Method::Wiedemann);
        let [c, f] = both(&a);
        assert_values(&a, &c, 2..=3);
        assert_eq!(f, minimal_polynomial(&matrix(&a), &options).unwrap().value);
    }
}

#[test]
fn a_long_diagonal_gives_the_product_of_its_linear_factors() {
    let entries = Vec::from_iter((0..300).map(|k| ratio(noise(k, 0, 20), 1 + k % 2)));
    let c = characteristic_polynomial(&Matrix::diagonal(&entries).unwrap(), &Options::new());
    let x = ratio(-1000, 7);
    let value = c.unwrap().value.iter().rev().fold(integer(0), |sum, c| sum * &x + c);
    assert_eq!(value, entries.iter().map(|entry| &x - entry).product());
}

/// The products are counted by the polls for cancellation.
#[test]
fn a_low_degree_takes_few_products() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static POLLS: AtomicUsize = AtomicUsize::new(0);
    let n = 3000;
    let star = Matrix::from_triplets(n, n, (1..n).flat_map(|i| [(0, i, 1), (i, 0, 1)])).unwrap();
    let options = Options::new().seed(1).cancel_when(|| POLLS.fetch_add(1, Relaxed) > 1000);
    let f = minimal_polynomial(&star, &options).unwrap().value;
    assert_eq!(f, [0, -2999, 0, 1].map(integer));
}
