//! Every problem over Q, against exact elimination and closed forms.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ff_structured::{Error, Matrix, Operator, Prime, Structured};
use intmat_det::determinant;
use linspace_solve::{Number, inverse_generators, nullspace, rank, solve, solve_any};
use matvec_core::{BigInt, BigRational, Certainty, Method};
use test_support::rigged::{FOR_EVER, Rigged};
use test_support::{exact, integer, matrix, modular, noise, rational_table};

use crate::cases::{self, is_zero, options, values};

fn rationals(x: impl IntoIterator<Item = Number>) -> Vec<BigRational> {
    x.into_iter().map(|x| x.to_rational()).collect()
}

#[test]
fn squares_agree_with_elimination() {
    for (name, (a, entries)) in cases::with_sparse(60) {
        let (n, columns) = a.shape();
        if n != columns {
            assert!(matches!(determinant(&a, &options()), Err(Error::NotSquare { .. })));
            continue;
        }
        let found = determinant(&a, &options()).unwrap();
        assert_eq!(found.report.method, Method::Structured);
        assert_eq!(found.value, exact::determinant(&entries), "{name}");
        let b = values(n, 2);
        match (
            solve(&a, &Matrix::column(&b).unwrap(), &options().exact()),
            exact::solve(&entries, &b),
        ) {
            (Ok(x), Some(expected)) => {
                assert_eq!(
                    (x.report.method, x.report.certainty),
                    (Method::Structured, Certainty::Proven)
                );
                assert_eq!(rationals(x.value), expected, "{name}");
            }
            (Err(Error::Singular(_)), None) => {}
            (outcome, _) => panic!("{name}: {outcome:?}"),
        }
    }
}

#[test]
fn any_shape_and_rank() {
    let p = Prime::new((1 << 61) - 1).unwrap();
    for (name, (a, entries)) in cases::with_sparse(45) {
        let (m, n) = a.shape();
        let rank_of = |table| modular::rank(modular::reduce(table, p).unwrap(), p);
        let expected = rank_of(&entries);
        assert_eq!(rank(&a, &options()).unwrap().value, expected, "{name}");

        let mut kernel = Vec::new();
        let keep = |x: &[BigInt]| {
            kernel.push(Vec::from_iter(x.iter().cloned().map(integer)));
            Ok(())
        };
        assert_eq!(nullspace(&a, None, &options(), keep).unwrap().method, Method::Structured);
        assert!(kernel.iter().all(|x| is_zero(&exact::apply(&entries, x))), "{name}");
        assert_eq!((kernel.len(), rank_of(&kernel)), (n - expected, n - expected), "{name}");

        for b in [exact::apply(&entries, &values(n, 3)), values(m, 4)] {
            let joined =
                rational_table(m, n + 1, |i, j| entries[i].get(j).unwrap_or(&b[i]).clone());
            match solve_any(&a, &Matrix::column(&b).unwrap(), &options().exact()) {
                Ok(x) => assert_eq!(exact::apply(&entries, &rationals(x.value)), b, "{name}"),
                Err(Error::Inconsistent(_)) => {
                    assert!(
                        modular::rank(modular::reduce(&joined, p).unwrap(), p) > expected,
                        "{name}"
                    );
                }
                Err(error) => panic!("{name}: {error}"),
            }
        }
    }
}

#[test]
fn digits_are_those_of_the_general_solver() {
    let (a, entries) = cases::toeplitz(150, 150, |k| integer(noise(k, 8, 100)));
    let b = Matrix::from_fn(150, 2, |i, k| noise(i, k, 100)).unwrap();
    let digits = |a: &dyn Operator, method| {
        let x = solve(a, &b, &options().threads(2).digits(30).method(method)).unwrap();
        assert_eq!(x.report.method, method);
        Vec::from_iter(x.value.iter().map(Number::to_string))
    };
    assert_eq!(digits(&a, Method::Structured), digits(&matrix(&entries), Method::Elimination));
}

