//! A regression on 5000 rows and a small packing program, on one thread.

use apps::lp::{self, ProgramBuilder, Sense};
use apps::{Formula, Matrix, Options, regress};
use criterion::{Criterion, criterion_group, criterion_main};
use test_support::noise;

fn regression(criterion: &mut Criterion) {
    let table = Matrix::from_fn(5000, 10, |i, j| noise(i, j, 1000)).unwrap();
    let options = Options::new().seed(1).threads(1);
    criterion.bench_function("regress", |bencher| {
        bencher.iter(|| regress(&table, &Formula::new(0), &options).unwrap());
    });
}

fn packing(criterion: &mut Criterion) {
    let mut builder = ProgramBuilder::new(Sense::Maximize);
    for j in 0..30 {
        builder.variable(format!("x{j}"), 10 + noise(99, j, 9), 0..).unwrap();
    }
    for i in 0..15 {
        let terms = (0..30).map(|j| (j, 10 + noise(i, j, 9)));
        builder.constraint(format!("c{i}"), terms, ..=1000).unwrap();
    }
    let program = builder.build().unwrap();
    let options = Options::new().seed(1).threads(1);
    criterion.bench_function("lp", |bencher| {
        bencher.iter(|| lp::solve(&program, &options).unwrap());
    });
}

criterion_group!(benches, regression, packing);
criterion_main!(benches);
