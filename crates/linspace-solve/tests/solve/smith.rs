//! Smith forms against the textbook elimination, planted forms and closed forms.

use linspace_solve::{BigInt, Budget, Error, Matrix, Method, Options, smith_form};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use test_support::hard::chessboard;
use test_support::strategies::config;
use test_support::{noise, ratio};

use crate::common::seeded;

type Integers = Vec<Vec<BigInt>>;

/// Euclid's algorithm on rows and columns to a diagonal, and then gcds and lcms along it.
fn textbook(mut a: Integers) -> Vec<BigInt> {
    let (m, n) = (a.len(), a[0].len());
    for k in 0..m.min(n) {
        loop {
            let places = (k..m).flat_map(|i| (k..n).map(move |j| (i, j)));
            let least =
                places.filter(|&(i, j)| !a[i][j].is_zero()).min_by_key(|&(i, j)| a[i][j].abs());
            let Some((i, j)) = least else { break };
            a.swap(k, i);
            a.iter_mut().for_each(|row| row.swap(k, j));
            let own = a[k].clone();
            for row in &mut a[k + 1..] {
                let quotient = &row[k] / &own[k];
                row.iter_mut().zip(&own).for_each(|(entry, own)| *entry -= &quotient * own);
            }
            if a[k + 1..].iter().all(|row| row[k].is_zero()) {
                a[k][k + 1..].iter_mut().for_each(|entry| *entry %= &own[k]);
                if a[k][k + 1..].iter().all(Zero::is_zero) {
                    break;
                }
            }
        }
    }
    let mut diagonal = Vec::from_iter((0..m.min(n)).map(|k| a[k][k].abs()));
    for (i, j) in (0..m.min(n)).flat_map(|i| (i + 1..m.min(n)).map(move |j| (i, j))) {
        (diagonal[i], diagonal[j]) = diagonal[i].gcd_lcm(&diagonal[j]);
    }
    diagonal
}

#[track_caller]
fn check(a: &Integers, expected: &[BigInt], seed: u64) {
    let runs =
        Vec::from_iter(expected.chunk_by(|a, b| a == b).map(|run| (run[0].clone(), run.len())));
    let (a, options) = (Matrix::from_rows(a).unwrap(), seeded().seed(seed));
    for options in [options.clone(), options.method(Method::Wiedemann).memory(Budget::Linear)] {
        assert_eq!(smith_form(&a, &options).unwrap().value, runs);
    }
}

/// An m × n matrix with this `diagonal`, scrambled by adding rows to rows and columns to columns.
fn scrambled((m, n): (usize, usize), diagonal: &[BigInt]) -> Integers {
    let mut a = vec![vec![BigInt::ZERO; n]; m];
    diagonal.iter().enumerate().for_each(|(k, entry)| a[k][k] = entry.clone());
    for step in 0..4 * (m + n) {
        let pair = |count: usize| {
            (
                step % count,
                (step + 1 + noise(step, count, 99).unsigned_abs() as usize % (count - 1)) % count,
            )
        };
        let ((i, k), (j, l), factor) = (pair(m), pair(n), noise(step, 0, 3));
        let own = a[k].clone();
        a[i].iter_mut().zip(own).for_each(|(entry, own)| *entry += own * factor);
        a.iter_mut().for_each(|row| row[j] = &row[j] + &row[l] * factor);
    }
    a
}

#[test]
fn planted_forms_need_no_factoring() {
    // Mersenne primes, whose products no one would want to factor, and a prime just above trial
    // division.
    let [p, q, r]: [BigInt; 3] = [89, 107, 127].map(|bits| (BigInt::ONE << bits) - 1);
    let [one, two, small]: [BigInt; 3] = [1, 2, 1031].map(BigInt::from);
    let chains: [Vec<BigInt>; 6] = [
        vec![one.clone(), one.clone(), &p * &q * &r * 12],
        vec![one.clone(), &p * &q, one.clone(), &q * &r],
        vec![p.clone(), &p * &p * &q, &q * &q * 6, r.clone()],
        vec![two.clone(), two.pow(70), one.clone(), two.pow(200) * 3],
        vec![small.clone(), small.pow(2) * 1033, one.clone(), small.pow(9)],
        vec![one.clone(), two.pow(2), two.pow(2), two.clone()],
    ];
    for steps in chains {
        let products = steps.iter().scan(BigInt::ONE, |product, step| {
            *product *= step;
            Some(product.clone())
        });
        let chain = Vec::from_iter(std::iter::repeat_n(BigInt::ONE, 2).chain(products));
        for (more_rows, more_columns) in [(0, 0), (1, 1), (0, 3), (12, 0), (10, 11)] {
            let mut expected = chain.clone();
            expected.resize(chain.len() + more_rows.min(more_columns), BigInt::ZERO);
            check(
                &scrambled((chain.len() + more_rows, chain.len() + more_columns), &chain),
                &expected,
                1,
            );
        }
    }
}

