//! Bad luck costs a retry, and endless bad luck ends in an error.

use ff_lanes::LANES;
use ff_wiedemann::Wiedemann;
use intmat_det::{Error, Options, determinant, integer_determinant};
use matvec_core::engine::{Context, Cost, Draw, Inversion, Route};
use matvec_core::{BigInt, Certainty, Method};
use test_support::rigged::{FOR_EVER, Rigged, largest_primes};
use test_support::{exact, hard, integer, matrix};

fn options(source: &Rigged) -> Options {
    Options::new().seed(0).threads(1).source(source.clone())
}

#[test]
fn the_first_prime_drawn_may_divide_the_determinant() {
    let primes = largest_primes(50, 20);
    let table = hard::divisible_by(&primes);
    let source = Rigged::new(1).first_primes(&primes[..1]);
    let found = determinant(&matrix(&table), &options(&source)).unwrap();
    assert_eq!(found.value, exact::determinant(&table));
}

#[test]
fn many_first_primes_may_divide_the_determinant() {
    for count in [2, 3, 8, 9, 20] {
        let primes = largest_primes(50, count);
        let table = hard::divisible_by(&primes);
        let source = Rigged::new(1).first_primes(&primes);
        let found = determinant(&matrix(&table), &options(&source)).unwrap();
        assert_eq!(found.value, exact::determinant(&table), "{count} primes");
    }
}

#[test]
fn unlucky_projections_cost_a_retry() {
    let table = hard::cycle(8);
    for word in [0, 1, u64::MAX] {
        let source = Rigged::new(1).constant_streams(3, word);
        assert_eq!(determinant(&matrix(&table), &options(&source)).unwrap().value, integer(-1));
        assert_eq!(source.streams_drawn(), 4);
    }
}

#[test]
fn endless_bad_luck_ends_in_an_error() {
    let a = matrix(&hard::twice_identity(900));
    let sources = [
        Rigged::new(1).zero_streams(FOR_EVER),
        Rigged::new(1).constant_streams(FOR_EVER, 5),
        Rigged::new(1).only_primes(&largest_primes(50, 1)),
        Rigged::new(1).only_primes(&largest_primes(50, LANES)),
    ];
    for source in sources {
        assert!(matches!(determinant(&a, &options(&source)), Err(Error::Unlucky(_))));
    }
}

/// A route that leaves the first lanes of every batch undecided.
struct Patchy<'a>(Wiedemann<'a>, usize);

impl Route for Patchy<'_> {
    fn method(&self) -> Method {
        self.0.method()
    }
    fn cost(&self) -> Cost {
        self.0.cost()
    }
    fn determinant(&self, draw: Draw, context: &Context) -> Result<[Option<u64>; LANES], Error> {
        let mut residues = self.0.determinant(draw, context)?;
        residues[..self.1].fill(None);
        Ok(residues)
    }
    fn invert(&self, draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        self.0.invert(draw, context)
    }
}

#[test]
fn undecided_lanes_confirm_nothing() {
    let a = matrix(&hard::pascal(40));
    let context = Context::new(&Options::new().seed(1)).unwrap();
    let route = Patchy(Wiedemann::new(&a).unwrap(), LANES - 1);
    let found = integer_determinant(&a, &route, usize::MAX, &context).unwrap();
    assert_eq!(found, (BigInt::ONE, Certainty::Proven));
}
