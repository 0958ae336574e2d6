//! Single values at an end of a spectrum or of its inverse, without the rest of it.

pub(crate) mod bracket;
mod dominant;
mod factors;
mod floating;

use std::f64::consts::LOG2_10;

use linspace_solve::Number;
use matvec_core::engine::{Context, Held, square_order};
use matvec_core::{Accuracy, Answer, BigInt, BigRational, Entry, Error, Gram, Matrix, Method};
use matvec_core::{Operator, Options, Shift, Transposable};
use verified_float::real::{self, Real};

use self::bracket::Bracket;
use self::dominant::{dominant, working_bits};
use self::floating::FloatingSearch;
use crate::eigen::SKEW_BITS;
use crate::grid::Grid;
use crate::input::symmetric_part;
use crate::inverse::Inverse;
use crate::norms::Norms;
use crate::singular::Tall;
use crate::symmetry::symmetric_order;
use verified_float::float::Float;

/// The eigenvalue of a symmetric matrix that is nearest to `shift`, within ε. Of two that are
/// equally near, to within ε, it may be either.
///
/// ```
/// use spectral::{Matrix, Options, nearest_eigenvalue};
/// let a = Matrix::from_rows([[2, 1], [1, 2]])?;
/// assert_eq!(nearest_eigenvalue(&a, 2.5, &Options::new())?.value.to_f64(), 3.0);
/// # Ok::<(), spectral::Error>(())
/// ```
pub fn nearest_eigenvalue(
    a: &dyn Operator,
    shift: impl Entry,
    options: &Options,
) -> Result<Answer<Number>, Error> {
    let context = &Context::new(options)?;
    let (n, norms) = (square_order(a)?, Norms::of(a));
    let grid = Grid::for_values(norms, context)?;
    let part = match a.entries() {
        Some(matrix) => {
            symmetric_part("the matrix", matrix, grid.log2_unit() - SKEW_BITS, context)?
        }
        None => symmetric_order(a, context).map(|_| None)?,
    };
    let given = a;
    let a = part.as_ref().map_or(given, |part| &part.0);
    // Beyond the norm all shifts have the same answer. Within it no distance exceeds twice the
    // norm.
    let bound = real::to_public(&(Real::ONE << norms.exponent));
    let shift = shift.into_scalar()?.to_rational().clamp(-&bound, bound);
    let search =
        ExtremeSearch::new(a, n, grid.log2_error() - norms.exponent as f64 - 3.0, context)?;
    let _held = search.hold_vectors()?;

    let shifted = Shift::implicit(a, -&shift)?;
    let stored = search.copy(given, n, 1 + usize::from(part.is_some()), |matrix, add| {
        for (i, j, value) in entries(matrix) {
            if part.is_none() {
                add(i, j, value);
            } else {
                let half = value / BigInt::from(2);
                add(i, j, half.clone());
                add(j, i, half);
            }
        }
        (0..n).for_each(|i| add(i, i, -&shift));
    })?;
    let operator: &dyn Operator = stored.as_ref().map_or(&shifted, |stored| &stored.0);
    let offset = search.least(operator, 0)?;
    search.answer(grid.round(&(real::from_public(&shift, search.bits) + offset)))
}

/// The least of the singular values, within one unit of the last of the
/// [digits](Options::digits) asked for, however small it is. It is zero if the rank is not full.
pub fn smallest_singular_value(
    a: &dyn Transposable,
    options: &Options,
) -> Result<Answer<Number>, Error> {
    let context = &Context::new(options)?;
    let (search, tall) = for_singular_values(a, context)?;
    let least = search.least_singular_value(a, &tall)?;
    search.answer(Number::new(&real::to_public(&least), context.settings().accuracy)?)
}

