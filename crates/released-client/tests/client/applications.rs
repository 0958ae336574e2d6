//! Fits rows of the user's own, and solves a linear program.
//!
//! Never edit this file to suit a change.

use apps::lp::{self, ProgramBuilder, Sense, check};
use apps::{Error, Formula, Matrix, RowVisitor, Rows, Scalar};

use crate::{Outcome, exact, spell};

/// The rows (k², k) for k from 0 to 3, with only the required methods.
struct Squares;

impl Rows for Squares {
    fn width(&self) -> usize {
        2
    }

    fn read(&self, columns: &[usize], visit: &mut RowVisitor<'_>) -> Result<(), Error> {
        let cells = |k: i64| Vec::from_iter(columns.iter().map(|&j| Scalar::from([k * k, k][j])));
        (0..4).try_for_each(|k| visit(&cells(k)))
    }
}

#[test]
fn a_line_is_fitted_to_rows() -> Outcome {
    let fit = apps::regress(&Squares, &Formula::new(0).predictors([1]), &exact())?.value;
    assert_eq!(spell(fit.terms.iter().map(|term| &term.estimate)), "-1 3");
    assert_eq!(fit.terms[1].name, "column2");
    assert_eq!(fit.observations, 4);
    assert_eq!(spell(fit.r_squared), "45/49");
    Ok(())
}

#[test]
fn least_squares_gives_the_mean() -> Outcome {
    let x = apps::lstsq(&Matrix::column([1, 1])?, &Matrix::column([1, 2])?, &exact())?.value;
    assert_eq!(spell(x.iter()), "3/2");
    Ok(())
}

#[test]
fn an_optimum_passes_the_checker() -> Outcome {
    let mut builder = ProgramBuilder::new(Sense::Maximize);
    let x = builder.variable("x", 3, 0..)?;
    let y = builder.variable("y", 2, 0..=5)?;
    builder.constraint("total", [(x, 2), (y, 1)], ..=8)?;
    let program = builder.build()?;
    let lp::Outcome::Optimal(point) = lp::solve(&program, &exact())?.value else {
        panic!("no optimum")
    };
    assert_eq!(point.value.to_string(), "29/2");
    assert_eq!(spell(&point.primal), "3/2 5");
    assert!(check::errors(&program, &point.primal, &point.dual).unwrap().are_zero());
    Ok(())
}
