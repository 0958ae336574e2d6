//! Entries, products and bounds, and what is refused.

use ff_lanes::{Batch, LANES, Lanes};
use ff_structured::{Matrix, Operator, Prime, Structured, Transposable};
use matvec_core::engine::log2_magnitude;
use matvec_core::{BigInt, BigRational};
use num_traits::Signed;
use test_support::rigged::largest_primes;
use test_support::{Table, exact, integer, matrix, modular, noise, rational_table};

use crate::cases::{self, entries_of, options};

fn numerators(a: &Structured, entries: &Table) -> Table {
    let below = |i: usize| a.denominators().get(i).map_or(integer(1), |own| integer(own.clone()));
    rational_table(a.shape().0, a.shape().1, |i, j| &entries[i][j] * below(i))
}

#[test]
fn entries_and_products_follow_the_definitions() {
    let suited = (1 << 36..).filter_map(|k| Prime::new(k << 13 | 1)).take(LANES).collect();
    let small = [5, 7, 11, 13, 17, 19, 23, 29].map(|p| Prime::new(p).unwrap()).to_vec();
    let batches = [suited, small, largest_primes(50, LANES)]
        .map(|primes: Vec<_>| Batch::new(primes.try_into().unwrap()).unwrap());
    for (name, (a, entries)) in cases::all() {
        assert_eq!(entries_of(&a.to_matrix().unwrap()), entries, "{name}");
        let n = numerators(&a, &entries);
        for (n, is_transposed) in [(exact::transpose(&n), true), (n, false)] {
            let x = |p: Prime| {
                Vec::from_iter((0..n[0].len()).map(|j| p.reduce(noise(j, 3, 1 << 40).into())))
            };
            let expected = |p| modular::apply(&modular::reduce(&n, p).unwrap(), &x(p), p);
            for p in modular::primes().into_iter().chain(largest_primes(63, 1)) {
                let mut y = vec![1; n.len()];
                let apply = if is_transposed {
                    Structured::apply_transposed_mod
                } else {
                    Structured::apply_mod
                };
                apply(&a, p, &x(p), &mut y);
                assert_eq!(y, expected(p), "{name} modulo {p}");
            }
            for batch in &batches {
                let mut product =
                    if is_transposed { a.transposed_modulo(batch) } else { a.modulo(batch) };
                let x =
                    Vec::from_iter((0..n[0].len()).map(|j| batch.from_i64(noise(j, 3, 1 << 40))));
                let mut y = vec![Lanes::ONE; n.len()];
                for lane in [0, LANES - 1] {
                    product.apply(&x, &mut y);
                    let found = Vec::from_iter(y.iter().map(|y| batch.residue(y, lane)));
                    assert_eq!(found, expected(batch.primes()[lane]), "{name}");
                }
            }
        }
    }
}

#[test]
fn bounds_hold() {
    let largest_sum = |n: &Table| {
        let sums = n.iter().map(|row| row.iter().map(Signed::abs).sum::<BigRational>());
        log2_magnitude(&sums.max().unwrap().to_integer()) - 2e-4
    };
    for (name, (a, entries)) in cases::with_sparse(60) {
        let n = numerators(&a, &entries);
        assert!(largest_sum(&n) <= a.log2_norm(), "{name}");
        assert!(largest_sum(&exact::transpose(&n)) <= a.log2_transposed_norm(), "{name}");
        let order = a.shape().0.min(a.shape().1);
        let minor = exact::determinant(&rational_table(order, order, |i, j| n[i][j].clone()));
        assert!(log2_magnitude(minor.numer()) - 2e-4 <= a.profile().log2_minors, "{name}");
        assert!(!a.profile().symmetric || n == exact::transpose(&n), "{name}");
    }
}

