//! Compares all that an operator says of itself with a table of its entries.

use ff_lanes::{Batch, LANES, Lanes};
use matvec_core::{BigInt, LaneProduct, Prime, Transposable};
use num_traits::{Signed, ToPrimitive};
use test_support::rigged::largest_primes;
use test_support::{Table, exact, integer, rational_table};

/// Checks the products, bounds and profile of `operator`, whose entries are `expected`.
pub(crate) fn check(operator: &dyn Transposable, expected: &Table) {
    let (rows, columns) = (expected.len(), expected.first().map_or(0, Vec::len));
    assert_eq!(operator.shape(), (rows, columns));
    let denominator = |i| integer(operator.denominators().get(i).cloned().unwrap_or(BigInt::ONE));
    let numerators = rational_table(rows, columns, |i, j| &expected[i][j] * denominator(i));
    assert!(numerators.iter().flatten().all(|entry| entry.is_integer()));
    let transposed = exact::transpose(&numerators);

    let small = [5, 7, 11, 13, 65521, 5, 7, 11].map(|p| Prime::new(p).unwrap());
    for primes in [small, largest_primes(50, LANES).try_into().unwrap()] {
        let batch = Batch::new(primes).unwrap();
        check_products(&numerators, &mut *operator.modulo(&batch), |p, x, y| {
            operator.apply_mod(p, x, y);
        });
        check_products(&transposed, &mut *operator.transposed_modulo(&batch), |p, x, y| {
            operator.apply_transposed_mod(p, x, y);
        });
    }

    let profile = operator.profile();
    assert!(log2_norm(&numerators) <= operator.log2_norm());
    assert!(log2_norm(&transposed) <= operator.log2_transposed_norm());
    assert!(!profile.symmetric || numerators == transposed);
    for order in 0..=rows.min(columns) {
        let corner = rational_table(order, order, |i, j| numerators[i][j].clone());
        assert!(log2(exact::determinant(&corner).numer()) <= profile.log2_minors);
    }
}

fn check_products(
    table: &Table,
    product: &mut dyn LaneProduct,
    apply_mod: impl Fn(Prime, &[u64], &mut [u64]),
) {
    let batch = *product.batch();
    let words =
        Vec::from_iter((1..=table.first().map_or(0, Vec::len)).map(|j| u64::MAX / j as u64));
    let image = exact::apply(table, &Vec::from_iter(words.iter().map(|&word| integer(word))));
    let x = Vec::from_iter(words.iter().map(|&word| batch.from_words([word; LANES])));
    // Outputs start dirty: a product must overwrite them.
    let (mut y, mut y_plus) = (vec![Lanes::ONE; table.len()], vec![Lanes::ONE; table.len()]);
    product.apply(&x, &mut y);
    product.apply_plus(&x, (batch.from_i64(-2), &y), &mut y_plus);
    for (lane, prime) in batch.primes().into_iter().enumerate() {
        let expected = Vec::from_iter(image.iter().map(|entry| prime.reduce_big(entry.numer())));
        let mut alone = vec![1; table.len()];
        apply_mod(prime, &Vec::from_iter(words.iter().map(|word| word % prime.get())), &mut alone);
        assert_eq!(alone, expected);
        assert_eq!(Vec::from_iter(y.iter().map(|y| batch.residue(y, lane))), expected);
        assert_eq!(Vec::from_iter(y_plus.iter().map(|&y| batch.residue(&-y, lane))), expected);
    }
}

/// log₂ of the largest sum of magnitudes in a row of integers.
pub(crate) fn log2_norm(table: &Table) -> f64 {
    let sums = table.iter().map(|row| row.iter().map(|entry| entry.numer().abs()).sum());
    log2(&sums.max().unwrap_or_default())
}

pub(crate) fn log2(integer: &BigInt) -> f64 {
    let dropped = integer.bits().saturating_sub(64);
    (integer.abs() >> dropped).to_f64().unwrap().log2() + dropped as f64
}
