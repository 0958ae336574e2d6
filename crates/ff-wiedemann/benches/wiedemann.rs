//! Wiedemann's method on a sparse matrix of order 500, on one thread.

use criterion::{Criterion, criterion_group, criterion_main};
use ff_wiedemann::{Options, Prime, determinant, rank, solve};
use test_support::sparse_symmetric;

fn one_prime(criterion: &mut Criterion) {
    let a = sparse_symmetric(500);
    let options = &Options::new().seed(1).threads(1);
    let large = Prime::new(67_108_859).unwrap();
    criterion.bench_function("solve", |bencher| {
        bencher.iter(|| solve(&a, &[1; 500], large, options).unwrap());
    });
    criterion.bench_function("determinant", |bencher| {
        bencher.iter(|| determinant(&a, large, options).unwrap());
    });
    for prime in [Prime::new(2).unwrap(), large] {
        criterion.bench_function(&format!("rank/{prime}"), |bencher| {
            bencher.iter(|| rank(&a, prime, options).unwrap());
        });
    }
}

criterion_group!(benches, one_prime);
criterion_main!(benches);
