//! The multi-modular determinant and characteristic polynomial of sparse matrices, on one thread.

use criterion::{Criterion, criterion_group, criterion_main};
use intmat_det::{Method, Options, characteristic_polynomial, determinant};
use test_support::sparse_symmetric;

fn by_method(criterion: &mut Criterion) {
    let a = sparse_symmetric(300);
    for method in [Method::Auto, Method::Wiedemann, Method::Elimination] {
        let options = Options::new().method(method).seed(1).threads(1);
        criterion.bench_function(&format!("determinant/{method}"), |bencher| {
            bencher.iter(|| determinant(&a, &options).unwrap());
        });
    }
}

fn polynomial(criterion: &mut Criterion) {
    let a = sparse_symmetric(100);
    let options = Options::new().seed(1).threads(1);
    criterion.bench_function("characteristic-polynomial", |bencher| {
        bencher.iter(|| characteristic_polynomial(&a, &options).unwrap());
    });
}

criterion_group!(benches, by_method, polynomial);
criterion_main!(benches);
