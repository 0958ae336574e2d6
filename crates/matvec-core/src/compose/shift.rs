//! A + σ·I, or A plus any diagonal.

use ff_lanes::{Batch, Prime, with_field};
use num_bigint::BigInt;

use super::combined_profile;
use super::copies::{numerators, stored_like, stored_or_implicit};
use super::weights::{Weights, scaled_denominators};
use crate::integers::{cleared, log2_magnitude, rationals};
use crate::operator::{lane_product, square_order};
use crate::{Entry, Error, LaneProduct, Matrix, Operator, Profile, Transposable};

/// A square operator plus a multiple of the identity, or plus a diagonal matrix.
///
/// The shift of a stored matrix keeps a copy of the entries, and so has all the routes of one.
#[derive(Clone, Debug)]
pub struct Shift<A> {
    implicit: ImplicitShift<A>,
    stored: Option<Matrix>,
}

stored_or_implicit!(Shift, Operator);

/// A shift that is known by its products alone.
#[derive(Clone, Debug)]
struct ImplicitShift<A> {
    operand: A,
    /// The numerators of the sum are `scale`·N + `diagonal`.
    scale: BigInt,
    diagonal: Weights,
    denominators: Vec<BigInt>,
}

impl<A: Operator> Shift<A> {
    /// Returns `operand` + `shift`·I.
    pub fn new(operand: A, shift: impl Entry) -> Result<Self, Error> {
        Self::implicit(operand, shift)?.with_entries()
    }

    /// Returns `operand` plus the diagonal matrix of `shifts`.
    pub fn by_diagonal(operand: A, shifts: impl IntoIterator<Item: Entry>) -> Result<Self, Error> {
        Self::implicit_by_diagonal(operand, shifts)?.with_entries()
    }

    /// Returns `operand` + `shift`·I as a black box, in O(n) memory.
    #[doc(hidden)]
    pub fn implicit(operand: A, shift: impl Entry) -> Result<Self, Error> {
        let n = square_order(&operand)?;
        let (numerator, scale) = shift.into_scalar()?.to_rational().into_raw();
        Ok(Self::with(operand, scale, std::iter::repeat_n(numerator, n)))
    }

    /// Returns `operand` plus the diagonal matrix of `shifts` as a black box, in O(n) memory.
    #[doc(hidden)]
    pub fn implicit_by_diagonal(
        operand: A,
        shifts: impl IntoIterator<Item: Entry>,
    ) -> Result<Self, Error> {
        let n = square_order(&operand)?;
        let shifts = rationals(shifts)?;
        if shifts.len() != n {
            let count = shifts.len();
            return Err(Error::Invalid(format!("{count} shifts for a matrix of order {n}")));
        }
        let (numerators, scale) = cleared(shifts);
        Ok(Self::with(operand, scale, numerators.into_iter()))
    }

    /// Returns the black box for shifts of `numerators` over `scale`.
    fn with(operand: A, scale: BigInt, numerators: impl Iterator<Item = BigInt>) -> Self {
        let own = |(row, above): (usize, BigInt)| {
            operand.denominators().get(row).unwrap_or(&BigInt::ONE) * above
        };
        let diagonal = Weights(numerators.enumerate().map(own).collect());
        let denominators = scaled_denominators(operand.denominators(), diagonal.0.len(), &scale);
        Self { implicit: ImplicitShift { operand, scale, diagonal, denominators }, stored: None }
    }

    fn with_entries(self) -> Result<Self, Error> {
        let ImplicitShift { operand, scale, diagonal, .. } = &self.implicit;
        let Some(matrix) = operand.entries() else { return Ok(self) };
        let scaled = numerators(matrix).map(|(i, j, value)| (i, j, value * scale));
        let shifts = diagonal.0.iter().enumerate().map(|(i, shift)| (i, i, shift.clone()));
        Ok(Self { stored: Some(stored_like(&self.implicit, scaled.chain(shifts))?), ..self })
    }
}

impl<A: Operator> ImplicitShift<A> {
    fn shifted_norm(&self, log2_norm: f64) -> f64 {
        // A sum is at most twice its larger term.
        1.0 + (log2_norm + log2_magnitude(&self.scale)).max(self.diagonal.log2_norm())
    }

    /// Turns y = N·x into the product of the sum.
    fn shift_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let scale = prime.reduce_big(&self.scale);
        for ((y, &x), diagonal) in y.iter_mut().zip(x).zip(&self.diagonal.0) {
            *y = prime.add(prime.mul(scale, *y), prime.mul(prime.reduce_big(diagonal), x));
        }
    }

    fn shifted<'a>(&self, mut product: Box<dyn LaneProduct + 'a>) -> Box<dyn LaneProduct + 'a> {
        let batch = *product.batch();
        let (scale, diagonal) = (batch.from_big(&self.scale), self.diagonal.modulo(&batch));
        lane_product(&batch, move |batch, x, y| {
            product.apply(x, y);
            with_field!(batch, |field| for ((y, &x), &diagonal) in
                y.iter_mut().zip(x).zip(&diagonal)
            {
                *y = field.mul_add(diagonal, x, field.mul(scale, *y));
            });
        })
    }
}

impl<A: Operator> Operator for ImplicitShift<A> {
    fn shape(&self) -> (usize, usize) {
        self.operand.shape()
    }

    fn log2_norm(&self) -> f64 {
        self.shifted_norm(self.operand.log2_norm())
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.operand.apply_mod(prime, x, y);
        self.shift_mod(prime, x, y);
    }

    fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }

    fn profile(&self) -> Profile {
        let own = self.operand.profile();
        Profile { symmetric: own.symmetric, ..combined_profile(self, &[own], self.shape().0) }
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.shifted(self.operand.modulo(batch))
    }
}

impl<A: Transposable> Transposable for ImplicitShift<A> {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.operand.apply_transposed_mod(prime, x, y);
        self.shift_mod(prime, x, y);
    }

    fn log2_transposed_norm(&self) -> f64 {
        self.shifted_norm(self.operand.log2_transposed_norm())
    }

    fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.shifted(self.operand.transposed_modulo(batch))
    }
}