/// The greatest singular value over the least, within one unit of the last of the
/// [digits](Options::digits) asked for. A matrix without full rank is [`Error::Singular`].
///
/// ```
/// use spectral::{Matrix, Options, condition_number};
/// let a = Matrix::from_rows([[1.0, 1e150], [0.0, 1.0]])?;
/// assert_eq!(condition_number(&a, &Options::new().digits(3))?.value.to_string(), "1.00e+300");
/// # Ok::<(), spectral::Error>(())
/// ```
pub fn condition_number(a: &dyn Transposable, options: &Options) -> Result<Answer<Number>, Error> {
    let context = &Context::new(options)?;
    let (search, tall) = for_singular_values(a, context)?;
    let least = search.least_singular_value(a, &tall)?;
    if real::is_zero(&least) {
        return Err(Error::Singular(context.certainty()?));
    }
    let ratio = real::to_public(&(search.greatest_singular_value(a, &tall)? / least));
    search.answer(Number::new(&ratio, context.settings().accuracy)?)
}

fn for_singular_values<'a>(
    a: &'a dyn Transposable,
    context: &'a Context,
) -> Result<(ExtremeSearch<'a>, Tall<'a>), Error> {
    let accuracy: Accuracy = context.settings().accuracy;
    let digits = Number::digits(accuracy)?
        .ok_or(Error::Invalid("a singular value is no fraction; ask for digits".into()))?;
    let (tall, (rows, columns)) = (Tall::new(a, context)?, a.shape());
    // Two errors of 2η stay below half a unit of the last digit.
    Ok((ExtremeSearch::new(a, rows.min(columns), -(digits as f64) * LOG2_10 - 4.0, context)?, tall))
}

/// The precision and the memory for the end of one spectrum.
struct ExtremeSearch<'a> {
    order: usize,
    log2_eta: f64,
    bits: usize,
    allowance: usize,
    /// The longer side of the matrix.
    length: usize,
    context: &'a Context,
}

type Add<'a> = dyn FnMut(usize, usize, BigRational) + 'a;

impl<'a> ExtremeSearch<'a> {
    fn new(
        a: &dyn Operator,
        order: usize,
        log2_eta: f64,
        context: &'a Context,
    ) -> Result<Self, Error> {
        context.settings().method.check_for("a single value", &[Method::Certify])?;
        if order == 0 {
            return Err(Error::Invalid("an empty matrix has no such value".into()));
        }
        let (log2_eta, length) = (log2_eta.min(-8.0), a.shape().0.max(a.shape().1));
        let bits = working_bits(2 * order, log2_eta);
        let allowance = context.allowance(2 * length, a.profile().entry_bits + 2 * bits as u64);
        Ok(Self { order, log2_eta, bits, allowance, length, context })
    }

