//! The kernels of a `Batch` on single values and on vectors.

use ff_lanes::Lanes;
use num_bigint::BigInt;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::common::{batches, big, check, vectors};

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
                check(batch, batch.mul(x[0], y[0]), |l| big(x[0], l) * big(y[0], l));
                let [mut sum, mut scaled, mut multiple] = [y; 3].map(Vec::clone);
                batch.scale(x[0], &mut multiple);
                batch.add_scaled(x[0], x, &mut sum);
                batch.scale_each(x, &mut scaled);
                for i in 0..n {
                    check(batch, sum[i], |l| big(x[0], l) * big(x[i], l) + big(y[i], l));
                    check(batch, multiple[i], |l| big(x[0], l) * big(y[i], l));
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
            let fermat = |l: usize| {
                let p = BigInt::from(batch.primes()[l].get());
                big(x, l).modpow(&(&p - 2), &p)
            };
            check(batch, batch.inverse(x), fermat);
        }
        for bits in [0, 1, 47, 48, 49, 64, 96, 2000] {
            for value in [BigInt::from(1) << bits, 1 - (BigInt::from(1) << bits)] {
                check(batch, batch.from_big(&value), |_| value.clone());
            }
        }
        check(batch, batch.from_i64(i64::MIN), |_| i64::MIN.into());
    }
}