#[test]
fn empty_matrices_are_ordinary() {
    let none = [0; 0];
    for a in [
        Structured::toeplitz(none, none),
        Structured::hankel(none, none),
        Structured::circulant(none),
        Structured::sylvester([2], [3]),
        Structured::cauchy(none, none),
        Structured::vandermonde(none, 0),
    ] {
        let (a, b) = (a.unwrap(), Matrix::column(none).unwrap());
        assert_eq!(intmat_det::determinant(&a, &options()).unwrap().value, integer(1));
        assert_eq!(linspace_solve::rank(&a, &options()).unwrap().value, 0);
        assert_eq!(linspace_solve::solve(&a, &b, &options()).unwrap().value.rows(), 0);
        assert_eq!(linspace_solve::solve_any(&a, &b, &options()).unwrap().value.rows(), 0);
    }
    let zeros = |rows, columns| Matrix::from_fn(rows, columns, |_, _| 0).unwrap();
    for a in [
        Structured::from_generators(&zeros(0, 2), &zeros(3, 2)),
        Structured::from_generators(&zeros(2, 0), &zeros(3, 0)),
        Structured::cauchy(none, [1, 2, 3]),
        Structured::vandermonde(none, 3),
    ] {
        let mut basis = Vec::new();
        let keep = |x: &[BigInt]| {
            basis.push(format!("{x:?}"));
            Ok(())
        };
        linspace_solve::nullspace(&a.unwrap(), None, &options(), keep).unwrap();
        assert_eq!(basis, ["[1, 0, 0]", "[0, 1, 0]", "[0, 0, 1]"]);
    }
}

#[test]
fn bad_vectors_are_refused_by_their_cause() {
    let ones = |columns| Matrix::from_fn(3, columns, |_, _| 1).unwrap();
    for (outcome, words) in [
        (Structured::toeplitz([1, 2], [3, 4]), "1 in the column and 3 in the row"),
        (Structured::toeplitz([1, 2], [0; 0]), "empty"),
        (Structured::hankel([1, 2], [1, 4]), "2 in the column and 1 in the row"),
        (Structured::circulant([1.0, f64::NAN]), "NaN"),
        (Structured::sylvester([0, 0], [1, 4]), "zero polynomial"),
        (Structured::from_generators(&ones(1), &ones(2)), "not 1 and 2"),
        (Structured::cauchy([1, 2], [0, 5, 2]), "x2 equals y3"),
        (Structured::vandermonde([1], usize::MAX), "limit"),
        (Structured::vandermonde([0.1], 1 << 30), "denominators"),
    ] {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let large = Structured::circulant(0..20_000).unwrap();
    assert!(large.to_matrix().unwrap_err().to_string().contains("too large"));
}

#[test]
fn spectra_and_regression_take_them() {
    // The Laplacian of a path has the eigenvalues 2 − 2·cos(kπ/(n + 1)).
    let column = [2, -1, 0, 0, 0, 0, 0];
    let found = spectral::eigenvalues(&Structured::toeplitz(column, column).unwrap(), &options());
    let found = found.unwrap().value;
    assert_eq!(found.len(), 7);
    for (k, value) in (1..).zip(found) {
        let expected = 2.0 - 2.0 * (f64::from(k) * std::f64::consts::PI / 8.0).cos();
        assert!((value.to_f64() - expected).abs() < 1e-8);
    }

    let (a, entries) = cases::hankel(9, 3, |k| integer(noise(k, 2, 9)) / integer(4));
    let (b, exactly) = (cases::values(9, 1), options().exact());
    let transposed = exact::transpose(&entries);
    let normal =
        exact::solve(&exact::product(&transposed, &entries), &exact::apply(&transposed, &b));
    let x = apps::lstsq(&a, &Matrix::column(&b).unwrap(), &exactly).unwrap().value;
    assert_eq!(Some(x.iter().map(|x| x.to_rational()).collect()), normal);
    let slope = |rows: &dyn apps::Rows| {
        apps::regress(rows, &apps::Formula::new(2), &exactly).unwrap().value.terms[1]
            .estimate
            .to_string()
    };
    assert_eq!(slope(&a), slope(&matrix(&entries)));
}