#[test]
fn hilbert_has_its_closed_forms() {
    let n = 40;
    let factorial = |k: usize| (1..=k).map(BigInt::from).product::<BigInt>();
    let binomial = |n: usize, k: usize| factorial(n) / factorial(k) / factorial(n - k);
    let factorials = |n: usize| (1..n).map(factorial).product::<BigInt>();
    let expected = BigRational::new(factorials(n).pow(4), factorials(2 * n));
    let cauchy = Structured::cauchy(1..=n as i64, (0..n as i64).map(|j| -j)).unwrap();
    let (hankel, _) = cases::hilbert(n);
    for a in [&hankel, &cauchy] {
        assert_eq!(determinant(a, &options()).unwrap().value, expected);
    }

    let inverse = inverse_generators(&hankel, &options().exact()).unwrap().value;
    assert_eq!((inverse.pairs.len(), inverse.is_reversed), (2, true));
    let g = rational_table(n, 2, |i, k| inverse.pairs[k].0[i].to_rational());
    let h = rational_table(n, 2, |i, k| inverse.pairs[k].1[i].to_rational());
    for (i, row) in cases::generated(&g, &h).1.into_iter().enumerate() {
        for (j, entry) in row.into_iter().rev().enumerate() {
            let size =
                binomial(n + i, n - j - 1) * binomial(n + j, n - i - 1) * binomial(i + j, i).pow(2);
            assert_eq!(entry, integer(size * (i + j + 1) * [1, -1][(i + j) % 2]));
        }
    }
}

#[test]
fn generators_make_up_the_inverse() {
    let squares =
        cases::with_sparse(60).filter(|(_, (a, _))| a.shape().0 == a.shape().1 && a.shape().0 < 12);
    for (name, (a, entries)) in squares {
        let n = entries.len();
        match inverse_generators(&a, &options().exact()) {
            Ok(found) => {
                let (pairs, is_reversed) = (&found.value.pairs, found.value.is_reversed);
                let g = rational_table(n, pairs.len(), |i, k| pairs[k].0[i].to_rational());
                let h = rational_table(n, pairs.len(), |i, k| pairs[k].1[i].to_rational());
                let mut inverse = cases::generated(&g, &h).1;
                inverse.iter_mut().filter(|_| is_reversed).for_each(|row| row.reverse());
                let identity = rational_table(n, n, |i, j| integer(u8::from(i == j)));
                assert_eq!(exact::product(&entries, &inverse), identity, "{name}");
            }
            Err(Error::Singular(_)) => {
                assert_eq!(exact::determinant(&entries), integer(0), "{name}")
            }
            Err(error) => {
                assert!(error.to_string().contains("Cauchy or Vandermonde"), "{name}: {error}")
            }
        }
    }
}

#[test]
fn bad_luck_costs_a_retry_and_then_is_an_error() {
    let primes = Vec::from_iter((1 << 39..).filter_map(|k| Prime::new(k << 10 | 1)).take(8));
    let product = |count: usize| primes[..count].iter().map(|p| BigInt::from(p.get())).product();
    let b = values(5, 1);
    let column = Matrix::column(&b).unwrap();
    // The corner is the first pivot, and for a triangular matrix it divides the determinant too.
    for (corner, first) in [(product(3), 0), (product(3), 4), (product(8), 4), (BigInt::ZERO, 0)] {
        let (a, entries) = cases::toeplitz(5, 5, |k| match k {
            4 => integer(corner.clone()),
            _ => integer(usize::from(k >= first) * (k * k + 1)),
        });
        let unlucky =
            options().exact().source(Rigged::new(1).first_primes(&primes).zero_streams(2));
        assert_eq!(determinant(&a, &unlucky).unwrap().value, exact::determinant(&entries));
        assert_eq!(
            Some(rationals(solve(&a, &column, &unlucky).unwrap().value)),
            exact::solve(&entries, &b)
        );
    }
    let (a, hopeless) =
        (Structured::toeplitz([0, 1], [0, 1]).unwrap(), Rigged::new(1).zero_streams(FOR_EVER));
    assert!(matches!(determinant(&a, &options().source(hopeless)), Err(Error::Unlucky(_))));
}

#[test]
fn a_decomposition_can_be_cancelled() {
    let (a, polls) = (Structured::circulant(1..2000).unwrap(), AtomicUsize::new(0));
    let options = options().cancel_when(move || polls.fetch_add(1, Relaxed) > 10);
    let outcome = ff_plan::field::determinant(&a, Prime::new(998_244_353).unwrap(), &options);
    assert!(matches!(outcome, Err(Error::Cancelled)));
}
