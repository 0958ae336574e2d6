//! Bad luck costs a retry, and endless bad luck ends in an error.

use linspace_solve::{Error, Matrix, Method, Operator, Options, Prime, solve};
use test_support::black_box::Laplacian;
use test_support::rigged::{FOR_EVER, Rigged, largest_primes};
use test_support::{hard, integer, matrix};

use crate::common::*;

fn rigged(source: &Rigged, method: Method) -> Options {
    seeded().method(method).source(source.clone())
}

#[test]
fn the_first_primes_may_divide_the_determinant() {
    for (count, method) in [1, 3, 8, 9, 20].into_iter().flat_map(|k| METHODS.map(|m| (k, m))) {
        let primes = largest_primes(50, count);
        let a = hard::divisible_by(&primes);
        let b = Vec::from_iter((1..=count).map(|i| integer(i * i)));
        let source = Rigged::new(1).first_primes(&primes);
        check_operator(&matrix(&a), (&a, &b), &[17], &rigged(&source, method));
    }
}

#[test]
fn unlucky_projections_cost_a_retry() {
    let a = scattered(30);
    let system = (&entries(&a), &[const { 1 }; 30].map(integer)[..]);
    for (streams, word) in [(1, 0), (3, 0), (8, 0), (8, 1), (8, u64::MAX)] {
        let source = Rigged::new(1).constant_streams(0..streams, word);
        check_operator(&a, system, &[17], &rigged(&source, Method::Wiedemann));
        assert!(word != 0 || source.streams_drawn() > 2 * streams);
    }
}

/// The last two entries are ±1/q, which cancel in a projection with equal weights.
#[test]
fn a_denominator_may_lack_a_factor() {
    let (n, first) = (300, scattered(300));
    let a = Matrix::from_fn(n + 2, n + 2, |i, j| match i.max(j) < n {
        true => first.get(i, j),
        false => integer(1_000_000_007 * i64::from(i == j)),
    });
    let (a, b) =
        (a.unwrap(), Matrix::from_fn(n + 2, 1, |i, _| if i == n { -1 } else { 1 }).unwrap());
    for stream in 0..6 {
        let source = Rigged::new(1).constant_streams(stream..stream + 1, u64::MAX);
        let x = shown(&a, &b, &rigged(&source, Method::Wiedemann).exact()).unwrap();
        assert_eq!(x[n..], ["-1/1000000007", "1/1000000007"]);
    }
}

#[test]
fn a_singular_matrix_takes_one_batch_of_primes() {
    let source = Rigged::new(1);
    let outcome =
        solve(&matrix(&hard::counting(200)), &ones(200), &rigged(&source, Method::Wiedemann));
    assert!(matches!(outcome, Err(Error::Singular(_))));
    assert_eq!(source.primes_drawn(), 8);
}

#[test]
fn endless_bad_luck_ends_in_an_error() {
    let sources = [
        Rigged::new(1).zero_streams(FOR_EVER),
        Rigged::new(1).only_primes(&largest_primes(50, 1)),
        Rigged::new(1).only_primes(&largest_primes(50, 8)),
    ];
    for source in sources {
        let outcome = solve(&scattered(30), &ones(30), &rigged(&source, Method::Wiedemann));
        assert!(matches!(outcome, Err(Error::Unlucky(_))), "{outcome:?}");
    }
}

/// A Laplacian with a flaw in each product.
struct Faulty(fn(Prime, u64) -> u64);

impl Operator for Faulty {
    fn shape(&self) -> (usize, usize) {
        (12, 12)
    }
    fn log2_norm(&self) -> f64 {
        2.0
    }
    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        Laplacian(12).apply_mod(prime, x, y);
        y[3] = self.0(prime, y[3]);
    }
}

#[test]
fn a_faulty_black_box_gets_an_error() {
    let not_linear = Faulty(|prime, y| prime.mul(y, y));
    let no_integer_matrix = Faulty(|prime, y| prime.mul(y, prime.get() / 3));
    for faulty in [not_linear, no_integer_matrix] {
        let outcome = solve(&faulty, &ones(12), &seeded());
        assert!(matches!(outcome, Err(Error::Unlucky(_) | Error::Invalid(_))), "{outcome:?}");
    }
}
