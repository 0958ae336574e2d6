//! Least squares with a stored or a structured matrix.

use std::io;

use ff_structured::engine::numerator_rows;
use linspace_solve::{Number, Solution};
use matvec_core::engine::Context;
use matvec_core::{Answer, BigInt, BigRational, Error, Matrix, Operator, Options};
use matvec_core::{Report, Scalar};

use super::design::{Design, Visitor};
use super::normal::Normal;
use super::{augmented, minimum_norm};

pub(super) type Sink<'a> = dyn FnMut(usize, usize, Number) -> io::Result<()> + 'a;

/// The x that minimises ‖A·x − b‖₂, for each column of b. If there are many, it is the shortest.
///
/// ```
/// use apps::{Matrix, Options, lstsq};
/// let a = Matrix::from_rows([[1, 0], [1, 1], [1, 2]])?;
/// let x = lstsq(&a, &Matrix::column([1, 2, 2])?, &Options::new().exact())?.value;
/// assert_eq!(x[0].to_string(), "7/6");
/// # Ok::<(), apps::Error>(())
/// ```
pub fn lstsq(a: &dyn Operator, b: &Matrix, options: &Options) -> Result<Answer<Solution>, Error> {
    let (context, mut entries) = (Context::new(&options.clone().column_major(false))?, Vec::new());
    let report = solve(a, b, &context, &mut |_, _, entry| {
        entries.push(entry);
        Ok(())
    })?;
    let rows = context.settings().entries.as_ref().map_or(a.shape().1, |rows| rows.len());
    Ok(report.with(Solution::new(rows, b.columns(), entries)))
}

/// Like [`lstsq`], but passes each entry to `sink` with its row and column, and keeps none.
pub fn lstsq_into(
    a: &dyn Operator,
    b: &Matrix,
    options: &Options,
    mut sink: impl FnMut(usize, usize, Number) -> io::Result<()>,
) -> Result<Report, Error> {
    solve(a, b, &Context::new(options)?, &mut sink)
}

fn solve(
    a: &dyn Operator,
    b: &Matrix,
    context: &Context,
    sink: &mut Sink<'_>,
) -> Result<Report, Error> {
    if b.rows() != a.shape().0 {
        let (rows, height) = (b.rows(), a.shape().0);
        return Err(Error::Invalid(format!(
            "the right-hand side has {rows} rows, but the matrix has {height}"
        )));
    }
    if let Some(stored) = a.entries() {
        if let Some(report) = augmented::solve(stored, b, context, sink)? {
            return context.conclude(report.method);
        }
        Normal::widen_for(stored.columns() + b.columns(), augmented::gram_entries(stored), context);
    }
    let system = System { a, b };
    let normal = Normal::new(&system, context)?;
    let solve = |g: &dyn Operator| {
        let child = normal.child().with_entries_of(context);
        linspace_solve::Solver::within(g, child)?.solve_into(&normal.right_hand_sides, &mut *sink)
    };
    let report = match normal.with_matrix(solve) {
        Err(Error::Singular(_)) => minimum_norm::solve(&normal, sink)?,
        report => report?,
    };
    context.conclude(report.method)
}

/// Each equation times the denominator D of its row of A, with the weight 1/D². So the terms are
/// integers, their scales stay one, and the normal equations have the solution itself.
struct System<'a> {
    a: &'a dyn Operator,
    b: &'a Matrix,
}

impl Design for System<'_> {
    fn terms(&self) -> usize {
        self.a.shape().1
    }

    fn width(&self) -> usize {
        self.a.shape().1 + self.b.columns()
    }

    fn name(&self, term: usize) -> String {
        matvec_core::Rows::name(self.b, term)
    }

    fn is_weighted(&self) -> bool {
        !self.a.denominators().is_empty()
    }

    fn is_repeatable(&self) -> bool {
        true
    }

    fn read(&self, visit: &mut Visitor<'_>) -> Result<(), Error> {
        let (one, mut cells) = (BigInt::ONE, Vec::new());
        let ratio = |above: BigInt, below: BigInt| match below {
            below if below == one => Scalar::from(above),
            below => BigRational::new_raw(above, below).into(),
        };
        numerator_rows(self.a, &mut |i, row| {
            let [own, other] = [self.a, self.b].map(|m| m.denominators().get(i).unwrap_or(&one));
            cells.clear();
            cells.extend(row.map(|(j, value)| (j as u32, value.into())));
            for (k, value) in self.b.numerators().row(i) {
                cells.push(((self.terms() + k) as u32, ratio(value * own, other.clone())));
            }
            visit(&ratio(BigInt::ONE, own * own), &cells)
        })
    }

    fn stored(&self) -> Option<&Matrix> {
        self.a.entries()
    }
}
