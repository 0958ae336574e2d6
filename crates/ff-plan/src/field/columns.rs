//! The inverse over F_p, and the inverse times a matrix, a vector at a time.

use std::io;

use ff_elim::engine::{Goal, Reduction};
use ff_wiedemann::engine as wiedemann;
use matvec_core::engine::{Context, Task, square_order, transposed, unit_columns};
use matvec_core::{
    Certainty, Error, Matrix, Method, Operator, Options, Prime, Report, Transposable,
};

use super::choice::{Question, answer};
use super::problem::FieldProblem;
use super::structured::StructuredProblem;

/// Passes each column of A⁻¹·B modulo `prime` to `sink`, and keeps none. A is prepared once.
pub fn solve_columns(
    a: &dyn Operator,
    b: &Matrix,
    prime: Prime,
    options: &Options,
    mut sink: impl FnMut(&[u64]) -> io::Result<()>,
) -> Result<Report, Error> {
    let task = Task { name: "columns modulo", operators: &[a, b], numbers: &[&[prime.get()]] };
    task.run(options, |context| run(a, b, prime, &context, &mut sink))
}

/// Passes each row of A⁻¹ modulo `prime` to `sink`, or with [`Options::column_major`] each column,
/// and keeps none.
///
/// ```
/// use ff_plan::field::{Matrix, Options, Prime, inverse};
/// let (a, mut rows) = (Matrix::from_rows([[1, 2], [0, 1]])?, Vec::new());
/// inverse(&a, Prime::new(7).unwrap(), &Options::new(), |row| Ok(rows.push(row.to_vec())))?;
/// assert_eq!(rows, [[1, 5], [0, 1]]);
/// # Ok::<(), ff_plan::field::Error>(())
/// ```
pub fn inverse(
    a: &dyn Transposable,
    prime: Prime,
    options: &Options,
    mut sink: impl FnMut(&[u64]) -> io::Result<()>,
) -> Result<Report, Error> {
    let (n, context) = (square_order(a)?, &Context::new(options)?);
    // This names the row of a denominator that the prime divides.
    drop(FieldProblem::new(a, prime, context)?);
    let room = context.allowance(n, a.profile().entry_bits);
    let (identity, held) = unit_columns(n, 0..n, room, context)?;
    if context.settings().column_major {
        return run(a, &identity, prime, context, &mut sink);
    }
    // The dense echelon form of [A I] has the rows, which spares a transposed copy.
    let problem = FieldProblem::new(a, prime, context)?;
    if matches!(problem.method(), Method::Auto | Method::Elimination)
        && problem.source().is_some_and(|source| source.is_dense())
        && let Some(form) = eliminate(&problem, &identity, &vec![1; n])?
        && let Some(rows) = form.dense_solution_rows(n)
    {
        for row in rows {
            context.advance(0.0)?;
            sink(&row)?;
        }
        return context.conclude(Method::Elimination);
    }
    drop(problem);
    let (transpose, _copy) = transposed(a, room.saturating_sub(held.bytes()), context)?;
    run(&*transpose, &identity, prime, context, &mut sink)
}

fn run(
    a: &dyn Operator,
    b: &Matrix,
    prime: Prime,
    context: &Context,
    sink: &mut dyn FnMut(&[u64]) -> io::Result<()>,
) -> Result<Report, Error> {
    square_order(a)?;
    // A prime that divides a denominator of A is named before one of B.
    FieldProblem::new(a, prime, context)?;
    let reciprocal = |i: usize| {
        b.denominators().get(i).map_or(Some(1), |own| prime.inverse(prime.reduce_big(own)))
    };
    let scales = (0..b.rows()).map(reciprocal).collect::<Option<Vec<_>>>();
    let no_residue =
        || Error::Invalid(format!("{prime} divides a denominator of the right-hand side"));
    let scales = scales.ok_or_else(no_residue)?;
    Ok(answer(Columns { b, prime, scales, sink }, a, prime, context)?.report)
}

/// The columns of A⁻¹·B.
struct Columns<'a> {
    b: &'a Matrix,
    prime: Prime,
    /// The reciprocal of the denominator of each row of B.
    scales: Vec<u64>,
    sink: &'a mut dyn FnMut(&[u64]) -> io::Result<()>,
}

/// Returns the numerators in column `k` of `b`, each times the scale of its row.
fn scaled_column(b: &Matrix, k: usize, scales: &[u64], prime: Prime) -> Vec<u64> {
    let entry = |i| prime.mul(prime.reduce_big(&b.numerators().get(i, k)), scales[i]);
    (0..b.rows()).map(entry).collect()
}

/// Eliminates A beside the numerators of `b`, each row of which is multiplied by its scale, if that
/// is the route to take.
fn eliminate(
    problem: &FieldProblem<'_>,
    b: &Matrix,
    scales: &[u64],
) -> Result<Option<Reduction>, Error> {
    let (prime, scales) = (problem.prime, problem.view.cleared(scales)?);
    let Some(source) = problem.source() else { return Ok(None) };
    let border = |i: usize| {
        let mut row = b.numerators().row_mod(i, prime);
        row.iter_mut().for_each(|entry| entry.1 = prime.mul(entry.1, scales[i]));
        row
    };
    let source = source.beside(b.columns(), b.nonzeros(), &border);
    match problem.within_limits(source, Goal::Square)? {
        Some(form) if form.rank() < scales.len() => Err(Error::Singular(Certainty::Proven)),
        form => Ok(form),
    }
}

impl Question for Columns<'_> {
    type Value = ();

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<()>, Error> {
        let column = |k| scaled_column(self.b, k, &self.scales, self.prime);
        problem.solve_columns((0..self.b.columns()).map(column), self.sink)
    }

    fn by_elimination(&mut self, problem: &mut FieldProblem<'_>) -> Result<Option<()>, Error> {
        let (b, n) = (self.b, problem.a.shape().0);
        let Some(form) = eliminate(problem, b, &self.scales)? else { return Ok(None) };
        problem.context.expect("columns", b.columns() as f64);
        for border in n..n + b.columns() {
            let x = form.kernel_vector(&[(border, self.prime.get() - 1)])?;
            problem.context.advance(1.0)?;
            (self.sink)(&x)?;
        }
        Ok(Some(()))
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<((), Method), Error> {
        let Self { b, prime, .. } = *self;
        let scales = problem.view.cleared(&self.scales)?;
        let column = |k| Ok(scaled_column(b, k, &scales, prime));
        let send = &mut |x: Vec<u64>| Ok((self.sink)(&x)?);
        Ok(((), wiedemann::solve_columns(&problem.view, (b.columns(), &column), send)?))
    }
}
