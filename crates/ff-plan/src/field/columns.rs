//! The inverse over F_p, and the inverse times a matrix, a vector at a time.

use std::io;

use ff_wiedemann::engine as wiedemann;
use matvec_core::engine::{Context, Task, square_order, transposed, unit_columns};
use matvec_core::{
    Certainty, Error, Matrix, Method, Operator, Options, Prime, Report, Transposable,
};

use super::problem::Problem;
use super::structured;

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

/// Passes each row of A⁻¹ modulo `prime` to `sink`, or with [`Options::column_major`] each column, and
/// keeps none.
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
    Problem::new(a, prime, context)?;
    let room = context.allowance(n, a.profile().entry_bits);
    let (identity, held) = unit_columns(n, 0..n, room, context)?;
    if context.settings().column_major {
        return run(a, &identity, prime, context, &mut sink);
    }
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
    let (n, problem) = (square_order(a)?, Problem::new(a, prime, context)?);
    let reciprocal = |i: usize| {
        b.denominators().get(i).map_or(Some(1), |own| prime.inverse(prime.reduce_big(own)))
    };
    let scales = (0..b.rows()).map(reciprocal).collect::<Option<Vec<_>>>();
    let no_residue =
        || Error::Invalid(format!("{prime} divides a denominator of the right-hand side"));
    let scales = scales.ok_or_else(no_residue)?;
    let column = |k, scales: &[u64]| {
        Vec::from_iter(
            (0..b.rows())
                .map(|i| prime.mul(prime.reduce_big(&b.numerators().get(i, k)), scales[i])),
        )
    };
    let columns = (0..b.columns()).map(|k| column(k, &scales));
    if let Some(answer) =
        structured::attempt(a, prime, context, |own| own.solve_columns(columns, sink))?
    {
        return Ok(answer.report);
    }
    // What the numerators of each row of B are multiplied by, for N.
    let scales = problem.view.cleared(&scales)?;
    let border = |i: usize| {
        let mut row = b.numerators().row_mod(i, prime);
        row.iter_mut().for_each(|entry| entry.1 = prime.mul(entry.1, scales[i]));
        row
    };
    let Some(form) = problem.eliminate_beside(b.columns(), &border)? else {
        let column = |k| Ok(column(k, &scales));
        let method = wiedemann::solve_columns(&problem.view, (b.columns(), &column), &mut |x| {
            Ok(sink(&x)?)
        })?;
        return context.conclude(method);
    };
    if form.pivots().filter(|pivot| pivot.1 < n).count() < n {
        return Err(Error::Singular(Certainty::Proven));
    }
    let mut x = vec![0; n + b.columns()];
    for k in n..x.len() {
        x[k] = prime.get() - 1;
        form.complete(&mut x);
        x[k] = 0;
        context.advance(0.0)?;
        sink(&x[..n])?;
    }
    context.conclude(Method::Elimination)
}
