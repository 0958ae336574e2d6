//! The primality test and the sampling of primes.

use ff_lanes::Prime;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn primality_agrees_with_trial_division_and_known_pseudoprimes() {
    for n in 0..5000u64 {
        assert_eq!(Prime::new(n).is_some(), n >= 2 && (2..n).all(|d| n % d != 0), "{n}");
    }
    for composite in [3215031751, 341550071728321, 3825123056546413051] {
        assert_eq!(Prime::new(composite), None);
    }
    assert!(Prime::new((1 << 61) - 1).is_some());
    assert_eq!(Prime::new(u64::MAX - 58), None, "a prime, but above the range");
}

#[test]
fn sampling_reaches_every_prime_of_the_size_and_the_count_is_a_lower_bound() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    let seen: std::collections::BTreeSet<_> =
        (0..200).map(|_| Prime::sample(6, 0, || rng.random()).get()).collect();
    assert_eq!(Vec::from_iter(seen), [37, 41, 43, 47, 53, 59, 61]);
    for bits in 6..=16 {
        let count = (1 << (bits - 1)..1 << bits).filter_map(Prime::new).count();
        assert!(Prime::count_with_bits(bits, 0) < count as f64);
    }
}
