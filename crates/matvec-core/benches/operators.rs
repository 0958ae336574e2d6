//! Building and multiplying a stored matrix, and products with the operators composed of it.

use criterion::{Criterion, criterion_group, criterion_main};
use matvec_core::{Gram, Matrix, Operator, Prime, Shift};
use test_support::sparse_symmetric;

const ORDER: usize = 2000;

fn stored(criterion: &mut Criterion) {
    let a = sparse_symmetric(ORDER);
    let triplets = Vec::from_iter(a.triplets().map(|(i, j, value)| (i, j, value.to_integer())));
    criterion.bench_function("stored/build", |bencher| {
        bencher.iter(|| Matrix::from_triplets(ORDER, ORDER, triplets.iter().cloned()).unwrap());
    });
    criterion.bench_function("stored/times", |bencher| bencher.iter(|| a.times(&a).unwrap()));
}

fn composed(criterion: &mut Criterion) {
    let a = sparse_symmetric(ORDER);
    let prime = Prime::new(65521).unwrap();
    let x = Vec::from_iter(0..ORDER as u64);
    let mut y = x.clone();
    let shift = Shift::new(&a, 3).unwrap();
    let gram = Gram::new(&a).unwrap();
    for (name, operator) in [("stored", &a as &dyn Operator), ("shift", &shift), ("gram", &gram)] {
        criterion.bench_function(&format!("apply-mod/{name}"), |bencher| {
            bencher.iter(|| operator.apply_mod(prime, &x, &mut y));
        });
    }
}

criterion_group!(benches, stored, composed);
criterion_main!(benches);
