//! B, the operand over its bound and perhaps plus a random diagonal, in floating point; and the
//! certifier, which turns vectors into an interval that holds as many eigenvalues of the exact B.

use verified_float::Float;
use verified_float::float::{add_scaled, dot, dot_roundings};
use verified_float::real::{self, Real};

use crate::dense::KAHAN_FACTOR;
use crate::operand::SymmetricOperand;
use crate::products::Products;
use crate::tolerance::Enclosure;
use crate::tridiagonal::Tridiagonal;

pub(super) struct Perturbed<'a, T> {
    products: Products<'a, T>,
    order: usize,
    diagonal: Vec<T>,
    pub(super) bits: usize,
}

/// Returns whether the pattern of a stored operand shows that it is tridiagonal.
pub(crate) fn is_tridiagonal(operand: &SymmetricOperand<'_>) -> bool {
    let Some(matrix) = operand.stored().filter(|_| operand.mass.is_none()) else { return false };
    let offsets = (0..matrix.rows())
        .flat_map(|i| matrix.numerators().pattern(i).map(move |j| j as isize - i as isize));
    let mut range = (isize::MAX, isize::MIN);
    offsets.into_iter().all(|offset| {
        range = (range.0.min(offset), range.1.max(offset));
        if operand.form.is_gram() { range.1 - range.0 <= 1 } else { offset.abs() <= 1 }
    })
}

impl<'a, T: Float> Perturbed<'a, T> {
    /// The `diagonal` may be empty, and none of its entries may exceed 2⁻⁴.
    pub(super) fn new(operand: &SymmetricOperand<'a>, diagonal: &[Real], bits: usize) -> Self {
        let diagonal = diagonal.iter().map(|entry| T::from_real(entry, bits)).collect();
        Self { products: Products::new(operand, bits), order: operand.order(), diagonal, bits }
    }

    pub(super) fn order(&self) -> usize {
        self.order
    }

    /// Returns log₂ of a bound on the error in the computed B·v − θ·v, for ‖v‖ ≤ 2 and |θ| ≤ 2.
    pub(super) fn log2_rounding(&self) -> f64 {
        self.products.log2_rounding
    }

    pub(super) fn apply(&self, x: &[T]) -> Vec<T> {
        let mut y = self.products.apply(x);
        T::run(
            #[inline(always)]
            || {
                for ((y, x), entry) in y.iter_mut().zip(x).zip(&self.diagonal) {
                    *y = T::fused(entry, x, y.clone());
                }
            },
        );
        y
    }

    /// Returns a B that [is tridiagonal](is_tridiagonal). Three products show all its entries.
    pub(super) fn to_tridiagonal(&self) -> Tridiagonal<T> {
        let (n, one) = (self.order(), T::power(0, self.bits));
        let comb =
            |k| Vec::from_iter((0..n).map(|j| if j % 3 == k { one.clone() } else { T::ZERO }));
        let products = [0, 1, 2].map(|k| self.apply(&comb(k)));
        let entry = |i: usize, j: usize| products[j % 3].get(i).cloned().unwrap_or(T::ZERO);
        let (diagonal, below) = (0..n).map(|j| (entry(j, j), entry(j + 1, j))).unzip();
        Tridiagonal { diagonal, below, bits: self.bits }
    }

    /// Returns an interval that holds as many eigenvalues as there are `vectors`, by Kahan's
    /// theorem, and whose radius bounds the residual of each for its centre. It has no bound unless
    /// the cosine of each pair is within 2^`log2_overlap`.
    pub(super) fn enclose_all(&self, vectors: &[Vec<T>], log2_overlap: f64) -> Enclosure {
        let enclosures = Vec::from_iter(vectors.iter().map(|vector| self.enclose(vector)));
        let centre = match &enclosures[..] {
            [] => return Enclosure::UNBOUNDED,
            [only] => return only.clone(),
            [first, ..] => first.centre.clone(),
        };
        // A cosine is at most twice the product. By Gershgorin's theorem the least singular value
        // of the unit vectors is then above 0.968.
        let log2_allowed = log2_overlap.min(-4.0 - (vectors.len() as f64).log2()) - 1.01;
        let log2_error = (4.0 * dot_roundings(self.order) as f64).log2() - self.bits as f64;
        let is_apart = |i: usize, j: usize| {
            let product = dot(&vectors[i], &vectors[j]).log2();
            product < log2_allowed && real::log2_sum(product, log2_error) <= log2_allowed
        };
        let is_bounded = enclosures.iter().all(|own| own.log2_radius.is_finite());
        if !is_bounded || !(0..vectors.len()).all(|i| (0..i).all(|j| is_apart(i, j))) {
            return Enclosure::UNBOUNDED;
        }
        let squares = enclosures
            .iter()
            .map(|own| 2.0 * own.log2_radius)
            .fold(f64::NEG_INFINITY, real::log2_sum);
        let distances = enclosures.iter().map(|own| real::log2(&(&own.centre - &centre)));
        let spread = distances.fold(f64::NEG_INFINITY, f64::max);
        Enclosure {
            centre,
            log2_radius: real::log2_sum(squares / 2.0 + KAHAN_FACTOR.log2(), spread) + 1e-3,
        }
    }

