//! The problems over one field, against elimination.

use ff_wiedemann::{
    Error, Matrix, Options, Prime, berlekamp_massey, characteristic_polynomial, determinant,
    kernel_vector, minimal_polynomial, solve,
};
use matvec_core::{Budget, Certainty};
use proptest::collection::vec;
use proptest::prelude::*;
use test_support::black_box::Laplacian;
use test_support::rigged::{FOR_EVER, Rigged};
use test_support::strategies::{any_square, config};
use test_support::{Table, hard, matrix, modular, table};

const LARGEST: u64 = (1 << 50) - 27;

fn prime(p: u64) -> Prime {
    Prime::new(p).unwrap()
}

fn primes() -> impl Strategy<Value = Prime> {
    prop::sample::select(&[2, 3, 5, 7, 101, 65521, (1 << 31) - 1, LARGEST, (1 << 63) - 25])
        .prop_map(prime)
}

fn seeded(seed: u64) -> Options {
    Options::new().seed(seed).threads(1)
}

fn check_all(table: &Table, p: Prime, options: &Options) {
    let (a, n) = (matrix(table), table.len());
    let Some(rows) = modular::reduce(table, p) else {
        return assert!(matches!(determinant(&a, p, options), Err(Error::Invalid(_))));
    };
    let expected = modular::determinant(&rows, p);
    let found = determinant(&a, p, options).unwrap();
    assert_eq!((found.value, found.report.certainty), (expected, Certainty::Proven));

    // b need not be reduced.
    let b = Vec::from_iter((1..=n as u64).map(|i| u64::MAX / i));
    match solve(&a, &b, p, options) {
        Err(Error::Singular(_)) => assert_eq!(expected, 0),
        x => {
            assert_ne!(expected, 0);
            assert_eq!(
                modular::apply(&rows, &x.unwrap().value, p),
                Vec::from_iter(b.iter().map(|b| b % p.get()))
            );
        }
    }

    let kernel = kernel_vector(&a, p, options).unwrap().value;
    assert_eq!(kernel.is_some(), expected == 0);
    if let Some(x) = kernel {
        assert_ne!(x, vec![0; n]);
        assert_eq!(modular::apply(&rows, &x, p), vec![0; n]);
    }

    let (found, powers) = (minimal_polynomial(&a, p, options).unwrap(), modular::powers(&rows, p));
    let entry = |k: usize| Vec::from_iter(powers.iter().map(|power| power[k]));
    let annihilates = |f: &[u64]| (0..n * n).all(|k| modular::dot(f, &entry(k), p) == 0);
    let f = found.value;
    assert!(annihilates(&f));
    assert_eq!((f.len() - 1, f.last()), (modular::rank(powers.clone(), p), Some(&1)));
    assert_eq!(found.report.certainty == Certainty::Proven, f.len() > n);

    let c = characteristic_polynomial(&a, p, options).unwrap().value;
    assert!(annihilates(&c) && c.len() == n + 1);
    for x in 0..p.get().min(n as u64 + 1) {
        let shifted = |i: usize| (0..n).map(|j| p.sub(x * u64::from(i == j), rows[i][j])).collect();
        let value = c.iter().rev().fold(0, |sum, &c| p.add(p.mul(sum, x), c));
        assert_eq!(value, modular::determinant(&(0..n).map(shifted).collect(), p));
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn random_matrices(a in any_square(8), p in primes(), seed: u64) {
        check_all(&a, p, &seeded(seed));
    }

    #[test]
    fn shortest_recurrences(terms in vec(prop_oneof![Just(0), any::<u64>()], 0..14), p in primes()) {
        let f = berlekamp_massey(&terms, p).unwrap();
        prop_assert_eq!(f.last(), Some(&1));
        prop_assert!(terms.windows(f.len()).all(|window| modular::dot(&f, window, p) == 0));
        // With one term fewer, the last column does not depend on the others.
        if let degree @ 1.. = f.len() - 1 {
            let reduced = |window: &[u64]| Vec::from_iter(window.iter().map(|x| x % p.get()));
            let rank = |k| modular::rank(terms.windows(degree).map(|w| reduced(&w[..k])).collect(), p);
            prop_assert!(rank(degree - 1) < rank(degree));
        }
    }
}

#[test]
fn hard_matrices() {
    for (_, a) in hard::matrices() {
        for p in [5, 7, 1009, LARGEST] {
            check_all(&a, prime(p), &seeded(p));
        }
    }
}

#[test]
fn every_matrix_of_order_two_modulo_five() {
    for code in 0..625u64 {
        let a = table(2, 2, |i, j| code / 5u64.pow((2 * i + j) as u32) % 5);
        check_all(&a, prime(5), &seeded(code));
    }
}

#[test]
fn a_black_box_has_its_known_answers() {
    let (n, p) = (200, prime(LARGEST));
    assert_eq!(determinant(&Laplacian(n), p, &seeded(1)).unwrap().value, 201);
    let x = solve(&Laplacian(n), &vec![2; n], p, &seeded(1)).unwrap().value;
    assert_eq!(x, Vec::from_iter((0..n).map(|i| ((i + 1) * (n - i)) as u64)));
}

/// Algorithm 6 as printed returns f(0)/det D, which is −det A for an odd order.
#[test]
fn the_constant_term_gets_its_sign() {
    for n in 1..6 {
        let found = determinant(&matrix(&hard::twice_identity(n)), prime(LARGEST), &seeded(1));
        assert_eq!(found.unwrap().value, 1 << n);
    }
}

/// Algorithm 6 as printed returns 0 whenever the polynomial is short.
#[test]
fn a_short_polynomial_is_retried_and_not_taken_for_zero() {
    // A constant stream makes D a multiple of I, so the polynomial has degree one at most.
    for word in [0, 3] {
        let source = Rigged::new(1).constant_streams(0..2, word);
        let options = seeded(1).source(source.clone());
        let found = determinant(&matrix(&hard::twice_identity(4)), prime(LARGEST), &options);
        assert_eq!(found.unwrap().value, 16);
        assert!(source.streams_drawn() > 2);
    }
}

#[test]
fn endless_bad_luck_ends_in_an_error() {
    let (a, p) = (matrix(&hard::pascal(4)), prime(LARGEST));
    let options = seeded(1).source(Rigged::new(1).zero_streams(FOR_EVER));
    assert!(matches!(determinant(&a, p, &options), Err(Error::Unlucky(_))));
    assert!(matches!(solve(&a, &[1; 4], p, &options), Err(Error::Unlucky(_))));
    assert!(matches!(kernel_vector(&a, p, &options), Err(Error::Unlucky(_))));
}

#[test]
fn refusals() {
    let (a, p, options) = (Laplacian(10), prime(101), seeded(1));
    assert!(matches!(solve(&a, &[1], p, &options), Err(Error::Invalid(_))));
    let flat = Matrix::from_rows([[1, 2]]).unwrap();
    assert!(matches!(kernel_vector(&flat, p, &options), Err(Error::NotSquare { .. })));
    let tight = seeded(1).memory(Budget::Bytes(100));
    assert!(matches!(minimal_polynomial(&a, p, &tight), Err(Error::OverBudget { .. })));
    assert!(matches!(determinant(&a, p, &options.cancel_when(|| true)), Err(Error::Cancelled)));
}
