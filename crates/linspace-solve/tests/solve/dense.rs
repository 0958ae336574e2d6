//! Dense matrices and long entries, which are inverted modulo one prime or eliminated without
//! fractions. Each answer is checked by its exact residual, or modulo primes.

use linspace_solve::{BigInt, BigRational, Budget, Error, Matrix, Method, Options, Solver};
use linspace_solve::{determinant, solve};
use test_support::rigged::{Rigged, largest_primes};
use test_support::{Table, integer, matrix, modular, rational_table};

use crate::common::{random_entry, seeded};

fn random(n: usize, bits: u64) -> Table {
    rational_table(n, n, |i, j| integer(random_entry(i * n + j, bits)))
}

fn column(n: usize, bits: u64) -> Vec<BigInt> {
    (0..n).map(|i| random_entry(n * n + i, bits)).collect()
}

/// Checks the exact solution by its residual, and its digits against it.
fn check_solution(a: &Table, b: &[BigInt], options: &Options) {
    let (stored, rhs) = (matrix(a), Matrix::column(b.to_vec()).unwrap());
    let x = solve(&stored, &rhs, &options.clone().exact()).unwrap().value;
    let x = Vec::from_iter(x.iter().map(|x| x.to_rational()));
    let common =
        x.iter().fold(BigInt::ONE, |common, x| matvec_core::engine::lcm(common, x.denom()));
    let y = Vec::from_iter(x.iter().map(|x| &common / x.denom() * x.numer()));
    for (row, b) in a.iter().zip(b) {
        assert_eq!(row.iter().zip(&y).map(|(a, y)| a.numer() * y).sum::<BigInt>(), b * &common);
    }
    for x in x.iter().take(3) {
        assert_eq!(matvec_core::engine::gcd(x.numer(), x.denom()), BigInt::ONE);
    }
    let digits = solve(&stored, &rhs, &options.clone().method(Method::Elimination)).unwrap().value;
    for (found, x) in digits.iter().zip(&x) {
        let expected =
            linspace_solve::Number::from_lowest_terms(x, linspace_solve::Accuracy::Digits(17));
        assert_eq!(found.to_string(), expected.unwrap().to_string());
    }
}

fn check_determinant(a: &Table, options: &Options) {
    let found: BigRational = determinant(&matrix(a), options).unwrap().value;
    let prime = modular::primes()[5];
    let expected = modular::determinant(&modular::reduce(a, prime).unwrap(), prime);
    assert_eq!(modular::reduce(&vec![vec![found]], prime).unwrap(), [[expected]]);
}

#[test]
fn any_order_and_length() {
    let shapes = [(300, 8), (200, 16), (190, 22), (24, 4000), (6, 9000), (2, 50_000), (1, 3000)];
    for (threads, (n, bits)) in [1, 2].into_iter().cycle().zip(shapes) {
        let (a, options) = (random(n, bits), seeded().threads(threads));
        check_solution(&a, &column(n, bits), &options);
        check_determinant(&a, &options);
    }
}

#[test]
fn a_right_hand_side_may_be_long() {
    for (n, bits, rhs_bits) in [(150, 8, 33), (150, 8, 3000), (4, 8, 40_000), (4, 3000, 40_000)] {
        check_solution(&random(n, bits), &column(n, rhs_bits), &seeded());
    }
}

/// Modulo eight primes the factors alone would take 64 bytes for each entry.
#[test]
fn a_dense_elimination_takes_less_than_a_batch_of_factors() {
    let (n, budget) = (400, 32 * 400 * 400);
    let options = seeded().threads(1).method(Method::Elimination).memory(Budget::Bytes(budget));
    check_solution(&random(n, 8), &column(n, 8), &options);
}

#[test]
fn one_long_entry_takes_memory_like_its_length() {
    let mut a = random(3, 4);
    a[0][0] = integer(random_entry(0, 100_000));
    let options = seeded().threads(1).memory(Budget::Bytes(4 << 20));
    check_solution(&a, &column(3, 4), &options);
    check_determinant(&a, &options);
}

