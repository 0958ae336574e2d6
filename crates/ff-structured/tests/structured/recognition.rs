//! Stored matrices that are Toeplitz or Hankel, and those that nearly are.

use ff_structured::{Matrix, Prime, Structured};
use matvec_core::{BigInt, Budget, Method, Options};
use test_support::{exact, integer, matrix, noise, ratio};

use crate::cases::{self, entries_of, options};

#[test]
fn one_changed_entry_is_noticed() {
    let long = |k: usize| integer(BigInt::from(noise(k, 1, 2)) << (30 * k));
    for (_, entries) in [
        cases::toeplitz(5, 7, |k| integer(noise(k, 3, 2))),
        cases::toeplitz(6, 4, long),
        cases::hankel(5, 5, long),
        cases::hilbert(5),
    ] {
        let found = Structured::recognise(&matrix(&entries)).unwrap();
        assert_eq!(entries_of(&found.to_matrix().unwrap()), entries);
        for (i, j) in (0..entries.len()).flat_map(|i| (1..3).map(move |j| (i, j))) {
            for change in [integer(1), ratio(1, 13), integer(BigInt::ONE << 96)] {
                let mut changed = entries.clone();
                changed[i][j] += change;
                assert!(Structured::recognise(&matrix(&changed)).is_none(), "({i}, {j})");
            }
        }
    }
}

/// The route of each problem.
fn routes(a: &Matrix, options: &Options) -> [Method; 5] {
    let (b, prime) = (Matrix::column(vec![1; a.rows()]).unwrap(), Prime::new(65521).unwrap());
    [
        linspace_solve::solve(a, &b, &options.clone().exact()).unwrap().report.method,
        linspace_solve::support(a, &b, options).unwrap().report.method,
        intmat_det::determinant(a, options).unwrap().report.method,
        linspace_solve::rank(a, options).unwrap().report.method,
        ff_plan::field::determinant(a, prime, options).unwrap().report.method,
    ]
}

#[test]
fn auto_takes_the_route_for_dense_ones_within_the_budget() {
    let dense = matrix(&cases::toeplitz(128, 128, |k| integer(noise(k, 1, 9))).1);
    assert_eq!(routes(&dense, &options()), [Method::Structured; 5]);
    assert!(
        !routes(&dense, &options().memory(Budget::Bytes(500 << 10))).contains(&Method::Structured)
    );

    let banded = matrix(&cases::toeplitz(128, 128, |k| integer(u8::from(k.abs_diff(127) == 1))).1);
    assert!(!routes(&banded, &options()).contains(&Method::Structured));
    assert_eq!(routes(&banded, &options().method(Method::Structured)), [Method::Structured; 5]);
}

/// Its wide entries make refinement look better, until that fails.
#[test]
fn the_route_takes_over_from_refinement() {
    let (entries, planted) = (cases::hilbert(120).1, Vec::from_iter((1..=120).map(integer)));
    let b = Matrix::column(exact::apply(&entries, &planted)).unwrap();
    let a = matrix(&entries);
    let mut solver = linspace_solve::Solver::new(&a, &options()).unwrap();
    for _ in 0..2 {
        let x = solver.solve(&b).unwrap();
        assert_eq!(x.report.method, Method::Structured);
        assert_eq!(Vec::from_iter(x.value.iter().map(|x| x.to_rational())), planted);
    }
}

#[test]
fn the_route_cannot_be_forced_on_others() {
    let (a, forced) = (Matrix::diagonal([1, 2, 3]).unwrap(), options().method(Method::Structured));
    for error in [
        linspace_solve::solve(&a, &a, &forced).unwrap_err(),
        intmat_det::determinant(&a, &forced).unwrap_err(),
        linspace_solve::rank(&a, &forced).unwrap_err(),
    ] {
        assert!(error.to_string().contains("needs a Toeplitz or Hankel matrix"), "{error}");
    }
}
