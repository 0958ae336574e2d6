//! The search for a part of the spectrum: subspace iteration until the wanted pairs can be cut from
//! the others, then their enclosures and the count. If the count fails, the iteration goes on.

use matvec_core::Error;
use matvec_core::engine::{Held, PROOF_WORK};
use verified_float::float::dot_roundings;
use verified_float::octet::WIDTH;
use verified_float::real::{self, Real};
use verified_float::{DoubleDouble, FixedFloat, Float, Wide};

use super::count::Claim;
use super::filter::{Filter, Locked, PANELS};
use super::pencil::{Ends, Pencil};
use super::polish::{Enclosed, Polisher};
use super::shifted::{Shifted, Shifts};
use super::subspace::{Cut, Ritz, Subspace};
use super::{LIKELY_COUNT, Part, STALLED, VALUES_PER_WEIGHT, Window};
use crate::dense::Refinement;
use crate::factoring::Factoring;
use crate::operand::{Spectrum, SymmetricOperand, Vectors, Workers};
use crate::products::DOUBLE_BITS;
use crate::tolerance::Tolerance;

/// At an end of the spectrum factors are used at once if they take no more work than so many steps
/// of a filter without them. Otherwise they take over when the steps have cost as much as they do.
const STEPS_AHEAD: usize = 100;
/// Factors that take more work than so many steps are not considered.
const MAX_FACTOR_STEPS: f64 = 1e5;
/// A shift this far below zero lies below the spectrum of a semidefinite matrix, rounding included.
const BELOW_ZERO: f64 = -1.0 / (1u64 << 30) as f64;
/// The limits on the iterations, on those without progress, on the proofs that are tried, and on the
/// degree of a filter with factors and without.
const MAX_ITERATIONS: usize = 400;
const MAX_IDLE_ITERATIONS: usize = 24;
const MAX_PROOFS: usize = 10;
const MAX_DEGREES: [usize; 2] = [64, 4096];

/// The eigenvalues that were proven, ascending, with their indices among the enclosed pairs.
struct Found<'a> {
    values: Vec<(Real, usize)>,
    enclosed: Enclosed,
    _held: Held<'a>,
}

impl Spectrum for Found<'_> {
    fn values(&self) -> Vec<Real> {
        self.values.iter().map(|own| own.0.clone()).collect()
    }

    fn vectors(&self, indices: Vec<usize>) -> Vectors<'_> {
        Box::new(indices.into_iter().map(|k| Ok((self.enclosed.vector)(self.values[k].1))))
    }
}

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

