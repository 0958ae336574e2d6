//! Refinement for operators that have only products, against the same matrices stored.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use linspace_solve::{BigInt, Budget, Error, Matrix, Method, Operator, Prime, solve};
use test_support::{integer, ratio};

use crate::common::{grid, leaky, ones, seeded, shown};

/// A stored matrix that shows only its products, with or without those in doubles.
struct Hidden<'a> {
    a: &'a Matrix,
    doubles: Option<Vec<(usize, usize, f64)>>,
    preconditioned: AtomicUsize,
}

impl<'a> Hidden<'a> {
    fn new(a: &'a Matrix) -> Self {
        Self { a, doubles: None, preconditioned: AtomicUsize::new(0) }
    }
}

impl Operator for Hidden<'_> {
    fn shape(&self) -> (usize, usize) {
        self.a.shape()
    }

    fn log2_norm(&self) -> f64 {
        self.a.log2_norm()
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.a.apply_mod(prime, x, y);
    }

    fn denominators(&self) -> &[BigInt] {
        self.a.denominators()
    }

    fn apply_in_doubles(&self, x: &[f64], y: &mut [f64]) -> bool {
        y.fill(0.0);
        self.doubles.iter().flatten().for_each(|&(i, j, entry)| y[i] += entry * x[j]);
        self.doubles.is_some()
    }

    fn apply_preconditioner(&self, r: &[f64], z: &mut [f64]) -> bool {
        z.copy_from_slice(r);
        self.preconditioned.fetch_add(1, Relaxed);
        self.doubles.is_some()
    }
}

fn check(hidden: &Hidden<'_>, method: Method) {
    let b = ones(hidden.a.rows());
    let answer = solve(hidden, &b, &seeded().memory(Budget::Linear)).unwrap();
    assert_eq!(answer.report.method, method);
    let found = Vec::from_iter(answer.value.iter().map(ToString::to_string));
    assert_eq!(found, shown(hidden.a, &b, &seeded().method(Method::Elimination)).unwrap());
}

#[test]
fn stencils_are_refined_from_their_residues() {
    let symmetric = grid(30, [4, -1, -1]);
    let times = |factor| {
        Matrix::from_triplets(900, 900, symmetric.triplets().map(|(i, j, x)| (i, j, x * &factor)))
            .unwrap()
    };
    for a in
        [grid(30, [8, -3, -1]), times(ratio(-3, 7)), times(integer(3).pow(70)), symmetric.clone()]
    {
        check(&Hidden::new(&a), Method::Refine);
    }
}

#[test]
fn products_in_doubles_change_only_the_time() {
    let a = grid(24, [4, -1, -1]);
    for error in [0.0, 3.0] {
        let entry = |(i, j, x): (usize, usize, linspace_solve::BigRational)| {
            (i, j, x.to_string().parse::<f64>().unwrap() + error * f64::from(u8::from(i == j)))
        };
        let hidden = Hidden { doubles: Some(a.triplets().map(entry).collect()), ..Hidden::new(&a) };
        let answer = solve(&hidden, &ones(576), &seeded()).unwrap();
        assert_eq!(answer.report.method == Method::Refine, error == 0.0);
        assert!(hidden.preconditioned.load(Relaxed) > 0);
        let found = Vec::from_iter(answer.value.iter().map(ToString::to_string));
        assert_eq!(found, shown(&a, &ones(576), &seeded()).unwrap());
    }
}

#[test]
fn a_singular_black_box_is_not_refined() {
    let a = Matrix::from_triplets(144, 144, leaky(12, 0).into_iter().skip(1)).unwrap();
    let b = a.times(&Matrix::from_fn(144, 1, |i, _| i % 5).unwrap()).unwrap();
    let outcome = solve(&Hidden::new(&a), &b, &seeded().method(Method::Refine));
    assert!(matches!(outcome, Err(Error::Singular(_))));
}
