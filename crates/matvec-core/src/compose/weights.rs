//! The integer diagonal matrices that stand between the factors of a composed operator.

use ff_lanes::{Batch, Lanes, Prime};
use num_bigint::BigInt;
use num_traits::One;

use crate::LaneProduct;
use crate::integers::{lcm, log2_magnitude};
use crate::operator::lane_product;

/// A diagonal matrix W of integers. Empty stands for the identity.
#[derive(Clone, Debug)]
pub(super) struct Weights(pub(super) Vec<BigInt>);

impl Weights {
    /// W and L such that dividing rows by `denominators` is multiplying them by W/L.
    pub(super) fn clearing(denominators: &[BigInt]) -> (Self, BigInt) {
        let common = denominators.iter().fold(BigInt::ONE, lcm);
        (Self(denominators.iter().map(|own| &common / own).collect()), common)
    }

    pub(super) fn log2_norm(&self) -> f64 {
        self.0.iter().map(log2_magnitude).fold(0.0, f64::max)
    }

    pub(super) fn modulo(&self, batch: &Batch) -> Vec<Lanes> {
        self.0.iter().map(|weight| batch.from_big(weight)).collect()
    }

    /// y ← W·y.
    pub(super) fn scale_mod(&self, prime: Prime, y: &mut [u64]) {
        y.iter_mut()
            .zip(&self.0)
            .for_each(|(y, weight)| *y = prime.mul(*y, prime.reduce_big(weight)));
    }

    /// W·v modulo a prime, for the vector v of `length` that `first` fills.
    pub(super) fn after_mod(
        &self,
        prime: Prime,
        length: usize,
        first: impl FnOnce(&mut [u64]),
    ) -> Vec<u64> {
        let mut middle = vec![0; length];
        first(&mut middle);
        self.scale_mod(prime, &mut middle);
        middle
    }

    /// The product `left`·W·`right`, where W has order `length`.
    pub(super) fn between<'a>(
        &self,
        mut left: Box<dyn LaneProduct + 'a>,
        length: usize,
        mut right: Box<dyn LaneProduct + 'a>,
    ) -> Box<dyn LaneProduct + 'a> {
        let batch = *left.batch();
        let (weights, mut middle) = (self.modulo(&batch), vec![Lanes::ZERO; length]);
        lane_product(&batch, move |batch, x, y| {
            right.apply(x, &mut middle);
            batch.scale_each(&weights, &mut middle[..weights.len()]);
            left.apply(&middle, y);
        })
    }
}

/// `denominators`, or `rows` ones if it is empty, times `factor`.
pub(super) fn scaled_denominators(
    denominators: &[BigInt],
    rows: usize,
    factor: &BigInt,
) -> Vec<BigInt> {
    if denominators.is_empty() && !factor.is_one() {
        return vec![factor.clone(); rows];
    }
    denominators.iter().map(|own| own * factor).collect()
}