#[test]
fn a_sparse_matrix_may_have_a_long_entry() {
    let n = 70;
    let mut a = rational_table(n, n, |i, j| {
        integer(random_entry(i * n + j, 9) * u8::from(i.abs_diff(j) < 2))
    });
    a[5][5] = integer(random_entry(0, 20_000));
    for (threads, method) in [(1, Method::Wiedemann), (2, Method::Auto), (2, Method::Block)] {
        let options = seeded().threads(threads).method(method).memory(Budget::Bytes(4 << 20));
        check_solution(&a, &column(n, 8), &options);
    }
}

#[test]
fn a_singular_matrix_is_refused() {
    for (n, bits) in [(200, 8), (24, 4000), (4, 9000)] {
        let mut a = random(n, bits);
        a[n - 1] = a[0].iter().zip(&a[1]).map(|(x, y)| x + y).collect();
        let outcome = solve(&matrix(&a), &Matrix::column(column(n, 8)).unwrap(), &seeded().exact());
        assert!(matches!(outcome, Err(Error::Singular(_))), "{n}");
        check_determinant(&a, &seeded());
    }
}

#[test]
fn the_one_prime_may_divide_the_determinant() {
    for (n, bits, prime_bits) in [(200, 4, 22), (24, 4000, 50)] {
        let (mut a, primes) = (random(n, bits), largest_primes(prime_bits, 1));
        a[7] = (0..n).map(|j| integer(primes[0].get() * u64::from(j % 9 == 0))).collect();
        let source = Rigged::new(1).first_primes(&primes);
        check_solution(&a, &column(n, 8), &seeded().method(Method::Elimination).source(source));
    }
}

#[test]
fn a_solver_keeps_its_inverse_for_other_columns() {
    for (n, bits) in [(150, 8), (4, 5000)] {
        let a = matrix(&random(n, bits));
        let mut solver = Solver::new(&a, &seeded().exact()).unwrap();
        for columns in [1, 3] {
            let b =
                Matrix::from_fn(n, columns, |i, j| random_entry(i + j, 30 * j as u64 + 5)).unwrap();
            let expected =
                solve(&a, &b, &seeded().exact().method(Method::Wiedemann)).unwrap().value;
            assert!(solver.solve(&b).unwrap().value.iter().eq(expected.iter()));
        }
    }
}

/// The eigenvalues of a torus repeat, so its solutions are far shorter than its determinant.
#[test]
fn refinement_stops_at_a_short_solution() {
    let (m, n) = (48, 48 * 48);
    let neighbours = |k: usize| {
        [(k + m) % n, (k + n - m) % n, k / m * m + (k + 1) % m, k / m * m + (k + m - 1) % m]
    };
    let entries =
        (0..n).flat_map(|k| neighbours(k).map(|j| (k, j, -1)).into_iter().chain([(k, k, 5)]));
    let a = Matrix::from_triplets(n, n, entries).unwrap();
    let b = Matrix::from_fn(n, 1, |i, _| u8::from(i == 0)).unwrap();
    let options = seeded().threads(1).exact();
    let expected = solve(&a, &b, &options.clone().method(Method::Elimination)).unwrap().value;
    let polls = |options: Options| {
        let (counting, polls) =
            crate::resuming::counting(options.method(Method::Refine), usize::MAX);
        let answer = solve(&a, &b, &counting).unwrap();
        assert_eq!(answer.report.method, Method::Refine);
        assert!(answer.value.iter().zip(expected.iter()).all(|(x, y)| x == y));
        polls.load(std::sync::atomic::Ordering::Relaxed)
    };
    // One entry alone is refined to Hadamard's bound, in one pass. Each entry is polled a few times.
    let most = polls(options.clone().entries([0])) + 4 * n;
    for budget in [Budget::Default, Budget::Bytes(2 << 20)] {
        assert!(polls(options.clone().memory(budget)) < most, "{budget}");
    }
}
