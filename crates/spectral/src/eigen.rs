//! The spectrum of a symmetric matrix: Theorems 16 and 17 of Liu, Nguyen and Yang.

use std::io;

use linspace_solve::Number;
use matvec_core::engine::Context;
use matvec_core::{Answer, Error, Operator, Options, Report};
use verified_float::real::{self, Real};

use crate::grid::Grid;
use crate::norms::Norms;
use crate::operand::{Form, SymmetricOperand};
use crate::symmetry::prove_symmetric;
use crate::tolerance::Tolerance;
use verified_float::float::{Float, normalise};

/// All eigenvalues of a symmetric matrix, ascending and with multiplicity, each within ε.
pub fn eigenvalues(a: &dyn Operator, options: &Options) -> Result<Answer<Vec<Number>>, Error> {
    let context = &Context::new(options)?;
    let (operand, grid) = prepare(a, context)?;
    let spectrum = operand.spectrum(Tolerance::absolute(grid.log2_error(), None))?;
    let values = grid.round_all(&operand.values(&*spectrum));
    Ok(context.conclude(spectrum.method())?.with(values))
}

/// Passes each eigenvalue λ with its vector v to `sink`, ascending, and keeps none.
///
/// λ is within ε, ‖A·v − λ·v‖₂ ≤ ε, and each product of two vectors is within ε and 10⁻⁹ of zero,
/// or of one for a vector with itself.
///
/// ```
/// use spectral::{Matrix, Options, eigendecompose};
/// let a = Matrix::from_rows([[2, 1], [1, 2]])?;
/// eigendecompose(&a, &Options::new(), |value, vector| {
///     Ok(println!("{value}: {} {}", vector[0], vector[1]))
/// })?;
/// # Ok::<(), spectral::Error>(())
/// ```
pub fn eigendecompose(
    a: &dyn Operator,
    options: &Options,
    mut sink: impl FnMut(Number, &[Number]) -> io::Result<()>,
) -> Result<Report, Error> {
    let context = &Context::new(options)?;
    let (operand, grid) = prepare(a, context)?;
    let (n, log2_overlap) = (operand.order(), grid.log2_overlap());
    // Of the unit, the value's rounding takes a half and the residual a quarter. A vector that
    // moves by η adds at most 2η·(‖A‖ + unit) to that, and 3η to a product, beside half the
    // overlap.
    let log2_move = (grid.log2_unit() - operand.exponent() as f64).min(log2_overlap) - 5.0;
    let entries = Grid::for_vectors(n, log2_move);
    let spectrum =
        operand.spectrum(Tolerance::absolute(grid.log2_error(), Some(log2_overlap - 1.0)))?;
    for (value, vector) in operand.values(&*spectrum).iter().zip(spectrum.vectors((0..n).collect()))
    {
        sink(grid.round(value), &entries.round_all(&unit(vector?, log2_move)))?;
    }
    context.conclude(spectrum.method())
}

fn prepare<'a>(
    a: &'a dyn Operator,
    context: &'a Context,
) -> Result<(SymmetricOperand<'a>, Grid), Error> {
    prove_symmetric(a, context)?;
    let norms = Norms::of(a);
    let operand = SymmetricOperand {
        operator: a,
        source: (a, norms),
        form: Form::Itself,
        shares: 1,
        context,
    };
    Ok((operand, Grid::for_values(norms, context)?))
}

/// `vector` over its length, well within 2^`log2_move`, with its first large entry positive.
pub(crate) fn unit(mut vector: Vec<Real>, log2_move: f64) -> Vec<Real> {
    let bits = (40.0 - log2_move) as usize;
    vector.iter_mut().for_each(|entry| *entry = Real::from_real(entry, bits));
    normalise(&mut vector);
    let log2_large = -(vector.len() as f64).log2() / 2.0 - 1.5;
    if vector
        .iter()
        .find(|entry| real::log2(entry) > log2_large)
        .is_some_and(|entry| *entry < Real::ZERO)
    {
        vector.iter_mut().for_each(|entry| *entry = -&*entry);
    }
    vector
}
