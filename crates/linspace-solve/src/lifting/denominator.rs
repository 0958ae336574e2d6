//! A common denominator without a determinant, in O(n) words.
//!
//! While y is lifted, so are a few random projections uᵀy. If y is not an integer vector, they
//! become fractions that can be reconstructed, and their denominator is most likely y's. It is only
//! a guess: the lifting that follows proves it or finds the factor that it lacks.

use ff_ring::rational::{self, GAP_BITS};
use matvec_core::Error;
use matvec_core::engine::{Context, Encoder, Saved, Wire, malformed};
use num_bigint::BigInt;
use num_traits::One;

use super::step::Lifter;

/// Each projection misses a prime power q of the denominator with probability about 1/q.
pub(super) const PROJECTIONS: usize = 3;

/// lcm(1, …, 32). A denominator times this is too small about once in 10⁴ at worst.
pub(super) const SPARE_FACTOR: u64 = 144_403_552_893_600;

/// The bits of an entry of u.
const WEIGHT_BITS: u32 = 24;

/// Digits are gathered in runs, so that the long sums are touched seldom.
const RUN: usize = 32;

pub(super) struct Projections {
    vectors: [Vec<f32>; PROJECTIONS],
    /// The digits before the current run, and M to their number.
    sums: [BigInt; PROJECTIONS],
    power: BigInt,
    /// The same for the current run.
    run_sums: [BigInt; PROJECTIONS],
    run_power: BigInt,
    steps: usize,
    last_attempt: usize,
}

/// What the denominator lacks.
pub(super) struct Shortfall {
    pub(super) factor: BigInt,
    /// The likely length of the entries of y times the factor.
    pub(super) numerator_bits: u64,
}

impl Projections {
    pub(super) fn new(n: usize, context: &Context) -> Self {
        let mut words = context.words();
        let mut weight = || (words.word() >> (64 - WEIGHT_BITS)) as f32;
        Self {
            vectors: std::array::from_fn(|_| (0..n).map(|_| weight()).collect()),
            sums: Default::default(),
            power: BigInt::ONE,
            run_sums: Default::default(),
            run_power: BigInt::ONE,
            steps: 0,
            last_attempt: 0,
        }
    }

    /// The precision that suffices when the entries of y are fractions with `fraction_bits` bits
    /// above and below the line together.
    pub(super) fn sufficient_bits(fraction_bits: f64) -> f64 {
        fraction_bits + f64::from(WEIGHT_BITS + u32::BITS) + GAP_BITS as f64 + 8.0
    }

    /// The heap at a precision of `bits`: the vectors, and some two dozen long integers.
    pub(super) fn bytes(n: usize, bits: f64) -> usize {
        n * PROJECTIONS * size_of::<f32>() + 3 * bits as usize
    }

    /// Takes in the digit that `lifter` has just found.
    pub(super) fn push(&mut self, lifter: &Lifter<'_>) -> Result<(), Error> {
        for (sum, digit) in self.run_sums.iter_mut().zip(lifter.project(&self.vectors)?) {
            *sum += digit * &self.run_power;
        }
        self.run_power *= &lifter.digits.modulus;
        self.steps += 1;
        if self.steps.is_multiple_of(RUN) {
            self.end_run();
        }
        Ok(())
    }

    pub(super) fn save(&self, to: &mut dyn Encoder) {
        for (u, (sum, run)) in self.vectors.iter().zip(self.sums.iter().zip(&self.run_sums)) {
            u.iter().for_each(|&weight| to.word(weight as u64));
            (sum + run * &self.power).put(to);
        }
        (&self.power * &self.run_power, (self.steps, self.last_attempt)).put(to);
    }

    /// Returns the weight of the next digit.
    pub(super) fn restore(&mut self, saved: &mut Saved) -> Result<BigInt, Error> {
        for (u, sum) in self.vectors.iter_mut().zip(&mut self.sums) {
            u.iter_mut()
                .try_for_each(|weight| saved.read().map(|word: u32| *weight = word as f32))?;
            *sum = saved.read()?;
        }
        (self.power, (self.steps, self.last_attempt)) = saved.read()?;
        let is_sound = self.power >= BigInt::ONE && self.last_attempt <= self.steps;
        is_sound.then(|| self.power.clone()).ok_or_else(malformed)
    }

    fn end_run(&mut self) {
        for (sum, run) in self.sums.iter_mut().zip(&mut self.run_sums) {
            *sum += std::mem::take(run) * &self.power;
        }
        self.power *= std::mem::replace(&mut self.run_power, BigInt::ONE);
    }

    /// The precision reached.
    pub(super) fn bits(&self) -> f64 {
        (self.power.bits() + self.run_power.bits() - 2) as f64
    }

    /// Whether it is time to try [`Self::shortfall`], if a step takes `step_work`.
    ///
    /// With attempts of work c at intervals s in a total T, the waste c·T/s + s/2 is least at
    /// s = √(2cT).
    pub(super) fn is_due(&self, step_work: f64) -> bool {
        let attempt = crate::cost::reconstruction(self.bits()) / step_work;
        (self.steps - self.last_attempt) as f64 >= (2.0 * attempt * self.steps as f64).sqrt()
            || self.steps >= 2 * self.last_attempt
    }

    /// The common denominator of the projections, if they all show one and it is not 1.
    pub(super) fn shortfall(&mut self) -> Option<Shortfall> {
        self.end_run();
        self.last_attempt = self.steps;
        let mut shortfall = Shortfall { factor: BigInt::ONE, numerator_bits: 0 };
        for sum in &self.sums {
            let (numerator, more) = rational::reconstruct(&(sum * &shortfall.factor), &self.power)?;
            shortfall.numerator_bits = numerator.bits().max(shortfall.numerator_bits + more.bits());
            shortfall.factor *= more;
        }
        (!shortfall.factor.is_one()).then_some(shortfall)
    }
}
