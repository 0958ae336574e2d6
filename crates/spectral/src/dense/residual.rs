//! Bounds on the residuals of vectors in doubles, and on their distance from being orthonormal.
//!
//! A bound on the rounding of a plain product grows with the order, and would exceed what is asked
//! of a large matrix. So each factor is split into a multiple of 2⁻²⁵ and a rest. Rows and vectors
//! have lengths below 1.5, so all partial sums of the leading product are multiples of 2⁻⁵⁰ below
//! 8, and are exact. The terms of the other two products add up to less than 2⁻²⁴·√n in magnitude,
//! where n is the length of the vectors, so their rounding hardly counts.

use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::Float;
use verified_float::float::dot;
use verified_float::product::{Shape, add_product};

use super::partition::Block;

const UNIT: f64 = f64::EPSILON / 2.0;
/// Covers the rounding of sums of squares, and that of partial sums relative to the result.
const MARGIN: f64 = 1.001;

/// Returns the multiple of 2⁻²⁵ that is nearest to a `value` of magnitude at most two.
#[inline(always)]
fn leading(value: f64) -> f64 {
    const SHIFTER: f64 = (3 << 26) as f64;
    (value + SHIFTER) - SHIFTER
}

/// Returns a bound on the error of one entry of a split product of this `depth`, whose terms meet
/// so many `roundings`.
fn split_error(roundings: usize, depth: usize) -> f64 {
    MARGIN * roundings as f64 * UNIT * (depth as f64).sqrt() / f64::from(1 << 23)
}

/// Returns the product of `left` and `right` by splitting, after `adjust` has changed its leading
/// part.
fn split_product(
    (rows, shape): (usize, Shape),
    left: impl Fn(usize, usize) -> f64 + Sync,
    right: impl Fn(usize, usize) -> f64 + Sync,
    adjust: impl FnOnce(&mut [f64]),
    context: &Context,
) -> Result<Vec<f64>, Error> {
    let mut sum = vec![0.0; rows * shape.columns];
    let rest = |value: f64| value - leading(value);
    let left_leading = |i, k| leading(left(i, k));
    add_product(&mut sum, shape, left_leading, |k, j| leading(right(k, j)), context)?;
    adjust(&mut sum);
    add_product(&mut sum, shape, left_leading, |k, j| rest(right(k, j)), context)?;
    add_product(&mut sum, shape, |i, k| rest(left(i, k)), right, context)?;
    Ok(sum)
}

/// Bounds on QᵀQ − I.
#[derive(Clone, Copy)]
pub(super) struct Defect {
    pub(super) largest_entry: f64,
    /// The Frobenius norm, which bounds the 2-norm.
    pub(super) norm: f64,
}

impl Defect {
    /// With a norm up to this, the least singular value of Q is above 0.968.
    const TOLERABLE: f64 = 1.0 / 16.0;

    /// Returns whether the `vectors` of this `length` are well conditioned, with a defect that
    /// `is_small`.
    pub(super) fn is_met(
        vectors: &[f64],
        length: usize,
        is_small: impl Fn(Self) -> bool,
        context: &Context,
    ) -> Result<bool, Error> {
        if !vectors.chunks(length).all(|vector| dot(vector, vector) <= 1.5) {
            return Ok(false);
        }
        let count = vectors.len() / length;
        let shape = Shape { is_upper: true, ..Shape::whole(count, length) };
        let (left, right) = (|i, k| vectors[i * length + k], |k, j| vectors[j * length + k]);
        let subtract_identity =
            |sum: &mut [f64]| sum.iter_mut().step_by(count + 1).for_each(|own| *own -= 1.0);
        let plain_error = 2.0 * shape.roundings() as f64 * UNIT;
        let (products, error) = if is_small(Self::of(&[], count, 2.0 * plain_error)) {
            let mut products = vec![0.0; count * count];
            add_product(&mut products, shape, left, right, context)?;
            subtract_identity(&mut products);
            (products, plain_error)
        } else {
            let products = split_product((count, shape), left, right, subtract_identity, context)?;
            (products, split_error(2 * shape.roundings() + 1, length))
        };
        let defect = Self::of(&products, count, error);
        Ok(defect.norm <= Self::TOLERABLE && is_small(defect))
    }

    /// Bounds the symmetric matrix of this `order` whose upper triangle is within `error` of that
    /// of the finite `entries`.
    fn of(entries: &[f64], order: usize, error: f64) -> Self {
        let (mut largest, mut squares) = (0f64, 0.0);
        for (i, row) in entries.chunks(order).enumerate() {
            largest = row[i..].iter().fold(largest, |most, entry| entry.abs().max(most));
            squares += 2.0 * dot(&row[i..], &row[i..]);
        }
        Self {
            largest_entry: MARGIN * largest + error,
            norm: MARGIN * squares.sqrt() + order as f64 * error,
        }
    }
}

