//! Bad luck costs a retry, and endless bad luck ends in an error.

use ff_lanes::LANES;
use intmat_det::{Error, Method, Options, determinant};
use matvec_core::{Certainty, Shift};
use test_support::black_box::Opaque;
use test_support::rigged::{FOR_EVER, Rigged, largest_primes};
use test_support::{exact, hard, integer, matrix};

fn options(source: &Rigged) -> Options {
    Options::new().seed(0).threads(1).method(Method::Wiedemann).source(source.clone())
}

#[test]
fn the_first_primes_may_divide_the_determinant() {
    for count in [1, 2, 3, 8, 9, 20] {
        let primes = largest_primes(50, count);
        let table = hard::divisible_by(&primes);
        let source = Rigged::new(1).first_primes(&primes);
        for method in [Method::Wiedemann, Method::Elimination] {
            let found = determinant(&matrix(&table), &options(&source).method(method)).unwrap();
            assert_eq!(found.value, exact::determinant(&table), "{count} primes");
        }
    }
}

#[test]
fn unlucky_projections_cost_a_retry() {
    let table = hard::cycle(8);
    for word in [0, 1, u64::MAX] {
        let source = Rigged::new(1).constant_streams(0..3, word);
        assert_eq!(
            determinant(&Opaque::new(&table), &options(&source)).unwrap().value,
            integer(-1)
        );
        assert_eq!(source.streams_drawn(), 4);
    }
}

#[test]
fn endless_bad_luck_ends_in_an_error() {
    // A black box, whose structure is hidden.
    let a = Shift::implicit(matrix(&hard::twice_identity(900)), 1).unwrap();
    let sources = [
        Rigged::new(1).zero_streams(FOR_EVER),
        Rigged::new(1).constant_streams(0..FOR_EVER, 5),
        Rigged::new(1).only_primes(&largest_primes(50, 1)),
        Rigged::new(1).only_primes(&largest_primes(50, LANES)),
    ];
    for source in sources {
        assert!(matches!(determinant(&a, &options(&source)), Err(Error::Unlucky(_))));
    }
}

/// Each undecided prime gives a wrong value one more chance to be confirmed.
#[test]
fn undecided_primes_weaken_the_failure_bound() {
    let a = matrix(&hard::counting(200));
    let bits = |streams| {
        let source = Rigged::new(1).zero_streams(streams);
        match determinant(&a, &options(&source)).unwrap().report.certainty {
            Certainty::Probable { bits } => bits,
            certainty => panic!("{certainty}"),
        }
    };
    // With 21 times the primes, the weight of the last trial is some 21² times less.
    assert!(bits(20) + 7 <= bits(0), "{} and {}", bits(20), bits(0));
}
