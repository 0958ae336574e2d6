//! A common denominator without a determinant, in O(n) words.
//!
//! While y is lifted, so are a few random projections uᵀy. If y is not an integer vector, they
//! become fractions that can be reconstructed, and their denominator is most likely y's. It is only
//! a guess: the lifting that follows proves it or finds the factor that it lacks.
//!
//! One fraction of B bits above and below the line takes 2B bits of precision. Vector rational
//! reconstruction takes seven of them together, and about 8B/7 bits.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use ff_lanes::Prime;
use ff_ring::rational::{self, GAP_BITS};
use ff_ring::relations::{Extension, FRACTIONS, RelationLattice};
use matvec_core::Error;
use matvec_core::engine::{Context, Encoder, Saved, Wire, from_fast, malformed};
use num_bigint::BigInt;

use super::lifter::Lifter;

/// So many projections are reconstructed one by one. Each misses a prime power q of the denominator
/// with probability about 1/q.
const PROJECTIONS: usize = 3;

/// lcm(1, …, 32). A denominator times this is too small about once in 10⁴ at worst.
pub(crate) const SPARE_FACTOR: u64 = 144_403_552_893_600;

/// The bits of an entry of u.
const WEIGHT_BITS: u32 = 24;

/// Digits are gathered in runs, so that the long sums are touched seldom. A run is this many times
/// shorter than the steps before it, and without a lattice it has at least so many steps.
const RUN: usize = 32;

/// The first version of the checkpoint format that has the lattice.
const LATTICE_VERSION: u64 = 3;

#[derive(Clone)]
struct Sums {
    /// The first projections of the digits before the current run, and M to their number.
    earlier: [IBig; PROJECTIONS],
    power: IBig,
    /// All projections of the digits of the current run, M to the number of those digits, and the
    /// prime factors of that power.
    run: [IBig; FRACTIONS],
    run_power: IBig,
    run_primes: Vec<Prime>,
    /// The lattice of the digits before the current run, while it has shown nothing.
    lattice: Option<Box<RelationLattice>>,
    /// The denominator that the lattice has shown, until it is tried.
    guess: Option<IBig>,
}

impl Sums {
    fn end_run(&mut self) {
        let run = std::mem::take(&mut self.run);
        let primes = std::mem::take(&mut self.run_primes);
        match self.lattice.take_if(|_| !primes.is_empty()).map(|x| x.extend(&run, &primes)) {
            Some(Extension::Pending(lattice)) => self.lattice = Some(lattice),
            Some(Extension::Denominator(guess)) => self.guess = Some(guess),
            Some(Extension::Degenerate) | None => {}
        }
        for (sum, run) in self.earlier.iter_mut().zip(run) {
            *sum += run * &self.power;
        }
        self.power *= std::mem::replace(&mut self.run_power, IBig::ONE);
    }
}

pub(super) struct Projections {
    vectors: Vec<Vec<f32>>,
    sums: Sums,
    steps: usize,
    run_start: usize,
    last_attempt: usize,
}

/// What the denominator lacks.
pub(super) struct Shortfall {
    pub(super) factor: BigInt,
    /// The likely length of the entries of y times the factor.
    pub(super) numerator_bits: u64,
}

impl Projections {
    /// Returns the projections of no digits, which are reconstructed together if `is_vector`.
    pub(super) fn new(n: usize, is_vector: bool, context: &Context) -> Self {
        let mut words = context.words();
        let mut weight = || (words.word() >> (64 - WEIGHT_BITS)) as f32;
        let sums = Sums {
            earlier: Default::default(),
            power: IBig::ONE,
            run: Default::default(),
            run_power: IBig::ONE,
            run_primes: Vec::new(),
            lattice: is_vector.then(Box::default),
            guess: None,
        };
        let vectors = (0..count(is_vector)).map(|_| (0..n).map(|_| weight()).collect()).collect();
        Self { vectors, sums, steps: 0, run_start: 0, last_attempt: 0 }
    }

    /// The precision that suffices when the entries of y are fractions with `fraction_bits` bits
    /// above and below the line together.
    pub(super) fn sufficient_bits(fraction_bits: f64) -> f64 {
        fraction_bits + f64::from(WEIGHT_BITS + u32::BITS) + GAP_BITS as f64 + 8.0
    }

    /// Returns the precision at which vector reconstruction ends as a rule, when neither part of a
    /// fraction has more than `part_bits`.
    pub(super) fn likely_vector_bits(part_bits: f64) -> f64 {
        Self::sufficient_bits(part_bits) * (1.0 + 1.0 / FRACTIONS as f64) * (1.0 + 1.0 / RUN as f64)
    }

    /// Returns the heap at a precision of `bits`, of which a lattice may see `vector_bits`. That is
    /// the vectors, and either the lattice or some two dozen long integers.
    pub(super) fn bytes(n: usize, bits: f64, vector_bits: Option<f64>) -> usize {
        let lattice = vector_bits.map_or(0, |bits| RelationLattice::bytes(bits) + bits as usize);
        count(vector_bits.is_some()) * (n * size_of::<f32>() + 64) + lattice.max(3 * bits as usize)
    }

