//! The spectrum of a symmetric matrix or of a definite pencil: Theorems 16 and 17 of Liu, Nguyen
//! and Yang, and parts of it.

use std::io;

use linspace_solve::Number;
use matvec_core::engine::{Context, square_order};
use matvec_core::{Answer, BigRational, Entry, Error, Operator, Options, Report};
use verified_float::Float;
use verified_float::float::normalise;
use verified_float::real::Real;

use crate::grid::Grid;
use crate::input::SymmetricInput;
use crate::mass::positive_definite;
use crate::norms::Norms;
use crate::operand::{SymmetricOperand, Vector};
use crate::part::Part;
use crate::tolerance::Tolerance;

/// A matrix may differ from its symmetric part by the unit of the values over 2 to this power.
pub(crate) const SKEW_BITS: f64 = 4.0;

/// All eigenvalues of a symmetric matrix, ascending and with multiplicity, each within ε.
///
/// A stored matrix that is symmetric to within ε/160 stands for its symmetric part, with a
/// [note](Options::notes).
pub fn eigenvalues(a: &dyn Operator, options: &Options) -> Result<Answer<Vec<Number>>, Error> {
    Eigenproblem::new(a).values(options)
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
    sink: impl FnMut(Number, &[Number]) -> io::Result<()>,
) -> Result<Report, Error> {
    Eigenproblem::new(a).pairs_into(options, sink)
}

/// The problem A·x = λ·x or A·x = λ·M·x for symmetric matrices, and which of its eigenvalues are
/// wanted. They come in ascending order and with multiplicity, each within ε, and none is missed.
///
/// ```
/// use spectral::{Eigenproblem, Matrix, Options};
/// let (stiffness, mass) = (Matrix::diagonal([6, 2, 9])?, Matrix::diagonal([2, 1, 1])?);
/// let lowest = Eigenproblem::new(&stiffness).mass(&mass).lowest(2).values(&Options::new())?;
/// assert_eq!(Vec::from_iter(lowest.value.iter().map(|x| x.to_f64())), [2.0, 3.0]);
/// # Ok::<(), spectral::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Eigenproblem<'a> {
    pub(crate) a: &'a dyn Operator,
    mass: Option<&'a dyn Operator>,
    part: Part,
}

impl<'a> Eigenproblem<'a> {
    /// Asks for the whole spectrum of `a`.
    pub fn new(a: &'a dyn Operator) -> Self {
        Self { a, mass: None, part: Part::All }
    }

    /// Asks for the eigenvalues of A·x = λ·M·x, where M is the positive definite `mass` matrix.
    ///
    /// Products of vectors are then xᵀ·M·y, and a residual r = A·x − λ·M·x has the length
    /// √(rᵀ·M⁻¹·r). The default ε is that of A over the length of the longest row of M. If a matrix
    /// stands for its symmetric part, the bounds hold for that part alone.
    pub fn mass(self, mass: &'a dyn Operator) -> Self {
        Self { mass: Some(mass), ..self }
    }

    /// Asks only for the `count` lowest eigenvalues.
    pub fn lowest(self, count: usize) -> Self {
        Self { part: Part::Lowest(count), ..self }
    }

    /// Asks only for the `count` highest eigenvalues.
    pub fn highest(self, count: usize) -> Self {
        Self { part: Part::Highest(count), ..self }
    }

    /// Asks only for the eigenvalues from `low` to `high`, both included. One that lies outside by
    /// less than ε may be given too. It fails if an end is not finite, or if `low` exceeds `high`.
    pub fn between(self, low: impl Entry, high: impl Entry) -> Result<Self, Error> {
        let [low, high]: [BigRational; 2] =
            [low.into_scalar()?.to_rational(), high.into_scalar()?.to_rational()];
        if low > high {
            return Err(Error::Invalid(
                "the lower end of the interval exceeds its upper end".into(),
            ));
        }
        Ok(Self { part: Part::Between([low, high]), ..self })
    }

    /// Returns the eigenvalues.
    pub fn values(&self, options: &Options) -> Result<Answer<Vec<Number>>, Error> {
        self.with_operand(options, |operand, grid| {
            let spectrum =
                operand.spectrum(Tolerance::absolute(grid.log2_error(), None), &self.part)?;
            let values = grid.round_all(&operand.values(&*spectrum));
            Ok(operand.context.conclude(spectrum.method())?.with(values))
        })
    }

