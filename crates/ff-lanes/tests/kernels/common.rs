//! Batches on each instruction set, extreme operands, and the comparison with big integers.

use ff_lanes::{Batch, Isa, LANES, Lanes, Prime};
use num_bigint::BigInt;
use num_integer::Integer;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

pub(crate) fn primes_below(limit: u64) -> [Prime; LANES] {
    let mut primes = (2..limit).rev().filter_map(Prime::new);
    std::array::from_fn(|_| primes.next().unwrap())
}

/// Returns a batch of these primes for each instruction set of this processor.
pub(crate) fn on_each_isa(primes: [Prime; LANES]) -> impl Iterator<Item = Batch> {
    Isa::available().map(move |isa| Batch::new(primes).unwrap().on(isa))
}

/// Returns batches of large, small and mixed primes on each instruction set. Kernels take longer
/// sums below 2⁴⁹, so the largest such primes are among them.
pub(crate) fn batches() -> Vec<Batch> {
    let mut mixed = primes_below(1 << 50);
    mixed[..3].copy_from_slice(&[5, 7, 65521].map(|p| Prime::new(p).unwrap()));
    let sets = [1 << 50, 1 << 49, 1 << 44, 30].map(primes_below);
    sets.into_iter().chain([mixed]).flat_map(on_each_isa).collect()
}

/// Returns runs of the largest and of the smallest reduced value, then random ones.
pub(crate) fn vectors(batch: &Batch, n: usize, rng: &mut ChaCha8Rng) -> [Vec<Lanes>; 3] {
    let half = batch.from_words(batch.primes().map(|p| p.get() / 2));
    [vec![half; n], vec![-half; n], (0..n).map(|_| batch.from_words(rng.random())).collect()]
}

/// Asserts that each lane is reduced, and congruent to `exact(lane)`.
#[track_caller]
pub(crate) fn check(batch: &Batch, found: Lanes, exact: impl Fn(usize) -> BigInt) {
    for (lane, p) in batch.primes().map(Prime::get).into_iter().enumerate() {
        assert!(found.balanced()[lane].unsigned_abs() <= p / 2 + 2, "not reduced");
        assert_eq!(BigInt::from(batch.residue(&found, lane)), exact(lane).mod_floor(&p.into()));
    }
}

/// Returns the integer that a lane holds.
pub(crate) fn big(value: Lanes, lane: usize) -> BigInt {
    value.balanced()[lane].into()
}
