//! Every kernel on every instruction set, against big integers, at the extremes of its range.

use ff_lanes::{Batch, Isa, LANES, Lanes, LimbMatrix, Prime, Transform};
use num_bigint::BigInt;
use num_integer::Integer;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn primes_below(limit: u64) -> [Prime; LANES] {
    let mut primes = (2..limit).rev().filter_map(Prime::new);
    std::array::from_fn(|_| primes.next().unwrap())
}

fn batches() -> Vec<Batch> {
    let mut mixed = primes_below(1 << 50);
    mixed[..3].copy_from_slice(&[5, 7, 65521].map(|p| Prime::new(p).unwrap()));
    let sets = [primes_below(1 << 50), primes_below(1 << 44), primes_below(30), mixed];
    Isa::available().flat_map(|isa| sets.map(|set| Batch::new(set).unwrap().on(isa))).collect()
}

/// Runs of the largest and of the smallest reduced value, then random ones.
fn vectors(batch: &Batch, n: usize, rng: &mut ChaCha8Rng) -> [Vec<Lanes>; 3] {
    let half = batch.from_words(batch.primes().map(|p| p.get() / 2));
    [vec![half; n], vec![-half; n], (0..n).map(|_| batch.from_words(rng.random())).collect()]
}

#[track_caller]
fn check(batch: &Batch, found: Lanes, exact: impl Fn(usize) -> BigInt) {
    for (lane, p) in batch.primes().map(Prime::get).into_iter().enumerate() {
        assert!(found.balanced()[lane].unsigned_abs() <= p / 2 + 2, "not reduced");
        assert_eq!(BigInt::from(batch.residue(&found, lane)), exact(lane).mod_floor(&p.into()));
    }
}

fn big(value: Lanes, lane: usize) -> BigInt {
    value.balanced()[lane].into()
}

#[test]
fn vector_kernels_are_exact() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for batch in &batches() {
        for n in [1, 6, 7, 8, 50] {
            let vectors = vectors(batch, n, rng);
            for (x, y) in vectors.iter().flat_map(|x| vectors.iter().map(move |y| (x, y))) {
                let terms = |l| x.iter().zip(y).map(move |(&x, &y)| big(x, l) * big(y, l));
                check(batch, batch.dot(x, y), |l| terms(l).sum());
                check(batch, batch.product(x), |l| x.iter().map(|&x| big(x, l)).product());
                check(batch, batch.sub(x[0], y[0]), |l| big(x[0], l) - big(y[0], l));
                let (mut sum, mut scaled) = (y.clone(), y.clone());
                batch.add_scaled(x[0], x, &mut sum);
                batch.scale_each(x, &mut scaled);
                for i in 0..n {
                    check(batch, sum[i], |l| big(x[0], l) * big(x[i], l) + big(y[i], l));
                    check(batch, scaled[i], |l| big(x[i], l) * big(y[i], l));
                }
            }
        }
    }
}

#[test]
fn inverses_and_conversions_are_exact() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for batch in &batches() {
        for x in vectors(batch, 20, rng).concat().into_iter().chain([Lanes::ZERO, Lanes::ONE]) {
            check(batch, batch.mul(x, batch.inverse(x)), |l| u8::from(!x.zeros()[l]).into());
        }
        for bits in [0, 1, 47, 48, 49, 64, 96, 2000] {
            for value in [BigInt::from(1) << bits, 1 - (BigInt::from(1) << bits)] {
                check(batch, batch.from_big(&value), |_| value.clone());
            }
        }
        check(batch, batch.from_i64(i64::MIN), |_| i64::MIN.into());
    }
}

/// Rows on both sides of each limit: narrow and wide, short and long, one limb and several.
fn extreme_rows(n: u32, rng: &mut ChaCha8Rng) -> Vec<Vec<(u32, BigInt)>> {
    let power = |bits: u32| BigInt::from(1) << bits;
    let mut rows = vec![vec![], vec![(0, 3.into()), (5, power(2000)), (6, -power(48))]];
    for length in [1, 11, 12, 13, 25, 32, 35, n - 1, n] {
        let at_limit = [15, 16, 17, 1023, 1024, 1025].map(|norm| BigInt::from(norm / length + 1));
        for value in at_limit.into_iter().chain([power(48) - 1, 1 - power(96), power(48)]) {
            rows.push((0..length).map(|j| (j, value.clone())).collect());
        }
        let mut random = || BigInt::from(rng.random::<i128>() >> rng.random_range(0..127) | 1);
        rows.push((n - length..n).map(|j| (j, random())).collect());
    }
    rows.extend([15, 16, 1023, 1024].map(|norm| vec![(1, (norm - 1).into()), (2, 1.into())]));
    rows
}

