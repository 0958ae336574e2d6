//! The kernels that the solvers spend their time in. Throughput is in terms, each for eight primes.

use std::collections::BTreeMap;
use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use ff_lanes::{Batch, Isa, Lanes, LimbMatrix, Prime};
use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const PER_ROW: usize = 10;

fn matrix(n: usize, largest: i128, rng: &mut ChaCha8Rng) -> LimbMatrix {
    let mut matrix = LimbMatrix::new(n);
    for _ in 0..n {
        let mut row = BTreeMap::new();
        while row.len() < PER_ROW {
            let value = rng.random_range(1..=largest) * if rng.random() { 1 } else { -1 };
            row.insert(rng.random_range(0..n as u32), BigInt::from(value));
        }
        assert!(matrix.push_row(&Vec::from_iter(row)));
    }
    matrix
}

fn batch_and_vector(bits: u32, n: usize, rng: &mut ChaCha8Rng) -> (Batch, Vec<Lanes>) {
    let batch =
        Batch::new(std::array::from_fn(|_| Prime::sample(bits, 0, || rng.random()))).unwrap();
    (batch, (0..n).map(|_| batch.from_words(rng.random())).collect())
}

fn product(criterion: &mut Criterion) {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut group = criterion.benchmark_group("product");
    let kinds = [("narrow", 100), ("wide", 1 << 47), ("two-limbs", 1 << 95)];
    let best = kinds.iter().flat_map(|&kind| [2000, 10000].map(|n| (kind, n, Isa::best())));
    let others = Isa::available().skip(1).map(|isa| ((isa.name(), 100), 2000, isa));
    for ((name, largest), n, isa) in best.chain(others) {
        let matrix = matrix(n, largest, rng);
        let (batch, mut x) = batch_and_vector(matrix.best_prime_bits().0, n, rng);
        let (batch, mut y) = (batch.on(isa), x.clone());
        group.throughput(Throughput::Elements((n * PER_ROW) as u64));
        group.bench_function(BenchmarkId::new(name, n), |bencher| {
            bencher.iter(|| {
                matrix.apply(&batch, &x, &mut y);
                std::mem::swap(&mut x, &mut y);
            });
        });
    }
}

fn vector(criterion: &mut Criterion) {
    let (batch, x) = batch_and_vector(50, 2000, &mut ChaCha8Rng::seed_from_u64(2));
    let mut y = x.clone();
    let mut group = criterion.benchmark_group("vector");
    group.throughput(Throughput::Elements(x.len() as u64));
    group.bench_function("dot", |b| b.iter(|| batch.dot(black_box(&x), &y)));
    group.bench_function("add-scaled", |b| b.iter(|| batch.add_scaled(x[0], &x, &mut y)));
    group.throughput(Throughput::Elements(1));
    group.bench_function("inverse", |b| b.iter(|| batch.inverse(black_box(x[0]))));
}

criterion_group!(benches, product, vector);
criterion_main!(benches);
