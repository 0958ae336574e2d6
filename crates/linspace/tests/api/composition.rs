//! Solvers that own their matrix, and operators that keep the entries of theirs.

use std::thread;

use linspace::matrices::{Shift, Transpose};
use linspace::systems::OwnedSolver;
use linspace::{Matrix, Method, Options, exact, spectra};
use test_support::{integer, matrix, noise, ratio, rational_table};

#[test]
fn an_owned_solver_moves_to_a_thread_and_solves_with_the_transpose() {
    let n = 12;
    let entry =
        |i: usize, j: usize| ratio(noise(i, j, 9) + 40 * i64::from(i == j), 1 + (i + j) % 3);
    let [a, transpose] = [rational_table(n, n, entry), rational_table(n, n, |i, j| entry(j, i))];
    let b = Vec::from_iter((0..n).map(integer));
    let column = Matrix::column(&b).unwrap();
    let mut solver = OwnedSolver::new(matrix(&a), &Options::new().exact()).unwrap();
    let solutions = thread::spawn(move || {
        [solver.solve(&column), solver.solve_transposed(&column), solver.solve(&column)]
    });
    for (x, a) in solutions.join().unwrap().into_iter().zip([&a, &transpose, &a]) {
        let x = Vec::from_iter(x.unwrap().value.iter().map(|x| x.to_rational()));
        assert_eq!(test_support::exact::apply(a, &x), b);
    }
}

#[test]
fn the_eigenvalues_of_a_shifted_stored_matrix_are_certified() {
    let shifted = Shift::new(Matrix::from_rows([[2, 1], [1, 2]]).unwrap(), -0.5).unwrap();
    let answer = spectra::eigenvalues(&shifted, &Options::new()).unwrap();
    assert_eq!(answer.report.method, Method::Certify);
    let values = answer.value.iter().map(|x| x.to_f64());
    assert!(values.zip([0.5, 2.5]).all(|(found, expected)| (found - expected).abs() < 1e-9));
}

#[test]
fn the_transpose_of_a_stored_matrix_has_a_nullspace() {
    let transpose = Transpose::new(Matrix::from_rows([[1, 2], [0, 1], [2, 5]]).unwrap()).unwrap();
    let basis = exact::nullspace(&transpose, &Options::new()).unwrap().value;
    assert_eq!(basis, [[-2, -1, 1].map(linspace::BigInt::from)]);
}
