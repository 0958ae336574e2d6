//! Inverses, and determinants that come from a solution.

use linspace_solve::{BigInt, Budget, Error, Matrix, Method, Options, Transposable};
use linspace_solve::{determinant, inverse, inverse_into, solve};
use test_support::black_box::{Hidden, Laplacian};
use test_support::{
    Table, exact, hard, integer, matrix, modular, noise, ratio, rational_table, table,
};

use crate::common::{METHODS, entries, ones, scattered, seeded};

fn inverted(a: &dyn Transposable, options: &Options) -> Table {
    let (found, n) = (inverse(a, &options.clone().exact()).unwrap().value, a.shape().0);
    rational_table(found.rows(), n, |i, j| found[(i, j)].to_rational())
}

#[test]
fn an_inverse_times_its_matrix_is_the_identity() {
    let fractions = rational_table(7, 7, |i, j| ratio(noise(i, j, 9), 1 + (i + 2 * j) % 5));
    for a in [fractions, hard::hilbert(9), hard::cycle(6), entries(&scattered(24)), Vec::new()] {
        let identity = table(a.len(), a.len(), |i, j| u8::from(i == j));
        for method in METHODS {
            assert_eq!(
                exact::product(&inverted(&matrix(&a), &seeded().method(method)), &a),
                identity
            );
        }
        let hidden = inverted(&Hidden(matrix(&a)), &seeded().method(Method::Block));
        assert_eq!(exact::product(&hidden, &a), identity);
    }
    assert!(matches!(inverse(&matrix(&hard::counting(4)), &seeded()), Err(Error::Singular(_))));
    assert!(matches!(inverse(&ones(2), &seeded()), Err(Error::NotSquare { .. })));
}

#[test]
fn chosen_rows_of_an_inverse_come_in_either_order() {
    let a = Matrix::from_rows([[1, 2, 0], [0, 1, 0], [0, 0, 3]]).unwrap();
    let run = |column_major| {
        let (options, mut found) = (seeded().digits(1).entries([2, 0]), Vec::new());
        inverse_into(&a, &options.column_major(column_major), |i, j, x| {
            found.push(format!("{i}{j}:{x}"));
            Ok(())
        })
        .unwrap();
        found.join(" ")
    };
    assert_eq!(run(false), "20:0 21:0 22:3e-1 00:1e+0 01:-2e+0 02:0");
    assert_eq!(run(true), "20:0 00:1e+0 21:0 01:-2e+0 22:3e-1 02:0");
}

#[test]
fn a_larger_budget_buys_blocks() {
    let (a, options) = (Laplacian(1500), seeded().exact().entries([0]));
    let [tight, roomy] = [Budget::Bytes(1 << 20), Budget::Bytes(64 << 20)]
        .map(|budget| solve(&a, &ones(1500), &options.clone().memory(budget)).unwrap());
    assert_eq!([&tight, &roomy].map(|x| x.value[0].to_string()), ["750"; 2]);
    assert_eq!([tight, roomy].map(|x| x.report.method == Method::Block), [false, true]);
}

/// Entries of 300 bits make the determinant long enough for lifting to be chosen.
#[test]
fn long_determinants_match_elimination_modulo_a_prime() {
    let (n, p) = (70, modular::primes()[5]);
    let wide = |i: usize, j: usize| integer(BigInt::from(noise(i, j, 1 << 20)).pow(15));
    let plain = rational_table(n, n, wide);
    // Many invariant factors, row denominators, and a repeated row.
    let multiples = rational_table(n, n, |i, j| wide(i, j) * ratio(6, 1 + 6 * (i % 2)));
    let singular = rational_table(n, n, |i, j| wide(i.max(1), j));
    for a in [plain, multiples, singular] {
        let expected = modular::determinant(&modular::reduce(&a, p).unwrap(), p);
        for method in [Method::Auto, Method::Block] {
            let (stored, options) = (matrix(&a), seeded().method(method));
            let found = determinant(&stored, &options).unwrap();
            assert_eq!(modular::reduce(&vec![vec![found.value]], p).unwrap(), [[expected]]);
        }
    }
}
