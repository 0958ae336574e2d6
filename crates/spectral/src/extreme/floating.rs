//! The extreme singular values of a stored matrix in floating point of a fixed precision.
//!
//! Let T be the matrix or its transpose, whichever is tall, scaled so that ‖|T|‖₂ ≤ 1. The values
//! are the roots of the largest eigenvalues of TᵀT and of its inverse, which [`Bracket`] certifies.
//! This module supplies the products and bounds their errors. The factors are not trusted.
//!
//! A product with T or Tᵀ errs by at most γ times the length of the vector, as [`Rows`] states.
//! Underflow adds far less, since the tests keep the lengths of v, y and x within 1/γ of each
//! other.
//!
//! **The inverse.** Let C = (TᵀT)⁻¹ have the norm λ. For any x and y, put r = v − Tᵀy and
//! s = y − T·x. Then x − C·v = −C·r − C·Tᵀs, whose length is at most λ·‖r‖ + √λ·‖s‖. The part of y
//! in the range of T is at most √λ·(‖v‖ + ‖r‖), and the rest is at most ‖s‖. So if ‖r‖/‖v‖ and
//! ‖s‖/‖y‖ are small, x errs by little more than their sum times λ·‖v‖.
//!
//! **Full rank.** If T·z = 0 for a unit z, then zᵀv = zᵀr. The first product from each start then
//! shows that z has less than the share in it. So a missed null vector is the same bad luck as a
//! missed eigenvalue, with z in the place of the eigenvector.

use matvec_core::engine::Context;
use matvec_core::{Error, Matrix};
use verified_float::float::{add_scaled, normalise};
use verified_float::real::Real;
use verified_float::{DoubleDouble, FixedFloat, Float, Wide};

use super::bracket::{Bracket, UNCERTIFIED, length, uniform_start, unit};
use super::factors::{GramFactors, System, TallRows};
use crate::factoring::Factoring;
use crate::norms::Norms;
use crate::rows::Rows;

/// The longest numbers that are tried. They have 75 digits.
type Long = Wide<4>;

/// The search for an extreme singular value σ of a matrix that is not zero. Each result is within
/// a factor 1 + 2η of σ, and there is none if the precision or the memory does not suffice.
pub(super) struct FloatingSearch<'a> {
    pub(super) matrix: &'a Matrix,
    pub(super) norms: Norms,
    pub(super) bracket: Bracket,
    pub(super) allowance: usize,
    pub(super) context: &'a Context,
}

