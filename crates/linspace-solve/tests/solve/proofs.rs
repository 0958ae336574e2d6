//! No source of randomness makes a wrong answer pass for proven.
//!
//! Each matrix loses rank modulo all the primes that the rigged sources prefer.

use linspace_solve::{Answer, BigInt, Certainty, Error, Matrix, Method, Options, Prime};
use linspace_solve::{determinant, nullspace, rank, smith_form, solve, solve_any, support};
use test_support::rigged::{Rigged, check_proofs, largest_primes};
use test_support::{Table, exact, integer, matrix, table};

use crate::common::{column, grid, ones, seeded};

fn primes() -> Vec<Prime> {
    largest_primes(50, 16)
}

fn product(primes: &[Prime]) -> BigInt {
    primes.iter().map(|prime| prime.get()).product()
}

/// A nonsingular Hankel matrix, all of whose entries are one modulo `step`.
fn nearly_ones(step: &BigInt) -> Table {
    table(4, 4, |i, j| step * [0, 0, 0, 1, 0, 0, 0][i + j] + 1)
}

fn map<T, U>(answer: Result<Answer<T>, Error>, f: impl Fn(T) -> U) -> Result<Answer<U>, Error> {
    answer.map(|answer| answer.report.with(f(answer.value)))
}

const ROUTES: [Method; 4] =
    [Method::Wiedemann, Method::Block, Method::Elimination, Method::Structured];

#[test]
fn solutions_supports_and_determinants() {
    let a = nearly_ones(&product(&primes()));
    let stored = matrix(&a);
    let b = Vec::from_iter(a.iter().map(|row| row[0].clone()));
    let x = exact::solve(&a, &b).unwrap();
    for method in ROUTES {
        let (proven, _) = check_proofs(&primes(), &x, |options| {
            let answer = solve(&stored, &column(&b), &options.method(method).exact());
            map(answer, |x| x.iter().map(|x| x.to_rational()).collect())
        });
        assert!(proven > 0, "{method}");
        check_proofs(&primes(), &vec![true, false, false, false], |options| {
            map(support(&stored, &column(&b), &options.method(method)), Vec::from_iter)
        });
        let (proven, _) = check_proofs(&primes(), &exact::determinant(&a), |options| {
            determinant(&stored, &options.method(method))
        });
        assert!(proven > 0, "{method}");
    }
}

#[test]
fn ranks_and_what_rests_on_them() {
    let step = product(&primes());
    let a = Matrix::from_fn(3, 4, |i, j| &step * u8::from(i == 1 && j == 1) + 1).unwrap();
    let b = Matrix::column([1.into(), &step + 1, BigInt::ONE]).unwrap();
    for method in [Method::Wiedemann, Method::Elimination] {
        let (_, wrong) = check_proofs(&primes(), &2, |options| rank(&a, &options.method(method)));
        assert!(wrong > 0, "the sources do mislead {method}");
        check_proofs(&primes(), &integer(1), |options| {
            map(solve_any(&a, &b, &options.method(method).exact()), |x| x[1].to_rational())
        });
        check_proofs(&primes(), &2, |options| {
            let mut count = 0;
            let report = nullspace(&a, None, &options.method(method), |_| {
                count += 1;
                Ok(())
            });
            Ok(report?.with(count))
        });
        let form = vec![(BigInt::ONE, 1), (step.clone(), 1), (BigInt::ZERO, 1)];
        check_proofs(&primes(), &form, |options| smith_form(&a, &options.method(method)));
    }
}

/// Modulo the first prime the matrix is singular, and the constant projection misses that.
#[test]
fn a_lane_that_may_be_singular_adds_nothing_to_a_support() {
    let prime = largest_primes(50, 1);
    let a = Matrix::from_rows([[1, 2], [1, 2 + prime[0].get()]]).unwrap();
    let source = Rigged::new(1).first_primes(&prime).constant_streams(0..1, 1);
    let found = support(&a, &ones(2), &seeded().method(Method::Wiedemann).source(source)).unwrap();
    assert_eq!(Vec::from_iter(found.value), [true, false]);
}

#[test]
fn primes_that_are_too_small_prove_nothing() {
    let small = largest_primes(6, 16)[..14].to_vec();
    let a = matrix(&nearly_ones(&product(&small)));
    check_proofs(&small, &4, |options| rank(&a, &options));
    check_proofs(&small, &(), |options| map(solve(&a, &ones(4), &options), drop));
}

#[test]
fn every_solve_that_rests_on_a_random_bound_says_so() {
    let a = grid(6, [9, 1, 2]);
    let mut solver = linspace_solve::Solver::new(&a, &seeded().method(Method::Refine)).unwrap();
    let certainties = [(); 3].map(|()| solver.solve(&ones(36)).unwrap().report.certainty);
    assert!(matches!(certainties[0], Certainty::Probable { bits: 65.. }));
    assert_eq!(certainties, [certainties[0]; 3]);
    let inverse = linspace_solve::inverse(&a, &Options::new().method(Method::Refine)).unwrap();
    assert!(matches!(inverse.report.certainty, Certainty::Probable { bits: 64.. }));
}
