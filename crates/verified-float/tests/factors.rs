//! Dense and multifrontal factors against nalgebra, and against planted solutions in longer
//! numbers.

use std::sync::Arc;

use matvec_core::Options;
use matvec_core::engine::Context;
use nalgebra::{DMatrix, DVector};
use test_support::noise;
use verified_float::dense::DenseLu;
use verified_float::sparse::{
    Analysis, Ordering, Pattern, SparseFactors, Symmetry, pair_weak_unknowns,
};
use verified_float::{DoubleDouble, FixedFloat};

fn context(threads: usize) -> Context {
    Context::new(&Options::new().seed(1).threads(threads)).unwrap()
}

fn analyse(a: &DMatrix<f64>, symmetry: Symmetry) -> (Arc<Analysis>, Vec<f64>) {
    let n = a.nrows();
    let mut values = Vec::new();
    let pattern = Pattern::new(n, n * n, |i, columns| {
        for j in (0..n).filter(|&j| a[(i, j)] != 0.0) {
            columns.push(j as u32);
            values.push(a[(i, j)]);
        }
    });
    let sizes = Vec::from_iter(values.iter().map(|value| value.abs() as f32));
    let ordering = Ordering::new(&pattern, &pair_weak_unknowns(&pattern, &sizes)).unwrap();
    (Arc::new(Analysis::new(&pattern, ordering, symmetry, usize::MAX).unwrap()), values)
}

fn solve<T: FixedFloat>(
    a: &DMatrix<f64>,
    b: &DVector<f64>,
    symmetry: Symmetry,
    threads: usize,
) -> Vec<T> {
    let (analysis, values) = analyse(a, symmetry);
    let values = Vec::from_iter(values.into_iter().map(T::from_f64));
    let mut x = Vec::from_iter(b.iter().copied().map(T::from_f64));
    SparseFactors::new(analysis, &values, &context(threads)).unwrap().solve(&mut x);
    x
}

/// A five-point stencil in eighths, with `skew` added to one side and taken from the other.
fn grid(side: usize, centre: f64, skew: f64) -> DMatrix<f64> {
    DMatrix::from_fn(side * side, side * side, |i, j| {
        match (i / side).abs_diff(j / side) + (i % side).abs_diff(j % side) {
            0 => centre / 8.0,
            1 => (if i < j { skew } else { -skew } - 1.0) / 8.0,
            _ => 0.0,
        }
    })
}

/// Currents on the edges of a grid and potentials at its vertices but one, in a scrambled order.
fn saddle(side: usize) -> DMatrix<f64> {
    let vertices = side * side;
    let across = (0..vertices).filter(|v| v % side > 0).map(|v| [v, v - 1]);
    let edges = Vec::from_iter(across.chain((side..vertices).map(|v| [v, v - side])));
    let n = edges.len() + vertices - 1;
    let mut order = Vec::from_iter(0..n);
    order.sort_by_key(|&k| noise(k, 0, 1 << 30));
    DMatrix::from_fn(n, n, |i, j| {
        let [low, high] = [order[i].min(order[j]), order[i].max(order[j])];
        match (edges.get(low), (high + 1).checked_sub(edges.len())) {
            (Some(_), _) if low == high => 1.0,
            (Some(edge), Some(v @ 1..)) => {
                f64::from(i8::from(edge[0] == v) - i8::from(edge[1] == v))
            }
            _ => 0.0,
        }
    })
}

fn matrices() -> Vec<DMatrix<f64>> {
    let scattered = |n, rarity| {
        DMatrix::from_fn(n, n, |i, j| match i == j {
            true => 1.0,
            false => f64::from(u8::from(noise(i, j, rarity) == 0)) * noise(j, i, 4) as f64 / 16.0,
        })
    };
    let mut bordered = grid(22, 5.0, 0.0);
    bordered.row_mut(7).fill(0.125);
    let exchange = DMatrix::from_fn(6, 6, |i, j| f64::from(u8::from(i + j == 5)));
    vec![
        scattered(1, 1),
        scattered(40, 300),
        scattered(400, 30),
        grid(26, 4.0, 0.0),
        grid(26, 3.25, 0.0),
        grid(25, 0.25, 3.0),
        bordered,
        saddle(13),
        exchange,
    ]
}

#[test]
fn sparse_factors_solve_in_each_precision_on_any_threads() {
    for (index, a) in matrices().into_iter().enumerate() {
        // Small multiples of 1/16 make b exact.
        let planted = DVector::from_fn(a.nrows(), |i, _| noise(i, 1, 99) as f64);
        let b = &a * &planted;
        let symmetric = (a == a.transpose()).then_some(Symmetry::Symmetric);
        for symmetry in symmetric.into_iter().chain([Symmetry::General]) {
            let x = solve::<f64>(&a, &b, symmetry, 1);
            let error = (DVector::from_column_slice(&x) - &planted).amax();
            assert!(error < 1e-6, "{index} as {symmetry:?}: {error}");
            assert_eq!(x, solve::<f64>(&a, &b, symmetry, 3));
            for (x, &own) in solve::<DoubleDouble>(&a, &b, symmetry, 2).into_iter().zip(&planted) {
                let error = (x - &DoubleDouble::from_f64(own)).to_f64().abs();
                assert!(error < 1e-21, "{index} as {symmetry:?}: {error}");
            }
        }
    }
}

#[test]
fn a_dense_row_adds_little_fill() {
    let bytes = |a: &DMatrix<f64>| analyse(a, Symmetry::General).0.estimate::<f64>(1).bytes;
    let mut a = grid(30, 4.0, 0.0);
    let plain = bytes(&a);
    a.row_mut(0).fill(0.125);
    assert!(4 * bytes(&a) < 5 * plain && plain < 8 * 900 * 900 / 10, "{} and {plain}", bytes(&a));
}

#[test]
fn dense_factors_agree_with_nalgebra() {
    for n in [1, 5, 48, 49, 130] {
        let a = DMatrix::from_fn(n, n, |i, j| (noise(i, j, 99) as f64 + 0.5) / 99.0);
        let b = DVector::from_fn(n, |i, _| noise(i, 7, 9) as f64);
        let fill = |i, row: &mut [f64]| (0..n).for_each(|j| row[j] = a[(i, j)]);
        let mut x = b.clone();
        DenseLu::new(n, fill, &context(2)).unwrap().solve(x.as_mut_slice());
        assert!((x - a.lu().solve(&b).unwrap()).amax() < 1e-8, "{n}");
    }
}
