//! Solves systems and finds determinants, ranks and normal forms over the rationals.
//!
//! Never edit this file to suit a change.

use linspace_solve::{Budget, Error, Matrix, Method, Options, Solver, Structured};

use crate::{Outcome, exact, small, spell};

#[test]
fn every_method_gives_the_solution() -> Outcome {
    let a = Structured::toeplitz([2, 1], [2, 3])?.to_matrix()?;
    let b = Matrix::column([1, 0])?;
    use Method::{Auto, Block, Elimination, Refine, Wiedemann};
    for method in [Auto, Wiedemann, Block, Method::Structured, Elimination, Refine] {
        let answer = linspace_solve::solve(&a, &b, &exact().method(method).seed(7))?;
        assert_eq!(spell(answer.value.iter()), "2 -1", "{method}");
        assert_eq!(answer.report.seed, 7);
    }
    assert!(linspace_solve::predict(&a, &b, &exact())?.iter().any(|p| p.method == Wiedemann));
    Ok(())
}

#[test]
fn options_select_digits_and_entries() -> Outcome {
    let a = Matrix::diagonal([3, 4, 7])?;
    let options = Options::new().digits(3).entries([2, 0]).memory(Budget::Linear).threads(1);
    let x = Solver::new(&a, &options)?.solve(&Matrix::column([2, 1, 1])?)?.value;
    assert_eq!(spell(x.iter()), "1.43e-1 6.67e-1");
    Ok(())
}

#[test]
fn a_sink_takes_each_entry() -> Outcome {
    let mut seen = Vec::new();
    linspace_solve::solve_into(&small(), &Matrix::column([4, 18, 23])?, &exact(), |i, j, x| {
        seen.push(format!("{i},{j}={x}"));
        Ok(())
    })?;
    assert_eq!(spell(seen), "0,0=1 1,0=2 2,0=3");
    Ok(())
}

#[test]
fn a_square_matrix_has_its_invariants() -> Outcome {
    assert_eq!(linspace_solve::determinant(&small(), &exact())?.value.to_string(), "56");
    let a = Matrix::diagonal([2, 2, 3])?;
    assert_eq!(spell(intmat_det::characteristic_polynomial(&a, &exact())?.value), "-12 16 -7 1");
    assert_eq!(spell(intmat_det::minimal_polynomial(&a, &exact())?.value), "6 -5 1");
    let factors = linspace_solve::smith_form(&a, &exact())?.value;
    assert_eq!(factors, [(1.into(), 1), (2.into(), 1), (6.into(), 1)]);
    let support = linspace_solve::support(&a, &Matrix::column([1, 0, 1])?, &exact())?.value;
    assert_eq!(spell(support.iter()), "true false true");
    Ok(())
}

#[test]
fn a_singular_matrix_has_a_nullspace() -> Outcome {
    let a = Matrix::from_rows([[1, 2], [2, 4]])?;
    assert_eq!(linspace_solve::rank(&a, &exact())?.value, 1);
    let mut basis = Vec::new();
    linspace_solve::nullspace(&a, None, &exact(), |vector| {
        basis.push(spell(vector));
        Ok(())
    })?;
    assert!(basis == ["2 -1"] || basis == ["-2 1"], "{basis:?}");
    let x = linspace_solve::solve_any(&a, &Matrix::column([2, 4])?, &exact())?.value;
    assert!(["2 0", "0 1"].contains(&spell(x.iter()).as_str()));

    let b = Matrix::column([1, 0])?;
    assert!(matches!(linspace_solve::solve(&a, &b, &exact()), Err(Error::Singular(_))));
    assert!(matches!(linspace_solve::solve_any(&a, &b, &exact()), Err(Error::Inconsistent(_))));
    assert!(linspace_solve::inconsistency(&a, &b, &exact())?.value.is_some());
    Ok(())
}

#[test]
fn errors_tell_their_cause() -> Outcome {
    let b = Matrix::column([1, 2, 3])?;
    let oblong = linspace_solve::determinant(&b, &exact());
    assert!(matches!(oblong, Err(Error::NotSquare { rows: 3, columns: 1 })));
    let starved = linspace_solve::solve(&small(), &b, &exact().memory(Budget::Bytes(1)));
    assert!(matches!(starved, Err(Error::OverBudget { allowed: 1, needed: 2.. })));
    Ok(())
}
