//! Singular values and vectors, all or at one end, each within an absolute error.

mod tall;

use std::io;

use linspace_solve::Number;
use matvec_core::engine::Context;
use matvec_core::{Answer, Error, Method, Options};
use matvec_core::{Report, Transposable};

pub(crate) use self::tall::Tall;
use self::tall::VectorGoal;
use crate::eigen::is_reversed;
use crate::grid::Grid;
use crate::input::copy_if_useful;
use crate::part::Part;

/// The singular values of a matrix, as many as its shorter side, descending and each within ε.
pub fn singular_values(
    a: &dyn Transposable,
    options: &Options,
) -> Result<Answer<Vec<Number>>, Error> {
    SvdProblem::new(a).values(options)
}

/// Passes each singular value σ with its left vector u and its right vector v to `sink`,
/// descending, and keeps none. There are as many as the shorter side of the matrix.
///
/// With the vectors as the columns of U and V, the 2-norms of A·V − U·Σ and Aᵀ·U − V·Σ are at most
/// ε, and those of UᵀU − I and VᵀV − I at most ε and 10⁻⁹.
pub fn svd(
    a: &dyn Transposable,
    options: &Options,
    sink: impl FnMut(Number, &[Number], &[Number]) -> io::Result<()>,
) -> Result<Report, Error> {
    SvdProblem::new(a).triplets_into(options, sink)
}

/// A matrix, and which of its singular values are wanted. They come in descending order and with
/// multiplicity, each within ε, and none is missed.
///
/// ```
/// use spectral::{Matrix, Options, SvdProblem};
/// let a = Matrix::from_rows([[3, 0], [0, -4], [0, 0]])?;
/// assert_eq!(SvdProblem::new(&a).highest(1).values(&Options::new())?.value[0].to_f64(), 4.0);
/// # Ok::<(), spectral::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct SvdProblem<'a> {
    pub(crate) a: &'a dyn Transposable,
    part: Part,
}

impl<'a> SvdProblem<'a> {
    /// Asks for all singular values of `a`, which are as many as its shorter side.
    pub fn new(a: &'a dyn Transposable) -> Self {
        Self { a, part: Part::All }
    }

    /// Asks only for the `count` least singular values.
    pub fn lowest(self, count: usize) -> Self {
        Self { part: Part::Lowest(count), ..self }
    }

    /// Asks only for the `count` greatest singular values.
    pub fn highest(self, count: usize) -> Self {
        Self { part: Part::Highest(count), ..self }
    }

    /// Returns the singular values.
    pub fn values(&self, options: &Options) -> Result<Answer<Vec<Number>>, Error> {
        self.with_tall(options, |tall, grid| {
            let (values, method) = match tall.in_doubles(grid, None, &self.part)? {
                Some((dense, places)) => {
                    (places.map(|k| tall.value(&dense, k)).collect(), Method::Certify)
                }
                None => tall.values(grid.log2_error(), &self.part)?,
            };
            Ok(tall.context.conclude(method)?.with(grid.round_all(&values)))
        })
    }

    /// Passes each singular value with its left and its right vector to `sink`, within the bounds
    /// that [`svd`] states.
    pub fn triplets_into(
        &self,
        options: &Options,
        mut sink: impl FnMut(Number, &[Number], &[Number]) -> io::Result<()>,
    ) -> Result<Report, Error> {
        self.with_tall(options, |tall, grid| {
            let (height, d) = tall.operator().shape();
            // The 2-norm of d columns is at most √d times the longest, and at most d times the
            // largest entry if they are square. Rounding the values takes half of the unit.
            let log2_d = (self.part.count().unwrap_or(d).max(1) as f64).log2();
            let residual = grid.log2_unit() - 4.0 - log2_d / 2.0;
            let overlap = grid.log2_overlap() - 2.0 - log2_d;
            let log2_move = (residual - tall.norms.exponent as f64).min(overlap) - 3.0;
            let entries = Grid::for_vectors(height, log2_move);
            let Some((dense, places)) =
                tall.in_doubles(grid, Some(grid.log2_overlap() - 1.0), &self.part)?
            else {
                let goal = VectorGoal { residual, overlap, log2_move };
                return tall.by_gram_matrix(&self.part, goal, [grid, &entries], &mut sink);
            };
            tall.context.expect("vectors", places.len() as f64);
            for place in places {
                let mut sides = dense.vectors(place);
                if is_reversed(&sides[usize::from(!tall.is_transposed)]) {
                    sides.iter_mut().flatten().for_each(|entry| *entry = -*entry);
                }
                let [left, right] = sides.map(|side| entries.round_doubles(&side));
                sink(grid.round(&tall.value(&dense, place)), &left, &right)?;
                tall.context.advance(1.0)?;
            }
            tall.context.conclude(Method::Certify)
        })
    }

    /// Checks the input, and runs `work` on its tall form and the grid of its values.
    fn with_tall<R>(
        &self,
        options: &Options,
        work: impl FnOnce(&Tall<'_>, &Grid) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let context = &Context::new(options)?;
        let given = Tall::new(self.a, context)?;
        self.part.check(given.operator().shape().1, "singular values")?;
        context.settings().method.check_for("a spectrum", &[Method::Certify, Method::Bisect])?;
        let grid = Grid::for_values(given.norms, context)?;
        match &copy_if_useful(self.a, matches!(self.part, Part::All), context)? {
            Some((copy, _)) => work(&Tall::new(copy, context)?, &grid),
            None => work(&given, &grid),
        }
    }
}
