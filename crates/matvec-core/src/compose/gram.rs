//! Aᵀ·A.

use ff_lanes::{Batch, Prime};
use num_bigint::BigInt;

use super::combined_profile;
use super::weights::{Weights, scaled_denominators};
use crate::operator::validate;
use crate::{Error, LaneProduct, Operator, Profile, Transposable};

/// The Gram matrix of an operator's columns. Its products hold a vector as long as a column.
#[derive(Clone, Debug)]
pub struct Gram<A> {
    operand: A,
    /// With A = W·N/L, the numerators of the Gram matrix are Nᵀ·W²·N. This is W².
    weights: Weights,
    denominators: Vec<BigInt>,
}

impl<A: Transposable> Gram<A> {
    /// `operand`ᵀ·`operand`.
    pub fn new(operand: A) -> Result<Self, Error> {
        validate(&operand)?;
        let (mut weights, common) = Weights::clearing(operand.denominators());
        weights.0.iter_mut().for_each(|weight| *weight = weight.pow(2));
        let denominators = scaled_denominators(&[], operand.shape().1, &common.pow(2));
        Ok(Self { operand, weights, denominators })
    }
}

impl<A: Transposable> Operator for Gram<A> {
    fn shape(&self) -> (usize, usize) {
        (self.operand.shape().1, self.operand.shape().1)
    }

    fn log2_norm(&self) -> f64 {
        self.operand.log2_transposed_norm() + self.weights.log2_norm() + self.operand.log2_norm()
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let first = |v: &mut [u64]| self.operand.apply_mod(prime, x, v);
        let middle = self.weights.after_mod(prime, self.operand.shape().0, first);
        self.operand.apply_transposed_mod(prime, &middle, y);
    }

    fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }

    fn profile(&self) -> Profile {
        let scratch = self.operand.shape().0 + self.weights.0.len();
        Profile { symmetric: true, ..combined_profile(self, &[self.operand.profile(); 2], scratch) }
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        let (left, right) = (self.operand.transposed_modulo(batch), self.operand.modulo(batch));
        self.weights.between(left, self.operand.shape().0, right)
    }
}

impl<A: Transposable> Transposable for Gram<A> {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.apply_mod(prime, x, y);
    }

    fn log2_transposed_norm(&self) -> f64 {
        self.log2_norm()
    }

    fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.modulo(batch)
    }
}
