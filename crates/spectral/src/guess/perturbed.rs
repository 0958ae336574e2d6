//! B, the operand over its bound plus a random diagonal, in floating point; and the certifier,
//! which turns any vector into an interval that holds an eigenvalue of the exact B.

use matvec_core::Matrix;
use verified_float::real::{self, Real};

use crate::operand::{Form, SymmetricOperand};
use crate::rows::Rows;
use crate::tolerance::Enclosure;
use crate::tridiagonal::Tridiagonal;
use verified_float::float::{Float, add_scaled, dot};

pub(super) struct Perturbed<'a, T> {
    rows: Rows<'a, T>,
    form: Form,
    diagonal: Vec<T>,
    pub(super) bits: usize,
    /// log₂ of a bound on the error in the computed B·v − θ·v, for ‖v‖ ≤ 2 and |θ| ≤ 2.
    pub(super) log2_rounding: f64,
}

impl<'a, T: Float> Perturbed<'a, T> {
    /// No entry of the `diagonal` may exceed 2⁻⁴.
    pub(super) fn new(
        operand: &SymmetricOperand<'a>,
        matrix: &'a Matrix,
        diagonal: &[Real],
        bits: usize,
    ) -> Self {
        // Each entry takes at most 2·terms + 8 operations, on terms whose vector has length at most
        // (1 + 2⁻⁴ + 2)·‖v‖. The rest of the factor covers errors of second order, and underflow.
        let (norms, form) = (operand.source.1, operand.form);
        let log2_rounding = (8.0 * (2 * norms.terms + 8) as f64).log2() - bits as f64;
        let diagonal = diagonal.iter().map(|entry| T::from_real(entry, bits)).collect();
        Self { rows: Rows::new(matrix, norms, bits), form, diagonal, bits, log2_rounding }
    }

    pub(super) fn order(&self) -> usize {
        self.diagonal.len()
    }

    pub(super) fn apply(&self, x: &[T]) -> Vec<T> {
        let mut y = match self.form {
            Form::Itself => self.rows.apply(x, x.len()),
            Form::GramOfColumns => self.rows.apply_gram(x),
            Form::GramOfRows => self.rows.apply(&self.rows.apply_transposed(x), x.len()),
        };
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

    /// B itself, if it is tridiagonal. Three products show all its entries.
    pub(super) fn as_tridiagonal(&self) -> Option<Tridiagonal<T>> {
        let (n, numerators) = (self.order(), self.rows.matrix.numerators());
        let offsets = || {
            (0..numerators.rows())
                .flat_map(|i| numerators.pattern(i).map(move |j| j as isize - i as isize))
        };
        let width = offsets().max().unwrap_or(0) - offsets().min().unwrap_or(0);
        if width > if self.form == Form::Itself { 2 } else { 1 } {
            return None;
        }
        let one = T::power(0, self.bits);
        let comb =
            |k| Vec::from_iter((0..n).map(|j| if j % 3 == k { one.clone() } else { T::ZERO }));
        let products = [0, 1, 2].map(|k| self.apply(&comb(k)));
        let entry = |i: usize, j: usize| products[j % 3].get(i).cloned().unwrap_or(T::ZERO);
        let (diagonal, below) = (0..n).map(|j| (entry(j, j), entry(j + 1, j))).unzip();
        Some(Tridiagonal { diagonal, below, bits: self.bits })
    }

    /// The interval that `vector` proves, around its Rayleigh quotient. It has no bound if the
    /// vector is not of about unit length, or holds something other than numbers.
    pub(super) fn enclose(&self, vector: &[T]) -> Enclosure {
        let (mut residual, square) = (self.apply(vector), dot(vector, vector));
        let unbounded = Enclosure { centre: Real::ZERO, log2_radius: f64::INFINITY };
        if !(-1.0..1.0).contains(&square.log2()) {
            return unbounded;
        }
        let centre = dot(vector, &residual) / &square;
        add_scaled(&-centre.clone(), vector, &mut residual);
        let log2_residual = dot(&residual, &residual).log2() / 2.0;
        if centre.log2() > 1.0 || log2_residual.is_nan() {
            return unbounded;
        }
        // The margin covers the rounding of the two sums of squares, a relative 2⁻²⁰ at most.
        let log2_radius =
            real::log2_sum(log2_residual, self.log2_rounding) - square.log2() / 2.0 + 1e-3;
        Enclosure { centre: centre.to_real(), log2_radius }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use matvec_core::Options;
    use matvec_core::engine::Context;

    use super::*;
    use crate::norms::Norms;
    use crate::tolerance::Tolerance;
    use verified_float::float::normalise;

    /// Whether the certifier accepts these guesses for the path on six vertices.
    fn accepts(guesses: &[Vec<f64>], log2_overlap: Option<f64>) -> bool {
        let a = Matrix::from_fn(6, 6, |i, j| u8::from(i.abs_diff(j) == 1)).unwrap();
        let context = &Context::new(&Options::new()).unwrap();
        let operand = SymmetricOperand {
            operator: &a,
            source: (&a, Norms::of(&a)),
            form: Form::Itself,
            shares: 1,
            context,
        };
        let b = Perturbed::new(&operand, &a, &vec![Real::ZERO; 6], 53);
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
}
