//! Cyclic products by the number-theoretic transform, with and without auxiliary primes.

use ff_lanes::{Batch, Lanes, Prime, Transform};
use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::{batches, big, check, on_each_isa, vectors};

const MAX_LENGTH: usize = 2048;

/// Returns transforms on each instruction set, modulo a batch's own primes and auxiliary ones.
fn transforms(rng: &mut ChaCha8Rng) -> Vec<Transform> {
    let twos = MAX_LENGTH.ilog2();
    let sets =
        [50, 44].map(|bits| std::array::from_fn(|_| Prime::sample(bits, twos, || rng.random())));
    let new = |batch: Batch, parts| {
        assert_eq!(Transform::parts(&batch, MAX_LENGTH), parts);
        Transform::new(&batch, MAX_LENGTH)
    };
    let direct = sets.into_iter().flat_map(on_each_isa).map(|batch| new(batch, 1));
    direct.chain(batches().into_iter().map(|batch| new(batch, 3))).collect()
}

#[test]
fn transforms_give_cyclic_products_for_any_primes() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for transform in transforms(rng) {
        let batch = transform.batch();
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

/// Returns one coefficient of f·g modulo x^n − 1, where g has n coefficients and f at most n.
fn cyclic_coefficient(f: &[Lanes], g: &[Lanes], power: usize, lane: usize) -> BigInt {
    let term =
        |(k, &f): (usize, &Lanes)| big(f, lane) * big(g[(g.len() + power - k) % g.len()], lane);
    f.iter().enumerate().map(term).sum()
}

#[test]
fn products_in_place_and_sums_of_products_are_exact() {
    let rng = &mut ChaCha8Rng::seed_from_u64(8);
    for transform in transforms(rng) {
        let batch = transform.batch();
        for length in [1, 2, 4, 8, 32, 512, MAX_LENGTH] {
            // The first factor is shorter than the transform, and so is padded.
            let lefts = vectors(batch, length - length / 4, rng);
            for (f, g) in lefts.iter().zip(&vectors(batch, length, rng)) {
                let left = transform.forward_in_place(f.clone(), length);
                let right = transform.forward_in_place(g.clone(), length);
                let stale = transform.forward(g, 1, length).into_buffer();
                let product = transform.multiply_in_place(left.copy_into(stale), &right);
                let mut sum = product.copy_into(transform.buffer(length));
                transform.add_product(&right, &transform.forward(g, 1, length), 1, &mut sum);
                let product = transform.inverse(product);
                let sum = transform.inverse(sum);
                assert_eq!([product.len(), sum.len()], [length; 2]);
                // An odd step reaches every part of a long product.
                for power in (0..length).step_by(if length > 32 { length / 4 - 1 } else { 1 }) {
                    let times_g = |factor, lane| cyclic_coefficient(factor, g, power, lane);
                    check(batch, product[power], |lane| times_g(f, lane));
                    check(batch, sum[power], |lane| times_g(f, lane) + times_g(g, lane));
                }
            }
        }
    }
}
