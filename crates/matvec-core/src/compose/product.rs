//! A·B.

use ff_lanes::{Batch, Prime};
use num_bigint::BigInt;

use super::combined_profile;
use super::weights::{Weights, scaled_denominators};
use crate::operator::validate;
use crate::{Error, LaneProduct, Operator, Profile, Transposable};

/// The product of two operators.
#[derive(Clone, Debug)]
pub struct Product<A, B> {
    left: A,
    /// With B = W·N/L, the numerators of the product are those of A times W·N.
    weights: Weights,
    right: B,
    denominators: Vec<BigInt>,
}

impl<A: Operator, B: Operator> Product<A, B> {
    /// `left`·`right`, if their shapes agree.
    pub fn new(left: A, right: B) -> Result<Self, Error> {
        validate(&left)?;
        validate(&right)?;
        let ((rows, inner), (right_rows, columns)) = (left.shape(), right.shape());
        if inner != right_rows {
            return Err(Error::Invalid(format!(
                "a {rows} × {inner} matrix cannot multiply a {right_rows} × {columns} matrix"
            )));
        }
        let (weights, common) = Weights::clearing(right.denominators());
        let denominators = scaled_denominators(left.denominators(), rows, &common);
        Ok(Self { left, weights, right, denominators })
    }

    fn inner(&self) -> usize {
        self.right.shape().0
    }
}

impl<A: Operator, B: Operator> Operator for Product<A, B> {
    fn shape(&self) -> (usize, usize) {
        (self.left.shape().0, self.right.shape().1)
    }

    fn log2_norm(&self) -> f64 {
        self.left.log2_norm() + self.weights.log2_norm() + self.right.log2_norm()
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let middle =
            self.weights.after_mod(prime, self.inner(), |v| self.right.apply_mod(prime, x, v));
        self.left.apply_mod(prime, &middle, y);
    }

    fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }

    fn profile(&self) -> Profile {
        let parts = [self.left.profile(), self.right.profile()];
        combined_profile(self, &parts, self.inner() + self.weights.0.len())
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        self.weights.between(self.left.modulo(batch), self.inner(), self.right.modulo(batch))
    }
}

impl<A: Transposable, B: Transposable> Transposable for Product<A, B> {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        let first = |v: &mut [u64]| self.left.apply_transposed_mod(prime, x, v);
        self.right.apply_transposed_mod(
            prime,
            &self.weights.after_mod(prime, self.inner(), first),
            y,
        );
    }

    fn log2_transposed_norm(&self) -> f64 {
        self.left.log2_transposed_norm()
            + self.weights.log2_norm()
            + self.right.log2_transposed_norm()
    }

    fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        let (left, right) =
            (self.right.transposed_modulo(batch), self.left.transposed_modulo(batch));
        self.weights.between(left, self.inner(), right)
    }
}
