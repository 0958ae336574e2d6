//! The search for a part of the spectrum: subspace iteration until the wanted pairs can be cut from
//! the others, then their enclosures and the count. If the count fails, the iteration goes on.

mod factors;
mod proof;

use matvec_core::Error;
use verified_float::octet::WIDTH;
use verified_float::real::{self};

use self::proof::proof_bytes;
use super::filter::{Filter, Locked, PANELS};
use super::pencil::{Ends, Pencil};
use super::shifted::{Shifted, Shifts};
use super::subspace::{Cut, Ritz, Subspace};
use super::{LIKELY_COUNT, Part, STALLED, VALUES_PER_WEIGHT, Window};
use crate::operand::{Spectrum, SymmetricOperand, Workers};
use crate::products::DOUBLE_BITS;
use crate::tolerance::Tolerance;

/// At an end of the spectrum factors are used at once if they take no more work than so many steps
/// of a filter without them. Otherwise they take over when the steps have cost as much as they do.
const STEPS_AHEAD: usize = 100;
/// Factors that take more work than so many steps are not considered.
const MAX_FACTOR_STEPS: f64 = 1e5;
/// The limits on the iterations, on those without progress, on the proofs that are tried, and on
/// the degree of a filter with factors and without.
const MAX_ITERATIONS: usize = 400;
const MAX_IDLE_ITERATIONS: usize = 24;
const MAX_PROOFS: usize = 10;
const MAX_DEGREES: [usize; 2] = [64, 4096];

pub(super) struct Search<'a> {
    /// The operand as it was given, and the same with the weight that the size of the subspace has.
    given: &'a SymmetricOperand<'a>,
    operand: SymmetricOperand<'a>,
    tolerance: Tolerance,
    pencil: Pencil<'a, f64>,
    ends: Ends,
    window: Window,
    /// The analysis of the factors that are in use, or else of those that are held in reserve.
    shifts: Option<Shifts<'a>>,
    reserve: Option<Shifts<'a>>,
    shifted: Option<Shifted<'a, f64>>,
    subspace: Subspace,
    workers: Workers<'a>,
    degree: usize,
    /// The iterations and the steps of their filters so far.
    iterations: usize,
    steps: usize,
    /// The pairs are found so many bits more accurately than is asked, after proofs that failed.
    extra_bits: f64,
}

/// Returns the size of the subspace for so many wanted values.
fn size_for(count: usize) -> usize {
    (count + (count / 3).max(6)).next_multiple_of(WIDTH)
}

