//! Does linear algebra modulo one prime.
//!
//! Never edit this file to suit a change.

use ff_elim::{Context, Echelon, Rows, SparseRow};
use ff_plan::field::{self, Solved};
use matvec_core::{Certainty, Matrix, Options, Prime};

use crate::{Outcome, small};

fn prime(value: u64) -> Prime {
    Prime::new(value).unwrap()
}

#[test]
fn wiedemann_needs_only_products() -> Outcome {
    let options = Options::new();
    let p = prime(101);
    assert_eq!(ff_wiedemann::solve(&small(), &[4, 18, 23], p, &options)?.value, [1, 2, 3]);
    assert_eq!(ff_wiedemann::determinant(&small(), p, &options)?.value, 56);
    assert_eq!(ff_wiedemann::kernel_vector(&small(), p, &options)?.value, None);
    assert_eq!(ff_wiedemann::berlekamp_massey(&[0, 1, 1, 2, 3, 5], p)?, [100, 100, 1]);
    let a = Matrix::diagonal([2, 2])?;
    assert_eq!(ff_wiedemann::minimal_polynomial(&a, p, &options)?.value, [99, 1]);
    assert_eq!(ff_wiedemann::characteristic_polynomial(&a, p, &options)?.value, [4, 97, 1]);
    Ok(())
}

#[test]
fn the_planner_solves_a_nonsingular_system() -> Outcome {
    let options = Options::new();
    let p = prime(101);
    assert_eq!(field::solve(&small(), &[4, 18, 23], p, &options)?.value, [1, 2, 3]);
    let determinant = field::determinant(&small(), prime(11), &options)?;
    assert_eq!(determinant.value, 1);
    assert_eq!(determinant.report.certainty, Certainty::Proven);
    let mut inverse = Vec::new();
    field::inverse(&Matrix::from_rows([[1, 2], [0, 1]])?, p, &options, |row| {
        inverse.extend_from_slice(row);
        Ok(())
    })?;
    assert_eq!(inverse, [1, 99, 0, 1]);
    Ok(())
}

#[test]
fn the_planner_takes_any_rank() -> Outcome {
    let options = Options::new();
    let two = prime(2);
    assert_eq!(field::rank(&small(), two, &options)?.value, 2);
    let mut basis = Vec::new();
    field::kernel_basis(&small(), two, None, &options, |vector| {
        basis.push(vector.to_vec());
        Ok(())
    })?;
    assert_eq!(basis, [[0, 0, 1]]);
    match field::solve_any(&small(), &[1, 0, 0], two, &options)?.value {
        Solved::Solution(x) => panic!("{x:?} solves an inconsistent system"),
        Solved::Inconsistent(proof) => assert_eq!(proof, [1, 1, 0]),
    }
    Ok(())
}

#[test]
fn rows_have_an_echelon_form() -> Outcome {
    let a = small();
    let ring = prime(101);
    let entries = |row: usize| -> SparseRow<u64> { a.numerators().row_mod(row, ring) };
    let rows = Rows { ring, rows: vec![0, 1, 2], columns: 3, borders: 0, entries: &entries };
    let limits = (1 << 24, f64::INFINITY, false);
    let form: Result<_, usize> = Echelon::new(rows, limits, &Context::new(&Options::new())?)?;
    let form = form.unwrap();
    assert_eq!(form.pivots().len(), 3);
    assert_eq!(form.determinant(3), 56);
    let mut x = [0; 3];
    form.complete(&mut x);
    assert_eq!(x, [0; 3]);
    Ok(())
}