/// Returns about the bytes that the proof in doubles takes beside a subspace of this `size`.
fn proof_bytes(operand: &SymmetricOperand<'_>, size: usize) -> usize {
    let own = operand.length().saturating_mul(20 * size + 160);
    own.saturating_add(
        Pencil::<f64>::bytes(operand, DOUBLE_BITS, 1) + Refinement::bytes(size, 2 * DOUBLE_BITS, 1),
    )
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

    /// Returns about the work of one step of a filter without factors, on so many vectors.
    fn step_work(&self, size: usize) -> f64 {
        let sides =
            [Some(self.given), self.given.mass.map(|mass| mass.operand)].into_iter().flatten();
        let work = |side: &SymmetricOperand<'_>| {
            2.0 * side.operator.profile().product_work + 12.0 * side.length() as f64
        };
        sides.map(work).sum::<f64>() * (size / WIDTH) as f64
    }

    /// Puts the factors in reserve to use, if they take no more work than so many `steps` on a
    /// subspace of this `size`, or hardly any.
    fn call_up_factors(&mut self, steps: usize, size: usize) -> bool {
        let limit = (steps as f64 * self.step_work(size)).max(10.0 * PROOF_WORK);
        let called = self.reserve.take_if(|shifts| shifts.work() <= limit);
        called.map(|shifts| self.shifts = Some(shifts)).is_some()
    }

    /// Prepares factors, if they may fit and take at most this work.
    fn analyse(&self, work_limit: f64) -> Result<Option<Shifts<'a>>, Error> {
        let context = self.given.context;
        let allowance = self
            .operand
            .allowance(&context.sequential(), 0)
            .min(self.operand.allowance(context, 0));
        let factoring = Factoring { work_limit, allowance: allowance / self.given.shares, context };
        unless_stalled(Shifts::new(self.given, factoring))
    }

    /// Goes on with products alone, which serve a mass matrix only at an end of the spectrum.
    fn drop_factors(&mut self) {
        (self.shifted, self.shifts, self.reserve) = (None, None, None);
        if let (Some(centre), Some(_)) = (self.window.centre, &self.pencil.mass) {
            self.window = Window::below((centre + self.window.limit).next_up());
        }
    }

    /// Returns the factors at a `shift`, unless they turn out not to fit.
    fn factor(&mut self, shift: f64) -> Result<Option<Shifted<'a, f64>>, Error> {
        self.shifted = None;
        let Some(shifts) = &self.shifts else { return Ok(None) };
        let shifted = unless_stalled(shifts.in_doubles(self.pencil.sign(), shift))?;
        if shifted.is_none() {
            self.drop_factors();
        }
        Ok(shifted)
    }

    /// Returns factors at `point` + `offset`, or so much further out that they are accurate beside
    /// that distance. Without pivoting they are not, close to an eigenvalue of a leading block.
    fn factor_beside(
        &mut self,
        point: f64,
        mut offset: f64,
    ) -> Result<Option<Shifted<'a, f64>>, Error> {
        loop {
            match self.factor(point + offset)? {
                Some(shifted) if shifted.error > offset.abs() && offset.abs() < 1e-3 => {
                    offset *= (shifted.error / offset.abs()).sqrt().clamp(4.0, 1e4);
                }
                shifted => return Ok(shifted),
            }
        }
    }

    /// Chooses the window for an interval with these `ends`, and returns about how many values it has.
    /// An interval near an end of the spectrum is searched from that end.
    fn aim_between(&mut self, ends: [Real; 2]) -> Result<usize, Error> {
        let (n, bound) = (self.pencil.order, 1.5 * self.given.log2_spread().exp2());
        let [low, high] =
            ends.map(|end| (end >> self.given.value_exponent()).leading().clamp(-bound, bound));
        // The margin covers the rounding of the ends.
        let margin = 1e-13 * (1.0 + low.abs() + high.abs());
        let (low, high) = (low - margin, high + margin);
        let mut count_beside =
            |end, offset| self.factor_beside(end, offset).map(|own| own.map(|own| own.below));
        let counts = [count_beside(low, -1e-8)?, count_beside(high, 1e-8)?];
        let (is_lowest, is_highest, count) = match counts {
            [Some(under), Some(up_to)] => {
                let inside = up_to.saturating_sub(under);
                let is_near = |outside: usize| outside <= inside / 2 + 2;
                let (is_lowest, is_highest) = (is_near(under), is_near(n - up_to));
                (
                    is_lowest,
                    is_highest,
                    if is_lowest {
                        up_to
                    } else if is_highest {
                        n - under
                    } else {
                        inside
                    },
                )
            }
            _ if self.pencil.mass.is_some() => (true, false, LIKELY_COUNT),
            _ => (low <= self.ends.inner[0], high >= self.ends.inner[1], LIKELY_COUNT),
        };
        self.window = if is_lowest {
            Window::below(high)
        } else if is_highest {
            (self.pencil.is_negated, self.ends) = (true, self.ends.negated());
            Window::below(-low)
        } else {
            Window::around(low, high)
        };
        Ok(count)
    }

    /// Factors the pencil just below the first pair after the `locked` ones, or near the centre.
    fn place_shift(&mut self, locked: usize) -> Result<(), Error> {
        if self.shifts.is_none() {
            return Ok(());
        }
        self.degree = 4;
        if let Some(centre) = self.window.centre {
            // A centre is often an eigenvalue, or a value on the diagonal.
            self.shifted = self.factor_beside(centre, (0.0371 * self.window.limit).max(1e-7))?;
            return Ok(());
        }
        let (value, mut distance) = (self.subspace.values[locked], self.useful_distance(locked));
        let earlier = self.shifted.as_ref().map(|own| own.shift);
        let mut may_be_semidefinite = earlier.is_none() && value > 0.0;
        loop {
            let shift = match earlier {
                Some(earlier) if value - 2.0 * distance < earlier => earlier,
                _ if value < 8.0 * distance && std::mem::take(&mut may_be_semidefinite) => {
                    BELOW_ZERO
                }
                _ => value - distance,
            };
            let shifted = self.factor(shift)?;
            if shifted.as_ref().is_none_or(|own| own.below <= locked) || earlier == Some(shift) {
                self.shifted = shifted;
                return Ok(());
            }
            distance *= 6.0;
            if distance.is_nan() || distance > 100.0 * self.given.log2_spread().exp2() {
                return Err(STALLED);
            }
        }
    }

    /// Returns how far below the first value after the `locked` ones a shift should lie.
    fn useful_distance(&self, locked: usize) -> f64 {
        let (first, last) =
            (self.subspace.pairs[locked], self.subspace.pairs[self.subspace.pairs.len() - 1]);
        ((last.key - first.key) / 4.0).max(2.0 * first.error).max(1024.0 * first.noise)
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
        if std::env::var_os("DBG").is_some() {
            eprintln!(
                "step locked {locked} size {size} deg {degree} shift {:?} v {:.3e} {:.3e} err {:.1e}",
                self.shifted.as_ref().map(|s| (s.shift, s.below)),
                self.subspace.values[locked],
                self.subspace.values[size - 1],
                self.subspace.pairs[locked].error
            );
        } //DBG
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

    /// Tries the proof, and again without the factors if it does not fit beside them.
    fn prove_within_budget(&mut self, cut: Cut) -> Result<Option<Found<'a>>, Error> {
        match self.prove(cut) {
            Err(Error::OverBudget { .. }) if self.shifts.is_some() || self.reserve.is_some() => {
                let window = self.window;
                self.drop_factors();
                if window.centre == self.window.centre { self.prove(cut) } else { Ok(None) }
            }
            outcome => outcome,
        }
    }

    /// Returns the wanted eigenvalues, if they can be enclosed and counted at this `cut`.
    fn prove(&mut self, cut: Cut) -> Result<Option<Found<'a>>, Error> {
        let (n, window) = (self.pencil.order, self.window);
        let (count, log2_gap) = match cut {
            Cut::Gap { count, gap, .. } => (count, gap.log2()),
            Cut::WithinCluster => (window.count, self.log2_allowed(window.count)),
        };
        let log2_allowed = self.log2_allowed(count);
        let (enclosed, held) =
            self.enclose(count, log2_allowed.min(log2_gap - 4.0) - self.extra_bits)?;
        let bits = (self.given.log2_spread() - enclosed.log2_radius.max(log2_allowed - 200.0))
            .max(0.0) as usize
            + 64;
        let long = |value: f64| Real::from_real(&real::from_double(value), bits);
        let key = |value: &Real| {
            window
                .centre
                .map_or(value.clone(), |centre| (long(centre) - value).max(value - long(centre)))
        };
        let mut keys = Vec::from_iter(enclosed.values.iter().map(key));
        keys.sort();

        // The claim is that only the first `below` keys lie below the reach.
        let (below, reach, clearance) = match cut {
            Cut::Gap { edge, gap, .. } => (count, long(edge) + long(gap / 8.0), gap * 0.875),
            Cut::WithinCluster => widest_gap_below_last(&keys, log2_allowed, bits),
        };
        let is_inside =
            |key: &Real| *key < reach && real::log2(&(&reach - key)) > enclosed.log2_radius + 0.01;
        let is_covered = window.limit == f64::NEG_INFINITY || long(window.limit) < reach;
        if !is_covered || !keys[..below].iter().all(is_inside) {
            return Ok(None);
        }
        let is_trivial =
            self.given.form.is_gram() && !self.pencil.is_negated && reach <= Real::ZERO;
        let shift = self.shifted.take().map(|own| own.shift);
        let found = self.subspace.first(below, n);
        let claim = Claim {
            operand: &self.operand,
            is_negated: self.pencil.is_negated,
            window,
            found,
            reach,
            clearance,
        };
        let is_complete = is_trivial
            || match self
                .shifts
                .as_ref()
                .map(|shifts| claim.by_inertia(shifts))
                .transpose()?
                .flatten()
            {
                Some(verdict) => verdict,
                None => claim.by_products(self.ends)?,
            };
        if !is_complete {
            drop((enclosed, held));
            self.shifted = shift.map(|shift| self.factor(shift)).transpose()?.flatten();
            return Ok(None);
        }
        let signed = |value: &Real| if self.pencil.is_negated { -value } else { value.clone() };
        let mut values = Vec::from_iter(enclosed.values.iter().map(signed).zip(0..));
        values.sort();
        Ok(Some(Found { values, enclosed, _held: held }))
    }

    /// Encloses the first `count` pairs within a radius, in the shortest numbers that can.
    fn enclose(&self, count: usize, log2_radius: f64) -> Result<(Enclosed, Held<'a>), Error> {
        let pairs = self.subspace.pairs.iter().zip(&self.subspace.values).take(count);
        let (length, value) = pairs.fold((1f64, 0f64), |most, (pair, value)| {
            (most.0.max(pair.length), most.1.max(value.abs()))
        });
        let log2_units = self.pencil.log2_rounding() + DOUBLE_BITS as f64;
        let log2_count = (count.max(1) as f64).log2();
        let for_radius = log2_units
            + (length * (1.0 + value)).log2()
            + (self.given.log2_spread() + log2_count) / 2.0
            - log2_radius;
        let log2_overlap = self.tolerance.log2_overlap.unwrap_or(0.0).min(-4.0 - log2_count);
        let for_overlap = log2_units.max((dot_roundings(self.pencil.order) as f64).log2() + 1.0)
            + 2.0 * length.log2()
            - log2_overlap;
        let goal = (count, log2_radius, log2_overlap);
        match (for_radius.max(for_overlap) + 3.0) as usize {
            ..=53 => self.enclose_in::<f64>(DOUBLE_BITS, goal),
            54..=103 => self.enclose_in::<DoubleDouble>(DoubleDouble::BITS, goal),
            bits if bits <= Wide::<4>::BITS => self.enclose_in::<Wide<4>>(Wide::<4>::BITS, goal),
            bits => self.enclose_in::<Real>(bits + 8, goal),
        }
    }

    fn enclose_in<T: Float + 'static>(
        &self,
        bits: usize,
        (count, log2_radius, log2_overlap): (usize, f64, f64),
    ) -> Result<(Enclosed, Held<'a>), Error> {
        let (operand, n) = (&self.operand, self.pencil.order);
        // The vectors are kept, and one of them is on its way out in three forms.
        let kept = count * n * T::bytes(bits) + 3 * operand.length() * Real::bytes(bits);
        let bytes = |threads: usize| {
            let own =
                count * n * T::bytes(bits).max(16) + Refinement::bytes(count, 2 * bits, threads);
            kept + own
                + Pencil::<T>::bytes(operand, bits, threads)
                + threads * 2 * n * T::bytes(bits)
        };
        let workers = operand.claim(bits, bytes)?;
        let polisher = Polisher {
            pencil: Pencil::<T>::new(self.given, self.pencil.is_negated, bits),
            filter: &self.filter(self.subspace.first(count, n), count),
            bits,
            log2_spread: self.given.log2_spread(),
            log2_radius,
            log2_overlap,
            context: if workers.threads() < self.workers.threads() {
                &workers
            } else {
                &self.workers
            },
        };
        let enclosed = polisher.run(2 * self.degree)?;
        drop(polisher);
        drop(workers);
        Ok((enclosed, self.given.context.hold(kept)))
    }
}

/// Returns a reach in the widest gap among the ascending `keys` that is less than 2^`log2_allowed`
/// below the last, with the number of keys below it and its clearance.
///
/// The eigenvalues in the other places are then at least the reach, and at most their enclosures allow.
/// So each is as near to its key as is asked.
fn widest_gap_below_last(keys: &[Real], log2_allowed: f64, bits: usize) -> (usize, Real, f64) {
    let lowest =
        Real::from_real(&keys[keys.len() - 1], bits) - (Real::ONE << log2_allowed.floor() as isize);
    let start = |k: usize| {
        k.checked_sub(1).map_or(&lowest, |earlier| (&keys[earlier]).max(&lowest)).clone()
    };
    let below = (0..keys.len()).max_by_key(|&k| &keys[k] - start(k)).unwrap_or(0);
    let gap = Real::from_real(&keys[below], bits) - start(below);
    (below, start(below) + (gap.clone() >> 2), 0.5 * gap.leading())
}

/// Turns the end of a route that would pass its limits into the lack of a result.
fn unless_stalled<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(Error::Stalled(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}
