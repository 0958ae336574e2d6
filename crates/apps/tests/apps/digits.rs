//! Counts of correct digits against their definition, on an exact elimination.

use apps::{BigRational, Error, Matrix, Options, check};
use num_traits::{Signed, Zero};
use test_support::{exact, hard, integer, matrix, noise, ratio};

fn power(exponent: i32) -> BigRational {
    integer(10).pow(exponent)
}

fn by_definition(given: &BigRational, truth: &BigRational, most: u64) -> u64 {
    if given.is_zero() {
        return if truth.is_zero() { most } else { 0 };
    }
    let exponent = (-60..60).rev().find(|&exponent| power(exponent) <= given.abs()).unwrap();
    let error = (given - truth).abs();
    (1..=most).filter(|&d| &error * integer(2) <= power(exponent + 1 - d as i32)).count() as u64
}

#[test]
fn counts_follow_the_definition_in_an_ill_conditioned_system() {
    let (n, table) = (12, hard::hilbert(12));
    let b = Vec::from_iter((0..n).map(|i| ratio(noise(i, 0, 99), 101)));
    let truth = exact::solve(&table, &b).unwrap();
    let given = |i: usize, j: usize| {
        &truth[i] * (integer(1) + integer(noise(i, j, 9)) * power(-((i + 4 * j) as i32)))
    };
    let b = Matrix::from_fn(n, 4, |i, _| b[i].clone()).unwrap();
    let x = Matrix::from_fn(n, 4, given).unwrap();
    let digits = check(&matrix(&table), &b, &x, &Options::new().seed(1)).unwrap().value;
    let expected = (0..4 * n).map(|k| by_definition(&given(k / 4, k % 4), &truth[k / 4], 17));
    assert_eq!(Vec::from_iter(digits.counts), Vec::from_iter(expected));
}

#[test]
fn zeros_and_boundaries_are_decided_exactly() {
    let tie = integer(1) + ratio(5, 10_000);
    let cases = [
        (integer(0), integer(0), 17),
        (power(-40), integer(0), 0),
        (integer(0), power(-40), 0),
        (integer(-1), integer(1), 0),
        (ratio(1, 3), ratio(1, 3), 17),
        (integer(1), integer(1) - power(-9), 9),
        (integer(1) - power(-9), integer(1), 8),
        (tie.clone(), integer(1), 4),
        (tie.clone(), integer(1) - power(-50), 3),
        (tie.clone(), integer(1) + power(-500), 4),
        (tie, integer(1) - power(-500), 3),
    ];
    let a = Matrix::diagonal(cases.iter().map(|_| 1)).unwrap();
    let x = Matrix::column(cases.iter().map(|case| case.0.clone())).unwrap();
    let b = Matrix::column(cases.iter().map(|case| case.1.clone())).unwrap();
    let digits = check(&a, &b, &x, &Options::new().seed(1)).unwrap().value;
    assert_eq!((digits.worst(), digits.median()), (Some((1, 0)), Some(4)));
    assert_eq!(Vec::from_iter(digits.counts), cases.map(|case| case.2));
}

#[test]
fn a_check_needs_one_solution_of_the_given_shape() {
    let (a, b) = (Matrix::diagonal([1, 0]).unwrap(), Matrix::column([1, 0]).unwrap());
    let options = Options::new().seed(1);
    assert!(matches!(check(&a, &b, &b, &options), Err(Error::Singular(_))));
    assert!(matches!(check(&a, &b, &a, &options), Err(Error::Invalid(_))));
    assert!(matches!(check(&a, &b, &b, &options.exact()), Err(Error::Invalid(_))));
}
