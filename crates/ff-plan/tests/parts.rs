//! Matrices that fall into parts, against plain elimination on the whole.

use ff_plan::field::{self, Matrix, Options, Prime, Solved};
use matvec_core::Method;
use test_support::{Table, direct_sum, matrix, modular, noise, planted, shuffled, table};

fn options() -> Options {
    Options::new().seed(1)
}

fn cycle(length: usize, weight: i64) -> Table {
    table(length, length, |i, j| i64::from(j == (i + 1) % length) * if i == 0 { weight } else { 1 })
}

#[test]
fn ranks_determinants_and_proofs_of_many_components() {
    let small = |k: usize| table(3, 3, |i, j| noise(i + 3 * k, j, 9) + 40 * i64::from(i == j));
    let large = |k: usize| table(50, 50, |i, j| noise(i + 50 * k, j, 99));
    let regular = Vec::from_iter((0..180).map(small).chain((0..2).map(large)));
    let deficient = (0..150).map(|k| planted(2 + k % 3, 2 + k % 4, 1 + k % 2, k));
    let deficient =
        Vec::from_iter(deficient.chain([planted(60, 45, 30, 1), table(2, 3, |_, _| 0)]));
    for p in [2, 65521, (1 << 61) - 1].map(|p| Prime::new(p).unwrap()) {
        let a = direct_sum(&regular, [1, 2]);
        let expected = modular::determinant(&modular::reduce(&a, p).unwrap(), p);
        assert_eq!(field::determinant(&matrix(&a), p, &options()).unwrap().value, expected);

        let a = direct_sum(&deficient, [3, 4]);
        let (rows, a) = (modular::reduce(&a, p).unwrap(), matrix(&a));
        assert_eq!(field::rank(&a, p, &options()).unwrap().value, modular::rank(rows.clone(), p));
        let b = vec![1; rows.len()];
        let Solved::Inconsistent(u) = field::solve_any(&a, &b, p, &options()).unwrap().value else {
            panic!("a row of zeros has no solution")
        };
        let column = |j: usize| Vec::from_iter(rows.iter().map(|row| row[j]));
        assert!((0..a.columns()).all(|j| modular::dot(&u, &column(j), p) == 0));
        assert_ne!(modular::dot(&u, &b, p), 0);
    }
}

/// The minimal polynomial annihilates A, and its degree is the rank of the powers of A.
#[track_caller]
fn check_polynomials(a: &Table, p: Prime) {
    let (rows, stored, n) = (modular::reduce(a, p).unwrap(), matrix(a), a.len());
    let (f, powers) = (
        field::minimal_polynomial(&stored, p, &options()).unwrap().value,
        modular::powers(&rows, p),
    );
    let entry = |k: usize| Vec::from_iter(powers.iter().map(|power| power[k]));
    assert!((0..n * n).all(|k| modular::dot(&f, &entry(k), p) == 0));
    assert_eq!((f.len() - 1, f.last()), (modular::rank(powers, p), Some(&1)));
    let find = |method| field::characteristic_polynomial(&stored, p, &options().method(method));
    assert_eq!(find(Method::Auto).unwrap().value, find(Method::Wiedemann).unwrap().value);
}

#[test]
fn polynomials_of_cycles_that_share_factors() {
    for p in modular::primes() {
        for salt in 0..12 {
            let length = |k| 1 + noise(k, salt, 99).unsigned_abs() as usize % 9;
            let weight = |k| noise(salt, k, 2).pow([1, length(k) as u32][salt % 2]);
            let cycles = Vec::from_iter((0..6).map(|k| cycle(length(k), weight(k))));
            check_polynomials(&direct_sum(&cycles, [salt; 2]), p);
        }
    }
}

#[test]
fn polynomials_of_repeated_and_of_coupled_blocks() {
    let block = |k: usize| table(1 + k % 3, 1 + k % 3, |i, j| noise(i + k % 4, j, 2));
    let blocks = Vec::from_iter((0..24).map(block));
    let order = shuffled(40, 1);
    let triangular = table(40, 40, |i, j| {
        let (i, j) = (order[i], order[j]);
        noise(i % 4, j % 4, 3) * i64::from(j / 2 <= i / 2)
    });
    // Its minimal polynomial is so short that the sequence ends early.
    let arrow = table(130, 130, |i, j| i64::from(i == j || i * j == 0));
    for p in modular::primes() {
        check_polynomials(&direct_sum(&blocks, [5; 2]), p);
        check_polynomials(&triangular, p);
    }
    for p in [2, (1 << 61) - 1] {
        check_polynomials(&arrow, Prime::new(p).unwrap());
    }
}

#[test]
fn a_long_diagonal_has_its_entries_for_roots() {
    let p = Prime::new((1 << 61) - 1).unwrap();
    let entries = Vec::from_iter((0..3000).map(|k| p.reduce(noise(k % 700, 0, 1 << 40).into())));
    let a = Matrix::diagonal(entries.clone()).unwrap();
    let f = field::characteristic_polynomial(&a, p, &options()).unwrap().value;
    let value = f.iter().rev().fold(0, |sum, &c| p.add(p.mul(sum, 12345), c));
    assert_eq!(value, entries.iter().fold(1, |product, &d| p.mul(product, p.sub(12345, d))));
    assert_eq!(field::minimal_polynomial(&a, p, &options()).unwrap().value.len(), 701);
}