    /// Takes in the digit that `lifter` has just found.
    pub(super) fn push(&mut self, lifter: &Lifter<'_>) -> Result<(), Error> {
        let sums = &mut self.sums;
        self.vectors.truncate(count(sums.lattice.is_some()));
        for (sum, digit) in sums.run.iter_mut().zip(lifter.project(&self.vectors)?) {
            *sum += digit * &sums.run_power;
        }
        sums.run_power *= lifter.base().modulus();
        let mut least_run = RUN;
        if sums.lattice.is_some() {
            sums.run_primes.extend(lifter.base().primes());
            least_run = 1;
        }
        self.steps += 1;
        if self.steps - self.run_start >= least_run.max(self.steps / RUN) {
            self.run_start = self.steps;
            sums.end_run();
        }
        Ok(())
    }

    /// Writes the state as it would be if the current run ended here.
    pub(super) fn save(&self, to: &mut dyn Encoder) {
        let mut sums = self.sums.clone();
        sums.end_run();
        let put_weights =
            |u: &[f32], to: &mut dyn Encoder| u.iter().for_each(|&weight| to.word(weight as u64));
        for (u, sum) in self.vectors.iter().zip(&sums.earlier) {
            put_weights(u, to);
            sum.put(to);
        }
        (sums.power, (self.steps, self.last_attempt)).put(to);
        (sums.guess, sums.lattice.is_some()).put(to);
        if let Some(lattice) = sums.lattice {
            lattice.put(to);
            self.vectors[PROJECTIONS..].iter().for_each(|u| put_weights(u, to));
        }
    }

    /// Returns the weight of the next digit. A lattice goes on only if both runs have one.
    pub(super) fn restore(&mut self, saved: &mut Saved) -> Result<BigInt, Error> {
        let read_weights = |u: &mut [f32], saved: &mut Saved| {
            u.iter_mut().try_for_each(|weight| saved.read().map(|word: u32| *weight = word as f32))
        };
        let sums = &mut self.sums;
        for (u, sum) in self.vectors.iter_mut().zip(&mut sums.earlier) {
            read_weights(u, saved)?;
            *sum = saved.read()?;
        }
        (sums.power, (self.steps, self.last_attempt)) = saved.read()?;
        self.run_start = self.steps;
        let mut has_lattice = false;
        if saved.version() >= LATTICE_VERSION {
            (sums.guess, has_lattice) = saved.read()?;
        }
        let lattice = has_lattice.then(|| saved.read().map(Box::new)).transpose()?;
        sums.lattice = sums.lattice.take().and(lattice);
        for k in PROJECTIONS..count(has_lattice) {
            match self.vectors.get_mut(k) {
                Some(u) => read_weights(u, saved)?,
                None => self.vectors[0].iter().try_for_each(|_| saved.read::<u32>().map(drop))?,
            }
        }
        let is_sound = sums.power >= IBig::ONE
            && self.last_attempt <= self.steps
            && sums.guess.as_ref().is_none_or(|guess| *guess >= IBig::ONE);
        is_sound.then(|| from_fast(&sums.power)).ok_or_else(malformed)
    }

    /// The precision reached.
    pub(super) fn bits(&self) -> f64 {
        (self.sums.power.bit_len() + self.sums.run_power.bit_len() - 2) as f64
    }

    /// Whether it is time to try [`Self::shortfall`], if a step takes `step_work`.
    ///
    /// With attempts of work c at intervals s in a total T, the waste c·T/s + s/2 is least at
    /// s = √(2cT).
    pub(super) fn is_due(&self, step_work: f64) -> bool {
        let attempt = crate::cost::reconstruction(self.bits()) / step_work;
        let is_time = (self.steps - self.last_attempt) as f64
            >= (2.0 * attempt * self.steps as f64).sqrt()
            || self.steps >= 2 * self.last_attempt;
        self.sums.guess.is_some() || self.sums.lattice.is_none() && is_time
    }

    /// The common denominator of the projections, if they all show one and it is not 1.
    pub(super) fn shortfall(&mut self) -> Option<Shortfall> {
        let sums = &mut self.sums;
        sums.lattice = None;
        sums.end_run();
        (self.run_start, self.last_attempt) = (self.steps, self.steps);
        let (mut factor, mut numerator_bits) = (sums.guess.take().unwrap_or(IBig::ONE), 0);
        for sum in &sums.earlier {
            let (numerator, more) = rational::reconstruct(&(sum * &factor), &sums.power)?;
            numerator_bits = numerator.bit_len().max(numerator_bits + more.bit_len());
            factor *= more;
        }
        let numerator_bits = numerator_bits as u64;
        (!factor.is_one()).then(|| Shortfall { factor: from_fast(&factor), numerator_bits })
    }
}

/// Returns how many projections are lifted.
fn count(is_vector: bool) -> usize {
    if is_vector { FRACTIONS } else { PROJECTIONS }
}