#[test]
fn products_are_exact() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let n = 41;
    let rows = extreme_rows(n as u32, rng);
    let mut matrix = LimbMatrix::new(n);
    rows.iter().for_each(|row| assert!(matrix.push_row(row)));
    for (i, row) in rows.iter().enumerate() {
        assert_eq!(&Vec::from_iter(matrix.row(i).map(|(j, value)| (j as u32, value))), row);
        assert!(matrix.pattern(i).eq(row.iter().map(|entry| entry.0 as usize)));
    }
    for batch in &batches() {
        for (x, b) in vectors(batch, n, rng).iter().zip(&vectors(batch, rows.len(), rng)) {
            let (mut y, mut shifted, mut transposed) = (b.clone(), b.clone(), x.clone());
            matrix.apply(batch, x, &mut y);
            matrix.apply_plus(batch, x, (x[0], b), &mut shifted);
            matrix.apply_transposed(batch, b, &mut transposed);
            for (i, row) in rows.iter().enumerate() {
                let exact = |l| row.iter().map(|(j, a)| a * big(x[*j as usize], l)).sum::<BigInt>();
                check(batch, y[i], exact);
                check(batch, shifted[i], |l| exact(l) + big(x[0], l) * big(b[i], l));
            }
            for (j, &found) in transposed.iter().enumerate() {
                let terms = |l| (0..rows.len()).map(|i| matrix.get(i, j) * big(b[i], l)).sum();
                check(batch, found, terms);
            }
        }
    }
    for prime in [2, (1 << 63) - 25].map(|p| Prime::new(p).unwrap()) {
        let (mut x, mut y) = (vec![prime.get() - 1; n], vec![0; rows.len()]);
        matrix.apply_mod(prime, &x, &mut y);
        let negated = |sum: BigInt| prime.reduce_big(&-sum);
        assert!(rows.iter().map(|row| negated(row.iter().map(|e| &e.1).sum())).eq(y));
        matrix.apply_transposed_mod(prime, &vec![prime.get() - 1; rows.len()], &mut x);
        assert!((0..n).map(|j| negated((0..rows.len()).map(|i| matrix.get(i, j)).sum())).eq(x));
    }
}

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

#[test]
fn transforms_give_cyclic_products_for_any_primes() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    let own =
        [50, 44].map(|bits| std::array::from_fn(|_| Prime::sample(bits, 11, || rng.random())));
    let own = Isa::available().flat_map(|isa| own.map(|set| Batch::new(set).unwrap().on(isa)));
    let batches = own.map(|batch| (batch, 1)).chain(batches().into_iter().map(|batch| (batch, 3)));
    for (batch, parts) in &Vec::from_iter(batches) {
        let transform = Transform::new(batch, 2048);
        assert_eq!(Transform::parts(batch, 2048), *parts);
        let shapes = [(1, 1, 1, 1), (2, 2, 3, 1), (8, 2, 15, 3), (64, 3, 3, 2), (2048, 1, 1, 1)];
        for (length, rows, inner, columns) in shapes {
            let lefts = vectors(batch, length * rows * inner, rng);
            for (f, g) in lefts.iter().zip(&vectors(batch, length * inner * columns, rng)) {
                let left = transform.forward(f, rows * inner, length);
                let right = transform.forward(g, inner * columns, length);
                let product = transform.inverse(transform.multiply(&left, &right, inner));
                for _ in 0..3 {
                    let [power, i, j] = [length, rows, columns].map(|n| rng.random_range(0..n));
                    let term = |(a, k): (usize, usize), lane| {
                        let b = (length + power - a) % length;
                        big(f[(a * rows + i) * inner + k], lane)
                            * big(g[(b * inner + k) * columns + j], lane)
                    };
                    let terms = || (0..length).flat_map(|a| (0..inner).map(move |k| (a, k)));
                    let found = product[(power * rows + i) * columns + j];
                    check(batch, found, |lane| terms().map(|at| term(at, lane)).sum());
                }
            }
        }
    }
}
