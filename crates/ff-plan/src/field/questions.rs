//! The questions that have one value for an answer: rank, determinant, basis and solutions.

use ff_elim::engine::{Goal, SchurComplement};
use ff_lanes::{Batch, LANES};
use ff_wiedemann::engine::{self as wiedemann, Solved, View};
use matvec_core::{Certainty, Error, Method, Operator, Transposable};

use super::choice::Question;
use super::problem::FieldProblem;
use super::structured::StructuredProblem;
use super::{Basis, kernel, prune};

pub(super) struct Rank<'a>(pub(super) &'a dyn Transposable);

impl Question for Rank<'_> {
    type Value = usize;

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<usize>, Error> {
        problem.rank()
    }

    fn by_elimination(&mut self, problem: &mut FieldProblem<'_>) -> Result<Option<usize>, Error> {
        Ok(problem.eliminate(Goal::Rank)?.map(|form| form.rank()))
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<(usize, Method), Error> {
        if let Some(rank) = rank_of_complement(problem)? {
            return Ok((rank, Method::Wiedemann));
        }
        let prune = |matrix| prune::prune(&mut problem.view, matrix, problem.prime);
        let pruned = self.0.entries().map_or(0, prune);
        if problem.method() != Method::Block {
            return Ok((pruned + wiedemann::rank(&problem.view, self.0)?, Method::Wiedemann));
        }
        let mut rank = pruned + problem.view.live().1.len();
        let method = kernel::by_products(problem, self.0, usize::MAX, &mut |_| {
            rank -= 1;
            Ok(())
        })?;
        Ok((rank, method))
    }
}

/// Returns the rank by Wiedemann's method on the Schur complement of the structural pivots, if that
/// fits and is much smaller than the matrix.
fn rank_of_complement(problem: &FieldProblem<'_>) -> Result<Option<usize>, Error> {
    let FieldProblem { a, prime, context, .. } = *problem;
    // A product with the complement is several times slower, and far more without the lanes.
    let least_gain = if Batch::new([prime; LANES]).is_some() { 3 } else { 30 };
    let Some(matrix) = a.entries().filter(|_| problem.method() == Method::Auto) else {
        return Ok(None);
    };
    let complement =
        SchurComplement::new(matrix.numerators(), prime, problem.view.room() / 2, context)?;
    let order = |(rows, columns): (usize, usize)| rows.min(columns);
    let Some(complement) =
        complement.filter(|own| least_gain * order(own.shape()) <= order(a.shape()))
    else {
        return Ok(None);
    };
    let child = context.child(problem.view.room());
    match View::new(&complement, prime, &child).and_then(|view| wiedemann::rank(&view, &complement))
    {
        Err(Error::OverBudget { .. }) => Ok(None),
        rank => Ok(Some(complement.pivots() + rank?)),
    }
}

pub(super) struct Determinant;

impl Question for Determinant {
    type Value = u64;

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<u64>, Error> {
        problem.determinant()
    }

    fn by_elimination(&mut self, problem: &mut FieldProblem<'_>) -> Result<Option<u64>, Error> {
        let form = problem.eliminate(Goal::Square)?;
        Ok(form.map(|form| problem.view.determinant_from(form.determinant())))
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
        let Some(form) = problem.eliminate_beside(&c, Goal::Square)? else { return Ok(None) };
        if form.rank() < c.len() {
            return Err(Error::Singular(Certainty::Proven));
        }
        problem.solution(&form, c.len())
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
        let form = problem.eliminate_beside(&c, Goal::Kernel)?;
        match form.map(|form| problem.solution(&form, self.a.shape().1)).transpose()? {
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

/// Whether a system has a solution. Elimination then needs no transposed copy for a proof.
pub(super) struct Consistency<'a>(pub(super) AnySolution<'a>);

impl Question for Consistency<'_> {
    type Value = bool;

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<bool>, Error> {
        Ok(self.0.by_structure(problem)?.map(|solved| matches!(solved, Solved::Solution(_))))
    }

    fn by_elimination(&mut self, problem: &mut FieldProblem<'_>) -> Result<Option<bool>, Error> {
        let form = problem.eliminate_beside(&problem.view.cleared(self.0.b)?, Goal::Kernel)?;
        // A solution is checked as it is built, and a pivot in the border proves that there is
        // none.
        form.map(|form| Ok(problem.solution(&form, self.0.a.shape().1)?.is_some())).transpose()
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<(bool, Method), Error> {
        let (solved, method) = self.0.by_products(problem)?;
        Ok((matches!(solved, Solved::Solution(_)), method))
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
        let Some(form) = problem.eliminate(Goal::Basis)? else { return Ok(None) };
        let (rows, columns) = form.basis();
        Ok(Some(Basis { columns, rows: Some(rows) }))
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<(Basis, Method), Error> {
        wiedemann::kernel_basis(&mut problem.view, self.0, usize::MAX, &mut |_, _| Ok(()))?;
        let columns = problem.view.live().1.iter().map(|&j| j as usize).collect();
        Ok((Basis { columns, rows: None }, Method::Wiedemann))
    }
}
