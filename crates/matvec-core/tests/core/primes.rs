//! The supply of random primes.

use std::collections::BTreeSet;

use matvec_core::Options;
use matvec_core::engine::{Context, Primes};

#[test]
fn primes_are_distinct_and_of_the_size_asked_for() {
    let context = Context::new(&Options::new().seed(1)).unwrap();
    let mut supply = Primes::new(&context, 40);
    let drawn = (0..3).flat_map(|_| supply.draw().unwrap().batch.primes().map(|p| p.get()));
    let drawn = BTreeSet::from_iter(drawn);
    assert_eq!(drawn.len(), 24);
    assert!(drawn.iter().all(|p| p.ilog2() == 39 && (2..1 << 20).all(|d| p % d != 0)));
}
