//! A sparse system of order 300 by each method, to 17 digits and exactly, on one thread.

use criterion::{Criterion, criterion_group, criterion_main};
use linspace_solve::{Matrix, Method, Options, solve};
use test_support::{noise, sparse_symmetric};

fn by_method(criterion: &mut Criterion) {
    let a = sparse_symmetric(300);
    let b = Matrix::from_fn(300, 1, |i, j| noise(i, j, 100)).unwrap();
    for (name, options) in
        [("digits", Options::new().digits(17)), ("exact", Options::new().exact())]
    {
        for method in [Method::Auto, Method::Wiedemann, Method::Elimination, Method::Refine] {
            let options = options.clone().method(method).seed(1).threads(1);
            criterion.bench_function(&format!("{name}/{method}"), |bencher| {
                bencher.iter(|| solve(&a, &b, &options).unwrap());
            });
        }
    }
}

criterion_group!(benches, by_method);
criterion_main!(benches);
