//! The approximate solvers that refinement corrects. None is trusted, so none needs an error
//! analysis.

mod factors;
mod long;
mod plan;
mod square;

use std::sync::Arc;

use dashu_int::{IBig, Sign, Word};
use matvec_core::Error;
use matvec_core::engine::Context;
use verified_float::krylov::Krylov;

pub(super) use self::factors::BlockFactors;
pub(super) use self::long::{Long, Preconditioned};
pub(super) use self::plan::FactorPlan;
use super::scaled::power_of_two;
use super::system::System;

/// The [range](Inner::range_bits) of a solver in doubles.
pub(super) const RANGE_BITS: i64 = 96;

/// An approximate inverse of Â.
pub(super) trait Inner: Send {
    /// Looks for a solution whose residual is smaller than `b` by so many `bits`, and sets x·2ᵉ to
    /// its leading part. Returns e and the work done.
    fn solve(
        &mut self,
        b: Residual<'_>,
        x: &mut [f64],
        bits: f64,
        context: &Context,
    ) -> Result<(i64, f64), Error>;

    /// Takes `digits`·2^`place` from the last solution. If the rest is significant, it sets x·2ᵉ to
    /// the leading part of that, and returns e.
    fn remainder(&mut self, _digits: &[i64], _place: i64, _x: &mut [f64]) -> Option<i64> {
        None
    }

    /// Returns the most bits by which it is believed to scale a vector, and by which a residual may
    /// grow. That bounds the length of every integer in the iteration.
    fn range_bits(&self) -> i64 {
        RANGE_BITS
    }

    /// Returns a guess at the work for each digit.
    fn likely_work(&self) -> f64;
}

/// A right-hand side of norm about one: the i-th of the `entries` times 2^−(ρᵢ + `level`).
#[derive(Clone, Copy)]
pub(super) struct Residual<'a> {
    pub(super) entries: &'a [IBig],
    pub(super) row_exponents: &'a [i64],
    pub(super) level: i64,
}

impl Residual<'_> {
    /// Sets each entry of b from the words of its magnitude and its exponent.
    fn write<T: std::ops::Neg<Output = T>>(self, b: &mut [T], convert: impl Fn(&[Word], i64) -> T) {
        for ((b, r), exponent) in b.iter_mut().zip(self.entries).zip(self.row_exponents) {
            let (sign, words) = r.as_sign_words();
            let magnitude = convert(words, -exponent - self.level);
            *b = if sign == Sign::Negative { -magnitude } else { magnitude };
        }
    }

    fn write_doubles(self, b: &mut [f64]) {
        self.write(b, |words, exponent| {
            let bits = i64::from(Word::BITS);
            let leading = words.iter().enumerate().rev().take(1 + 64 / bits as usize);
            leading.map(|(k, &word)| word as f64 * power_of_two(k as i64 * bits + exponent)).sum()
        });
    }
}

/// A Krylov iteration in doubles.
pub(super) struct Iterative<'a> {
    system: Arc<dyn System + 'a>,
    krylov: Krylov,
    right: Vec<f64>,
}

impl<'a> Iterative<'a> {
    pub(super) fn new(system: Arc<dyn System + 'a>, krylov: Krylov) -> Self {
        Self { right: vec![0.0; system.order()], system, krylov }
    }
}

impl Inner for Iterative<'_> {
    fn solve(
        &mut self,
        b: Residual<'_>,
        x: &mut [f64],
        bits: f64,
        context: &Context,
    ) -> Result<(i64, f64), Error> {
        b.write_doubles(&mut self.right);
        let tolerance = (-bits.min(47.0)).exp2();
        Ok((0, self.krylov.solve(&*self.system, &mut self.right, x, tolerance, context)?))
    }

    fn likely_work(&self) -> f64 {
        self.krylov.likely_work()
    }
}

/// Factors in doubles.
pub(super) struct Direct<'a> {
    factors: BlockFactors<'a, f64, f64>,
    right: Vec<f64>,
}

impl<'a> Direct<'a> {
    pub(super) fn new(plan: &FactorPlan<'a>, context: &Context) -> Result<Self, Error> {
        Ok(Self { factors: BlockFactors::new(plan, context)?, right: vec![0.0; plan.order()] })
    }
}

impl Inner for Direct<'_> {
    fn solve(
        &mut self,
        b: Residual<'_>,
        x: &mut [f64],
        _bits: f64,
        context: &Context,
    ) -> Result<(i64, f64), Error> {
        b.write_doubles(&mut self.right);
        self.factors.solve(&self.right, x, context)?;
        Ok((0, self.factors.work))
    }

    fn likely_work(&self) -> f64 {
        self.factors.work
    }
}