    /// Claims the memory for the vectors of [`dominant()`].
    fn hold_vectors(&self) -> Result<Held<'a>, Error> {
        let bytes = dominant::bytes(2 * self.length, self.bits + 40);
        self.context.reserve(bytes.saturating_add(bytes / 2), self.allowance)?;
        Ok(self.context.hold(bytes))
    }

    /// Returns the search in fixed precision, if the matrix is stored and is not zero.
    fn floating<'s>(&'s self, a: &'s dyn Operator, norms: Norms) -> Option<FloatingSearch<'s>> {
        let matrix = a.entries().filter(|matrix| matrix.nonzeros() > 0)?;
        let bracket = Bracket::new(self.order, self.log2_eta.exp2());
        let Self { allowance, context, .. } = *self;
        Some(FloatingSearch { matrix, norms, bracket, allowance, context })
    }

    fn room(&self) -> usize {
        self.context.room(self.allowance)
    }

    /// The matrix of this `order` that `fill` makes of so many `copies` of the entries of A, if A
    /// is stored and they fit. The solver then has its faster routes.
    fn copy(
        &self,
        a: &dyn Operator,
        order: usize,
        copies: usize,
        fill: impl FnOnce(&Matrix, &mut Add<'_>),
    ) -> Result<Option<(Matrix, Held<'a>)>, Error> {
        let Some(matrix) = a.entries() else { return Ok(None) };
        let (count, bits) =
            (copies * matrix.nonzeros() + order, matrix.profile().entry_bits as usize);
        let (building, kept) = (count * (256 + bits), count * (48 + bits));
        if building > self.room() || 2 * kept > self.room() {
            return Ok(None);
        }
        self.context.note(building);
        let mut triplets = Vec::with_capacity(count);
        fill(matrix, &mut |i, j, value| triplets.push((i, j, value)));
        Ok(Some((Matrix::from_triplets(order, order, triplets)?, self.context.hold(kept))))
    }

    /// One over the dominant eigenvalue of the block of the inverse from row and column `start` on,
    /// or zero if there is no inverse.
    fn least(&self, operator: &dyn Operator, start: usize) -> Result<Real, Error> {
        let (block, context) = (start..operator.shape().0, self.context);
        let share = (self.room() / 4).min(dominant::most_bytes(block.len(), self.bits));
        let mut inverse = Inverse::block(
            operator,
            block.clone(),
            start,
            self.bits,
            context.child(self.room() - share),
        )?;
        let mut steps = 0;
        let mut product = |v: &[Real]| {
            steps += 1;
            context.advance(0.0).and_then(|()| inverse.apply(v))
        };
        let outcome = dominant(block.len(), self.log2_eta, &mut product, share, context);
        let taken = share.min(steps * dominant::step_bytes(self.bits));
        context.note(inverse.memory + taken);
        match outcome {
            Err(Error::Singular(_)) => Ok(Real::ZERO),
            Err(Error::OverBudget { needed, .. }) => Err(context.refusal(2 * needed, self.room())),
            Ok(value) if !real::is_zero(&value) => Ok(Real::ONE / value),
            outcome => outcome.and(Err(Error::Unlucky("drawing a vector"))),
        }
    }

    /// Returns the greatest singular value, in fixed precision if that certifies it.
    fn greatest_singular_value(
        &self,
        a: &dyn Transposable,
        tall: &Tall<'_>,
    ) -> Result<Real, Error> {
        if let Some(floating) = self.floating(a, tall.norms)
            && let Some(greatest) = floating.greatest()?
        {
            return Ok(greatest);
        }
        let _held = self.hold_vectors()?;
        // The bound on the norm exceeds the norm by at most 2√n, and so by 2¹⁷.
        let bits = self.bits + 40;
        let square = tall.with_gram_products(bits, |product| {
            let precise = |v: &[Real]| Vec::from_iter(v.iter().map(|x| Real::from_real(x, bits)));
            let product = &mut |v: &[Real]| product(&precise(v));
            dominant(self.order, self.log2_eta, product, self.room(), self.context)
        })?;
        Ok(square.root())
    }

    /// Returns the least singular value, from floating factors if they certify it, and otherwise
    /// from exact solves.
    ///
    /// A square A gives [0 A; Aᵀ 0] the eigenvalues ±σ. For a tall T, the last block of the inverse
    /// of [−I T; Tᵀ 0] is (TᵀT)⁻¹. Neither has more entries than twice those of A.
    fn least_singular_value(&self, a: &dyn Transposable, tall: &Tall<'_>) -> Result<Real, Error> {
        if let Some(floating) = self.floating(a, tall.norms)
            && let Some(least) = floating.least()?
        {
            return Ok(least);
        }
        let _held = self.hold_vectors()?;
        let (height, d) = tall.operator().shape();
        let stored = self.copy(a, height + d, 2, |matrix, add| {
            for (i, j, value) in entries(matrix) {
                let (i, j) = if tall.is_transposed { (j, i) } else { (i, j) };
                add(i, height + j, value.clone());
                add(height + j, i, value);
            }
            (0..height)
                .filter(|_| height > d)
                .for_each(|i| add(i, i, BigRational::from_integer((-1).into())));
        })?;
        let least = match &stored {
            Some((matrix, _)) => self.least(matrix, if height > d { height } else { 0 })?,
            None => self.least(&Gram::new(tall.operator())?, 0)?,
        };
        let magnitude = least.clone().max(-least);
        Ok(if stored.is_some() && height == d { magnitude } else { magnitude.root() })
    }

    fn answer(&self, value: Number) -> Result<Answer<Number>, Error> {
        Ok(self.context.conclude(Method::Certify)?.with(value))
    }
}

fn entries(matrix: &Matrix) -> impl Iterator<Item = (usize, usize, BigRational)> {
    (0..matrix.rows())
        .flat_map(move |i| matrix.numerators().pattern(i).map(move |j| (i, j, matrix.get(i, j))))
}