/// A block of norm at most one as a map from vectors of one length to vectors of another.
#[derive(Clone, Copy)]
pub(super) struct Map<'a> {
    pub(super) block: Block<'a>,
    pub(super) kind: MapKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MapKind {
    Itself,
    Transpose,
    SymmetricPart,
}

impl Map<'_> {
    /// Returns the lengths of an image and of an argument.
    pub(super) fn shape(self) -> (usize, usize) {
        let (rows, columns) = self.block.shape();
        if self.kind == MapKind::Transpose { (columns, rows) } else { (rows, columns) }
    }

    /// Returns the transposed map.
    pub(super) fn transposed(self) -> Self {
        let kind = match self.kind {
            MapKind::Itself => MapKind::Transpose,
            MapKind::Transpose => MapKind::Itself,
            MapKind::SymmetricPart => MapKind::SymmetricPart,
        };
        Self { kind, ..self }
    }

    /// Passes on terms that add up to the entries, at most two for each.
    fn for_each_term(self, mut take: impl FnMut(usize, usize, f64)) {
        self.block.for_each_double(|i, j, value| match self.kind {
            MapKind::Itself => take(i, j, value),
            MapKind::Transpose => take(j, i, value),
            MapKind::SymmetricPart => {
                [(i, j), (j, i)].into_iter().for_each(|(i, j)| take(i, j, value / 2.0))
            }
        });
    }

    /// Returns its matrix by rows.
    pub(super) fn to_dense(self) -> Vec<f64> {
        let (rows, columns) = self.shape();
        let mut entries = vec![0.0; rows * columns];
        self.for_each_term(|i, j, value| entries[i * columns + j] += value);
        entries
    }

    /// Returns a bound on the 2-norm of A·X − Y·Λ, where the columns of X and of Y are the
    /// `arguments` and the `images`. Both must have passed [`Defect::is_met`].
    pub(super) fn residual(
        self,
        arguments: &[f64],
        images: &[f64],
        values: &[f64],
        context: &Context,
    ) -> Result<f64, Error> {
        /// Below this share of nonzero entries, a sparse product is faster than a dense one.
        const SPARSE_SHARE: usize = 24;
        /// Rounding moves the matrix by at most this, in the 2-norm.
        const ENTRY_ERROR: f64 = 16.0 * UNIT;
        let (rows, columns) = self.shape();
        let subtract_image = |k: usize, sum: &mut [f64]| {
            let image = &images[k * rows..][..rows];
            sum.iter_mut().zip(image).for_each(|(own, y)| *own = y.mul_add(-values[k], *own));
        };
        let (squares, roundings) = if self.block.entries() * SPARSE_SHARE <= rows * columns {
            let mut terms = Vec::with_capacity(2 * self.block.entries());
            let mut counts = vec![0; rows];
            self.for_each_term(|i, j, value| {
                counts[i] += 1;
                terms.push((i as u32, j as u32, value));
            });
            let square = |(k, x): (usize, &[f64])| {
                let mut parts = vec![[0.0; 2]; rows];
                let square = f64::run(
                    #[inline(always)]
                    || {
                        for &(i, j, a) in &terms {
                            let ([exact, rest], x) = (&mut parts[i as usize], x[j as usize]);
                            *exact = leading(a).mul_add(leading(x), *exact);
                            *rest += leading(a).mul_add(x - leading(x), (a - leading(a)) * x);
                        }
                        let entries = parts.iter().zip(&images[k * rows..]);
                        entries
                            .map(|([exact, rest], y)| {
                                (y.mul_add(-values[k], *exact) + rest).powi(2)
                            })
                            .sum::<f64>()
                    },
                );
                context.advance(0.0).map(|()| square)
            };
            let squares = context.map(arguments.chunks(columns).enumerate(), square)?;
            (squares, counts.into_iter().max().unwrap_or(0) + 4)
        } else {
            let (entries, shape) = (self.to_dense(), Shape::whole(rows, columns));
            let adjust = |sum: &mut [f64]| {
                sum.chunks_mut(rows).enumerate().for_each(|(k, own)| subtract_image(k, own))
            };
            let left = |k: usize, j: usize| arguments[k * columns + j];
            let right = |j: usize, i: usize| entries[i * columns + j];
            let residuals = split_product((values.len(), shape), left, right, adjust, context)?;
            (residuals.chunks(rows).map(|own| dot(own, own)).collect(), 2 * shape.roundings() + 1)
        };
        let error = split_error(roundings, columns) * (images.len() as f64).sqrt();
        Ok(MARGIN * squares.iter().sum::<f64>().sqrt() + error + 1.1 * ENTRY_ERROR)
    }
}
