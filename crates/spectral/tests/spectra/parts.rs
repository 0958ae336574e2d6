//! The lowest, the highest, and those in an interval.

use spectral::{
    Budget, Certainty, Eigenproblem, Error, Matrix, Method, Operator, Prime, SvdProblem,
};
use test_support::black_box::Hidden;
use test_support::{integer, noise};

use crate::common::{assert_near, assert_pairs, grid, options, rationals, tenth};

/// A matrix that shows no entries, and whose products seem too dear to copy it.
struct Costly(Matrix);

impl Operator for Costly {
    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn log2_norm(&self) -> f64 {
        self.0.log2_norm()
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.0.apply_mod(prime, x, y);
    }

    fn profile(&self) -> spectral::Profile {
        let mut profile = spectral::Profile::new(self.shape(), self.log2_norm());
        profile.product_work = 1e9;
        profile
    }
}

#[test]
fn factors_and_products_give_the_closed_form() {
    let (a, values) = grid(18);
    let (n, options) = (values.len(), options().tolerance(1e-9));
    let within =
        |low, high| Vec::from_iter(values.iter().copied().filter(|x| (low..=high).contains(x)));
    let hidden = Costly(a.clone());
    for (operator, is_proven) in [(&a as &dyn Operator, true), (&hidden, false)] {
        let problem = Eigenproblem::new(operator);
        let between =
            |low: f64, high: f64| (problem.clone().between(low, high).unwrap(), within(low, high));
        for (problem, expected) in [
            // The cut falls between the two copies of the second value.
            (problem.clone().lowest(2), values[..2].to_vec()),
            (problem.clone().highest(9), values[n - 9..].to_vec()),
            between(-1e30, 0.3),
            between(1.0, 1.15),
            between(7.8, 9.0),
            between(0.04, 0.05),
        ] {
            let answer = problem.values(&options).unwrap();
            assert_near(&answer.value, expected, 1e-9);
            assert_eq!(answer.report.certainty == Certainty::Proven, is_proven);
        }
    }
}

#[test]
fn an_interval_includes_its_ends() {
    let (a, _) = grid(24);
    for (low, high) in [(4.0, 4.0), (4.0, 4.001), (3.999, 4.0)] {
        let answer = Eigenproblem::new(&a).between(low, high).unwrap().values(&options()).unwrap();
        assert_eq!(rationals(&answer.value), vec![integer(4); 24]);
    }
}

#[test]
fn vectors_keep_their_bounds_at_any_precision() {
    let (a, values) = grid(20);
    for epsilon in [tenth(3), tenth(9), tenth(25), tenth(90)] {
        let pairs =
            Eigenproblem::new(&a).lowest(5).pairs(&options().tolerance(&epsilon)).unwrap().value;
        assert_near(
            &pairs.values,
            values[..5].to_vec(),
            if epsilon > tenth(9) { 1e-3 } else { 1e-9 },
        );
        assert_pairs(&a, None, &pairs, &epsilon);
    }
}

/// The Laplacian of a star has the eigenvalues 0, n, and 1 for all the rest.
#[test]
fn a_cut_may_fall_inside_a_cluster_that_is_larger_than_the_subspace() {
    let n = 700;
    let spokes = (1..n).flat_map(|i| [(i, i, 1), (0, 0, 1), (0, i, -1), (i, 0, -1)]);
    let a = Matrix::from_triplets(n, n, spokes).unwrap();
    let hidden = Costly(a.clone());
    for operator in [&a as &dyn Operator, &hidden] {
        let (problem, options) =
            (Eigenproblem::new(operator), options().threads(1).tolerance(tenth(7)));
        let answer = problem.clone().lowest(4).pairs(&options).unwrap();
        assert_eq!(rationals(&answer.value.values), [0, 1, 1, 1].map(integer));
        assert_pairs(&a, None, &answer.value, &tenth(7));
        assert!(answer.report.memory < 8 * n * n, "the whole spectrum was computed");
        assert_eq!(
            rationals(&problem.highest(2).values(&options).unwrap().value),
            [1, 700].map(integer)
        );
    }
}

#[test]
fn the_threads_do_not_change_the_vectors() {
    let (a, _) = grid(24);
    for budget in [Budget::Default, Budget::Linear] {
        let pairs = |threads| {
            Eigenproblem::new(&a).lowest(10).pairs(&options().memory(budget).threads(threads))
        };
        assert_eq!(pairs(1).unwrap().value, pairs(3).unwrap().value);
    }
}

#[test]
fn small_matrices_and_the_search_of_the_paper_give_parts_too() {
    let a = Matrix::diagonal([3, 1, 2]).unwrap();
    for options in [options(), options().method(Method::Bisect).tolerance(0.5)] {
        let values =
            |problem: Eigenproblem<'_>| rationals(&problem.values(&options).unwrap().value);
        assert_eq!(values(Eigenproblem::new(&a).lowest(2)), [1, 2].map(integer));
        assert_eq!(values(Eigenproblem::new(&a).highest(0)), []);
        assert_eq!(
            values(Eigenproblem::new(&Hidden(a.clone())).between(2, 3).unwrap()),
            [2, 3].map(integer)
        );
    }
    assert!(matches!(Eigenproblem::new(&a).lowest(4).values(&options()), Err(Error::Invalid(_))));
    assert!(
        Eigenproblem::new(&a).between(2, 1).is_err()
            && Eigenproblem::new(&a).between(0, f64::NAN).is_err()
    );
    let (large, _) = grid(24);
    let cancelled = Eigenproblem::new(&large).lowest(1).values(&options().cancel_when(|| true));
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}

/// The last column repeats the first, so the least singular value is zero.
#[test]
fn singular_values_at_both_ends_agree_with_nalgebra() {
    let (rows, columns) = (420, 300);
    let entry = |i: usize, j: usize| match j % (columns - 1) {
        j if j == i % columns || j == (7 * i + 1) % columns => 2 * noise(i, j, 9) + 1,
        _ => 0,
    };
    let dense = nalgebra::DMatrix::from_fn(rows, columns, |i, j| entry(i, j) as f64);
    let values = dense.singular_values();
    let tall = (Matrix::from_fn(rows, columns, entry).unwrap(), dense.clone());
    let wide = (Matrix::from_fn(columns, rows, |i, j| entry(j, i)).unwrap(), dense.transpose());
    for (a, dense) in [tall, wide] {
        for (problem, first) in
            [(SvdProblem::new(&a).highest(3), 0), (SvdProblem::new(&a).lowest(3), columns - 3)]
        {
            let (expected, options) =
                (values.as_slice()[first..first + 3].to_vec(), options().tolerance(1e-8));
            assert_near(
                problem.values(&options).unwrap().value.iter().rev(),
                expected.clone(),
                1e-8,
            );
            let found = problem.triplets(&options).unwrap().value;
            assert_near(found.values.iter().rev(), expected, 1e-8);
            let [u, v] = [&found.left, &found.right].map(|side| {
                nalgebra::DMatrix::from_fn(side.rows(), 3, |i, k| side[(i, k)].to_f64())
            });
            let sigma = nalgebra::DMatrix::from_fn(3, 3, |i, k| {
                f64::from(i == k) * found.values[k].to_f64()
            });
            assert!(
                (&dense * &v - &u * &sigma)
                    .amax()
                    .max((dense.transpose() * &u - &v * sigma).amax())
                    < 1e-8
            );
            assert!([u, v].iter().all(|side| (side.transpose() * side).is_identity(1e-9)));
        }
    }
}
