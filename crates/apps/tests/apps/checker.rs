//! The checker on claims worked out by hand, right and wrong.

use apps::BigRational;
use apps::lp::{Program, ProgramBuilder, Sense, check};
use test_support::{integer, ratio};

/// Maximise x + 2y with x ≥ 0, 0 ≤ y ≤ 1 and (x + y)/2 within a range.
fn program(range: impl std::ops::RangeBounds<f64>) -> Program {
    let mut builder = ProgramBuilder::new(Sense::Maximize);
    let (x, y) = (builder.variable("x", 1, 0..).unwrap(), builder.variable("y", 2, 0..=1).unwrap());
    builder.constraint("r", [(x, 0.5), (y, 0.5)], range).unwrap();
    builder.build().unwrap()
}

fn vector<const N: usize>(values: [i64; N]) -> [BigRational; N] {
    values.map(integer)
}

#[test]
fn errors_are_measured() {
    let program = program(..=2.0);
    for (primal, dual, expected) in [
        ([3, 1], 2, [integer(0), integer(0), integer(0)]),
        ([2, 1], 2, [integer(0), integer(0), integer(1)]),
        ([4, 1], 2, [ratio(1, 2), integer(0), integer(1)]),
        ([-1, 3], 2, [integer(2), integer(0), integer(0)]),
        ([3, 1], 1, [integer(0), ratio(1, 2), ratio(3, 2)]),
        ([3, 1], 6, [integer(0), integer(0), integer(7)]),
    ] {
        let errors = check::errors(&program, &vector(primal), &vector([dual])).unwrap();
        assert_eq!(errors.are_zero(), expected == vector([0; 3]));
        assert_eq!([errors.primal_residual, errors.dual_residual, errors.gap], expected);
    }
    assert_eq!(check::errors(&program, &vector([3]), &vector([2])), None);
    assert_eq!(check::objective(&program, &vector([3, 1])), Some(integer(5)));
}

#[test]
fn only_true_rays_pass() {
    assert!(check::is_infeasible(&program(..=-1.0), &vector([-1])));
    for (upper, ray) in [(-1.0, 1), (-1.0, 0), (0.0, -1)] {
        assert!(!check::is_infeasible(&program(..=upper), &vector([ray])));
    }
    assert!(!check::is_infeasible(&program(5.0..), &vector([1])));

    assert!(check::is_descent(&program(5.0..), &vector([1, 0])));
    for ray in [[0, 0], [1, 1], [-1, 0]] {
        assert!(!check::is_descent(&program(5.0..), &vector(ray)));
    }
    assert!(!check::is_descent(&program(..=5.0), &vector([1, 0])));
    assert!(!check::is_feasible(&program(5.0..), &vector([8, 1])));
}
