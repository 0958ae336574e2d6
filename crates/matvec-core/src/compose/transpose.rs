//! Aᵀ.

use ff_lanes::{Batch, Prime};
use num_bigint::BigInt;

use super::combined_profile;
use super::weights::{Weights, scaled_denominators};
use crate::operator::{lane_product, validate};
use crate::{Error, LaneProduct, Operator, Profile, Transposable};

/// The transpose of an operator.
#[derive(Clone, Debug)]
pub struct Transpose<A> {
    operand: A,
    /// With A = W·N/L, the numerators of the transpose are Nᵀ·W.
    weights: Weights,
    denominators: Vec<BigInt>,
}

impl<A: Transposable> Transpose<A> {
    /// The transpose of `operand`.
    pub fn new(operand: A) -> Result<Self, Error> {
        validate(&operand)?;
        let (weights, common) = Weights::clearing(operand.denominators());
        let denominators = scaled_denominators(&[], operand.shape().1, &common);
        Ok(Self { operand, weights, denominators })
    }

    fn height(&self) -> usize {
        self.operand.shape().0
    }
}

fn identity(batch: &Batch) -> Box<dyn LaneProduct> {
    lane_product(batch, |_, x, y| y.copy_from_slice(x))
}

impl<A: Transposable> Operator for Transpose<A> {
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

impl<A: Transposable> Transposable for Transpose<A> {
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
