//! Seeded `proptest` inputs. A strategy for tables takes one for their entries.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Table, exact, integer, ratio, rational_table};

/// A strategy for entries.
pub type Entries = BoxedStrategy<BigRational>;

/// So many cases, the same ones in every run.
pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// One-digit integers, often zero.
pub fn small() -> Entries {
    prop_oneof![1 => Just(0), 2 => -9..=9].prop_map(integer).boxed()
}

/// Small fractions, often zero.
pub fn rational() -> Entries {
    (small(), 1..=30).prop_map(|(numerator, denominator)| numerator * ratio(1, denominator)).boxed()
}

/// Integers of up to 300 bits, some beside the powers of two where words and limbs end, among
/// small ones.
pub fn wide() -> Entries {
    let any_width = vec(any::<u8>(), 1..38).prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes));
    let ends = prop::sample::select(&[31, 32, 47, 48, 53, 63, 64, 96, 127, 128, 144]);
    let beside_end = (ends, -1..=1, prop_oneof![Just(1), Just(-1)])
        .prop_map(|(bits, offset, sign)| ((BigInt::ONE << bits) + offset) * sign);
    prop_oneof![small(), any_width.prop_map(integer), beside_end.prop_map(integer)].boxed()
}

/// Entries of every kind, wide fractions included.
pub fn mixed() -> Entries {
    let wide_fraction = (wide(), 1..=u64::MAX).prop_map(|(top, bottom)| top * ratio(1, bottom));
    prop_oneof![4 => rational(), 3 => wide(), 1 => wide_fraction].boxed()
}

/// Tables of one shape.
pub fn shaped(rows: usize, columns: usize, entries: Entries) -> BoxedStrategy<Table> {
    vec(vec(entries, columns), rows).boxed()
}

/// Square tables.
pub fn square(orders: RangeInclusive<usize>, entries: Entries) -> BoxedStrategy<Table> {
    orders.prop_flat_map(move |n| shaped(n, n, entries.clone())).boxed()
}

/// Symmetric tables.
pub fn symmetric(orders: RangeInclusive<usize>, entries: Entries) -> BoxedStrategy<Table> {
    let mirror = |a: Table| rational_table(a.len(), a.len(), |i, j| a[i.min(j)][i.max(j)].clone());
    square(orders, entries).prop_map(mirror).boxed()
}

/// Singular tables of any lower rank, of order two at least.
pub fn singular(largest_order: usize, entries: Entries) -> BoxedStrategy<Table> {
    (2..=largest_order)
        .prop_flat_map(|n| (Just(n), 1..n))
        .prop_flat_map(move |(n, rank)| {
            (shaped(n, rank, small()), shaped(rank, n, entries.clone()))
        })
        .prop_map(|(tall, flat)| exact::product(&tall, &flat))
        .boxed()
}

/// Square tables of all the kinds above.
pub fn any_square(largest_order: usize) -> BoxedStrategy<Table> {
    prop::sample::select(vec![small(), rational(), wide(), mixed()])
        .prop_flat_map(move |entries| {
            prop_oneof![
                3 => square(0..=largest_order, entries.clone()),
                1 => symmetric(0..=largest_order, entries.clone()),
                1 => singular(largest_order, entries),
            ]
        })
        .boxed()
}

/// One of `tables` with a right-hand side.
pub fn system(
    tables: BoxedStrategy<Table>,
    entries: Entries,
) -> BoxedStrategy<(Table, Vec<BigRational>)> {
    tables.prop_flat_map(move |a| (Just(a.clone()), vec(entries.clone(), a.len()))).boxed()
}
