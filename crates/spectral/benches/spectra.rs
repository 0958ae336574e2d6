//! Certified spectra of a sparse symmetric matrix of order 60, on one thread.

use criterion::{Criterion, criterion_group, criterion_main};
use spectral::{Options, condition_number, eigenpairs, eigenvalues, singular_values};
use test_support::sparse_symmetric;

fn certified(criterion: &mut Criterion) {
    let a = sparse_symmetric(60);
    let options = &Options::new().tolerance(1e-12).seed(1).threads(1);
    let mut group = criterion.benchmark_group("certified");
    group.bench_function("eigenvalues", |b| b.iter(|| eigenvalues(&a, options).unwrap()));
    group.bench_function("eigenpairs", |b| b.iter(|| eigenpairs(&a, options).unwrap()));
    group.bench_function("singular-values", |b| b.iter(|| singular_values(&a, options).unwrap()));
    group.bench_function("condition-number", |b| b.iter(|| condition_number(&a, options).unwrap()));
}

criterion_group!(benches, certified);
criterion_main!(benches);
