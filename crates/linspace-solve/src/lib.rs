//! Linear systems over the rationals, to any number of correct digits, in linear space.
//!
//! ```
//! use linspace_solve::{Matrix, Options, solve};
//! let a = Matrix::from_rows([[2, 1], [1, 3]])?;
//! let x = solve(&a, &Matrix::column([1, 0])?, &Options::new().digits(5))?.value;
//! assert_eq!(x[1].to_string(), "-2.0000e-1");
//! # Ok::<(), linspace_solve::Error>(())
//! ```
//!
//! Every entry is rounded to nearest, or exact, whatever the condition number, and an entry that
//! is zero comes out as zero. The matrix may be any [`Operator`].

mod collect;
mod layout;
mod lifting;
mod number;
mod prepare;
mod reconstruct;
mod rhs;
mod solution;
mod support;

use std::io;

use ff_wiedemann::Wiedemann;
use matvec_core::engine::{Context, Route};
pub use matvec_core::{
    Accuracy, Answer, BigInt, BigRational, Budget, Certainty, Error, Matrix, Method, Operator,
    Options, Prime, Progress, Report,
};

use crate::layout::Layout;
pub use crate::number::Number;
use crate::number::Precision;
use crate::rhs::RightHandSides;
pub use crate::solution::Solution;
pub use crate::support::support;

/// A⁻¹·b for a square matrix A and any number of columns in b: Theorem 9 and Corollary 10 of Liu,
/// Nguyen and Yang.
pub fn solve(a: &dyn Operator, b: &Matrix, options: &Options) -> Result<Answer<Solution>, Error> {
    let mut entries = Vec::new();
    let options = options.clone().column_major(false);
    let report = solve_into(a, b, &options, |_, _, entry| {
        entries.push(entry);
        Ok(())
    })?;
    let rows = options.settings().entries.as_ref().map_or(b.rows(), |rows| rows.len());
    Ok(report.with(Solution::new(rows, b.columns(), entries)))
}

/// Like [`solve`], but passes each entry to `sink` with its row and column, and keeps none. So the
/// solution may be far larger than the memory budget.
///
/// Entries arrive row by row, unless [`Options::column_major`] is set. Each one is final.
///
/// ```
/// use linspace_solve::{Matrix, Options, solve_into};
/// use std::io::Write;
/// let (a, b) = (Matrix::diagonal([3, 4])?, Matrix::column([1, 2])?);
/// let mut text = Vec::new();
/// solve_into(&a, &b, &Options::new().exact(), |_, _, x| writeln!(text, "{x}"))?;
/// assert_eq!(text, b"1/3\n1/2\n");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub fn solve_into(
    a: &dyn Operator,
    b: &Matrix,
    options: &Options,
    mut sink: impl FnMut(usize, usize, Number) -> io::Result<()>,
) -> Result<Report, Error> {
    let context = Context::new(options)?;
    let route = Wiedemann::new(a)?;
    let problem = Problem::new(a, b, &context)?;
    lifting::solve(&problem, &route, &mut sink)?;
    Ok(context.report(route.method(), Certainty::Proven))
}

/// What takes each entry with its row and column.
type Sink<'a> = dyn FnMut(usize, usize, Number) -> io::Result<()> + 'a;

/// A system whose arguments have been checked, with what is asked of it.
struct Problem<'a> {
    a: &'a dyn Operator,
    n: usize,
    rhs: RightHandSides<'a>,
    layout: Layout,
    precision: Precision,
    /// The bytes that the algorithms may take.
    allowance: usize,
    context: &'a Context,
}

impl<'a> Problem<'a> {
    fn new(a: &'a dyn Operator, b: &'a Matrix, context: &'a Context) -> Result<Self, Error> {
        let n = matvec_core::engine::square_order(a)?;
        let rhs = RightHandSides::new(a, b)?;
        let layout = Layout::new(n, b.columns(), context.settings())?;
        let precision = Precision::new(context.settings().accuracy)?;
        // An entry of b as long as a determinant weighs as much as a column of A.
        let spread_bits = rhs.bits().saturating_sub(128) / n.max(1) as u64;
        let allowance = context.allowance(n, a.profile().entry_bits + spread_bits);
        Ok(Self { a, n, rhs, layout, precision, allowance, context })
    }

    /// By Cramer's rule, a bound on log₂ of det N times any entry of N⁻¹·c.
    fn log2_numerators(&self) -> f64 {
        self.a.profile().log2_minors.max(0.0)
            + self.rhs.bits() as f64
            + (self.n as f64 + 1.0).log2()
    }
}