impl FloatingSearch<'_> {
    /// Returns the greatest singular value, from doubles if they are accurate enough.
    pub(super) fn greatest(&self) -> Result<Option<Real>, Error> {
        let square = first_certified(&[
            &|| self.gram_norm::<f64>(),
            &|| self.gram_norm::<DoubleDouble>(),
            &|| self.gram_norm::<Long>(),
        ])?;
        Ok(square.map(|square| square.root() << self.norms.exponent))
    }

    /// Returns the least singular value, which is then not zero.
    pub(super) fn least(&self) -> Result<Option<Real>, Error> {
        let is_square = self.matrix.rows() == self.matrix.columns();
        let first = if is_square { System::Square } else { System::Normal };
        // The factors of a square matrix fail only if their static pivots are unstable.
        let by_gram_matrix = |attempt: fn(&Self, System) -> Result<Real, Error>| {
            if is_square { attempt(self, System::Normal) } else { Err(UNCERTIFIED) }
        };
        let square = first_certified(&[
            &|| self.inverse_norm::<DoubleDouble, DoubleDouble>(first),
            &|| self.inverse_norm::<Long, DoubleDouble>(first),
            &|| by_gram_matrix(Self::inverse_norm::<DoubleDouble, DoubleDouble>),
            &|| by_gram_matrix(Self::inverse_norm::<Long, DoubleDouble>),
            &|| self.inverse_norm::<Long, Long>(first),
        ])?;
        Ok(square.map(|square| (Real::ONE / square.root()) << self.norms.exponent))
    }

    /// Returns γ. The factor two covers the terms of higher order.
    fn product_error<T: FixedFloat>(&self) -> f64 {
        2.0 * (self.norms.terms + 8) as f64 * unit::<T>()
    }

    /// Runs `work` on T with the memory for all vectors, unless even products with this `error`
    /// would certify nothing.
    fn with_vectors<T: FixedFloat>(
        &self,
        error: f64,
        work: impl FnOnce(&TallRows<'_, T>) -> Result<T, Error>,
    ) -> Result<Real, Error> {
        let sides = self.matrix.rows() + self.matrix.columns();
        let bytes = self.bracket.bytes::<T>() + 7 * sides * size_of::<T>();
        if self.bracket.starts::<T>(error).is_none() || bytes > self.context.room(self.allowance) {
            return Err(UNCERTIFIED);
        }
        let _held = self.context.hold(bytes);
        let found = work(&TallRows(Rows::new(self.matrix, self.norms, T::BITS)))?;
        Ok(Real::from_real(&found.to_real(), 2 * T::BITS))
    }

    /// Returns the norm of TᵀT.
    fn gram_norm<T: FixedFloat>(&self) -> Result<Real, Error> {
        // The norm is at least the square of the longest row, and two products err by less than 3γ.
        let log2_slack = 2.0 * (self.norms.exponent as f64 - self.norms.log2_size);
        let error = 3.0 * self.product_error::<T>() * log2_slack.exp2();
        self.with_vectors::<T>(error, |tall| {
            let product = &mut |v: &[T]| Ok(tall.apply_transposed(&tall.apply(v)));
            self.bracket.largest(error, product, "greatest singular value", self.context)
        })
    }

    /// Returns the norm of (TᵀT)⁻¹, from vectors in `T` and the factors in `F` of this `system`.
    fn inverse_norm<T: FixedFloat, F: FixedFloat>(&self, system: System) -> Result<Real, Error> {
        /// So many inverse powers show what error the products can reach.
        const TRIALS: usize = 3;
        let Self { bracket, allowance, context, .. } = *self;
        let gamma = self.product_error::<T>();
        self.with_vectors::<T>(gamma, |tall| {
            let factoring = Factoring::for_single_value(self.matrix, allowance, context);
            let factors = factoring.factors::<T, F>(tall, system)?;
            let inverse = GramInverse { tall, factors, gamma, context };
            let mut error = bracket.ample_error();
            let mut v = uniform_start(bracket.order, &mut context.words());
            for _ in 0..TRIALS {
                normalise(&mut v);
                let (image, reached) = inverse.apply(&v, bracket.ample_error() / 4.0)?;
                bracket.starts::<T>(reached).ok_or(UNCERTIFIED)?;
                error = error.max(4.0 * reached);
                v = image;
            }
            drop(v);
            let product = &mut |v: &[T]| {
                let (image, reached) = inverse.apply(v, error)?;
                if reached <= error { Ok(image) } else { Err(UNCERTIFIED) }
            };
            bracket.largest(error, product, "least singular value", context)
        })
    }
}

/// Returns the result of the first of the `attempts` that certifies one.
fn first_certified(attempts: &[&dyn Fn() -> Result<Real, Error>]) -> Result<Option<Real>, Error> {
    let mut outcomes = attempts.iter().map(|attempt| attempt());
    outcomes.find(|outcome| !matches!(outcome, Err(Error::Stalled(_)))).transpose()
}

/// The products with (TᵀT)⁻¹, by iterative refinement.
struct GramInverse<'a, T, F> {
    tall: &'a TallRows<'a, T>,
    factors: GramFactors<'a, F>,
    gamma: f64,
    context: &'a Context,
}