    /// Passes each eigenvalue with its vector to `sink`, within the bounds that [`eigendecompose`]
    /// states.
    pub fn pairs_into(
        &self,
        options: &Options,
        mut sink: impl FnMut(Number, &[Number]) -> io::Result<()>,
    ) -> Result<Report, Error> {
        self.with_operand(options, |operand, grid| {
            let (n, log2_overlap) = (operand.order(), grid.log2_overlap());
            // Of the unit, the value's rounding takes a half and the residual a quarter. A vector
            // that moves by η adds at most 2η·(|λ| + unit) to that for the greatest |λ|, and 3η to
            // a product, beside half the overlap.
            let log2_greatest = operand.value_exponent() as f64 + operand.log2_spread();
            let log2_move = (grid.log2_unit() - log2_greatest).min(log2_overlap) - 5.0;
            // The vectors of the scaled problem are longer by 2 to this power.
            let excess = operand.mass.map_or(0, |mass| mass.operand.exponent() / 2);
            let entries = Grid::for_vectors(n, log2_move - excess as f64)
                .reaching(operand.log2_spread() / 2.0 + 1.0 - excess as f64);
            let tolerance = Tolerance::absolute(grid.log2_error(), Some(log2_overlap - 1.0));
            let spectrum = operand.spectrum(tolerance, &self.part)?;
            let values = operand.values(&*spectrum);
            for (value, vector) in values.iter().zip(spectrum.vectors((0..values.len()).collect()))
            {
                let vector = match vector? {
                    vector if operand.mass.is_some() => {
                        let vector = oriented(vector.into_long()).into_iter().map(|x| x >> excess);
                        entries.round_all(&Vec::from_iter(vector))
                    }
                    Vector::Doubles(vector) => entries.round_doubles(&oriented(vector)),
                    Vector::Long(vector) => entries.round_all(&unit(vector, log2_move)),
                };
                sink(grid.round(value), &vector)?;
            }
            operand.context.conclude(spectrum.method())
        })
    }

    /// Checks the input, and runs `work` on its operand and the grid of its values.
    fn with_operand<R>(
        &self,
        options: &Options,
        work: impl FnOnce(&SymmetricOperand<'_>, &Grid) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let context = &Context::new(options)?;
        let n = square_order(self.a)?;
        self.part.check(n, "eigenvalues")?;
        let (norms, is_whole) = (Norms::of(self.a), matches!(self.part, Part::All));
        let Some(mass) = self.mass else {
            let grid = Grid::for_values(norms, context)?;
            let input = SymmetricInput::new(
                ("the matrix", self.a, norms),
                grid.log2_unit() - SKEW_BITS,
                is_whole,
                context,
            )?;
            return work(&input.operand(), &grid);
        };
        if mass.shape() != (n, n) {
            let (rows, columns) = mass.shape();
            return Err(Error::Invalid(format!(
                "the matrix is {n} × {n}, but the mass matrix is {rows} × {columns}"
            )));
        }
        square_order(mass)?;
        let mass_norms = Norms::of(mass);
        let grid = Grid::for_values(norms.over(mass_norms), context)?;
        // The slack of each matrix is the same share of its size.
        let log2_share =
            (grid.log2_unit() - SKEW_BITS - norms.over(mass_norms).log2_size).min(-SKEW_BITS);
        let stiffness = SymmetricInput::new(
            ("the matrix", self.a, norms),
            norms.log2_size + log2_share,
            is_whole,
            context,
        )?;
        let mass = SymmetricInput::new(
            ("the mass matrix", mass, mass_norms),
            mass_norms.log2_size + log2_share,
            is_whole,
            context,
        );
        let mass = mass
            .map_err(|error| match error {
                Error::NotSymmetric { .. } | Error::Invalid(_) => {
                    Error::Invalid("the mass matrix is not symmetric".into())
                }
                error => error,
            })?
            .with_even_exponent();
        let mass = mass.operand();
        let operand =
            SymmetricOperand { mass: Some(positive_definite(&mass)?), ..stiffness.operand() };
        work(
            &operand,
            &grid.reaching(operand.value_exponent() as f64 + operand.log2_spread() + 1.0),
        )
    }
}

/// `vector` over its length, well within 2^`log2_move`, with its first large entry positive.
pub(crate) fn unit(mut vector: Vec<Real>, log2_move: f64) -> Vec<Real> {
    let bits = (40.0 - log2_move) as usize;
    vector.iter_mut().for_each(|entry| *entry = Real::from_real(entry, bits));
    normalise(&mut vector);
    oriented(vector)
}

/// Returns whether the first large entry is negative, in a vector whose length is at least about
/// one.
pub(crate) fn is_reversed<T: Float>(vector: &[T]) -> bool {
    let log2_large = -(vector.len() as f64).log2() / 2.0 - 1.5;
    let is_large = |entry: &&T| **entry != T::ZERO && entry.log2() > log2_large;
    vector.iter().find(is_large).is_some_and(|entry| *entry < T::ZERO)
}

/// Returns `vector` or its negative, whichever has its first large entry positive.
fn oriented<T: Float>(vector: Vec<T>) -> Vec<T> {
    if is_reversed(&vector) { vector.into_iter().map(|entry| -entry).collect() } else { vector }
}
