//! The transpose of an operator.

use ff_lanes::{Batch, Prime};
use num_bigint::BigInt;

use super::combined_profile;
use super::copies::{numerators, stored_like, stored_or_implicit};
use super::weights::{Weights, scaled_denominators};
use crate::operator::{lane_product, validate};
use crate::{Error, LaneProduct, Matrix, Operator, Profile, Transposable};

/// The transpose of an operator.
///
/// The transpose of a stored matrix keeps a copy of the entries, and so has all the routes of one.
#[derive(Clone, Debug)]
pub struct Transpose<A> {
    implicit: ImplicitTranspose<A>,
    stored: Option<Matrix>,
}

stored_or_implicit!(Transpose, Transposable);

/// A transpose that is known by its products alone.
#[derive(Clone, Debug)]
struct ImplicitTranspose<A> {
    operand: A,
    /// With A = W·N/L, the numerators of the transpose are Nᵀ·W.
    weights: Weights,
    denominators: Vec<BigInt>,
}

impl<A: Transposable> Transpose<A> {
    /// Returns the transpose of `operand`.
    pub fn new(operand: A) -> Result<Self, Error> {
        let Self { implicit, .. } = Self::implicit(operand)?;
        Ok(Self {
            stored: implicit.operand.entries().map(|a| implicit.store(a)).transpose()?,
            implicit,
        })
    }

    /// Returns the transpose of `operand` as a black box, in O(n) memory.
    #[doc(hidden)]
    pub fn implicit(operand: A) -> Result<Self, Error> {
        validate(&operand)?;
        let (weights, common) = Weights::clearing(operand.denominators());
        let denominators = scaled_denominators(&[], operand.shape().1, &common);
        Ok(Self { implicit: ImplicitTranspose { operand, weights, denominators }, stored: None })
    }
}

impl<A: Transposable> ImplicitTranspose<A> {
    /// Returns the entries, from those of the operand. They keep the one denominator of the black
    /// box, unless that would make them far longer than a denominator for each row does.
    fn store(&self, operand: &Matrix) -> Result<Matrix, Error> {
        if let Some(transposed) = operand.narrow_transposed() {
            return Ok(transposed);
        }
        let widest = operand.denominators().iter().map(BigInt::bits).max().unwrap_or(0);
        if self.weights.log2_norm() > (widest + 64) as f64 {
            return operand.transposed();
        }
        let weight = |i: usize| self.weights.0.get(i).unwrap_or(&BigInt::ONE);
        stored_like(self, numerators(operand).map(|(i, j, value)| (j, i, value * weight(i))))
    }

    fn height(&self) -> usize {
        self.operand.shape().0
    }
}

fn identity(batch: &Batch) -> Box<dyn LaneProduct> {
    lane_product(batch, |_, x, y| y.copy_from_slice(x))
}

impl<A: Transposable> Operator for ImplicitTranspose<A> {
    fn shape(&self) -> (usize, usize) {
        (self.operand.shape().1, self.height())
    }

    fn log2_norm(&self) -> f64 {
        self.operand.log2_transposed_norm() + self.weights.log2_norm()
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let weighted = self.weights.after_mod(prime, x.len(), |v| v.copy_from_slice(x));
        self.operand.apply_transposed_mod(prime, &weighted, y);
    }

    fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }

    fn profile(&self) -> Profile {
        combined_profile(self, &[self.operand.profile()], self.height() + self.weights.0.len())
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.weights.between(self.operand.transposed_modulo(batch), self.height(), identity(batch))
    }
}

impl<A: Transposable> Transposable for ImplicitTranspose<A> {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.operand.apply_mod(prime, x, y);
        self.weights.scale_mod(prime, y);
    }

    fn log2_transposed_norm(&self) -> f64 {
        self.operand.log2_norm() + self.weights.log2_norm()
    }

    fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.weights.between(identity(batch), self.height(), self.operand.modulo(batch))
    }
}