impl<T: FixedFloat, F: FixedFloat> GramInverse<'_, T, F> {
    /// Returns x ≈ C·v and an ε with ‖x − C·v‖ ≤ ε·λ·‖v‖, which holds if ε is below 2⁻⁸. It refines
    /// until ε meets the `target` or stops falling.
    fn apply(&self, v: &[T], target: f64) -> Result<(Vec<T>, f64), Error> {
        let size = |vector: &[T]| length(vector).to_f64();
        let difference = |minuend: &[T], mut image: Vec<T>| {
            image.iter_mut().zip(minuend).for_each(|(own, &entry)| *own = entry - &*own);
            image
        };
        let matrix = self.tall.0.matrix;
        let mut x = vec![T::ZERO; v.len()];
        let mut y = vec![T::ZERO; matrix.rows().max(matrix.columns())];
        let (mut r, mut s) = (v.to_vec(), y.clone());
        let mut earlier = f64::INFINITY;
        loop {
            self.factors.solve(self.tall, &mut r, &mut s);
            add_scaled(&T::from_f64(1.0), &r, &mut x);
            add_scaled(&T::from_f64(1.0), &s, &mut y);
            r = difference(v, self.tall.apply_transposed(&y));
            s = difference(&y, self.tall.apply(&x));
            // A computed residual errs by γ times the lengths of its two vectors. The factor covers
            // the rounding of the lengths, and the excess of ‖y‖ over √λ·‖v‖.
            let [v_size, x_size, y_size] = [v, &x, &y].map(size);
            let first = (size(&r) + self.gamma * (v_size + y_size)) / v_size;
            let second = (size(&s) + self.gamma * (y_size + x_size)) / y_size;
            let error = 1.1 * (first + second);
            if error > target && error < earlier / 4.0 {
                earlier = error;
                self.context.advance(0.0)?;
            } else {
                return Ok((x, error));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use matvec_core::{BigInt, BigRational, Options};
    use nalgebra::DMatrix;
    use test_support::noise;

    use super::*;

    /// Returns the least and the greatest singular value, as far as they are certified.
    fn extremes(a: &DMatrix<f64>, eta: f64) -> [Option<f64>; 2] {
        let matrix = &Matrix::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)]).unwrap();
        let context = &Context::new(&Options::new().seed(1)).unwrap();
        let bracket = Bracket::new(a.nrows().min(a.ncols()), eta);
        let norms = Norms::of(matrix);
        let search = FloatingSearch { matrix, norms, bracket, allowance: 1 << 28, context };
        [search.least(), search.greatest()].map(|found| found.unwrap().map(|x| x.to_f64().value()))
    }

    #[test]
    fn matrices_of_every_kind_are_certified() {
        let scattered = |rows, columns| {
            DMatrix::from_fn(rows, columns, |i, j| match i == j || noise(i, j, 8) == 0 {
                true => (noise(j, i, 50) as f64 + 0.5) / 7.0,
                false => 0.0,
            })
        };
        let square = scattered(90, 90);
        let cycle = DMatrix::from_fn(50, 50, |i, j| f64::from((i + 7) % 50 == j) * (i + 1) as f64);
        for a in [
            &square + square.transpose(),
            &square * 1e-200,
            square,
            cycle,
            scattered(120, 50),
            scattered(40, 130),
            scattered(1, 1),
            scattered(1, 9),
            DMatrix::identity(30, 30),
        ] {
            let values = (&a / a.amax()).singular_values() * a.amax();
            for eta in [1e-3, 1e-8, 1e-17, 1e-45] {
                for (found, value) in extremes(&a, eta).iter().zip([values.min(), values.max()]) {
                    let error = found.map(|found| (found / value - 1.0).abs());
                    let is_near = error.is_some_and(|error| error < 2.0 * eta + 1e-11);
                    assert!(is_near, "{:?} to {eta}: {error:?}", a.shape());
                }
            }
        }
    }

    #[test]
    fn many_digits_are_certified_whatever_the_condition_number() {
        // Orthogonal factors with entries in thirds leave the singular values 9, 3 and 9·2^−k.
        let rotation = [[1, 2, 2], [2, 1, -2], [2, -2, 1]];
        for k in [10, 70, 130] {
            let values = [BigInt::from(3) << k, BigInt::from(1) << k, BigInt::from(3)];
            let entry = |i: usize, j: usize| {
                let term = |m: usize| &values[m] * rotation[i][m] * rotation[(j + 1) % 3][m];
                BigRational::new((0..3).map(term).sum(), BigInt::from(3) << k)
            };
            let matrix = &Matrix::from_fn(3, 3, entry).unwrap();
            let context = &Context::new(&Options::new().seed(1)).unwrap();
            let bracket = Bracket::new(3, 1e-20);
            let norms = Norms::of(matrix);
            let search = FloatingSearch { matrix, norms, bracket, allowance: 1 << 28, context };
            let error = (search.least().unwrap().unwrap() << k) - Real::from(9);
            assert!(Float::log2(&error) < (18.0 * bracket.eta).log2(), "{k}");
        }
    }

    #[test]
    fn a_deficient_rank_is_never_certified() {
        for (rows, columns) in [(30, 30), (40, 20), (20, 40)] {
            let a = DMatrix::from_fn(rows, columns, |i, j| {
                noise(i % (rows - 1), j % (columns - 1), 99) as f64
            });
            assert!(matches!(extremes(&a, 1e-3), [None, Some(_)]));
        }
    }
}
