//! Ranks, nullspaces and singular systems over Q.

use linspace_solve::{BigInt, BigRational, Budget, Error, Matrix, Method, Number, Options};
use linspace_solve::{inconsistency, nullspace, rank, rank_profile, rref, solve_any};
use matvec_core::{Seeded, Source};
use num_integer::Integer;
use num_traits::Zero;
use test_support::black_box::Hidden;
use test_support::{
    Table, exact, integer, matrix, modular, noise, planted, ratio, rational_table, table,
};

fn routes() -> [Options; 2] {
    let options = Options::new().seed(1).threads(1).exact();
    [options.clone(), options.method(Method::Wiedemann).memory(Budget::Linear)]
}

#[track_caller]
fn check(table: &Table, expected: usize) {
    let (a, m, n) = (matrix(table), table.len(), table[0].len());
    let as_rationals = |x: &[BigInt]| Vec::from_iter(x.iter().cloned().map(integer));
    let vanishes =
        |table: &Table, x: &[BigRational]| exact::apply(table, x).iter().all(Zero::is_zero);
    for options in routes() {
        assert_eq!(rank(&a, &options).unwrap().value, expected);
        let mut basis = Vec::new();
        nullspace(&a, None, &options, |x| {
            assert_eq!(x.iter().fold(BigInt::ZERO, |common, entry| common.gcd(entry)), BigInt::ONE);
            basis.push(as_rationals(x));
            Ok(())
        })
        .unwrap();
        assert!(basis.iter().all(|x| vanishes(table, x)));
        let p = modular::primes()[5];
        assert_eq!(
            (basis.len(), modular::rank(modular::reduce(&basis, p).unwrap(), p)),
            (n - expected, n - expected)
        );

        let b = exact::product(table, &rational_table(n, 2, |j, k| ratio(noise(j, k, 9), 7)));
        let x = solve_any(&a, &matrix(&b), &options).unwrap().value;
        assert_eq!(exact::product(table, &rational_table(n, 2, |j, k| x[(j, k)].to_rational())), b);
        assert!(inconsistency(&a, &matrix(&b), &options).unwrap().value.is_none());
        if expected < m {
            let other = Vec::from_iter((0..m).map(|i| ratio(noise(i, 77, 1_000_000), 3)));
            let b = Matrix::column(&other).unwrap();
            assert!(matches!(solve_any(&a, &b, &options), Err(Error::Inconsistent(_))));
            let u = as_rationals(&inconsistency(&a, &b, &options).unwrap().value.unwrap());
            assert!(vanishes(&exact::transpose(table), &u) && !vanishes(&vec![other], &u));
        }
    }
}

#[test]
fn planted_ranks() {
    for (salt, (m, n, expected)) in
        [(1, 1, 0), (5, 5, 5), (8, 8, 3), (9, 4, 4), (4, 9, 3), (40, 41, 38)]
            .into_iter()
            .enumerate()
    {
        let a = planted(m, n, expected, salt);
        check(&rational_table(m, n, |i, j| &a[i][j] / integer(1 + i % 3 + i % 2)), expected);
    }
    check(&table(1, 2, |_, j| 2 + j), 1);
    check(&table(3, 3, |i, j| j * (i + j)), 2);
    assert_eq!(rank(&Hidden(matrix(&planted(6, 7, 4, 1))), &Options::new()).unwrap().value, 4);
}

#[test]
fn entries_of_hundreds_of_bits() {
    let wide = |i: usize, j: usize| BigInt::from(noise(i, j, 1 << 20)).pow(15);
    let a = table(60, 60, |i, j| if j < 59 { wide(i, j) } else { wide(i, 0) * 3 - wide(i, 7) });
    let (a, mut basis) = (matrix(&a), Vec::new());
    assert_eq!(rank(&a, &Options::new()).unwrap().value, 59);
    nullspace(&a, None, &Options::new(), |x| {
        basis.push(Vec::from_iter([0, 7, 59].map(|j| &x[j] * &x[59])));
        Ok(())
    })
    .unwrap();
    assert_eq!(basis, [[-3, 1, 1].map(BigInt::from)]);
}

#[test]
fn a_rank_that_drops_modulo_the_first_prime() {
    let first = Seeded::new(1).prime(0, 50, 0).get();
    check(&table(3, 3, |i, j| if i == j { [1, first, 0][i] } else { 0 }), 2);
}

#[test]
fn chosen_entries_keep_their_order() {
    let (a, b) = (Matrix::from_rows([[0, 3, 0]]).unwrap(), Matrix::from_rows([[1, 2]]).unwrap());
    let x = solve_any(&a, &b, &Options::new().digits(2).entries([2, 1, 0])).unwrap().value;
    assert_eq!(
        Vec::from_iter(x.iter().map(Number::to_string)),
        ["0", "0", "3.3e-1", "6.7e-1", "0", "0"]
    );
}

/// Any combination of the rows of a reduced echelon form that keeps their rank has that form.
#[test]
fn a_planted_echelon_form_is_recovered() {
    for (m, n, pivots) in [
        (5, 8, vec![1, 2, 5]),
        (3, 3, vec![]),
        (4, 2, vec![0, 1]),
        (60, 70, (3..63).step_by(2).collect()),
    ] {
        let form = rational_table(m, n, |i, j| match pivots.get(i) {
            Some(&pivot) if j == pivot => integer(1),
            Some(&pivot) if j > pivot && !pivots.contains(&j) => ratio(noise(i, j, 99), 1 + j % 4),
            _ => integer(0),
        });
        let a = matrix(&exact::product(&planted(m, m, m, n), &form));
        for options in [Options::new().seed(1), Options::new().method(Method::Elimination)] {
            assert_eq!(rref(&a, &options).unwrap().value, matrix(&form));
            assert_eq!(rank_profile(&a, &options).unwrap().value, pivots);
        }
    }
    let refused = rref(&matrix(&planted(2, 2, 2, 1)), &Options::new().method(Method::Wiedemann));
    assert!(matches!(refused, Err(Error::Invalid(_))), "{refused:?}");
}

#[test]
fn a_profile_that_moves_modulo_the_first_prime() {
    let prime = Seeded::new(1).prime(0, 50, 0).get();
    let a = Matrix::from_rows([[prime, 1]]).unwrap();
    let options = Options::new().seed(1);
    assert_eq!(rank_profile(&a, &options).unwrap().value, [0]);
    assert_eq!(rref(&a, &options).unwrap().value.get(0, 1), ratio(1, prime));
}

/// Its basis comes from random combinations, and the rows of that from a second elimination.
#[test]
fn the_nullspace_of_a_boundary_matrix() {
    let (a, mut count) = (test_support::hard::chessboard((7, 6), 4), 0);
    let sink = |x: &[BigInt]| {
        let image = a.times(&Matrix::column(x).unwrap()).unwrap();
        count += usize::from(image.nonzeros() == 0 && x.iter().any(|x| !x.is_zero()));
        Ok(())
    };
    nullspace(&a, Some(2), &Options::new().seed(1), sink).unwrap();
    assert_eq!(count, 2);
}

#[test]
fn the_echelon_form_of_a_very_wide_matrix() {
    let entry =
        |i: usize, j: usize| if j < 2 { i64::from(i == j) } else { test_support::noise(i, j, 9) };
    let a = Matrix::from_fn(2, 10_000, |i, j| (2 + i as i64) * entry(0, j) + 5 * entry(1, j));
    let form = linspace_solve::rref(&a.unwrap(), &linspace_solve::Options::new()).unwrap().value;
    assert!(form == Matrix::from_fn(2, 10_000, entry).unwrap());
}