/// The sandpile group of the complete graph is n − 2 copies of Z/n, and that of a cycle is Z/n.
#[test]
fn laplacians_of_graphs() {
    let n = 30;
    let complete = Matrix::from_fn(n, n, |i, j| if i == j { n as i32 - 1 } else { -1 });
    let cycle =
        Matrix::from_fn(n, n, |i, j| [2, -1, 0][i.abs_diff(j).min(n - i.abs_diff(j)).min(2)]);
    for (a, counts) in [(complete, [1, n - 2, 1]), (cycle, [n - 2, 1, 1])] {
        let expected = Vec::from_iter([1, n, 0].map(BigInt::from).into_iter().zip(counts));
        assert_eq!(smith_form(&a.unwrap(), &Options::new()).unwrap().value, expected);
    }
}

#[test]
fn empty_matrices_have_no_factors_and_fractions_are_refused() {
    for (m, n) in [(0, 0), (0, 3), (3, 0)] {
        assert_eq!(
            smith_form(&Matrix::from_fn(m, n, |_, _| 0).unwrap(), &seeded()).unwrap().value,
            []
        );
    }
    let refusal = smith_form(&Matrix::column([ratio(2, 1), ratio(1, 2)]).unwrap(), &seeded());
    assert!(matches!(refusal, Err(Error::Invalid(text)) if text.contains("row 2")));
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn random_matrices_match_the_textbook(
        (m, n) in (1..14usize, 1..14usize), size in 1..40i64, step in 1..5usize, seed: u64
    ) {
        let entry = |i: usize, j: usize| noise(i + (seed % 999) as usize, j, size) * noise(j, i, 2) * (1 + (i * j % step) as i64);
        let a = Vec::from_iter((0..m).map(|i| Vec::from_iter((0..n).map(|j| entry(i, j).into()))));
        check(&a, &textbook(a.clone()), seed);
    }
}

/// The forms of these boundary matrices are in Dumas, Heckenbach, Saunders and Welker, "Computing
/// Simplicial Homology Based on Efficient Smith Normal Form Algorithms".
#[test]
fn boundary_matrices_lose_their_unit_pivots() {
    let form = |a: &Matrix| {
        let form = smith_form(a, &seeded()).unwrap().value;
        Vec::from_iter(form.into_iter().map(|(factor, count)| (factor.to_string(), count)))
    };
    let named =
        |form: &[(&str, usize)]| Vec::from_iter(form.iter().map(|&(x, k)| (x.to_owned(), k)));
    assert_eq!(form(&chessboard((5, 5), 3)), named(&[("1", 423), ("3", 1), ("0", 176)]));
    assert_eq!(form(&chessboard((7, 6), 4)), named(&[("1", 8988), ("3", 1), ("0", 3611)]));

    // A power of a small prime survives the sample, and a large prime needs the whole matrix.
    let a = chessboard((5, 5), 3);
    for (extra, last) in [(8, "24"), (1031, "3093")] {
        let entries = a.triplets().chain([(600, 600, BigInt::from(extra).into())]);
        let a = Matrix::from_triplets(601, 601, entries).unwrap();
        assert_eq!(form(&a), named(&[("1", 424), (last, 1), ("0", 176)]));
    }
}

/// The critical group of a cycle is cyclic of its length, and its complement is exact.
#[test]
fn the_laplacian_of_a_long_cycle() {
    let n = 1031;
    let entries = (0..n).flat_map(|i| [(i, i, 2), (i, (i + 1) % n, -1), ((i + 1) % n, i, -1)]);
    let form = smith_form(&Matrix::from_triplets(n, n, entries).unwrap(), &seeded()).unwrap().value;
    assert_eq!(form, [(1.into(), n - 2), (n.into(), 1), (0.into(), 1)]);
}

#[test]
fn components_are_merged() {
    let primes = [2u64, 3, 1031, 65521, 2_147_483_647, (1 << 61) - 1].map(BigInt::from);
    for salt in 0..20 {
        let pick = |k: usize, count: usize| noise(k, salt, 999).unsigned_abs() as usize % count;
        let block = |k: usize| {
            let scale: BigInt = (0..pick(k, 4)).map(|l| &primes[pick(9 * k + l, 6)]).product();
            let (m, n) = [(1, 1), (1, 1), (2, 2), (2, 3), (4, 1), (2, 14)][pick(k + 50, 6)];
            test_support::table(m, n, |i, j| &scale * noise(i + k % 3, j, 4))
        };
        let blocks = Vec::from_iter((0..12).map(|k| block(k % 9)));
        let a = test_support::direct_sum(&blocks, [salt, salt + 1]);
        let integers =
            |row: &Vec<_>| row.iter().map(linspace_solve::BigRational::to_integer).collect();
        let a: Integers = a.iter().map(integers).collect();
        check(&a, &textbook(a.clone()), salt as u64);
    }
}

/// Each has so many columns that random combinations stand for them, with a bound of its own.
#[test]
fn many_sampled_components_stay_within_the_failure_bound() {
    let block =
        |k: i64| (0..20).map(move |j| (k as usize, 20 * k as usize + j, 1031 * (k + 1 + j as i64)));
    let a = Matrix::from_triplets(300, 6000, (0..300).flat_map(block)).unwrap();
    assert_eq!(smith_form(&a, &seeded()).unwrap().value, [(1031.into(), 300)]);
}