    /// The interval that `vector` proves, around its Rayleigh quotient. It has no bound if the
    /// vector is not of about unit length, or holds something other than numbers.
    pub(super) fn enclose(&self, vector: &[T]) -> Enclosure {
        let (mut residual, square) = (self.apply(vector), dot(vector, vector));
        if !(-1.0..1.0).contains(&square.log2()) {
            return Enclosure::UNBOUNDED;
        }
        let centre = dot(vector, &residual) / &square;
        add_scaled(&-centre.clone(), vector, &mut residual);
        let log2_residual = dot(&residual, &residual).log2() / 2.0;
        if centre.log2() > 1.0 || log2_residual.is_nan() {
            return Enclosure::UNBOUNDED;
        }
        // The margin covers the rounding of the two sums of squares, a relative 2⁻²⁰ at most.
        let log2_radius =
            real::log2_sum(log2_residual, self.log2_rounding()) - square.log2() / 2.0 + 1e-3;
        Enclosure { centre: centre.to_real(), log2_radius }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use matvec_core::engine::Context;
    use matvec_core::{Matrix, Options};

    use super::*;
    use crate::norms::Norms;
    use crate::tolerance::Tolerance;
    use verified_float::float::normalise;

    /// Whether the certifier accepts these guesses for the path on six vertices.
    fn accepts(guesses: &[Vec<f64>], log2_overlap: Option<f64>) -> bool {
        let a = Matrix::from_fn(6, 6, |i, j| u8::from(i.abs_diff(j) == 1)).unwrap();
        let context = &Context::new(&Options::new()).unwrap();
        let b = Perturbed::new(&SymmetricOperand::new(&a, Norms::of(&a), context), &[], 53);
        let enclosures = Vec::from_iter(guesses.iter().map(|guess| b.enclose(guess)));
        Tolerance::absolute(-20.0, log2_overlap).is_met(&enclosures, 6)
    }

    #[test]
    fn wrong_and_incomplete_guesses_are_rejected() {
        let mode = |k: i32, error: f64| {
            let mut mode = Vec::from_iter((1..=6).map(|j| (f64::from(j * k) * PI / 7.0).sin()));
            mode[0] += error;
            normalise(&mut mode);
            mode
        };
        let right = Vec::from_iter((1..=6).rev().map(|k| mode(k, 0.0)));
        let with = |guess: Vec<f64>| [&right[..2], &[guess], &right[3..]].concat();
        assert!(accepts(&right, Some(-30.0)));
        assert!(!accepts(&right[1..], None), "one is missing");
        assert!(!accepts(&with(mode(3, 1e-12)), None), "one is there twice");
        assert!(!accepts(&with(mode(4, 1e-4)), None), "one is inaccurate");
        assert!(accepts(&with(mode(4, 1e-8)), None) && !accepts(&with(mode(4, 1e-8)), Some(-30.0)));
        for entry in [0.0, 1e-200, f64::NAN, f64::INFINITY] {
            assert!(!accepts(&with(vec![entry; 6]), None), "{entry}");
        }
        assert!(!accepts(&right, Some(-60.0)), "rounding alone is too large");
    }

    #[test]
    fn one_vector_does_not_count_twice() {
        let a = Matrix::diagonal([1, 1, 3]).unwrap();
        let context = &Context::new(&Options::new()).unwrap();
        let b = Perturbed::new(&SymmetricOperand::new(&a, Norms::of(&a), context), &[], 53);
        let radius = |second: [f64; 3]| {
            b.enclose_all(&[vec![1.0, 0.0, 0.0], second.into()], 0.0).log2_radius
        };
        assert!(radius([0.0, 1.0, 0.0]) < -40.0);
        assert!(radius([0.0, 0.0, 1.0]) >= -1.0);
        assert_eq!(radius([1.0, 1e-9, 0.0]), f64::INFINITY);
    }
}