impl<'a> Search<'a> {
    /// Returns the `part` of the spectrum, or [`Error::Stalled`] if it is not found in this way.
    pub(super) fn run(
        operand: &'a SymmetricOperand<'a>,
        tolerance: Tolerance,
        part: &Part,
    ) -> Result<Box<dyn Spectrum + 'a>, Error> {
        let mut search = Self::new(operand, tolerance, part)?;
        for failures in 0..MAX_PROOFS {
            let cut = search.iterate()?;
            // A gap may only seem to be there, because the subspace lacks copies of the last value.
            let may_hide_copies = matches!(cut, Cut::Gap { .. }) && search.window.count > 0;
            for cut in [cut].into_iter().chain(may_hide_copies.then_some(Cut::WithinCluster)) {
                if let Some(found) = unless_stalled(search.prove_within_budget(cut))?.flatten() {
                    return Ok(Box::new(found));
                }
            }
            search.extra_bits += 4.0;
            // New random vectors bring in an eigenvector that the subspace lacks.
            if failures % 2 == 1 {
                let size = search.subspace.pairs.len();
                search.resize(size + (size / 4).next_multiple_of(WIDTH))?;
            }
            search.step(search.subspace.converged(search.locking_error()))?;
        }
        Err(STALLED)
    }

    fn new(
        given: &'a SymmetricOperand<'a>,
        tolerance: Tolerance,
        part: &Part,
    ) -> Result<Self, Error> {
        let count = part.count().unwrap_or(LIKELY_COUNT).max(1);
        let (operand, workers) = Self::claim(given, size_for(count))?;
        let pencil = Pencil::new(given, matches!(part, Part::Highest(_)), DOUBLE_BITS);
        let mut search = Self {
            given,
            operand,
            tolerance,
            ends: pencil.ends(given.context)?,
            pencil,
            window: Window::lowest(count),
            shifts: None,
            reserve: None,
            shifted: None,
            subspace: Subspace::default(),
            workers,
            degree: 12,
            iterations: 0,
            steps: 0,
            extra_bits: 0.0,
        };
        let mut size = size_for(count);
        if let Part::Between(ends) = part {
            search.shifts = search.analyse(f64::INFINITY)?;
            size = size_for(
                search.aim_between(ends.each_ref().map(|end| real::from_public(end, 64)))?,
            );
        } else {
            search.reserve = search.analyse(MAX_FACTOR_STEPS * search.step_work(size))?;
            search.call_up_factors(STEPS_AHEAD, size);
        }
        search.resize(size)?;
        if search.shifts.is_some() && search.window.centre.is_none() {
            search.step(0)?;
        }
        search.place_shift(0)?;
        Ok(search)
    }

    /// Claims the memory of a subspace of this `size`.
    fn claim(
        given: &'a SymmetricOperand<'a>,
        size: usize,
    ) -> Result<(SymmetricOperand<'a>, Workers<'a>), Error> {
        let n = given.order();
        if size > (n / 4).min(n / 8 + 250) {
            return Err(STALLED);
        }
        let operand =
            SymmetricOperand { row_weight: size.div_ceil(2 * VALUES_PER_WEIGHT), ..*given };
        let bytes = |threads: usize| {
            let threads = threads.min(size / WIDTH);
            let panels = PANELS * n + if given.form.is_gram() { 2 * given.length() } else { 0 };
            let own =
                threads * panels * 8 * WIDTH + Pencil::<f64>::bytes(given, DOUBLE_BITS, threads);
            Subspace::bytes(n, size, given.mass.is_some(), threads).saturating_add(own)
        };
        // What the proof will need is refused now, and not after the iteration.
        drop(operand.claim(0, |threads| bytes(threads).saturating_add(proof_bytes(given, size)))?);
        let workers = operand.claim(0, bytes)?;
        Ok((operand, workers))
    }

    /// Makes the subspace so large. Factors give way to it if both do not fit.
    fn resize(&mut self, size: usize) -> Result<(), Error> {
        self.workers = self.given.claim(0, |_| 0)?;
        (self.operand, self.workers) = match Self::claim(self.given, size) {
            Err(Error::OverBudget { .. }) if self.shifts.is_some() || self.reserve.is_some() => {
                self.drop_factors();
                Self::claim(self.given, size)?
            }
            claimed => claimed?,
        };
        self.subspace.grow(size, self.pencil.order, &self.workers);
        self.subspace.extract(&self.pencil, self.window, &self.workers)
    }

    /// Returns log₂ of the radius that each of the first `count` values may have.
    fn log2_allowed(&self, count: usize) -> f64 {
        let sign = self.pencil.sign();
        let pairs = self.subspace.values.iter().zip(&self.subspace.pairs).take(count.max(1));
        let radius = |(value, pair): (&f64, &Ritz)| {
            self.tolerance.log2_radius(&real::from_double(sign * value - pair.error - pair.noise))
        };
        pairs.map(radius).fold(0.0, f64::min)
    }

    /// Returns the error at which a pair is left alone.
    fn locking_error(&self) -> f64 {
        let size = self.subspace.pairs.len();
        let log2_allowed = self.log2_allowed(self.subspace.wanted(self.window));
        // The ends of an interval must be told from the eigenvalues beside them.
        let log2_allowed =
            if self.window.count == 0 { log2_allowed.min(-30.0) } else { log2_allowed };
        let shortest =
            self.subspace.pairs.iter().map(|pair| pair.length).fold(f64::INFINITY, f64::min);
        (log2_allowed - self.extra_bits - self.given.log2_spread() / 2.0).exp2() * shortest
            / (16.0 * (size as f64).sqrt())
    }

    fn filter<'s>(&'s self, locked: Locked<'s>, cut: usize) -> Filter<'s> {
        let (Self { pencil, window, ends, .. }, cut) = (self, self.subspace.pairs[cut]);
        let mass_weight = cut.length.powi(-2);
        Filter {
            pencil,
            shifted: self.shifted.as_ref(),
            window: *window,
            ends: *ends,
            cut: cut.key,
            mass_weight,
            locked,
        }
    }

    /// Filters all but the `locked` vectors, and extracts the pairs anew.
    fn step(&mut self, locked: usize) -> Result<(), Error> {
        let (n, size) = (self.pencil.order, self.subspace.pairs.len());
        let locked = locked.min(size - 1);
        let mut vectors = std::mem::take(&mut self.subspace.vectors);
        let (fixed, active) = vectors.split_at_mut(locked * n);
        let (fixed_values, values) = self.subspace.values.split_at(locked);
        let masses = self.subspace.masses.get(..locked * n).unwrap_or(fixed);
        let filter = self.filter(Locked { vectors: fixed, masses, values: fixed_values }, size - 1);
        let degree = filter.safe_degree(values, self.degree);
        filter.correct(
            active,
            &self.subspace.residuals[locked * n..],
            values,
            degree,
            &self.workers,
        )?;
        (self.subspace.vectors, self.degree) = (vectors, degree);
        (self.iterations, self.steps) = (self.iterations + 1, self.steps + degree);
        self.subspace.extract(&self.pencil, self.window, &self.workers)
    }

    /// Iterates until the wanted pairs have converged and can be cut from the others.
    fn iterate(&mut self) -> Result<Cut, Error> {
        let amplification = (self.given.log2_spread() / 2.0).exp2();
        let mut earlier = f64::INFINITY;
        // The most pairs that have been locked, the least error since then, and when that was.
        let mut record = (0, f64::INFINITY, self.iterations);
        while self.iterations < MAX_ITERATIONS.min(record.2 + MAX_IDLE_ITERATIONS) {
            let (size, wanted) = (self.subspace.pairs.len(), self.subspace.wanted(self.window));
            let goal = self.locking_error();
            let locked = self.subspace.converged(goal);
            if let Some(cut) = self.subspace.widest_gap(self.window, locked, amplification) {
                return Ok(cut);
            }
            let is_full = locked + 2 >= size;
            if is_full && self.window.count > 0 {
                return Ok(Cut::WithinCluster);
            }
            if is_full || size_for(wanted) > size + WIDTH || wanted + 3 > size {
                self.resize(size_for(if wanted + 3 > size {
                    size + size / 2
                } else {
                    wanted.max(size)
                }))?;
                (earlier, record) = (f64::INFINITY, (0, f64::INFINITY, self.iterations));
                continue;
            }
            let pairs = &self.subspace.pairs[locked..=wanted.max(locked + 1) - 1];
            let worst = pairs.iter().map(|pair| pair.error).fold(0.0, f64::max);
            if locked > record.0 || worst < record.1 / 2.0 {
                record = (locked.max(record.0), worst, self.iterations);
            }
            let bits_left = (worst / goal.max(pairs[0].noise)).log2().max(1.0);
            self.workers.expect("subspace iteration", bits_left);
            if self.call_up_factors(self.steps, size) {
                self.place_shift(locked)?;
            } else if worst > earlier / 100.0 {
                self.accelerate(locked)?;
            }
            self.step(locked)?;
            self.workers.advance((earlier / worst).log2().clamp(0.0, bits_left / 2.0))?;
            earlier = worst;
        }
        Err(STALLED)
    }

    /// Answers slow progress by a nearer shift or by a higher degree.
    fn accelerate(&mut self, locked: usize) -> Result<(), Error> {
        let is_far = |shifted: &Shifted<'_, f64>| {
            self.subspace.values[locked] - shifted.shift > 16.0 * self.useful_distance(locked)
        };
        if self.window.centre.is_none() && self.shifted.as_ref().is_some_and(is_far) {
            let earlier = self.shifted.as_ref().map(|own| own.shift);
            let degree = self.degree;
            self.place_shift(locked)?;
            if self.shifted.as_ref().map(|own| own.shift) != earlier {
                return Ok(());
            }
            self.degree = degree;
        }
        self.degree = (2 * self.degree).min(MAX_DEGREES[usize::from(self.shifted.is_none())]);
        Ok(())
    }
}

/// Turns the end of a route that would pass its limits into the lack of a result.
fn unless_stalled<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(Error::Stalled(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}
