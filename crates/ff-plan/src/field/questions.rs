//! The questions that have one value for an answer: rank, determinant, basis and solutions.

use ff_wiedemann::engine::{self as wiedemann, Solved};
use matvec_core::{Certainty, Error, Method, Transposable};

use super::choice::Question;
use super::problem::FieldProblem;
use super::structured::StructuredProblem;
use super::{Basis, kernel, prune};

pub(super) struct Rank<'a> {
    pub(super) a: &'a dyn Transposable,
    /// The rank that has been taken out with the rows and columns of one entry.
    pub(super) pruned: usize,
}

impl Question for Rank<'_> {
    type Value = usize;

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<usize>, Error> {
        problem.rank()
    }

    fn by_elimination(&mut self, problem: &mut FieldProblem<'_>) -> Result<Option<usize>, Error> {
        let Some(matrix) = self.a.entries() else { return Ok(None) };
        self.pruned = prune::prune(&mut problem.view, matrix, problem.prime);
        Ok(problem.eliminate(None)?.map(|form| self.pruned + form.pivots().len()))
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<(usize, Method), Error> {
        if problem.method() != Method::Block {
            return Ok((self.pruned + wiedemann::rank(&problem.view, self.a)?, Method::Wiedemann));
        }
        let mut rank = self.pruned + problem.view.live().1.len();
        let method = kernel::by_products(problem, self.a, usize::MAX, &mut |_| {
            rank -= 1;
            Ok(())
        })?;
        Ok((rank, method))
    }
}

pub(super) struct Determinant;

impl Question for Determinant {
    type Value = u64;

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<u64>, Error> {
        problem.determinant()
    }

    fn by_elimination(&mut self, problem: &mut FieldProblem<'_>) -> Result<Option<u64>, Error> {
        let n = problem.a.shape().0;
        Ok(problem.eliminate(None)?.map(|form| problem.view.determinant_from(form.determinant(n))))
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<(u64, Method), Error> {
        Ok((wiedemann::determinant_of(&problem.view)?, Method::Wiedemann))
    }
}

/// The solution of a nonsingular system with this right-hand side.
pub(super) struct Solution<'a>(pub(super) &'a [u64]);

impl Question for Solution<'_> {
    type Value = Vec<u64>;

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<Vec<u64>>, Error> {
        problem.solve(self.0)
    }

    fn by_elimination(
        &mut self,
        problem: &mut FieldProblem<'_>,
    ) -> Result<Option<Vec<u64>>, Error> {
        let c = problem.view.cleared(self.0)?;
        let Some(form) = problem.eliminate(Some(&c))? else { return Ok(None) };
        let x = problem.solution(&form, c.len()).filter(|_| form.pivots().len() == c.len());
        x.ok_or(Error::Singular(Certainty::Proven)).map(Some)
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<(Vec<u64>, Method), Error> {
        let view = &problem.view;
        Ok((wiedemann::solution_of(view, &view.cleared(self.0)?)?, Method::Wiedemann))
    }
}

/// A random solution of any system, or a proof that it has none.
pub(super) struct AnySolution<'a> {
    pub(super) a: &'a dyn Transposable,
    pub(super) b: &'a [u64],
}

impl Question for AnySolution<'_> {
    type Value = Solved;

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<Solved>, Error> {
        problem.solve_any(self.b)
    }

    fn by_elimination(&mut self, problem: &mut FieldProblem<'_>) -> Result<Option<Solved>, Error> {
        let c = problem.view.cleared(self.b)?;
        match problem.eliminate(Some(&c))?.map(|form| problem.solution(&form, self.a.shape().1)) {
            Some(Some(x)) => Ok(Some(Solved::Solution(x))),
            Some(None) => problem.separate(&c)?.map(|u| proof(problem, &u)).transpose(),
            None => Ok(None),
        }
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<(Solved, Method), Error> {
        let c = problem.view.cleared(self.b)?;
        let solved = match wiedemann::solve_any(&problem.view, self.a, &c)? {
            Solved::Inconsistent(u) => proof(problem, &u)?,
            solution => solution,
        };
        Ok((solved, Method::Wiedemann))
    }
}

/// Turns a combination of the rows of N that shows a system to be inconsistent into one of A.
fn proof(problem: &FieldProblem<'_>, u: &[u64]) -> Result<Solved, Error> {
    problem.view.cleared(u).map(Solved::Inconsistent)
}

/// A largest set of independent columns of this matrix.
pub(super) struct ColumnBasis<'a>(pub(super) &'a dyn Transposable);

impl Question for ColumnBasis<'_> {
    type Value = Basis;

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<Basis>, Error> {
        problem.basis()
    }

    fn by_elimination(&mut self, problem: &mut FieldProblem<'_>) -> Result<Option<Basis>, Error> {
        let Some(form) = problem.eliminate(None)? else { return Ok(None) };
        let (mut rows, mut columns): (Vec<_>, Vec<_>) = form.pivots().unzip();
        rows.sort_unstable();
        columns.sort_unstable();
        Ok(Some(Basis { columns, rows: Some(rows) }))
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<(Basis, Method), Error> {
        wiedemann::kernel_basis(&mut problem.view, self.0, usize::MAX, &mut |_, _| Ok(()))?;
        let columns = problem.view.live().1.iter().map(|&j| j as usize).collect();
        Ok((Basis { columns, rows: None }, Method::Wiedemann))
    }
}
